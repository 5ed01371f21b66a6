import { ApatchError, type ApatchErrorCode } from '../../errors.js';

export interface Token {
  kind: 'number' | 'name' | 'superscript' | 'symbol' | 'end';
  /** In its plain spelling: `^` for `**`, `2` for `²`. */
  text: string;
  /** Counted in characters from 1. */
  column: number;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const SPELLINGS = new Map(
  Object.entries({ '**': '^', '==': '=', '−': '-', '–': '-', '·': '*', '⋅': '*', '×': '*', '÷': '/' }),
);
const NAMES = new Map(Object.entries({ π: 'pi', '√': 'sqrt', pi: 'pi', sqrt: 'sqrt' }));
const TOKEN =
  /(\s+)|((?:\d+\.?\d*|\.\d+)(?:e[-+−]?\d+)?)|([a-z]+|[π√])|([⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(\*\*|==|[-+*/^=()[\]{}−–·⋅×÷])/iy;
/** The characters of the text that a message quotes. */
const EXCERPT = 12;

/** A polynomial's text, and what to call it in messages. */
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

/** Splits a run of letters such as `xy` or `pix` into names. */
function splitNames(source: Source, word: string, column: number, variables: string): Token[] {
  const tokens: Token[] = [];
  const known = [...NAMES.keys(), ...variables];
  for (let at = 0; at < word.length;) {
    const name = known.find((candidate) => word.toLowerCase().startsWith(candidate, at));
    if (!name) {
      const names = [...variables].join(', ');
      const isCall = word.length > 2 && source.text[column - 1 + word.length] === '(';
      if (isCall) throw source.error(column, `${word.slice(0, EXCERPT)}() is not a polynomial in ${names}`);
      throw source.error(column + at, `unknown name "${word[at]}"; the variables are ${names}`);
    }
    tokens.push({ kind: 'name', text: NAMES.get(name) ?? name, column: column + at });
    at += name.length;
  }
  return tokens;
}

export function tokenize(source: Source, variables: string): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    const column = at + 1;
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
      const hint = character === ',' ? '; decimals take a point' : '';
      throw source.error(column, `unexpected ${JSON.stringify(character)}${hint}`);
    }
    const [whole, , number, word, raised, symbol] = match;
    if (number) tokens.push({ kind: 'number', text: number.toLowerCase().replace('−', '-'), column });
    if (word) for (const token of splitNames(source, word, column, variables)) tokens.push(token);
    if (raised)
      tokens.push({ kind: 'superscript', text: raised.replace(/./g, (d) => `${SUPERSCRIPTS.indexOf(d)}`), column });
    if (symbol) tokens.push({ kind: 'symbol', text: SPELLINGS.get(symbol) ?? symbol, column });
    at += whole.length;
  }
  tokens.push({ kind: 'end', text: '', column: text.length + 1 });
  return tokens;
}
