// Since TypeScript 5.7 a bare `Float32Array` may lie on a SharedArrayBuffer, and from 5.9 `writeBuffer`, `Blob` and their like
// refuse it. `Float32Array<ArrayBuffer>` would refuse callers who put a bare one into a result, or build one by hand. With
// the buffer left open both compile. Older compilers take no argument, so the names come from `#typed-arrays`, which
// package.json resolves by the compiler's version.
const NAMES = ['Int8', 'Uint8', 'Uint8Clamped', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'].map(
  (item) => `${item}Array`,
);

/** Makes a declaration file's typed arrays those of `#typed-arrays`. */
export function importTypedArrays(text) {
  const used = NAMES.filter((name) => new RegExp(`\\b${name}\\b`).test(text));
  return used.length > 0 ? `${text}import type { ${used.join(', ')} } from '#typed-arrays';\n` : text;
}

/** Through a tuple the type loses its alias, which a user's own declarations would have no path to. */
export const typedArrayModule = (isGeneric) =>
  NAMES.map(
    (name) =>
      `export type ${name}<B extends ArrayBufferLike = any> = [globalThis.${name}${isGeneric ? '<B>' : ''}][0];\n`,
  ).join('');
