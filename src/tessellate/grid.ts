// The sampling pattern, which knows nothing of geometry. shaders/grid.wgsl is its twin.
//
// Point (row, j) of a face at level n has the weights (n − row, row − j, j) / n, for 0 ≤ j ≤ row ≤ n. Side 0 is j = 0,
// side 1 is row = n, and side 2 is j = row. Output vertices are all wedges, then all strips, then all interiors.
import { ApatchError } from '../errors.js';
import { REVERSED, WRITES, type Seams } from '../surface/seams.js';

export const MAX_LEVEL = 1024;
/** Keeps every array within what JavaScript engines allocate. */
export const MAX_TRIANGLES = 2 ** 28;

export interface Grid {
  level: number;
  /** Vertices inside one edge and inside one face. */
  stripSize: number;
  interiorSize: number;
  firstStripVertex: number;
  firstInteriorVertex: number;
  vertexCount: number;
  indexCount: number;
}

export function gridOf({ wedgeCorners, stripSides, cornerWedges }: Seams, level: number): Grid {
  const faceCount = cornerWedges.length / 3;
  const triangles = faceCount * level * level;
  if (triangles > MAX_TRIANGLES) {
    const most = Math.floor(Math.sqrt(MAX_TRIANGLES / faceCount));
    const found = `level ${level} on ${faceCount} faces makes ${triangles} triangles`;
    throw new ApatchError('limit-exceeded', `${found}; the limit is ${MAX_TRIANGLES}, which allows level ${most}`);
  }
  const stripSize = level - 1;
  const interiorSize = (stripSize * Math.max(0, level - 2)) / 2;
  const firstInteriorVertex = wedgeCorners.length + stripSides.length * stripSize;
  return {
    level,
    stripSize,
    interiorSize,
    firstStripVertex: wedgeCorners.length,
    firstInteriorVertex,
    vertexCount: firstInteriorVertex + faceCount * interiorSize,
    indexCount: 3 * triangles,
  };
}

function interiorWeights({ level, interiorSize }: Grid): Float64Array {
  const weights = new Float64Array(3 * interiorSize);
  for (let row = 2, at = 0; row < level; row++) {
    for (let j = 1; j < row; j++) {
      weights[at++] = (level - row) / level;
      weights[at++] = (row - j) / level;
      weights[at++] = j / level;
    }
  }
  return weights;
}

/** The weights of a strip's vertices: side k at 2 k, and the same side reversed at 2 k + 1. */
function stripWeights({ level, stripSize }: Grid): Float64Array[] {
  return Array.from({ length: 6 }, (_, which) => {
    const start = which >> 1;
    const end = (start + 1) % 3;
    const weights = new Float64Array(3 * stripSize);
    for (let step = 1; step < level; step++) {
      weights[3 * (step - 1) + (which & 1 ? end : start)] = (level - step) / level;
      weights[3 * (step - 1) + (which & 1 ? start : end)] = step / level;
    }
    return weights;
  });
}

/** n² triangles for each face, face after face. */
export function gridIndices({ cornerWedges, sideStrips }: Seams, grid: Grid): Uint32Array {
  const { level, stripSize } = grid;
  const indices = new Uint32Array(grid.indexCount);
  const onSide = (h: number, step: number): number =>
    grid.firstStripVertex + (sideStrips[h] >> 2) * stripSize + (sideStrips[h] & REVERSED ? level - step : step) - 1;
  let above = new Uint32Array(level + 1);
  let below = new Uint32Array(level + 1);
  let interior = grid.firstInteriorVertex;
  for (let h = 0, at = 0; h < cornerWedges.length; h += 3) {
    above[0] = cornerWedges[h];
    for (let row = 1; row <= level; row++) {
      below[0] = row < level ? onSide(h, row) : cornerWedges[h + 1];
      for (let j = 1; j < row; j++) below[j] = row < level ? interior++ : onSide(h + 1, j);
      below[row] = row < level ? onSide(h + 2, level - row) : cornerWedges[h + 2];
      for (let j = 0; j < row; j++) {
        indices[at++] = above[j];
        indices[at++] = below[j];
        indices[at++] = below[j + 1];
        if (j === row - 1) break;
        indices[at++] = above[j];
        indices[at++] = below[j + 1];
        indices[at++] = above[j + 1];
      }
      const spent = above;
      above = below;
      below = spent;
    }
  }
  return indices;
}

/** Calls `visit` for each run of vertices that a face writes, with their weights and the first one's number. */
export function forEachRun(
  { sideStrips }: Seams,
  grid: Grid,
  visit: (face: number, weights: Float64Array, firstVertex: number) => void,
): void {
  if (grid.level === 1) return;
  const strips = stripWeights(grid);
  const interior = interiorWeights(grid);
  for (let face = 0; face < sideStrips.length / 3; face++) {
    for (let k = 0; k < 3; k++) {
      const code = sideStrips[3 * face + k];
      if (!(code & WRITES)) continue;
      visit(face, strips[2 * k + (code & REVERSED ? 1 : 0)], grid.firstStripVertex + (code >> 2) * grid.stripSize);
    }
    if (grid.interiorSize > 0) visit(face, interior, grid.firstInteriorVertex + face * grid.interiorSize);
  }
}
