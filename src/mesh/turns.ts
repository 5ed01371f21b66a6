// How normals follow a morph target that has none of its own.
import { areaVector } from '../math/triangle.js';
import { add, cross, dot, length, load, normalize, scale, sub, vec3 } from '../math/vec3.js';

/** A smaller change of a normal is what rounding leaves of none. */
const LEAST_TURN = 1e-6;

const frames = [0, 1].map(() => ({ corners: [vec3(), vec3(), vec3()], normal: vec3(), duals: [vec3(), vec3()] }));
const sides = [vec3(), vec3()];
const d = vec3();

/**
 * For each of `count` points, which `numbers` gives for the vertices, the matrix that takes a normal to its change:
 * the mean over its faces of their deformations' inverse transposes, less the identity.
 * It serves both sides of a crease, and is zero where nothing moves.
 */
export function findTurns(
  indices: ArrayLike<number>,
  rest: Float64Array,
  offsets: Float64Array,
  numbers: ArrayLike<number>,
  count: number,
): Float64Array {
  const [sums, totals] = [new Float64Array(9 * count), new Float64Array(count)];
  const [before, after] = frames;
  for (let h = 0; h < indices.length; h += 3) {
    let shift = 0;
    for (let k = 0; k < 3; k++) {
      add(after.corners[k], load(before.corners[k], rest, 3 * indices[h + k]), load(d, offsets, 3 * indices[h + k]));
      shift += length(d);
    }
    const area = normalize(areaVector(before.normal, before.corners[0], before.corners[1], before.corners[2]));
    const newArea = normalize(areaVector(after.normal, after.corners[0], after.corners[1], after.corners[2]));
    for (let k = 0; k < 3; k++) totals[numbers[indices[h + k]]] += area;
    if (shift === 0 || area === 0 || newArea === 0) continue;
    // A normal's products with the two sides at rest are its coordinates in the dual basis, which the face carries along.
    for (let k = 0; k < 2; k++) {
      sub(sides[k], before.corners[k + 1], before.corners[0]);
      cross(after.duals[k], sub(d, after.corners[2 - k], after.corners[0]), after.normal);
      scale(after.duals[k], after.duals[k], 1 / dot(after.duals[k], sub(d, after.corners[k + 1], after.corners[0])));
    }
    // The face is taken to thicken as it grows, so that a uniform scale turns nothing.
    const growth = Math.sqrt(newArea / area);
    for (let i = 0; i < 9; i++) {
      const [row, column] = [Math.floor(i / 3), i % 3];
      const along = after.duals[0][row] * sides[0][column] + after.duals[1][row] * sides[1][column];
      const change = growth * along + after.normal[row] * before.normal[column] - +(row === column);
      for (let k = 0; k < 3; k++) sums[9 * numbers[indices[h + k]] + i] += area * change;
    }
  }
  for (let i = 0; i < sums.length; i++) sums[i] &&= sums[i] / totals[Math.floor(i / 9)];
  return sums;
}

/** The offsets that take each normal to its place under a target. */
export function turnNormals(normals: ArrayLike<number>, turns: ArrayLike<number>): Float32Array<ArrayBuffer> {
  const offsets = new Float32Array(normals.length);
  const [normal] = sides;
  for (let at = 0; at < normals.length; at += 3) {
    for (let k = 0; k < 3; k++) d[k] = normal[k] = normals[at + k];
    for (let i = 0; i < 9; i++) d[Math.floor(i / 3)] += turns[3 * at + i] * normal[i % 3];
    const size = length(normal);
    if (normalize(d) > 0 && length(sub(d, scale(d, d, size), normal)) > LEAST_TURN * size) offsets.set(d, at);
  }
  return offsets;
}
