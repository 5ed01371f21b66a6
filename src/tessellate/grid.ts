// Where a piece's vertices and triangles go. Output vertices are all wedges, then all strips, then all interiors.
import { ApatchError } from '../errors.js';
import type { Net } from '../mesh/net.js';
import { REVERSED, WRITES } from '../surface/seams.js';
import { countInterior, countTriangles, Pattern } from './pattern.js';
import type { Piece } from './piece.js';

/** Keeps every array within what JavaScript engines allocate. */
export const MAX_TRIANGLES = 2 ** 28;

/** One level for all edges, or one for each edge of the net. */
export type Levels = number | Uint16Array;

export interface Grid {
  piece: Piece;
  /**
   * One running sum, from the wedges on, of the vertices in each strip, the vertices inside each face and the
   * triangles of each face. A strip's level is its size plus 1, and a face with no triangles has been culled.
   */
  starts: Uint32Array;
  vertexCount: number;
  indexCount: number;
}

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

export function gridOf({ edgeOf }: Net, piece: Piece, levels: Levels, isCulled?: (face: number) => boolean): Grid {
  const { start, count, stripSides } = piece;
  if (typeof levels === 'number' && count * levels ** 2 > MAX_TRIANGLES) {
    const advice = `, which allows level ${Math.floor(Math.sqrt(MAX_TRIANGLES / count))}`;
    throw tooManyTriangles(`level ${levels} on ${count} faces makes`, count * levels ** 2, advice);
  }
  const levelOf = (h: number): number => (typeof levels === 'number' ? levels : levels[edgeOf[h]]);
  const starts = new Uint32Array(countStarts(piece));
  const sizes = starts.subarray(1);
  const stripCount = stripSides.length;
  for (let strip = 0; strip < stripCount; strip++) sizes[strip] = levelOf(stripSides[strip]) - 1;
  let triangles = 0;
  for (let face = 0, h = 3 * start; face < count; face++, h += 3) {
    if (isCulled?.(start + face)) continue;
    sizes[stripCount + face] = countInterior(levelOf(h), levelOf(h + 1), levelOf(h + 2));
    triangles += sizes[stripCount + count + face] = countTriangles(levelOf(h), levelOf(h + 1), levelOf(h + 2));
  }
  if (triangles > MAX_TRIANGLES) throw tooManyTriangles('this tolerance makes', triangles);
  starts[0] = piece.wedgeCount;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return gridFrom(piece, starts);
}

function sideLevel({ piece, starts }: Grid, h: number): number {
  const strip = piece.sideStrips[h] >> 2;
  return starts[strip + 1] - starts[strip] + 1;
}

/** Writes the output vertices inside side h, in the face's direction. */
function numberSide(grid: Grid, h: number, out: Int32Array, at: number): void {
  const code = grid.piece.sideStrips[h];
  const first = grid.starts[code >> 2];
  const size = sideLevel(grid, h) - 1;
  for (let i = 0; i < size; i++) out[at + i] = first + (code & REVERSED ? size - 1 - i : i);
}

const hasTriangles = (grid: Grid, face: number): boolean =>
  face < grid.piece.count && firstIndexOf(grid, face + 1) > firstIndexOf(grid, face);

// Compiled code is twice as quick on arrays that are constants, so patterns that fit are copied to these.
const SMALL = 3 * 64 ** 2;
const smallPoints = /* @__PURE__ */ new Int32Array(SMALL);
const smallVertices = /* @__PURE__ */ new Int32Array(SMALL);

function gatherSmall(out: Uint32Array, at: number, count: number): void {
  for (let i = 0; i < count && i < SMALL - 2; i += 3) {
    out[at + i] = smallVertices[smallPoints[i]];
    out[at + i + 1] = smallVertices[smallPoints[i + 1]];
    out[at + i + 2] = smallVertices[smallPoints[i + 2]];
  }
}

/** The triangles of each face, face after face. */
export function gridIndices(grid: Grid): Uint32Array {
  const { piece, starts } = grid;
  const indices = new Uint32Array(grid.indexCount);
  const pattern = new Pattern();
  const { firsts } = pattern;
  let vertices = smallVertices;
  for (let face = 0, h = 0; face < piece.count; face++, h += 3) {
    if (pattern.set(sideLevel(grid, h), sideLevel(grid, h + 1), sideLevel(grid, h + 2))) {
      const size = 3 * pattern.triangleCount;
      vertices = size > SMALL ? new Int32Array(firsts[3] + 3) : smallVertices;
      if (size <= SMALL) smallPoints.set(pattern.triangles.subarray(0, size));
    }
    const interior = starts[piece.stripSides.length + face];
    for (let i = 0, size = firsts[0]; i < size; i++) vertices[i] = interior + i;
    for (let k = 0; k < 3; k++) {
      numberSide(grid, h + k, vertices, firsts[k]);
      vertices[firsts[3] + k] = piece.cornerWedges[h + k];
    }
    const at = firstIndexOf(grid, face);
    const count = firstIndexOf(grid, face + 1) - at;
    if (vertices === smallVertices) gatherSmall(indices, at, count);
    else for (let i = 0; i < count; i++) indices[at + i] = vertices[pattern.triangles[i]];
  }
  return indices;
}

/**
 * Calls `visit` with the samples that each face writes: its interior and some of its strips. They come as barycentric
 * weights and output vertices, in arrays that may be longer than `count`.
 */
export function forEachFace(
  grid: Grid,
  visit: (face: number, weights: Float64Array, vertices: Int32Array, count: number) => void,
): void {
  const { piece, starts } = grid;
  const pattern = new Pattern();
  let weights = new Float64Array(0);
  let vertices = new Int32Array(0);
  /** Whether `weights` starts with the pattern's interior. */
  let isCurrent = false;
  for (let face = 0, h = 0; face < piece.faces.length; face++, h += 3) {
    const isWhole = hasTriangles(grid, face);
    if (isWhole && pattern.set(sideLevel(grid, h), sideLevel(grid, h + 1), sideLevel(grid, h + 2))) isCurrent = false;
    let count = isWhole ? pattern.firsts[0] : 0;
    let room = count;
    for (let k = 0; k < 3; k++) if (piece.sideStrips[h + k] & WRITES) room += sideLevel(grid, h + k);
    if (vertices.length < room)
      [weights, vertices, isCurrent] = [new Float64Array(3 * room), new Int32Array(room), false];
    if (!isCurrent) weights.set(pattern.weights.subarray(0, 3 * count));
    isCurrent = isWhole;
    for (let i = 0, first = starts[piece.stripSides.length + face]; i < count; i++) vertices[i] = first + i;

    for (let k = 0; k < 3; k++) {
      if (!(piece.sideStrips[h + k] & WRITES)) continue;
      numberSide(grid, h + k, vertices, count);
      const end = (k + 1) % 3;
      const far = (k + 2) % 3;
      for (let step = 1, level = sideLevel(grid, h + k); step < level; step++, count++) {
        weights[3 * count + k] = (level - step) / level;
        weights[3 * count + end] = step / level;
        weights[3 * count + far] = 0;
      }
    }
    if (count > 0) visit(piece.faces[face], weights, vertices, count);
  }
}
