// Code and commands, written from the options that a scene used.
import type { Input, Result, Smoothing } from './result.js';

const given = (options: object): [string, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined);

/** A value as JavaScript. Options that are undefined are left out. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const entries = given(value).map(([key, item]) => `${key}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

export const shellWord = (text: string): string =>
  /^[\w%+,./:=-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** Options as the flags of the same names. */
export const flagsOf = (options: object): string =>
  given(options)
    .filter(([, value]) => value !== false)
    .map(([key, value]) => {
      const flag = `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
      return value === true ? flag : `${flag} ${shellWord(String(value))}`;
    })
    .join(' ');

export const fileOf = ({ name, files }: Input): string => files?.main ?? `${name}.obj`;

/** Such as `npx apatch shell duck.obj --thickness 3%`. */
export const commandOf = (verb: string, subject: Input | string, options: object): string =>
  `npx apatch ${verb} ${shellWord(typeof subject === 'string' ? subject : fileOf(subject))} ${flagsOf(options)}`.trim();

/** A program for Node: `imports`, then lines that read the input as `mesh`, then `lines`. */
export function codeOf(input: Input, imports: Record<string, string>, ...lines: string[]): string {
  const modules = Object.entries({ 'node:fs/promises': 'readFile', 'apatch/io': 'readMesh', ...imports });
  return [
    ...modules.map(([module, names]) => `import { ${names} } from '${module}';`),
    '',
    `const mesh = await readMesh(await readFile(${literal(fileOf(input))}), { readFile });`,
    ...lines,
  ].join('\n');
}

/** The result of smoothing a model with options alone. */
export function smoothed(name: string, input: Input, smoothing: Smoothing): Result {
  const { build, sampling } = smoothing;
  const code = codeOf(
    input,
    { apatch: 'buildSurface, tessellate' },
    `const surface = buildSurface(mesh, ${literal(build)});`,
    `const { positions, normals, indices } = tessellate(surface, ${literal(sampling)});`,
  );
  return { name, input, smoothing, code, command: commandOf('smooth', input, { ...build, ...sampling }) };
}
