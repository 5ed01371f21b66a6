/** A block with no other inside it. The last `#elif` of a chain counts as one, in the place of an `#else`. */
const INNERMOST = /#(el)?if \$\{(\w+)\}([^#]*)(?:#else([^#]*))?#endif/g;

/** Resolves a shader file's `#if ${name}` blocks and `${name}` values. Only flags and numbers get in, never text. */
export function preprocess(source: string, values: Record<string, boolean | number>): string {
  const rest = source.replace(INNERMOST, (_, isElif: string | undefined, name: string, yes: string, no = '') => {
    const kept = values[name] ? yes : (no as string);
    return isElif ? `#else${kept}#endif` : kept;
  });
  return rest === source
    ? source.replace(/\$\{(\w+)\}/g, (_, name: string) => `${values[name]}`)
    : preprocess(rest, values);
}
