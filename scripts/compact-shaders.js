// The vite plugin that minifies WGSL, since an application's minifier does not look into strings.
import { readFileSync } from 'node:fs';

const LETTERS = [...'etnriaoscludfpmhgvybxwkjzq'];
const SHORT_NAMES = [...LETTERS, ...[...'ABCDEF'].flatMap((first) => LETTERS.map((second) => first + second))];
/** A word that is no field, call, attribute, directive or value for the preprocessor. */
const VARIABLE = /(?<![.@#\w]|\$\{|@builtin\()[A-Za-z]\w*\b(?!\()/g;

/** Only a function's own names are shortened, since shaders are joined at run time. */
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

function compact(source) {
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').replace(/^fn [^]*?^\}/gm, shortenNames);
  // The preprocessor's directives keep their lines.
  return code
    .split(/(#.*)/)
    .map((part, i) => (i % 2 ? `${part.trim()}\n` : closeGaps(part)))
    .join('');
}

export const compactShaders = {
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return;
    return `export default ${JSON.stringify(compact(readFileSync(id.slice(0, -'?raw'.length), 'utf8')))};`;
  },
};
