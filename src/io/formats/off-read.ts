import { latin1 } from '../bytes/encoding.js';
import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { assemble, checkHasFaces, normaliseColors, spreadOverCorners } from '../geometry/assemble.js';
import type { CornerAttribute, PolygonMesh } from '../geometry/assemble.js';
import { formatCount, plural, type Source } from '../source.js';
import type { FileMesh } from '../types.js';

/** The keyword says what a vertex holds. The counts may follow with no space between, as they do in ModelNet. */
export const OFF_KEYWORD = /^(ST)?(C|NC(?=OFF))?(N)?(4)?(n)?OFF(?![a-z])/i;

interface Header {
  hasNormals: boolean;
  hasUvs: boolean;
  isHomogeneous: boolean;
  vertexCount: number;
  faceCount: number;
}

/** How many numbers a vertex's and a face's colour have. Where that is not given, a colour is the rest of its line. */
interface Layout {
  wraps: boolean;
  vertexColor?: number;
  faceColor?: number;
}

/** A record to a line comes first. Where numbers wrap, only the right layout uses them all up. */
function listLayouts(keyword: string): Layout[] {
  const wrapped = (/C/i.test(keyword) ? [4, 3] : [0]).flatMap((vertexColor) =>
    [0, undefined, 3, 4].map((faceColor) => ({ wraps: true, vertexColor, faceColor })),
  );
  return [{ wraps: false }, ...wrapped];
}

function readKeyword(scanner: Scanner): string {
  scanner.seekWord();
  const keyword = OFF_KEYWORD.exec(latin1(scanner.bytes.subarray(scanner.at, scanner.at + 12)))?.[0] ?? '';
  scanner.at += keyword.length;
  return keyword;
}

function readHeader(scanner: Scanner, { faceColor }: Layout): Header {
  const keyword = readKeyword(scanner);
  if (scanner.take('binary')) throw scanner.error('binary OFF is not supported; save the file as text');
  const count = (what: string): number => (scanner.seekWord(), scanner.count(what));
  const hasDimension = /nOFF$/.test(keyword);
  if (hasDimension && count('the dimension') !== 3) throw scanner.error('only three-dimensional OFF is supported');
  const vertexCount = count('the number of vertices');
  scanner.source.checkLimit('vertices', vertexCount, scanner.place);
  const { line } = scanner;
  const faceCount = count('the number of faces');
  scanner.source.checkLimit('triangles', faceCount, scanner.place);
  // The number of edges is unused, and often left out.
  if (scanner.hasWord() || scanner.line > line || faceColor !== undefined) count('the number of edges');
  const hasNormals = /N/i.test(hasDimension ? keyword.slice(0, -4) : keyword);
  return { hasNormals, hasUvs: /^ST/i.test(keyword), isHomogeneous: keyword.includes('4'), vertexCount, faceCount };
}

/** Colours of vertices or of faces, which each may have or lack. */
class Colors {
  private readonly values = new List(Float64Array);
  private size = 0;

  set(row: number, numbers: readonly number[]): void {
    this.values.padTo(4 * row, NaN);
    for (let i = 0; i < 4; i++) this.values.push(numbers[i] ?? NaN);
    this.size = Math.max(this.size, numbers.length);
  }

  /** What has no colour is white. */
  finish(count: number): CornerAttribute | undefined {
    const { size } = this;
    if (size === 0) return undefined;
    this.values.padTo(4 * count, NaN);
    const values = normaliseColors(this.values.view().filter((_, i) => i % 4 < size));
    return { size, values: values.map((value) => (Number.isNaN(value) ? 1 : value)) };
  }
}

/** So many numbers, or else those left on the line. */
function readRest(scanner: Scanner, numbers: number[], count?: number): void {
  numbers.length = 0;
  while (count === undefined ? scanner.hasWord() : numbers.length < count) {
    if (numbers.length === 6) throw scanner.expected('the end of the line');
    numbers.push(scanner.number('a colour or the end of the line'));
  }
}

function keepColor(scanner: Scanner, numbers: readonly number[], colors: Colors, row: number): void {
  if (numbers.length === 3 || numbers.length === 4) colors.set(row, numbers);
  else if (numbers.length === 1) scanner.source.warn('left out colours given as palette numbers', scanner.place);
  else if (numbers.length > 0) throw scanner.error(`${numbers.length} extra numbers on the line make no colour`);
}

