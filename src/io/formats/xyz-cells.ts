// Brings a table, whatever parts its cells, to words with blanks between them.
import { latin1 } from '../bytes/encoding.js';

/** The layout is judged from the lines in so many bytes at the start. */
export const HEAD_BYTES = 32768;

const codesOf = (characters: string): number[] => Array.from(characters, (character) => character.charCodeAt(0));
const [LF, CR, SPACE, QUOTE, FILLER, HASH, OPEN, CLOSE] = codesOf('\n\r "_#()');
const NUMERALS = codesOf('0123456789.,');
const BRACKETS = codesOf('()[]');
export const COMMENT = /^\s*(?:#|%|\/\/)/;

export function headLines(bytes: Uint8Array): string[] {
  const lines = latin1(bytes.subarray(0, HEAD_BYTES)).split(/\r\r\n|\r\n|\r|\n/);
  return bytes.length > HEAD_BYTES ? lines.slice(0, -1) : lines;
}

/** What most lines have between their numbers, if not just blanks. Beside any other separator, a comma is a decimal one. */
function separatorOf(bytes: Uint8Array): string | undefined {
  const lines = headLines(bytes).filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const isCommon = (pattern: RegExp): boolean => 2 * lines.filter((line) => pattern.test(line)).length > lines.length;
  if (isCommon(/;.*;/)) return ';';
  if (isCommon(/\|.*\|/)) return '|';
  if (isCommon(/^[^\t ]*[^\t ,]\t[^\t ]+\t[^\t]/) && !isCommon(/\t\t.*\t\t/)) return '\t';
  return isCommon(/^\s*(?:\S*[^\s,]\s+){2}[^\s,]/) || !isCommon(/,.*,/) ? undefined : ',';
}

/** Whether a byte is a bracket that says nothing. Round a lone number, "(" may be a spreadsheet's minus, so it stays. */
function isIdleBracket(bytes: Uint8Array, at: number, separator?: number): boolean {
  if (bytes[at] !== OPEN) return BRACKETS.includes(bytes[at]);
  do at++;
  while (bytes[at] !== separator && NUMERALS.includes(bytes[at]));
  return bytes[at] !== CLOSE;
}

/** Rewrites a table so that each cell is one word. Quotes and brackets go, and an empty cell becomes a filler. */
export function separateByBlanks(bytes: Uint8Array): Uint8Array {
  const separator = separatorOf(bytes)?.charCodeAt(0);
  if (separator === undefined)
    return bytes.map((byte, at) => (byte === QUOTE || isIdleBracket(bytes, at) ? SPACE : byte));
  const out = new Uint8Array(bytes.reduce((length, byte) => length + +(byte === separator), bytes.length));
  // prettier-ignore
  let end = 0, isQuoted = false, isEmpty = true, hasGap = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR || (byte === separator && !isQuoted)) {
      if (byte === separator && isEmpty) out[end++] = FILLER;
      out[end++] = byte === separator ? SPACE : byte;
      isQuoted = hasGap = false;
      isEmpty = true;
    } else if (byte === QUOTE) isQuoted = !isQuoted;
    else if (byte <= SPACE || isIdleBracket(bytes, at, separator)) hasGap = !isEmpty;
    else if (byte === 0xc2 && bytes[at + 1] === 0xa0) {
      // A no-break space, as between thousands, must not part a cell.
      hasGap = !isEmpty;
      at++;
    } else {
      if (hasGap) out[end++] = byte === HASH ? SPACE : FILLER;
      out[end++] = byte;
      isEmpty = hasGap = false;
    }
  }
  return out.subarray(0, end);
}
