import type { ApatchError } from '../../errors.js';
import { quote, type Place, type Source } from '../source.js';
import { POWERS_OF_TEN, parseDecimal } from './decimal.js';
import { decodeText, latin1 } from './encoding.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const BACKSLASH = 92;
const LONGEST_WORD = 1024;

const lenient = new TextDecoder();

/**
 * Reads words and numbers from text whose ASCII characters are single bytes, without making a string of the file.
 * It is the one place that knows about line ends, blanks, comments, continued lines and number spellings.
 */
export class Scanner {
  readonly bytes: Uint8Array;
  readonly source: Source;
  at = 0;
  line = 1;
  /** Whether a number that this line lacks is sought on the next. */
  wraps = false;
  private sawPoint = false;
  private sawDecimalComma = false;
  private doubtfulComma?: { word: string; line: number };

  constructor(bytes: Uint8Array, source: Source) {
    this.bytes = bytes;
    this.source = source;
  }

  get place(): Place {
    return { line: this.line };
  }

  error(message: string): ApatchError {
    return this.source.error(message, this.place);
  }

  /** An error about whatever stands next. */
  expected(what: string): ApatchError {
    if (this.hasWord()) return this.error(`expected ${what}, found ${quote(this.word())}`);
    return this.error(`expected ${what}, found the end of the ${this.at < this.bytes.length ? 'line' : 'file'}`);
  }

