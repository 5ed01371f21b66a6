// Minifies WGSL, since an application's minifier does not look into strings.
import { usesOf, type Use } from './names.ts';
import { tokensOf } from './parse.ts';
import { templateTokensOf } from './template.ts';

const SMALL = [...'etnriaoscludfpmhgvybxwkjzq'];
const CAPITAL = SMALL.map((letter) => letter.toUpperCase());
const pairsOf = (firsts: string[], seconds: string[]): string[] => firsts.flatMap((a) => seconds.map((b) => a + b));
/** No pair of mixed case is a word of WGSL, and no global is in capitals, as a generated constant is. */
const INNER_NAMES = [...SMALL, ...CAPITAL, ...pairsOf(SMALL, CAPITAL)];
const GLOBAL_NAMES = pairsOf(CAPITAL, SMALL);
/** Swizzles, and the fields of what `frexp`, `modf` and `atomicCompareExchangeWeak` return. */
const BUILT_IN_FIELD = /^([xyzw]{1,4}|[rgba]{1,4}|fract|exp|whole|old_value|exchanged)$/;

const namesOf = (uses: Use[], kind: Use['kind']): string[] =>
  uses.flatMap((use) => (use.kind === kind ? use.name : []));

/** Gives each of `names` one from the pool that is not `taken`. */
function assign(names: string[], pool: string[], taken: Set<string>): Map<string, string> {
  const free = pool.filter((name) => !taken.has(name));
  const distinct = [...new Set(names)];
  if (distinct.length > free.length) throw new Error('the shaders have more names than there are short ones');
  return new Map(distinct.map((name, i) => [name, free[i]]));
}

/** The names of a kind that some file declares and that are not `kept`, and then all that must stay as they are. */
function sortOut(uses: Use[], kind: Use['kind'], kept: Set<string>): [Set<string>, Set<string>] {
  const declared = namesOf(
    uses.filter(({ declares }) => declares),
    kind,
  );
  const names = new Set(declared.filter((name) => !kept.has(name)));
  return [names, new Set([...kept, ...namesOf(uses, kind).filter((name) => !names.has(name))])];
}

/** Shaders are joined at run time, so a global has one short name in all of them. */
function assignGlobals(uses: Use[], kept: Set<string>): Map<string, string> {
  const [names, taken] = sortOut(uses, 'global', kept);
  return assign([...names], GLOBAL_NAMES, taken);
}

/** So has a field, but it need differ only from those that it shares a struct with. `files` are each file's uses. */
function assignFields(files: Use[][], kept: Set<string>): Map<string, string> {
  const [names, taken] = sortOut(files.flat(), 'field', kept);
  const structs = files.flatMap((uses) => {
    const declared = uses.filter(({ kind, declares }) => kind === 'field' && declares);
    return declared.map(({ owner }) => declared.filter((use) => use.owner === owner).map(({ name }) => name));
  });
  const short = new Map<string, string>();
  for (const name of names) {
    const beside = structs
      .filter((fields) => fields.includes(name))
      .flatMap((fields) => fields.flatMap((field) => short.get(field) ?? []));
    short.set(name, assign([name], INNER_NAMES, new Set([...taken, ...beside])).get(name)!);
  }
  return short;
}

/** A global constant that is a plain number. */
const NUMBER = /^const (\w+) = (\d[\w.]*(?:-\d+)?);$/gm;

/** Those that can be written out wherever they are used: their names are not needed, and have one meaning. */
function numbersOf(sources: string[], uses: Use[], globals: Map<string, string>): Map<string, string> {
  const isSole = (name: string): boolean => uses.filter((use) => use.declares && use.name === name).length === 1;
  const found = sources.flatMap((source) => [...source.matchAll(NUMBER)]);
  return new Map(found.flatMap(([, name, value]) => (globals.has(name) && isSole(name) ? [[name, value]] : [])));
}

function needsGap(left: string, right: string): boolean {
  if (left.startsWith('#')) return false;
  if (/^\.?[\w$]/.test(left)) return /^[\w$]/.test(right);
  // A value may start with a minus.
  if (right.startsWith('$')) return left === '-';
  return !right.startsWith('#') && (/^\/[/*]/.test(left + right) || tokensOf(left + right)[0].text !== left);
}

function join(tokens: string[]): string {
  const texts = tokens.map((token, i) => {
    const next = tokens[i + 1];
    // A directive ends at a blank, or with its flag.
    if (token.startsWith('#')) return token.endsWith('}') ? token : `${token}\n`;
    if (token === ',' && (next === ')' || next === '}')) return '';
    const text = /^\d+\.\d+$/.test(token) ? token.replace(/0+$/, '').replace(/^0(?=\.\d)/, '') : token;
    return next && needsGap(token, next) ? `${text} ` : text;
  });
  return texts.join('');
}

/**
 * Takes all the files that may be joined, by name. `kept` are the words that WGSL from elsewhere may use or declare.
 * A name that no file declares is left alone too.
 */
export function minify(files: Map<string, string>, kept: Set<string>): Map<string, string> {
  const read = [...files].map(([file, source]) => ({ file, source, uses: usesOf(source, file) }));
  const all = read.flatMap(({ uses }) => [...uses.values()]);
  const builtIn = [...INNER_NAMES, ...namesOf(all, 'field')].filter((name) => BUILT_IN_FIELD.test(name));
  const globals = assignGlobals(all, kept);
  const numbers = numbersOf([...files.values()], all, globals);
  for (const [name, value] of numbers) globals.set(name, value);
  const fields = assignFields(
    read.map(({ uses }) => [...uses.values()]),
    new Set([...kept, ...builtIn]),
  );

  return new Map(
    read.map(({ file, source, uses }) => {
      const locals = new Map<Use['owner'], Map<string, string>>();
      for (const { owner } of uses.values()) {
        if (locals.has(owner)) continue;
        const own = [...uses.values()].filter((use) => use.owner === owner);
        locals.set(owner, assign(namesOf(own, 'local'), INNER_NAMES, new Set(namesOf(own, 'global'))));
      }
      const rest = source.replace(NUMBER, (line, name: string) => (numbers.has(name) ? ' '.repeat(line.length) : line));
      const tokens = templateTokensOf(rest).map(({ text, start }) => {
        const use = uses.get(start);
        return (use && { global: globals, field: fields, local: locals.get(use.owner)! }[use.kind].get(text)) ?? text;
      });
      return [file, join(tokens)];
    }),
  );
}
