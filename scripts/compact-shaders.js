// The vite plugin that minifies WGSL, since an application's minifier does not look into strings.
import { readdirSync, readFileSync } from 'node:fs';

const LETTERS = [...'etnriaoscludfpmhgvybxwkjzq'];
const pairsOf = (firsts) => [...firsts].flatMap((first) => LETTERS.map((second) => first + second));
const SHORT_NAMES = [...LETTERS, ...LETTERS.map((letter) => letter.toUpperCase()), ...pairsOf('ABCDEF')];
const SHARED_NAMES = pairsOf('GHIJKLMNOPQRSTUVWXYZ');
/** A word that is no field, call, attribute, directive or value for the preprocessor. */
const VARIABLE = /(?<![.@#\w]|\$\{|@builtin\()[A-Za-z]\w*\b(?!\()/g;
/** A word that is no attribute, directive or value for the preprocessor. */
const NAME = /(?<![@#\w]|\$\{)[A-Za-z]\w*/g;
/** A function that is no entry point, a type, a constant, a binding, or a field whose name is too long for a swizzle. */
const DECLARED =
  /(?<=(?<!@compute.*\n)^(?:fn|struct|const|alias|var<private>) )\w+|(?<=^@group.*> )\w+(?=:)|(?<=^ {2})\w{5,}(?=:)/gm;
/** The names that src/backend/gpu/layout.ts and src/backend/cpu/simd/index.ts use in WGSL of their own. */
const KEPT =
  /^(alongSurface|atCorners|vertices|records|isOnSide|Sample|position|normal|evaluate|loadPatch|scalar|vector)$/;

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const withoutComments = (source) => source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');

/** Shaders are joined at run time, so what they declare has one short name in all of them. */
function sharedNames() {
  const files = readdirSync(new URL('../shaders', import.meta.url), { recursive: true })
    .filter((file) => file.endsWith('.wgsl'))
    .sort();
  const code = withoutComments(files.map((file) => read(`shaders/${file}`)).join('\n'));
  const names = [...new Set(code.match(DECLARED))].filter((name) => !KEPT.test(name));
  return new Map(names.map((name, i) => [name, SHARED_NAMES[i]]));
}

/** A function's own variables. */
function shortenNames(fn) {
  const own = new Set(
    [...fn.matchAll(/\b(?:let|var|const) (\w+)|(\w+):/g)].map(([, name, parameter]) => name ?? parameter),
  );
  const others = new Set(fn.match(VARIABLE).filter((word) => !own.has(word)));
  const unused = SHORT_NAMES.filter((name) => !others.has(name));
  const names = new Map([...own].map((name, i) => [name, unused[i]]));
  return fn.replace(VARIABLE, (word) => names.get(word) ?? word);
}

/** A gap stays between two words and between two operators. A `${value}` is a word that may start with a minus. */
function closeGaps(code) {
  const isWord = /^[\w$]/;
  const isOperator = /^[-+*/%&|^<>=!$]/;
  const tokens = code.match(/\$\{\w+\}|\w+|\S|\s+/g) ?? [];
  const isNeeded = (i) =>
    [isWord, isOperator].some((kind) => kind.test(tokens[i - 1] ?? '') && kind.test(tokens[i + 1] ?? ''));
  return tokens.map((token, i) => token.trim() || (isNeeded(i) ? ' ' : '')).join('');
}

function compact(source, shared) {
  const code = withoutComments(source)
    .replace(/^fn [^]*?^\}/gm, shortenNames)
    .replace(NAME, (word) => shared.get(word) ?? word)
    .replace(/,(?=\s*[)}])|(?<=\d\.)0\b|\b0(?=\.0*[1-9])/g, '');
  // The preprocessor's directives keep their lines.
  return code
    .split(/(#.*)/)
    .map((part, i) => (i % 2 ? `${part.trim()}\n` : closeGaps(part)))
    .join('');
}

let shared;

export const compactShaders = {
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return;
    shared ??= sharedNames();
    return `export default ${JSON.stringify(compact(readFileSync(id.slice(0, -'?raw'.length), 'utf8'), shared))};`;
  },
};
