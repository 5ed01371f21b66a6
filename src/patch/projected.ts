// A cubic triangle, carried onto an exact surface. The face's corners and some of its sides are not quite on that surface,
// so what the projection moves them by is given back, and fades inward.
import terms from '../../shaders/kernels/cubic-terms.wgsl?raw';
import shader from '../../shaders/kernels/projected.wgsl?raw';
import { addScaled, cross, load, reject, store, vec3, type Vec3 } from '../math/vec3.js';
import { cubicJet, cubicSchema } from './bezier/cubic.js';
import { createJet } from './bezier/jet.js';
import type { Kernel } from './kernel.js';
import { defineSchema } from './schema.js';

export const projectedSchema = /* @__PURE__ */ defineSchema(
  {
    /** For each side: 1 if it must stay the cubic's own curve, which its neighbour has too. */
    KEPT_SIDES: 3,
    /** For each corner: the way from its projection back to it. */
    GAP_0: 3,
    GAP_1: 3,
    GAP_2: 3,
    /** How far a fullness pushes the centre. */
    BULGE: 1,
    /** The surface is where a function is 0. This is its value at the first corner. */
    LEVEL: 1,
    /** 0 for a quadric. 1 for a line or circle that is turned round an axis. */
    IS_TURNED: 1,
    /** A quadric's gradient at the first corner. Else the function's slopes there, outward and upward, and its curvature. */
    SLOPES: 3,
    /** The axis, and the way from it to the first corner. A quadric has its Hessian in their place. */
    AXIS: 3,
    SPOKE: 3,
  },
  cubicSchema,
);

const { FACE_NORMAL, KEPT_SIDES, GAP_0, GAP_1, GAP_2, BULGE, LEVEL, IS_TURNED, SLOPES, AXIS, SPOKE } =
  projectedSchema.offsets;
const { CORNER_1, CORNER_2, START_0, END_0, START_1, END_1, START_2, END_2, CENTRE_POINT } = projectedSchema.offsets;

/** In face sizes. Nearer to the axis than this, rounding decides which way is outward. */
const ON_AXIS = 1e-4;
/** There a normal that leans from the axis by more than this is that of a cone's tip. */
const TIP_SLOPE = 0.01;
const BULGE_SCALE = 27 * 27;

/** Samples go through each pass this many at a time, so that a processor overlaps their roots and divisions. */
const BLOCK = 64;

// These hold nothing from one call to the next.
const points = /* @__PURE__ */ new Float64Array(3 * BLOCK);
/** For each point: the unit normal of the surface under it, and then how far it is above the surface along that. */
const aboves = /* @__PURE__ */ new Float64Array(4 * BLOCK);
/** The weights of the points of a side that the samples lie towards. */
const feet = /* @__PURE__ */ new Float64Array(3 * BLOCK);

/** The cubic's positions, without the derivatives of `cubicJet`. */
function guide(r: Float64Array, weights: Float64Array, first: number, count: number): void {
  for (let k = 0; k < 3; k++) {
    // prettier-ignore
    const c1 = r[CORNER_1 + k], c2 = r[CORNER_2 + k], centre = 6 * r[CENTRE_POINT + k],
      s0 = 3 * r[START_0 + k], e0 = 3 * r[END_0 + k], s1 = 3 * r[START_1 + k], e1 = 3 * r[END_1 + k],
      s2 = 3 * r[START_2 + k], e2 = 3 * r[END_2 + k];
    for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
      // prettier-ignore
      const w = weights[at], u = weights[at + 1], v = weights[at + 2];
      points[3 * i + k] =
        u * (c1 + w * (w * s0 + u * e0 + v * centre)) + v * (c2 + u * (u * s1 + v * e1) + w * (v * s2 + w * e2));
    }
  }
}

function overQuadric(r: Float64Array, count: number): void {
  // prettier-ignore
  const xx = r[AXIS], yy = r[AXIS + 1], zz = r[AXIS + 2], xy = r[SPOKE], yz = r[SPOKE + 1], zx = r[SPOKE + 2],
    sx = r[SLOPES], sy = r[SLOPES + 1], sz = r[SLOPES + 2], level = r[LEVEL];
  for (let i = 0; i < count; i++) {
    // prettier-ignore
    const x = points[3 * i], y = points[3 * i + 1], z = points[3 * i + 2],
      gx = sx + (xx * x + xy * y + zx * z), gy = sy + (xy * x + yy * y + yz * z), gz = sz + (zx * x + yz * y + zz * z);
    const value = level + 0.5 * (x * (sx + gx) + y * (sy + gy) + z * (sz + gz));
    const square = gx * gx + gy * gy + gz * gz;
    const slope = Math.sqrt(square);
    const bend = (gx * (xx * gx + 2 * xy * gy) + gy * (yy * gy + 2 * yz * gz) + gz * (zz * gz + 2 * zx * gx)) / square;
    const inverse = 1 / slope;
    aboves[4 * i] = gx * inverse;
    aboves[4 * i + 1] = gy * inverse;
    aboves[4 * i + 2] = gz * inverse;
    aboves[4 * i + 3] = (2 * value) / (slope + Math.sqrt(Math.max(0, square - 2 * value * bend)));
  }
}

