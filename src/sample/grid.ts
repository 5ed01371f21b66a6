// Where a piece's vertices and triangles go. Output vertices are all corner vertices, then all strips, then all interiors.
import { ApatchError } from '../errors.js';
import type { Net } from '../mesh/net.js';
import { REVERSED } from '../mesh/seams.js';
import { countInterior, countTriangles, descentsOf, GRADED, WHOLE, type Descents } from './pattern.js';
import type { Piece } from './piece.js';

/** Keeps every array within what JavaScript engines allocate. */
export const MAX_TRIANGLES = 2 ** 28;

/** One level for all edges, or one for each edge of the net. Floats ask for fractional spacing, and signed numbers for graded. */
export type Levels = number | EdgeLevels;
export type EdgeLevels = Uint16Array | Int16Array | Float32Array;

/** Equal whole levels have one pattern for both spacings, and take the quicker way to it. */
export const areFractional = (levels: Levels): boolean =>
  typeof levels === 'number' ? !Number.isInteger(levels) : levels instanceof Float32Array;

export interface Grid {
  piece: Piece;
  /**
   * One running sum, from the corner vertices on, of the vertices in each strip, the vertices inside each face and the
   * triangles of each face. A strip has its size plus 1 segments, and a face with no triangles has been culled.
   */
  starts: Uint32Array;
  vertexCount: number;
  indexCount: number;
  isGraded?: boolean;
  /** With fractional spacing: the level of all strips or of each, and the net's corners, which direct the edges. */
  rulers?: { levels: number | Float32Array; corners: Int32Array };
  /** The part of the work to do, from one share to another. Slices write to different places in the same output. */
  slice?: [number, number];
}

/** The first of `count` faces or corner vertices that falls to a grid's slice, and the one after the last. */
export const spanOf = ({ slice = [0, 1] }: Grid, count: number): number[] => [
  Math.round(slice[0] * count) | 0,
  Math.round(slice[1] * count) | 0,
];

export function gridFrom(piece: Piece, starts: Uint32Array): Grid {
  const vertexCount = starts[piece.stripSides.length + piece.count];
  return { piece, starts, vertexCount, indexCount: 3 * (starts[starts.length - 1] - vertexCount) };
}

export const countStarts = (piece: Piece): number => piece.stripSides.length + 2 * piece.count + 1;

/** The first index of a face of the piece, or with `piece.count` the end of the last. */
export const firstIndexOf = ({ piece, starts, vertexCount }: Grid, face: number): number =>
  3 * (starts[piece.stripSides.length + piece.count + face] - vertexCount);

export function tooManyTriangles(cause: string, triangles: number, advice = ''): ApatchError {
  return new ApatchError('limit-exceeded', `${cause} ${triangles} triangles; the limit is ${MAX_TRIANGLES}${advice}`);
}

export function gridOf(
  { edgeOf, corners, cornerRanks = corners }: Net,
  piece: Piece,
  levels: Levels,
  isCulled?: (face: number) => boolean,
): Grid {
  const { start, count, stripSides } = piece;
  if (typeof levels === 'number' && count * Math.ceil(levels) ** 2 > MAX_TRIANGLES) {
    const advice = `, which allows level ${Math.floor(Math.sqrt(MAX_TRIANGLES / count))}`;
    throw tooManyTriangles(`level ${levels} on ${count} faces makes`, count * Math.ceil(levels) ** 2, advice);
  }
  const levelOf = (h: number): number => (typeof levels === 'number' ? levels : levels[edgeOf[h]]);
  const isFractional = areFractional(levels);
  const starts = new Uint32Array(countStarts(piece));
  const sizes = starts.subarray(1);
  const stripCount = stripSides.length;
  for (let strip = 0; strip < stripCount; strip++) sizes[strip] = Math.ceil(levelOf(stripSides[strip])) - 1;
  let triangles = 0;
  for (let face = 0, h = 3 * start; face < count; face++, h += 3) {
    if (isCulled?.(start + face)) continue;
    // prettier-ignore
    const l0 = levelOf(h), l1 = levelOf(h + 1), l2 = levelOf(h + 2);
    sizes[stripCount + face] = countInterior(l0, l1, l2, isFractional);
    triangles += sizes[stripCount + count + face] = countTriangles(l0, l1, l2, isFractional);
  }
  if (triangles > MAX_TRIANGLES) throw tooManyTriangles('this tolerance makes', triangles);
  starts[0] = piece.cornerVertexCount;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const grid = gridFrom(piece, starts);
  grid.isGraded = levels instanceof Int16Array;
  if (isFractional)
    grid.rulers = {
      levels: typeof levels === 'number' ? levels : Float32Array.from(stripSides, levelOf),
      corners: cornerRanks,
    };
  return grid;
}

export function sideSegments({ piece, starts }: Grid, h: number): number {
  const strip = piece.sideStrips[h] >> 2;
  return starts[strip + 1] - starts[strip] + 1;
}

export function sideLevel(grid: Grid, h: number): number {
  const levels = grid.rulers?.levels ?? sideSegments(grid, h);
  return typeof levels === 'number' ? levels : levels[grid.piece.sideStrips[h] >> 2];
}

/** For a face of the piece. */
export const faceDescents = ({ piece, rulers, isGraded }: Grid, face: number): Descents =>
  rulers ? descentsOf(rulers.corners, 3 * piece.faces[face]) : isGraded ? GRADED : WHOLE;

/** Writes the output vertices inside side h, in the face's direction. */
export function numberSide(grid: Grid, h: number, out: Int32Array, at: number): void {
  const code = grid.piece.sideStrips[h];
  const first = grid.starts[code >> 2];
  const size = sideSegments(grid, h) - 1;
  for (let i = 0; i < size; i++) out[at + i] = first + (code & REVERSED ? size - 1 - i : i);
}
