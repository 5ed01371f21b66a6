import {
  add,
  addScaled,
  between,
  cross,
  dot,
  dotAt,
  length,
  load,
  normalize,
  set,
  vec3,
  type Vec3,
} from '../../math/vec3.js';
import { probePoints } from '../probe.js';
import { CORNER_1, CORNER_2 } from '../record.js';
import type { Kernel } from '../scheme.js';
import { measureCorner } from './record.js';

const LEVEL = 8;
/** A folded edge costs as much bending as this many radians along the face's longest edge. */
const FOLD_COST = 2;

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

/** The normals of the upright triangles in a row of the grid, and of the inverted ones in the row before. */
const upright = Array.from({ length: LEVEL }, vec3);
const inverted = Array.from({ length: LEVEL }, vec3);

function normalOf(out: Vec3, a: number, b: number, c: number): Vec3 {
  normalize(cross(out, between(d, samples, 2 * a, 2 * b), between(e, samples, 2 * a, 2 * c)));
  return out;
}

/** The surface's own normal, between two samples of its boundary. */
function boundaryNormal(a: number, b: number): Vec3 {
  normalize(load(d, samples, 6 * a + 3));
  normalize(load(e, samples, 6 * b + 3));
  normalize(add(n, d, e));
  return n;
}

/** About length × angle for the edge from sample a to b, and more as the normals beside it pass a right angle. */
function hingeOf(left: Vec3, right: Vec3, a: number, b: number): number {
  const versine = Math.abs(1 - dot(left, right));
  const fold = (versine * versine) ** 2;
  return length(between(d, samples, 2 * a, 2 * b)) * Math.sqrt(2 * versine) + (FOLD_COST * fold) / (fold + 3);
}

/** The bending of a grid on a patch, with a price on each folded edge. */
export function crumpling(kernel: Kernel, record: Float64Array): number {
  kernel.evaluate(record, grid, grid.length / 3, samples);
  let sum = 0;
  for (let width = LEVEL + 1, row = 0; width > 1; row += width--) {
    for (let i = 0; i < width - 1; i++) {
      const at = row + i;
      const normal = normalOf(upright[i], at, at + 1, at + width);
      sum += hingeOf(normal, row === 0 ? boundaryNormal(at, at + 1) : inverted[i], at, at + 1);
      if (i === 0) sum += hingeOf(normal, boundaryNormal(at, at + width), at, at + width);
      if (i === width - 2) sum += hingeOf(normal, boundaryNormal(at + 1, at + width), at + 1, at + width);
      if (i === 0) continue;
      normalOf(inverted[i - 1], at, at + width, at + width - 1);
      sum += hingeOf(inverted[i - 1], upright[i - 1], at, at + width - 1);
      sum += hingeOf(inverted[i - 1], normal, at, at + width);
    }
  }
  return sum;
}