function overTurned(r: Float64Array, count: number): void {
  // prettier-ignore
  const ax = r[AXIS], ay = r[AXIS + 1], az = r[AXIS + 2], sx = r[SPOKE], sy = r[SPOKE + 1], sz = r[SPOKE + 2],
    radius = Math.sqrt(sx * sx + sy * sy + sz * sz), level = r[LEVEL],
    byOut = r[SLOPES], byUp = r[SLOPES + 1], curvature = r[SLOPES + 2];
  for (let i = 0; i < count; i++) {
    // prettier-ignore
    const px = points[3 * i], py = points[3 * i + 1], pz = points[3 * i + 2], up = px * ax + py * ay + pz * az,
      x = px - up * ax, y = py - up * ay, z = pz - up * az, rx = x + sx, ry = y + sy, rz = z + sz;
    const reach = Math.sqrt(rx * rx + ry * ry + rz * rz);
    // The difference of two distances from the axis, in a form that keeps its digits.
    const out = (x * (rx + sx) + y * (ry + sy) + z * (rz + sz)) / (reach + radius || 1);
    const outward = byOut + curvature * out;
    const upward = byUp + curvature * up;
    const value = level + 0.5 * (out * (byOut + outward) + up * (byUp + upward));
    const slope = Math.sqrt(outward * outward + upward * upward);
    const along = slope > 0 ? upward / slope : 0;
    const across = slope * reach > 0 ? outward / (slope * reach) : 0;
    const isTip = reach < ON_AXIS && Math.abs(outward) > TIP_SLOPE;
    aboves[4 * i] = isTip ? r[FACE_NORMAL] : along * ax + across * rx;
    aboves[4 * i + 1] = isTip ? r[FACE_NORMAL + 1] : along * ay + across * ry;
    aboves[4 * i + 2] = isTip ? r[FACE_NORMAL + 2] : along * az + across * rz;
    aboves[4 * i + 3] = (2 * value) / (1 + slope);
  }
}

/** Fills `aboves` from `points`. */
function measure(record: Float64Array, count: number): void {
  if (record[IS_TURNED] === 0) overQuadric(record, count);
  else overTurned(record, count);
}

/** Gives the unit normal of the surface under a point, and returns how far the point is above it along that. */
export function heightAbove(normal: Vec3, record: Float64Array, x: Vec3): number {
  store(points, 0, x);
  measure(record, 1);
  load(normal, aboves, 0);
  return aboves[3];
}

/** Takes `points` down to the surface, and leaves its normals there in `aboves`. */
function project(record: Float64Array, count: number): void {
  measure(record, count);
  for (let i = 0; i < count; i++) {
    const height = aboves[4 * i + 3];
    points[3 * i] -= height * aboves[4 * i];
    points[3 * i + 1] -= height * aboves[4 * i + 1];
    points[3 * i + 2] -= height * aboves[4 * i + 2];
  }
  // A quadric's normal turns on the way down to it.
  if (record[IS_TURNED] === 0) overQuadric(record, count);
}

/** Writes the projected samples, with what the projection took from the corners given back. */
function keepCorners(r: Float64Array, weights: Float64Array, first: number, count: number, out: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    // prettier-ignore
    const gap0 = r[GAP_0 + k], gap1 = r[GAP_1 + k], gap2 = r[GAP_2 + k];
    for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
      out[2 * at + k] = points[3 * i + k] + (weights[at] * gap0 + weights[at + 1] * gap1 + weights[at + 2] * gap2);
      out[2 * at + 3 + k] = aboves[4 * i + k];
    }
  }
}

/** Gives back what the projection took from side a, beyond what it took from that side's corners. */
function keepSide(
  r: Float64Array,
  a: number,
  weights: Float64Array,
  first: number,
  count: number,
  out: Float64Array,
): void {
  const b = (a + 1) % 3;
  for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
    const t = weights[at + a] + weights[at + b];
    feet[3 * i + a] = weights[at + a] / t;
    feet[3 * i + b] = weights[at + b] / t;
    feet[3 * i + 3 - a - b] = 0;
  }
  guide(r, feet, 0, count);
  measure(r, count);
  for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
    if (weights[at + a] * weights[at + b] === 0) continue;
    const t = weights[at + a] + weights[at + b];
    for (let k = 0; k < 3; k++) {
      const ends = feet[3 * i + a] * r[GAP_0 + 3 * a + k] + feet[3 * i + b] * r[GAP_0 + 3 * b + k];
      out[2 * at + k] += t * t * (aboves[4 * i + 3] * aboves[4 * i + k] - ends);
    }
  }
}

const jet = /* @__PURE__ */ createJet();
const [point, normal, byU, byV] = [vec3(), vec3(), vec3(), vec3()];

/** Adds (27 w u v)² times the bulge, which is flat on the sides. */
function addBulge(record: Float64Array, weights: Float64Array, i: number, out: Float64Array): void {
  // prettier-ignore
  const w = weights[3 * i], u = weights[3 * i + 1], v = weights[3 * i + 2], push = BULGE_SCALE * record[BULGE] * w * u * v;
  if (push === 0) return;
  cubicJet(jet, record, w, u, v);
  load(normal, out, 6 * i + 3);
  store(out, 6 * i, addScaled(point, load(point, out, 6 * i), normal, push * w * u * v));
  addScaled(byU, reject(byU, load(byU, jet, 3), normal), normal, 2 * push * v * (w - u));
  addScaled(byV, reject(byV, load(byV, jet, 6), normal), normal, 2 * push * u * (w - v));
  store(out, 6 * i + 3, cross(normal, byU, byV));
}

export const projectedKernel: Kernel = {
  name: 'projected',
  schema: projectedSchema,
  shader: projectedSchema.shader + terms + shader,
  evaluate(record, weights, total, out) {
    for (let first = 0; first < total; first += BLOCK) {
      const count = Math.min(BLOCK, total - first);
      guide(record, weights, first, count);
      project(record, count);
      keepCorners(record, weights, first, count, out);
      for (let k = 0; k < 3; k++) if (record[KEPT_SIDES + k] !== 0) keepSide(record, k, weights, first, count, out);
    }
    if (record[BULGE] !== 0) for (let i = 0; i < total; i++) addBulge(record, weights, i, out);
  },
};
