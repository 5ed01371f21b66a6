// A vite plugin for the library's build. An application's minifier keeps each named number as a variable, which costs
// more than the number does, so dist has the numbers themselves.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseSync, Visitor, type Plugin } from 'vite';

const NUMBER = /^const ([A-Z][A-Z\d_]+) = (\d*\.?\d+(?:e-?\d+)?);$/gm;
const OFFSETS = /^const \{ ([A-Z\d_, ]+) \} = \w+\.offsets;$/gm;

/** A schema's offsets are known only once its module has run. This declares each as a number. */
async function resolveOffsets(code: string, path: string): Promise<string> {
  const names = [...code.matchAll(OFFSETS)].map(([, list]) => list);
  if (names.length === 0) return code;
  const probe = `${path}.probe.js`;
  writeFileSync(probe, `${code}\nexport const probed = { ${names.join()} };`);
  const loading = import(pathToFileURL(probe).href) as Promise<{ probed: Record<string, number> }>;
  const { probed } = await loading.finally(() => rmSync(probe));
  const declare = (name: string): string => `const ${name} = ${probed[name]};`;
  return code.replace(OFFSETS, (_, list: string) => list.split(', ').map(declare).join('\n'));
}

/** Turns a module's `const [a, b] = [x, y]` into a declaration for each, which a bundler can inline or drop alone. */
function splitLists(code: string): string {
  const textOf = ({ start, end }: { start: number; end: number }): string => code.slice(start, end);
  for (const statement of parseSync('module.js', code).program.body.toReversed()) {
    if (statement.type !== 'VariableDeclaration' || statement.declarations.length > 1) continue;
    const [{ id, init }] = statement.declarations;
    if (id.type !== 'ArrayPattern' || init?.type !== 'ArrayExpression') continue;
    const [names, values] = [id.elements, init.elements];
    const isPlain = (name: (typeof names)[number], i: number): boolean =>
      name?.type === 'Identifier' && !!values[i] && values[i].type !== 'SpreadElement';
    if (names.length !== values.length || !names.every(isPlain)) continue;
    const lines = names.map((name, i) => `${statement.kind} ${textOf(name!)} = ${textOf(values[i]!)};`);
    code = code.slice(0, statement.start) + lines.join('\n') + code.slice(statement.end);
  }
  return code;
}

/** Writes out each use of a module's numeric constants, unless the module declares that name twice. */
export function inlineNumbers(code: string): string {
  const values = new Map([...code.matchAll(NUMBER)].map(([, name, value]) => [name, value]));
  if (values.size === 0) return code;
  const uses = new Map<number, string>();
  const others = new Set<number>();
  const declared = new Set<string>();
  const skip = (...nodes: { start: number }[]): void => nodes.forEach(({ start }) => others.add(start));
  new Visitor({
    Identifier: ({ name, start }) => void (values.has(name) && uses.set(start, name)),
    VariableDeclarator({ id }) {
      for (const name of code.slice(id.start, id.end).match(/\w+/g) ?? []) {
        if (declared.has(name)) values.delete(name);
        declared.add(name);
      }
      skip(id);
    },
    ExportSpecifier: ({ local, exported }) => skip(local, exported),
    ImportSpecifier: ({ imported }) => skip(imported),
    Property: ({ key, computed }) => void (computed || skip(key)),
    MemberExpression: ({ object, property, computed }) => (computed ? skip(object) : skip(object, property)),
  }).visit(parseSync('module.js', code).program);
  for (const [start, name] of [...uses].sort(([a], [b]) => b - a)) {
    if (others.has(start) || !values.has(name)) continue;
    code = `${code.slice(0, start)}${values.get(name)} /* ${name} */${code.slice(start + name.length)}`;
  }
  return code;
}

export const inlinedNumbers = (): Plugin => ({
  name: 'inlined-numbers',
  async writeBundle({ dir }, bundle) {
    for (const name of Object.keys(bundle).filter((name) => name.endsWith('.js') && !name.startsWith('vendor/'))) {
      const path = join(dir!, name);
      writeFileSync(path, inlineNumbers(splitLists(await resolveOffsets(readFileSync(path, 'utf8'), path))));
    }
  },
});