function startRecord(scanner: Scanner, done: number, count: number, noun: string): void {
  if (!scanner.seekWord())
    throw scanner.error(`the file ends after ${formatCount(done)} of ${formatCount(count)} ${noun}`);
}

function readPolygons(text: Uint8Array, source: Source, layout: Layout): PolygonMesh {
  const { wraps, vertexColor, faceColor } = layout;
  const scanner = Object.assign(new Scanner(text, source), { wraps });
  const { hasNormals, hasUvs, isHomogeneous, vertexCount, faceCount } = readHeader(scanner, layout);
  checkHasFaces(source, faceCount, vertexCount);
  const [positions, normals, uvs] = [0, 1, 2].map(() => new List(Float64Array));
  const [vertexColors, faceColors] = [new Colors(), new Colors()];
  const rest: number[] = [];
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    startRecord(scanner, vertex, vertexCount, 'vertices');
    for (let i = 0; i < 3; i++) positions.push(scanner.finite('a vertex coordinate'));
    if (isHomogeneous) {
      const weight = scanner.finite('a weight');
      for (let i = 3 * vertex; i < positions.length; i++) {
        if (!Number.isFinite((positions.items[i] /= weight))) throw scanner.error('the vertex lies at infinity');
      }
    }
    for (let i = 0; hasNormals && i < 3; i++) normals.push(scanner.number('a normal coordinate'));
    readRest(scanner, rest, vertexColor === undefined ? undefined : vertexColor + (hasUvs ? 2 : 0));
    if (hasUvs && rest.length < 2) throw scanner.expected('a texture coordinate');
    if (hasUvs) for (const value of rest.splice(-2)) uvs.push(value);
    keepColor(scanner, rest, vertexColors, vertex);
  }

  const [corners, sizes] = [new List(Uint32Array), new List(Uint32Array)];
  for (let face = 0; face < faceCount; face++) {
    startRecord(scanner, face, faceCount, 'faces');
    const size = scanner.count('the number of corners');
    for (let i = 0; i < size; i++) {
      const vertex = scanner.count('a vertex number');
      if (vertex >= vertexCount) {
        throw scanner.error(`a face uses vertex ${vertex}, but the file has ${vertexCount}, counted from 0`);
      }
      if (size >= 3) corners.push(vertex);
    }
    readRest(scanner, rest, faceColor);
    // Numbers that have slipped out of step make such faces.
    if (size < 3 && wraps) throw scanner.error('a face needs 3 corners');
    if (size < 3) continue;
    keepColor(scanner, rest, faceColors, sizes.length);
    sizes.push(size);
  }
  if (scanner.seekWord())
    throw scanner.error(`more data follows the ${plural(faceCount, 'face')} that the header counts`);
  scanner.settleCommas();
  if (sizes.length < faceCount)
    source.warn(`left out ${plural(faceCount - sizes.length, 'face')} with fewer than 3 corners`);

  const vertexAttributes = new Map<string, CornerAttribute>();
  const cornerAttributes = new Map<string, CornerAttribute>();
  if (hasNormals) vertexAttributes.set('normal', { size: 3, values: normals.toArray() });
  if (hasUvs) vertexAttributes.set('uv', { size: 2, values: uvs.toArray() });
  const [byVertex, byFace] = [vertexColors.finish(vertexCount), faceColors.finish(sizes.length)];
  if (byVertex) vertexAttributes.set('color', byVertex);
  else if (byFace) cornerAttributes.set('color', spreadOverCorners(byFace, sizes.view()));
  if (byVertex && byFace) source.warn('left out the face colours in favour of the vertex colours');
  const faces = { corners: corners.view(), sizes: sizes.view() };
  return { positions: positions.toArray(), ...faces, vertexAttributes, cornerAttributes };
}

export function readOff(text: Uint8Array, source: Source): FileMesh {
  const layouts = listLayouts(readKeyword(new Scanner(text, source)));
  return assemble(
    source.firstReading(layouts, (layout, trial) => readPolygons(text, trial, layout)),
    source,
  );
}
