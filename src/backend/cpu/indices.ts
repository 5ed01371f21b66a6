import {
  faceDescents,
  firstIndexOf,
  numberSide,
  sideLevel,
  sideSegments,
  spanOf,
  type Grid,
} from '../../sample/grid.js';
import { Pattern, WHOLE } from '../../sample/pattern.js';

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
export function gridIndices(grid: Grid, indices: Uint32Array = new Uint32Array(grid.indexCount)): Uint32Array {
  const { piece, starts } = grid;
  const pattern = new Pattern();
  const { firsts } = pattern;
  // One fractional level for all edges has the triangles of the next whole one.
  const isFractional = typeof grid.rulers?.levels === 'object';
  const levelOf = isFractional ? sideLevel : sideSegments;
  let vertices = smallVertices;
  for (let [face, end] = spanOf(grid, piece.count); face < end; face++) {
    const h = 3 * face;
    const descents = isFractional ? faceDescents(grid, face) : WHOLE;
    if (pattern.set(levelOf(grid, h), levelOf(grid, h + 1), levelOf(grid, h + 2), descents)) {
      const size = 3 * pattern.triangleCount;
      vertices = size > SMALL ? new Int32Array(firsts[3] + 3) : smallVertices;
      if (size <= SMALL) smallPoints.set(pattern.triangles.subarray(0, size));
    }
    const interior = starts[piece.stripSides.length + face];
    for (let i = 0, size = firsts[0]; i < size; i++) vertices[i] = interior + i;
    for (let k = 0; k < 3; k++) {
      numberSide(grid, h + k, vertices, firsts[k]);
      vertices[firsts[3] + k] = piece.cornerVertices[h + k];
    }
    const at = firstIndexOf(grid, face);
    const count = firstIndexOf(grid, face + 1) - at;
    if (vertices === smallVertices) gatherSmall(indices, at, count);
    else for (let i = 0; i < count; i++) indices[at + i] = vertices[pattern.triangles[i]];
  }
  return indices;
}
