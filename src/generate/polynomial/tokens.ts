import { ApatchError, type ApatchErrorCode } from '../../errors.js';

export interface Token {
  kind: 'number' | 'variable' | 'constant' | 'function' | 'superscript' | 'symbol' | 'end';
  /** In its plain spelling: `^` for `**`, `2` for `²`, `log` for `ln`. */
  text: string;
  /** Counted in characters from 1. */
  column: number;
  /** The white space before it. */
  gap: string;
}

type Name = Pick<Token, 'kind' | 'text'>;

const UNARY = 'sin cos tan cot sec csc asin acos atan sinh cosh tanh exp log log2 log10 sqrt cbrt abs'.split(' ');
/** The least and the most arguments of each function. */
export const ARITIES = new Map<string, readonly number[]>([
  ...UNARY.map((name) => [name, [1, 1]] as const),
  ...Object.entries({ atan2: [2, 2], pow: [2, 2], min: [2, Infinity], max: [2, Infinity], hypot: [2, Infinity] }),
]);
export const NUMBERS = new Map(Object.entries({ pi: Math.PI, e: Math.E }));
// prettier-ignore
const SPELLINGS = new Map(Object.entries({
  '**': '^', '==': '=', '−': '-', '–': '-', '·': '*', '⋅': '*', '×': '*', '÷': '/', π: 'pi', '√': 'sqrt', '∛': 'cbrt',
  ln: 'log', arcsin: 'asin', arccos: 'acos', arctan: 'atan', arctan2: 'atan2',
}));
const HINTS = new Map(Object.entries({ '<>≤≥': '; write "=", and ask for a solid', '\\': '; LaTeX is not read' }));

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const TOKEN =
  /(\s*)(?:((?:\d+\.?\d*|\.\d+)(?:e[-+−]?\d+)?)|(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(\*\*|==|[-+*/^=()[\]{}|,−–·⋅×÷])|((?:math|numpy|np)\.)?([\p{L}√∛])|(.|$))/isuy;
const WORD = /\p{L}[\p{L}\d_]*/uy;
/** The characters of the text that a message quotes. */
const EXCERPT = 12;

/** An equation's text, and what to call it in messages. */
export class Source {
  readonly text: string;
  readonly label: string;

  constructor(text: string, label: string) {
    this.text = text;
    this.label = label;
  }

  error(column: number, problem: string, code: ApatchErrorCode = 'invalid-option'): ApatchError {
    const rest = this.text.slice(column - 1).replace(/\s+/g, ' ');
    const place = rest === '' ? 'the end' : JSON.stringify(rest.length > EXCERPT ? `${rest.slice(0, EXCERPT)}…` : rest);
    return new ApatchError(code, `${this.label}, column ${column} (at ${place}): ${problem}`);
  }
}

/** What a name means in any text, in either case. */
export function builtIn(name: string, variables: string): Name | undefined {
  const text = SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase();
  if (ARITIES.has(text)) return { kind: 'function', text };
  if (NUMBERS.has(text)) return { kind: 'constant', text };
  return text.length === 1 && variables.includes(text) ? { kind: 'variable', text } : undefined;
}

/** No name is longer, be it built in or the caller's. */
export const LONGEST_NAME = 24;

class Scanner {
  private readonly source: Source;
  private readonly variables: string;
  private readonly constants: ReadonlySet<string>;

  constructor(source: Source, variables: string, constants: ReadonlySet<string>) {
    this.source = source;
    this.variables = variables;
    this.constants = constants;
  }

  /** The longest name that starts here, which splits a run of letters such as `xy` or `pix`. */
  nameAt(at: number, wordStart: number): [Name, number] {
    const { source, constants } = this;
    const letters = /^(?:\p{L}[\p{L}\d_]*|.)/u.exec(source.text.slice(at, at + LONGEST_NAME))?.[0] ?? '';
    for (let length = letters.length; length > 0; length--) {
      const text = letters.slice(0, length);
      const name: Name | undefined = constants.has(text) ? { kind: 'constant', text } : builtIn(text, this.variables);
      if (!name) continue;
      // An e among other letters is part of an unknown word, or has lost its power. Only `xe^y` is plain.
      const isAlone = at === wordStart && letters.length === 1;
      if (name.text === 'e' && !isAlone && source.text[at + 1] !== '^') break;
      if (name.kind === 'function' && constants.has(text[0]) && ARITIES.has(text.slice(1))) {
        throw source.error(at + 1, `${text} is ambiguous; write ${text[0]}*${text.slice(1)} or arc${text.slice(1)}`);
      }
      return [name, length];
    }
    throw this.unknown(at, wordStart);
  }

  private unknown(at: number, wordStart: number): ApatchError {
    const { source, variables } = this;
    WORD.lastIndex = wordStart;
    const word = WORD.exec(source.text)?.[0] ?? '';
    if (word.length > 2 && '(['.includes(source.text[wordStart + word.length] ?? ' ')) {
      const known = [...ARITIES.keys()].join(' ');
      return source.error(wordStart + 1, `unknown function "${word.slice(0, EXCERPT)}"; there are ${known}`);
    }
    const known = variables ? `the variables are ${[...variables].join(', ')}, and a constant needs a value` : '';
    return source.error(at + 1, `unknown name "${source.text[at]}"; ${known || 'a constant is made of numbers'}`);
  }

  /** Refuses what follows a number if it may be meant as part of it. */
  checkNumberEnd(number: string, end: number): void {
    const rest = this.source.text.slice(end, end + EXCERPT);
    if (/^\d+$/.test(number) && /^[·⋅]\d+(?![\d.])/.test(rest)) {
      throw this.source.error(end + 1, 'a dot between digits is ambiguous; write "." or "*"');
    }
    if (/^e(?![\p{L}^])|^e\^[({]?[-+−]?[\d.]+(?![\d.]*[\p{L}*])/iu.test(rest)) {
      throw this.source.error(end + 1, `an e after a number is ambiguous; write ${number}e-3 or ${number}*e`);
    }
  }
}

export function tokenize(source: Source, variables: string, constants: ReadonlySet<string>): Token[] {
  const scanner = new Scanner(source, variables, constants);
  const tokens: Token[] = [];
  for (let at = 0, wordStart = 0; ;) {
    TOKEN.lastIndex = at;
    const [whole, gap, number, raised, symbol, prefix, letter, other] = TOKEN.exec(source.text) ?? [''];
    const column = at + gap.length + 1;
    at += whole.length;
    if (letter) {
      at -= letter.length;
      if (gap || prefix || !/\p{L}/u.test(source.text[at - 1] ?? '')) wordStart = at;
      const [name, length] = scanner.nameAt(at, wordStart);
      tokens.push({ ...name, column, gap });
      at += length;
    } else if (number) {
      scanner.checkNumberEnd(number, at);
      tokens.push({ kind: 'number', text: number.toLowerCase().replace('−', '-'), column, gap });
    } else if (raised) {
      const text = raised.replace(/./g, (digit) => (digit === '⁻' ? '-' : `${SUPERSCRIPTS.indexOf(digit)}`));
      tokens.push({ kind: 'superscript', text, column, gap });
    } else if (symbol) tokens.push({ kind: 'symbol', text: SPELLINGS.get(symbol) ?? symbol, column, gap });
    else if (other) {
      const hint = [...HINTS].find(([characters]) => characters.includes(other))?.[1] ?? '';
      throw source.error(column, `unexpected ${JSON.stringify(other)}${hint}`);
    } else return [...tokens, { kind: 'end', text: '', column, gap }];
  }
}
