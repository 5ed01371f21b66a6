import { addScaled, between, cross, dotAt, length, load, normalize, set, vec3 } from '../../math/vec3.js';
import { probePoints } from '../probe.js';
import { CORNER_1, CORNER_2 } from '../record.js';
import type { Kernel } from '../scheme.js';
import { measureCorner } from './record.js';

const LEVEL = 8;

/** The points of a grid, row by row. A kernel is undefined at a corner, so they are drawn in a little. */
function makeGrid(): Float64Array {
  const weights = [];
  for (let j = 0; j <= LEVEL; j++) for (let i = 0; i + j <= LEVEL; i++) weights.push(LEVEL - i - j, i, j);
  return Float64Array.from(weights, (x) => (x + 1e-6) / (LEVEL + 3e-6));
}

const grid = /* @__PURE__ */ makeGrid();
const samples = /* @__PURE__ */ new Float64Array(2 * Math.max(probePoints.length, grid.length));
const [d, e, n] = [vec3(), vec3(), vec3()];
const normals = [vec3(), vec3(), vec3()];

/** The least area of a bridge for a unit of its flat face's, seen along the blended corner normals. Negative on a fold. */
export function leastBridgeArea(kernel: Kernel, record: Float64Array): number {
  const count = probePoints.length / 3;
  kernel.evaluate(record, probePoints, count, samples);
  let least = Infinity;
  for (let k = 0; k < 3; k++) least = Math.min(least, measureCorner(normals[k], record, k));
  for (let i = 0; i < count; i++) {
    set(n, 0, 0, 0);
    for (let k = 0; k < 3; k++) addScaled(n, n, normals[k], probePoints[3 * i + k]);
    normalize(n);
    least = Math.min(least, dotAt(n, samples, 6 * i + 3));
  }
  return least / length(cross(d, load(d, record, CORNER_1), load(e, record, CORNER_2)));
}

/** How far the normals at three samples are from that of the triangle between them. */
function crumplingOf(a: number, b: number, c: number): number {
  normalize(cross(n, between(d, samples, 2 * a, 2 * b), between(e, samples, 2 * a, 2 * c)));
  let sum = 0;
  for (let k = 0; k < 3; k++) {
    normalize(load(d, samples, 6 * (k === 0 ? a : k === 1 ? b : c) + 3));
    sum += (1 - dotAt(n, d, 0)) ** 2;
  }
  return sum;
}

/** A measure of the folds that a grid on a patch shows. It is near 0 on a smooth one, however that is curved. */
export function crumpling(kernel: Kernel, record: Float64Array): number {
  kernel.evaluate(record, grid, grid.length / 3, samples);
  let sum = 0;
  for (let width = LEVEL + 1, row = 0; width > 1; row += width--) {
    for (let i = row; i < row + width - 1; i++) {
      sum += crumplingOf(i, i + 1, i + width);
      if (i > row) sum += crumplingOf(i, i + width, i + width - 1);
    }
  }
  return sum;
}
