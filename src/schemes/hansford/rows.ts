// The row beside a side, such that the patches on both sides share their tangent planes. In homogeneous coordinates the
// row, as a cubic, must be a A + b B + k C: the curves A and B span the side's tangent, and C is the same for both faces.
import { add, addScaled, cross, dot, normalize, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { crossBoundaryRow } from '../hermite/cross-boundary.js';
import type { Outline } from '../hermite/outline.js';
import type { Candidate } from './candidate.js';
import { combine, points, type Point } from './homogeneous.js';

/** A row's inner points stay off a conic's plane by this share of its nearer end's distance. */
const LEAST_WIDTH = 0.5;

const ends = [vec3(), vec3()];
const inner = [vec3(), vec3()];
const chord = vec3();
const plane = vec3();
const middleNormal = vec3();
const tangent = vec3();
const u = vec3();
const v = vec3();
const [vertex, point] = /* @__PURE__ */ points(2);
/** Pairs of points: how the two inner points may move, and how far they are from the candidate's. */
const [first, second, third, fourth, gap] = /* @__PURE__ */ Array.from({ length: 5 }, () => new Float64Array(8));
/** The coefficients of k, which is how far the row lies from the conic's plane. */
const widths = new Float64Array(4);
const freedoms = [first, second, third, fourth];

/** Beside a cubic, C is the field of Chiyokura and Kimura, which a bridge has too. The weight across is linear. */
export function cubicRow(
  row: Point[],
  outline: Outline,
  record: Float64Array,
  side: number,
  { corners }: Candidate,
): void {
  const [start, end] = [corners[side], corners[(side + 1) % 3]];
  const [near, far] = [row[0][3], row[3][3]];
  // A has the cubic's first three points: `start`, u and v.
  add(u, start, outline.legs[2 * side]);
  sub(v, end, outline.legs[2 * side + 1]);
  addScaled(ends[0], row[0], start, -near);
  addScaled(ends[1], row[3], v, -far);
  crossBoundaryRow(inner, outline, record, side, ends, false, 1);
  addScaled(row[1], addScaled(row[1], inner[0], u, (2 * near) / 3), start, far / 3)[3] = (2 * near + far) / 3;
  addScaled(row[2], addScaled(row[2], inner[1], u, (2 * far) / 3), v, near / 3)[3] = (2 * far + near) / 3;
}

/**
 * Beside a conic, C is one point: the vertex of a cone that touches the surface all along it, as on a quadric. It is
 * where the tangent planes at the ends meet one at the middle, which takes their mean slope.
 */
function findVertex(start: Point, middle: Point, end: Point, startNormal: Vec3, endNormal: Vec3): void {
  const weight = middle[3];
  sub(chord, end, start);
  normalize(cross(plane, chord, addScaled(tangent, middle, start, -weight)));
  cross(u, startNormal, tangent);
  cross(v, endNormal, addScaled(v, middle, end, -weight));
  cross(middleNormal, chord, addScaled(u, scale(u, u, 1 / dot(u, plane)), v, 1 / dot(v, plane)));
  const x = dot(endNormal, plane) / dot(endNormal, chord);
  const z = -dot(startNormal, plane) / dot(startNormal, chord);
  const y = x + z - ((1 + weight) * dot(middleNormal, plane)) / dot(middleNormal, tangent);
  add(vertex, combine(vertex, 1, combine(vertex, x, start, z, end), y, middle), plane);
}

function product(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

const reject = (out: Float64Array, other: Float64Array): Float64Array =>
  combine(out, 1, out, -product(out, other) / product(other, other), other);

function setPair(out: Float64Array, a: Point, b: Point): void {
  out.set(a);
  out.set(b, 4);
}

function move(row: Point[], pair: Float64Array, factor: number): void {
  for (let i = 0; i < 8; i++) row[1 + (i >> 2)][i & 3] += factor * pair[i];
}

/** Here a and b are quadratics and k is a cubic. Of their four free numbers, takes those that move the row least. */
export function conicRow(row: Point[], { normals }: Outline, side: number, { corners, middles }: Candidate): void {
  const [start, middle, end] = [corners[side], middles[side], corners[(side + 1) % 3]];
  findVertex(start, middle, end, normals[2 * side], normals[2 * side + 1]);
  for (let e = 0; e < 2; e++) {
    // The row's end is a times the corner, b times the middle and k times the vertex.
    const [corner, last, normal] = [e ? end : start, row[3 * e], normals[2 * side + e]];
    addScaled(tangent, middle, corner, -middle[3]);
    addScaled(u, vertex, corner, -vertex[3]);
    addScaled(point, last, corner, -last[3]);
    const k = dot(cross(v, normal, tangent), point) / dot(v, u);
    const b = dot(addScaled(point, point, u, -k), tangent) / dot(tangent, tangent);
    const a = last[3] - b * middle[3] - k * vertex[3];
    gap.set(combine(point, 1, combine(point, a / 3, middle, b / 3, e ? start : end), -1, row[1 + e]), 4 * e);
  }
  setPair(first, start, middle);
  setPair(second, middle, end);
  setPair(third, vertex, vertex);
  setPair(fourth, vertex, point.fill(0));
  for (let i = 0; i < 4; i++) {
    for (let j = 0; j < i; j++) reject(freedoms[i], freedoms[j]);
    reject(gap, freedoms[i]);
  }
  move(row, gap, 1);
  // The patch folds where k changes sign. The third freedom adds the same to both its inner coefficients.
  for (let place = 0; place < 4; place++) widths[place] = dot(addScaled(u, row[place], start, -row[place][3]), plane);
  const sign = Math.sign(widths[0]);
  const least = LEAST_WIDTH * Math.min(sign * widths[0], sign * widths[3]);
  move(row, third, sign * Math.max(0, least - sign * widths[1], least - sign * widths[2]));
}
