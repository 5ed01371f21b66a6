// Where the parts of a split face lie in its input triangle, so that results can name that triangle and its vertices.
import { between, dot, vec3 } from '../../math/vec3.js';
import { inputVertexAt, type CleanMesh, type Parts } from '../../mesh/intake.js';
import type { Net } from '../../mesh/net.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import type { InputMap } from '../../patch/places.js';

const [side, offset] = [vec3(), vec3()];
const [own, columns] = [vec3(), new Float64Array(9)];

/** Writes the weights, in a triangle, of the point of its outline that is nearest a vertex. */
function weighOnOutline(out: Float64Array, positions: Float64Array, triangle: Int32Array, vertex: number): void {
  let nearest = Infinity;
  for (let k = 0; k < 3; k++) {
    between(side, positions, triangle[k], triangle[(k + 1) % 3]);
    between(offset, positions, triangle[k], vertex);
    const t = Math.min(1, Math.max(0, dot(offset, side) / dot(side, side)));
    const square = (offset[0] - t * side[0]) ** 2 + (offset[1] - t * side[1]) ** 2 + (offset[2] - t * side[2]) ** 2;
    if (square >= nearest) continue;
    nearest = square;
    out.fill(0);
    out[k] = 1 - t;
    out[(k + 1) % 3] = t;
  }
}

/** `whole` is the mesh before any face was split, and `mesh` is as all mending has left it. */
export function locateParts(whole: CleanMesh, mesh: CleanMesh, { positions }: CheckedMesh): Parts {
  const { faceSources } = mesh;
  let count = 0;
  const slots = faceSources.map((source, face) =>
    faceSources[face - 1] === source || faceSources[face + 1] === source ? count++ : -1,
  );
  const parts = { slots, vertices: new Int32Array(3 * count), weights: new Float64Array(9 * count) };
  for (let face = 0, parent = 0; face < slots.length; face++) {
    if (slots[face] < 0) continue;
    parent = whole.faceSources.indexOf(faceSources[face], parent);
    const triangle = whole.cornerSources.subarray(3 * parent, 3 * parent + 3);
    parts.vertices.set(triangle, 3 * slots[face]);
    for (let k = 0, at = 9 * slots[face]; k < 3; k++, at += 3) {
      weighOnOutline(parts.weights.subarray(at, at + 3), positions, triangle, inputVertexAt(mesh, 3 * face + k));
    }
  }
  return parts;
}

/** Writes the matrix that takes a triangle's weights to a part's, row by row, and then a point's. Returns the least. */
function weighInPart({ weights: w }: Parts, slot: number, point: Float64Array): number {
  for (let k = 0; k < 3; k++) {
    const [a, b] = [9 * slot + 3 * ((k + 1) % 3), 9 * slot + 3 * ((k + 2) % 3)];
    for (let i = 0; i < 3; i++) {
      columns[3 * k + i] = w[a + ((i + 1) % 3)] * w[b + ((i + 2) % 3)] - w[a + ((i + 2) % 3)] * w[b + ((i + 1) % 3)];
    }
  }
  const determinant = columns[0] + columns[3] + columns[6];
  if (determinant === 0) return -Infinity;
  for (let i = 0; i < 9; i++) columns[i] /= determinant;
  for (let k = 0; k < 3; k++) {
    own[k] = columns[3 * k] * point[0] + columns[3 * k + 1] * point[1] + columns[3 * k + 2] * point[2];
  }
  return Math.min(own[0], own[1], own[2]);
}

export const partMap = (net: Net, parts: Parts): InputMap => ({
  toInput(out, face, weights, at) {
    const slot = parts.slots[face];
    out.triangle = net.faceSources[face];
    for (let i = 0; i < 3; i++) {
      // A flip may have handed an added source to a face that is no part.
      out.vertices[i] = slot < 0 ? inputVertexAt(net, 3 * face + i) : parts.vertices[3 * slot + i];
      out.weights[i] = slot < 0 ? weights[at + i] : 0;
      for (let k = 0; slot >= 0 && k < 3; k++) out.weights[i] += weights[at + k] * parts.weights[9 * slot + 3 * k + i];
    }
    return true;
  },

  fromInput(first, weights, slopes) {
    if (parts.slots[first] < 0) return first;
    const { faceSources } = net;
    let [best, highest] = [first, -Infinity];
    for (let face = first; highest < 0 && faceSources[face] === faceSources[first]; face++) {
      const least = weighInPart(parts, parts.slots[face], weights);
      if (least > highest) [best, highest] = [face, least];
    }
    if (weighInPart(parts, parts.slots[best], weights) === -Infinity) return first;
    const total = Math.max(0, own[0]) + Math.max(0, own[1]) + Math.max(0, own[2]);
    for (let k = 0; k < 3; k++) weights[k] = Math.max(0, own[k]) / total;
    for (let by = 1; by < 3; by++) {
      for (let k = 1; k < 3; k++) slopes[2 * by + k - 3] = columns[3 * k + by] - columns[3 * k];
    }
    return best;
  },
});