  /** Moves to the next word on this line, if there is one. */
  hasWord(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte > HASH && byte < BACKSLASH) return true;
      if (byte === LF || byte === CR || byte === HASH) return false;
      const blank = this.blankLength(this.at);
      if (blank > 0) this.at += blank;
      else if (this.continuesLine(this.at)) this.endLine();
      else return true;
    }
    return false;
  }

  /** Moves to the next word on any line, if there is one. */
  seekWord(): boolean {
    while (!this.hasWord()) {
      if (this.at >= this.bytes.length) return false;
      this.endLine();
    }
    return true;
  }

  /** Moves to the start of the next physical line. */
  endLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    if (at < bytes.length) {
      // Text written twice through Windows' newline translation ends its lines with CR CR LF.
      if (bytes[at] === CR && bytes[at + 1] === CR && bytes[at + 2] === LF) at++;
      at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
      this.line++;
    }
    this.at = at;
  }

  /** Skips the word at the cursor. */
  skipWord(): void {
    do this.at++;
    while (!this.endsWord(this.at));
  }

  /** Skips the words left on this line and its continuations. */
  skipWords(): void {
    while (this.hasWord()) this.skipWord();
  }

  /** The next word on this line, or '' at its end. */
  word(): string {
    if (!this.hasWord()) return '';
    const start = this.at;
    this.skipWord();
    return lenient.decode(this.bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD)));
  }

  /** Takes the next word if it is this lower-case keyword, in any case. */
  take(keyword: string): boolean {
    if (!this.takePrefix(keyword)) return false;
    if (this.endsWord(this.at)) return true;
    this.at -= keyword.length;
    return false;
  }

  /** Like `take`, but the word may go on. */
  takePrefix(keyword: string): boolean {
    if (!this.hasWord()) return false;
    const { bytes, at } = this;
    for (let i = 0; i < keyword.length; i++) {
      const byte = bytes[at + i];
      if ((byte >= 65 && byte <= 90 ? byte + 32 : byte) !== keyword.charCodeAt(i)) return false;
    }
    this.at += keyword.length;
    return true;
  }

  /** Takes the next byte if it is this one. */
  takeByte(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** The rest of the line as a name. A `#` starts a comment only when it stands alone: "Material #25" is a name. */
  name(): string {
    const { bytes } = this;
    const pieces = [];
    for (let start = this.at; ; this.at++) {
      const { at } = this;
      const isComment = bytes[at] === HASH && bytes[at - 1] <= SPACE && !(bytes[at + 1] > SPACE);
      const continues = bytes[at - 1] <= SPACE && this.continuesLine(at);
      if (!(at >= bytes.length || bytes[at] === LF || bytes[at] === CR || isComment || continues)) continue;
      const text = decodeText(bytes.subarray(start, Math.min(at, start + 4 * LONGEST_WORD)), this.source);
      pieces.push(text.replace(/\p{Cc}/gu, ' ').trim());
      if (!continues) return pieces.join(' ').trim();
      this.endLine();
      start = this.at--;
    }
  }

  /** Signed digits right at the cursor, or NaN if there are none. */
  digits(): number {
    const { bytes } = this;
    let { at } = this;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    const start = at;
    let value = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = 10 * value + digit;
    if (at === start) return NaN;
    this.at = at;
    return negative ? -value : value;
  }

  /** The next word on this line as a whole number from 0 up. */
  count(what: string): number {
    this.hasNumber();
    const start = this.at;
    const value = this.number(what);
    // "1,000" or "1.000" may well be a thousand.
    const isGrouped = this.at - start > 4 && /^[1-9]\d*[.,]000$/.test(latin1(this.bytes.subarray(start, this.at)));
    if (Number.isInteger(value) && value >= 0 && !isGrouped) return value;
    this.at = start;
    throw this.expected(what);
  }

  /** The next word on this line as a finite number. */
  finite(what: string): number {
    this.hasNumber();
    const start = this.at;
    const value = this.number(what);
    if (Number.isFinite(value)) return value;
    this.at = start;
    throw this.error(`${what} must be a finite number, not ${quote(this.word())}`);
  }

  /** The next word on this line as a number, which may be NaN or infinite. */
  number(what: string): number {
    if (!this.hasNumber()) throw this.expected(what);
    const { bytes } = this;
    let { at } = this;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    const start = at;
    let mantissa = 0;
    let exponent = 0;
    let digit;
    for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) mantissa = 10 * mantissa + digit;
    let hasDigits = at > start;
    if (bytes[at] === POINT) {
      this.sawPoint = true;
      for (at++; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++, exponent--) mantissa = 10 * mantissa + digit;
      hasDigits ||= exponent < 0;
    }
    const first = this.at;
    if ((bytes[at] | 32) === 101) {
      this.at = at + 1;
      exponent += this.digits();
      at = this.at;
    }
    if (!hasDigits || Number.isNaN(exponent) || !this.endsWord(at)) {
      this.at = first;
      return this.unusualNumber(what);
    }
    this.at = at;
    if (mantissa >= 2 ** 53 || Math.abs(exponent) > 22) return Number(lenient.decode(bytes.subarray(first, at)));
    const value = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
    return negative ? -value : value;
  }

  /** Whether a word ends before this byte. */
  endsWord(at: number): boolean {
    const byte = this.bytes[at];
    if (at >= this.bytes.length || byte <= SPACE) return true;
    if (byte === HASH) return this.bytes[at - 1] !== POINT || (this.bytes[at + 1] & 0xe0) !== 64; // not 1.#IND
    return this.blankLength(at) > 0 || this.continuesLine(at);
  }

  /** Call after the last number: only the whole file tells whether "1,234" has a decimal comma. */
  settleCommas(): void {
    if (!this.doubtfulComma || (this.sawDecimalComma && !this.sawPoint)) return;
    const { word, line } = this.doubtfulComma;
    const message = `${quote(word)} may have a decimal comma or a thousands separator; write numbers with a decimal point`;
    throw this.source.error(message, { line });
  }

  private hasNumber(): boolean {
    return this.hasWord() || (this.wraps && this.seekWord());
  }

  private unusualNumber(what: string): number {
    const start = this.at;
    const word = this.word();
    const value = word.length < LONGEST_WORD ? parseDecimal(word.replace(/,(?=\d)/, '.')) : undefined;
    if (value === undefined) {
      if (/\d,/.test(word)) {
        throw this.error(`${quote(word)} has a comma that is no decimal comma; separate numbers with spaces only`);
      }
      this.at = start;
      throw this.expected(what);
    }
    if (/^\D?[1-9]\d{0,2},\d{3}$/.test(word)) {
      this.doubtfulComma ??= { word, line: this.line };
    } else if (word.includes(',') && !this.sawDecimalComma) {
      this.sawDecimalComma = true;
      this.source.warn(`read the comma in numbers such as ${quote(word)} as a decimal comma`, this.place);
    }
    return value;
  }

  /** Control characters (NUL padding, Ctrl-Z), no-break spaces and the byte-order marks of joined files are blank. */
  private blankLength(at: number): number {
    const { bytes } = this;
    const byte = bytes[at];
    if (byte <= SPACE) return byte === LF || byte === CR ? 0 : 1;
    if (byte === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
    return byte === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
  }

  private continuesLine(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] !== BACKSLASH) return false;
    do at++;
    while (bytes[at] === SPACE || bytes[at] === 9);
    return at >= bytes.length || bytes[at] === LF || bytes[at] === CR;
  }
}
