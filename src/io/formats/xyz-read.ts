// Tables of points, as scanners, spreadsheets and scripts save them: XYZ, PTS, CSV and the like.
import { parseDecimal } from '../bytes/decimal.js';
import { latin1 } from '../bytes/encoding.js';
import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { plural, type Source } from '../source.js';
import type { FilePoints } from '../types.js';

/** The layout is judged from the lines in so many bytes at the start. */
const HEAD_BYTES = 32768;
/** Three columns are normals if their length is this near to 1. */
const UNIT_SLACK = 0.02;
const POSITION_NAMES = ['x y z', 'easting northing elevation', 'easting northing height', 'points0 points1 points2'];
const NORMAL_NAMES = ['nx ny nz', 'normalx normaly normalz', 'normals0 normals1 normals2'];

const codesOf = (characters: string): number[] => Array.from(characters, (character) => character.charCodeAt(0));
const [LF, CR, SPACE, QUOTE, FILLER] = codesOf('\n\r "_');
const BRACKETS = codesOf('()[]');
const COMMENT = /^\s*(?:#|%|\/\/)/;

function headLines(bytes: Uint8Array): string[] {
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

/** Rewrites a table so that each cell is one word. Quotes and brackets go, and an empty cell becomes a filler. */
function separateByBlanks(bytes: Uint8Array): Uint8Array {
  const separator = separatorOf(bytes)?.charCodeAt(0);
  if (separator === undefined) return bytes.map((byte) => (byte === QUOTE || BRACKETS.includes(byte) ? SPACE : byte));
  const out = new Uint8Array(bytes.reduce((length, byte) => length + +(byte === separator), bytes.length));
  // prettier-ignore
  let end = 0, isQuoted = false, isEmpty = true, hasGap = false;
  for (const byte of bytes) {
    if (byte === LF || byte === CR || (byte === separator && !isQuoted)) {
      if (byte === separator && isEmpty) out[end++] = FILLER;
      out[end++] = byte === separator ? SPACE : byte;
      isQuoted = hasGap = false;
      isEmpty = true;
    } else if (byte === QUOTE) isQuoted = !isQuoted;
    else if (byte <= SPACE || BRACKETS.includes(byte)) hasGap = !isEmpty;
    else {
      if (hasGap) out[end++] = byte === 35 ? SPACE : FILLER;
      out[end++] = byte;
      isEmpty = hasGap = false;
    }
  }
  return out.subarray(0, end);
}

const cellsOf = (line: string): string[] => line.trim().split(/(?:\s|\xc2\xa0)+/);

const numberIn = (cell: string): number | undefined =>
  parseDecimal(cell.replace(',', '.').replace('\xe2\x88\x92', '-'));

/** The numbers of a line, with undefined for other words. */
const rowOf = (line: string): (number | undefined)[] =>
  COMMENT.test(line) ? [] : cellsOf(line.replace(/#.*/, '')).map(numberIn);

const isData = (row: readonly (number | undefined)[]): boolean => row.filter((x) => x !== undefined).length >= 3;

/** Whether most of the first lines hold three numbers or more. */
export function isPointTable(bytes: Uint8Array): boolean {
  const rows = headLines(separateByBlanks(bytes.subarray(0, HEAD_BYTES))).map(rowOf);
  return 2 * rows.filter(isData).length > rows.filter((row) => row.some((x) => x !== undefined)).length;
}

/** The columns with these names. A unit may follow a name, and a line may start with a mark or a keyword. */
function columnsNamed(header: string, spellings: readonly string[]): number[] | undefined {
  const names = cellsOf(header.replace(/^\s*(?:#+|%|\/\/|FIELDS\b)(?:_(?=\S))?/, '')).map((cell) =>
    cell.toLowerCase().replace(/[_/](?:[mc]?m|ft|in)$|[^a-z\d]/g, ''),
  );
  const found = spellings.map((spelling) => spelling.split(' ').map((name) => names.indexOf(name)));
  return found.find((columns) => !columns.includes(-1));
}

interface Layout {
  /** How many lines come before the first point. */
  skipped: number;
  /** The columns of x, y and z, and then those of the normal, if there is one. */
  columns: number[];
  header?: string;
}

function findLayout(bytes: Uint8Array, source: Source): Layout {
  const lines = headLines(bytes);
  const rows = lines.map(rowOf);
  const data = rows.filter(isData);
  if (data.length === 0) throw source.error('no line starts a table of points, with x, y and z as numbers');
  const holds = (test: (row: (number | undefined)[]) => boolean): boolean =>
    data.filter(test).length > 0.7 * data.length;
  const numeric = [...data[data.length >> 1].keys()].filter((column) => holds((row) => row[column] !== undefined));
  const isPoint = (row: (number | undefined)[]): boolean =>
    row[numeric[0]] !== undefined && row[numeric[1]] !== undefined;
  const skipped = rows.findIndex((row) => isData(row) && isPoint(row));
  if (skipped < 0 || numeric.length < 3) throw source.error('the lines do not keep their numbers in the same columns');
  const header = lines.slice(0, skipped).findLast((line) => columnsNamed(line, POSITION_NAMES));
  let position = header === undefined ? undefined : columnsNamed(header, POSITION_NAMES);
  // A heading whose names have blanks in them is no guide.
  if (position?.some((column) => !numeric.includes(column))) position = undefined;
  const points = data.filter(isPoint);
  if (
    !position &&
    numeric.length > 3 &&
    points.every((row, i) => !i || Number(row[numeric[0]]) === Number(points[i - 1][numeric[0]]) + 1)
  ) {
    numeric.shift();
    source.warn("took the first column, which counts up, for the points' numbers");
  }
  const doubtful = rows.findLastIndex(
    (row, line) => line < skipped && !header && row.filter((x) => x !== undefined).length > 1,
  );
  if (doubtful >= 0) source.warn(`left out ${plural(skipped, 'line')} above the first point`, { line: doubtful + 1 });
  const columns = position ?? numeric.slice(0, 3);
  const isUnit = (first: number): boolean =>
    holds((row) => Math.abs(Math.hypot(...[0, 1, 2].map((k) => row[first + k] ?? NaN)) - 1) < UNIT_SLACK);
  const first = numeric.find((column) => column > Math.max(...columns) && isUnit(column));
  const normal =
    (position && header && columnsNamed(header, NORMAL_NAMES)) || (first ? [first, first + 1, first + 2] : []);
  return { skipped, columns: [...columns, ...normal], header };
}

export function readXyz(text: Uint8Array, source: Source): FilePoints {
  const bytes = separateByBlanks(text);
  const { skipped, columns, header } = findLayout(bytes, source);
  const roles = Array.from({ length: Math.max(...columns) + 1 }, (_, column) => columns.indexOf(column));
  const [positions, normals, row] = [new List(Float64Array), new List(Float64Array), new Float64Array(6)];
  const scanner = new Scanner(bytes, source);
  while (scanner.line <= skipped) scanner.endLine();
  for (; scanner.seekWord(); scanner.endLine()) {
    const start = scanner.at;
    try {
      for (const role of roles) {
        if (role >= 0) row[role] = role < 3 ? scanner.finite(`a point's ${'xyz'[role]}`) : scanner.number('a normal');
        else if (scanner.hasWord()) scanner.skipWord();
      }
    } catch (error) {
      // Comments, empty rows, and the count or the heading of a further scan are no mistakes.
      scanner.at = start;
      const line = latin1(bytes.subarray(start, start + 1024)).replace(/[\r\n][^]*/, '');
      const isCount = /^\d+\s*$/.test(line) && start + line.length < bytes.length;
      if (isCount || COMMENT.test(line) || /^[_\s]*$/.test(line) || line.trim() === header?.trim()) continue;
      throw error;
    }
    for (let k = 0; k < columns.length; k++) (k < 3 ? positions : normals).push(row[k]);
  }
  scanner.settleCommas();
  source.checkLimit('vertices', positions.length / 3);
  return { positions: positions.toArray(), ...(normals.length > 0 && { normals: normals.toArray() }) };
}
