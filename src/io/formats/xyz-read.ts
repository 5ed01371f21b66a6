// Tables of points, as scanners, spreadsheets and scripts save them: XYZ, PTS, CSV and the like.
import { parseDecimal } from '../bytes/decimal.js';
import { latin1 } from '../bytes/encoding.js';
import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { plural, type Source } from '../source.js';
import type { FilePoints } from '../types.js';
import { COMMENT, HEAD_BYTES, headLines, separateByBlanks } from './xyz-cells.js';

/** Three columns are normals if their length is this near to 1. */
const UNIT_SLACK = 0.02;
const POSITION_NAMES = ['x y z', 'easting northing elevation', 'easting northing height', 'points0 points1 points2'];
const NORMAL_NAMES = ['nx ny nz', 'normalx normaly normalz', 'normals0 normals1 normals2'];
/** What a depth camera writes where it saw nothing. */
const NO_POINT = /^(?:-?nan\b\s*){3}/i;

const cellsOf = (line: string): string[] => line.trim().split(/(?:\s|\xc2\xa0)+/);

const numberIn = (cell: string): number | undefined =>
  parseDecimal(cell.replace(',', '.').replace('\xe2\x88\x92', '-'));

/** The numbers of a line, with undefined for other words. */
type Row = (number | undefined)[];

const rowOf = (line: string): Row => (COMMENT.test(line) ? [] : cellsOf(line.replace(/#.*/, '')).map(numberIn));

const isData = (row: Row): boolean => row.filter((x) => x !== undefined).length >= 3;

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
  const holds = (test: (row: Row) => boolean): boolean => data.filter(test).length > 0.7 * data.length;
  const numeric = [...data[data.length >> 1].keys()].filter((column) => holds((row) => row[column] !== undefined));
  const isPoint = (row: Row): boolean => row[numeric[0]] !== undefined && row[numeric[1]] !== undefined;
  let skipped = rows.findIndex((row) => isData(row) && isPoint(row));
  // Rows just above it that lack a number are faulty points, and no heading.
  const isFaulty = (row: Row): boolean =>
    row.length >= rows[skipped].length && numeric.filter((column) => row[column] !== undefined).length >= 2;
  while (skipped > 0 && isFaulty(rows[skipped - 1])) skipped--;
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
  let missing = 0;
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
      if (!NO_POINT.test(line)) throw error;
      missing++;
      continue;
    }
    for (let k = 0; k < columns.length; k++) (k < 3 ? positions : normals).push(row[k]);
  }
  scanner.settleCommas();
  if (missing > 0) source.warn(`left out ${plural(missing, 'point')} whose x, y and z are NaN`);
  source.checkLimit('vertices', positions.length / 3);
  return { positions: positions.toArray(), ...(normals.length > 0 && { normals: normals.toArray() }) };
}
