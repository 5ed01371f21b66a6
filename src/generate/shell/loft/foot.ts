// What the field of arms needs to know of a point of the smooth surface. shaders/kernels/shell-loft.wgsl is its twin.
import { between, cross, dot, load, normalize, perpendicular, store, vec3, type Vec3 } from '../../../math/vec3.js';
import { chordOf, CORNER_1, CORNER_2, FACE_NORMAL } from '../../../patch/header.js';
import type { Kernel } from '../../../patch/kernel.js';
import { defineSchema } from '../../../patch/schema.js';

export const footSchema = /* @__PURE__ */ defineSchema({
  POINT: 3,
  /** Unit tangents, whose cross product is the normal. */
  FIRST: 3,
  SECOND: 3,
  /** The share of each side's field, and its derivatives along the two tangents. */
  SHARES: 3,
  SHARES_BY_FIRST: 3,
  SHARES_BY_SECOND: 3,
  /** The parts, along the two tangents, of the derivative by u and then of that by v. */
  PACES: 4,
});
const { POINT, FIRST, SECOND, SHARES, SHARES_BY_FIRST, SHARES_BY_SECOND, PACES } = footSchema.offsets;

/** Kernels are undefined at a corner, whose normal is taken from this far inside. */
const NUDGE = 1e-9;
/** Derivatives are differences over a small triangle, as in src/patch/derivatives.ts. */
export const STENCIL = { reach: 1 / 128, inset: 0.1 };
/** Keeps the shares' derivatives finite where a patch is pinched to no area. */
const LEAST_AREA = 1e-12;

const weights = new Float64Array(12);
const samples = new Float64Array(24);
const [normal, first, second, d, products, growths] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];

/** Writes the tangents that go with a unit normal. */
export function turnFoot(out: Float64Array, at: number, n: Vec3): void {
  store(out, at + FIRST, perpendicular(first, n));
  store(out, at + SECOND, cross(second, n, first));
}

/**
 * Writes the foot at the weights `w` of a base, from `at` on. On a side the paces are left out, unless a rim's
 * `course` is given: the differences then keep to that side.
 */
export function writeFoot(
  out: Float64Array,
  at: number,
  kernel: Kernel,
  base: Float64Array,
  w: Float64Array,
  course?: Vec3,
): void {
  const isCorner = Math.max(w[0], w[1], w[2]) > 1 - NUDGE;
  const isInside = !isCorner && w[0] * w[1] * w[2] > 0;
  const { reach, inset } = STENCIL;
  for (let k = 0; k < 3; k++) weights[k] = isCorner ? w[k] + NUDGE * (1 - 3 * w[k]) : w[k];
  for (let i = 0; i < 9 && (isInside || course); i++) {
    const floor = course ? 1.5 * inset * Math.abs(course[i % 3]) : inset;
    weights[3 + i] = (1 - reach) * w[i % 3] + reach * (i % 4 === 0 ? floor + 1 - 3 * inset : floor);
  }
  kernel.evaluate(base, weights, isInside || course ? 4 : 1, samples);
  if (!(normalize(load(normal, samples, 3)) > 0)) load(normal, base, FACE_NORMAL);
  turnFoot(out, at, normal);

  // A side counts by its length, so that a short one reaches no farther into a long face than it is long.
  let total = 0;
  for (let k = 0; k < 3; k++) {
    const product = weights[k] * weights[(k + 1) % 3];
    products[k] = product * dot(chordOf(d, base, k), d);
    total += out[at + SHARES + k] = product * products[k];
  }
  for (let k = 0; k < 3; k++) {
    out[at + POINT + k] = isCorner ? w[1] * base[CORNER_1 + k] + w[2] * base[CORNER_2 + k] : samples[k];
    out[at + SHARES + k] /= total;
    out[at + SHARES_BY_FIRST + k] = out[at + SHARES_BY_SECOND + k] = 0;
  }
  if (!(isInside || course)) return;
  const pace = 1 / (reach * (1 - 3 * inset));
  const u1 = (out[at + PACES] = pace * dot(between(d, samples, 2, 4), first));
  const u2 = (out[at + PACES + 1] = pace * dot(d, second));
  const v1 = (out[at + PACES + 2] = pace * dot(between(d, samples, 2, 6), first));
  const v2 = (out[at + PACES + 3] = pace * dot(d, second));
  if (!isInside) return;
  const area = u1 * v2 - u2 * v1;
  const inverse = area / (area * area + LEAST_AREA * LEAST_AREA);
  writeGrowth(out, at, SHARES_BY_FIRST, v2 * inverse, -u2 * inverse, total);
  writeGrowth(out, at, SHARES_BY_SECOND, -v1 * inverse, u1 * inverse, total);
}

/** The part, along the first tangent of a foot or along the second, of the way in which a rim runs. */
export const partOf = (foot: Float64Array, course: Vec3, tangent: 0 | 1): number =>
  course[1] * foot[PACES + tangent] + course[2] * foot[PACES + 2 + tangent];

/** The shares' derivatives along a tangent on which u and v change at these rates. */
function writeGrowth(out: Float64Array, at: number, field: number, du: number, dv: number, total: number): void {
  growths[0] = products[0] * (weights[0] * du - weights[1] * (du + dv));
  growths[1] = products[1] * (weights[1] * dv + weights[2] * du);
  growths[2] = products[2] * (weights[0] * dv - weights[2] * (du + dv));
  const sum = growths[0] + growths[1] + growths[2];
  for (let k = 0; k < 3; k++) out[at + field + k] = (2 * (growths[k] - out[at + SHARES + k] * sum)) / total;
}
