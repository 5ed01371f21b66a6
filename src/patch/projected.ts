// A cubic triangle, carried onto an exact surface. The face's corners and some of its sides are not quite on that surface,
// so what the projection moves them by is given back, and fades inward.
import terms from '../../shaders/kernels/cubic-terms.wgsl?raw';
import shader from '../../shaders/kernels/projected.wgsl?raw';
import { addScaled, cross, load, reject, set, vec3, type Vec3 } from '../math/vec3.js';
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

/** In face sizes. Nearer to the axis than this, rounding decides which way is outward. */
const ON_AXIS = 1e-4;
/** There a normal that leans from the axis by more than this is that of a cone's tip. */
const TIP_SLOPE = 0.01;
const BULGE_SCALE = 27 * 27;

/** The unit normal of the surface under a point, and then how far the point is above it along that. */
const above = new Float64Array(4);

function overQuadric(r: Float64Array, point: Vec3): void {
  // prettier-ignore
  const x = point[0], y = point[1], z = point[2],
    xx = r[AXIS], yy = r[AXIS + 1], zz = r[AXIS + 2], xy = r[SPOKE], yz = r[SPOKE + 1], zx = r[SPOKE + 2],
    gx = r[SLOPES] + (xx * x + xy * y + zx * z),
    gy = r[SLOPES + 1] + (xy * x + yy * y + yz * z),
    gz = r[SLOPES + 2] + (zx * x + yz * y + zz * z);
  const value = r[LEVEL] + (x * (r[SLOPES] + gx) + y * (r[SLOPES + 1] + gy) + z * (r[SLOPES + 2] + gz)) / 2;
  const square = gx * gx + gy * gy + gz * gz;
  const slope = Math.sqrt(square);
  const bend = (gx * (xx * gx + 2 * xy * gy) + gy * (yy * gy + 2 * yz * gz) + gz * (zz * gz + 2 * zx * gx)) / square;
  const inverse = 1 / slope;
  set(above, gx * inverse, gy * inverse, gz * inverse);
  above[3] = (2 * value) / (slope + Math.sqrt(Math.max(0, square - 2 * value * bend)));
}

function overTurned(r: Float64Array, point: Vec3): void {
  // prettier-ignore
  const ax = r[AXIS], ay = r[AXIS + 1], az = r[AXIS + 2], sx = r[SPOKE], sy = r[SPOKE + 1], sz = r[SPOKE + 2],
    up = point[0] * ax + point[1] * ay + point[2] * az,
    x = point[0] - up * ax, y = point[1] - up * ay, z = point[2] - up * az, rx = x + sx, ry = y + sy, rz = z + sz;
  const reach = Math.sqrt(rx * rx + ry * ry + rz * rz);
  // The difference of two distances from the axis, in a form that keeps its digits.
  const out = (x * (rx + sx) + y * (ry + sy) + z * (rz + sz)) / (reach + Math.sqrt(sx * sx + sy * sy + sz * sz) || 1);
  const outward = r[SLOPES] + r[SLOPES + 2] * out;
  const upward = r[SLOPES + 1] + r[SLOPES + 2] * up;
  const value = r[LEVEL] + (out * (r[SLOPES] + outward) + up * (r[SLOPES + 1] + upward)) / 2;
  const slope = Math.sqrt(outward * outward + upward * upward);
  const along = upward / slope;
  const across = outward / (slope * reach) || 0;
  if (reach < ON_AXIS && Math.abs(outward) > TIP_SLOPE) load(above, r, FACE_NORMAL);
  else set(above, along * ax + across * rx, along * ay + across * ry, along * az + across * rz);
  above[3] = (2 * value) / (1 + slope);
}

function measure(record: Float64Array, point: Vec3): void {
  if (record[IS_TURNED] === 0) overQuadric(record, point);
  else overTurned(record, point);
}

/** Gives the unit normal of the surface under a point, and returns how far the point is above it along that. */
export function heightAbove(normal: Vec3, record: Float64Array, x: Vec3): number {
  measure(record, x);
  load(normal, above, 0);
  return above[3];
}

const jet = /* @__PURE__ */ createJet();
const [point, normal, byU, byV] = [vec3(), vec3(), vec3(), vec3()];

/** Gives back what the projection took from side k, beyond what it took from that side's corners. */
function keepSide(record: Float64Array, k: number, wa: number, wb: number): void {
  const t = wa + wb;
  if (wa * wb === 0) return;
  const x = wb / t;
  const y = wa / t;
  cubicJet(jet, record, k === 0 ? y : k === 2 ? x : 0, k === 1 ? y : k === 0 ? x : 0, k === 2 ? y : k === 1 ? x : 0);
  measure(record, jet);
  for (let i = 0; i < 3; i++) {
    const ends = y * record[GAP_0 + 3 * k + i] + x * record[GAP_0 + 3 * ((k + 1) % 3) + i];
    point[i] += t * t * (above[3] * above[i] - ends);
  }
}

/** Adds (27 w u v)² times the bulge, which is flat on the sides. Needs the sample's `jet`. */
function addBulge(bulge: number, w: number, u: number, v: number): void {
  const push = BULGE_SCALE * bulge * w * u * v;
  addScaled(point, point, normal, push * w * u * v);
  addScaled(byU, reject(byU, load(byU, jet, 3), normal), normal, 2 * push * v * (w - u));
  addScaled(byV, reject(byV, load(byV, jet, 6), normal), normal, 2 * push * u * (w - v));
  if (push !== 0) cross(normal, byU, byV);
}

export const projectedKernel: Kernel = {
  name: 'projected',
  schema: projectedSchema,
  shader: projectedSchema.shader + terms + shader,
  evaluate(record, weights, count, out) {
    for (let i = 0; i < count; i++) {
      // prettier-ignore
      const w = weights[3 * i], u = weights[3 * i + 1], v = weights[3 * i + 2];
      cubicJet(jet, record, w, u, v);
      measure(record, jet);
      addScaled(point, jet, above, -above[3]);
      // A quadric's normal turns on the way down to it.
      if (record[IS_TURNED] === 0) overQuadric(record, point);
      load(normal, above, 0);
      if (record[BULGE] !== 0) addBulge(record[BULGE], w, u, v);
      for (let k = 0; k < 3; k++) point[k] += w * record[GAP_0 + k] + u * record[GAP_1 + k] + v * record[GAP_2 + k];
      for (let k = 0; k < 3; k++)
        if (record[KEPT_SIDES + k] !== 0) keepSide(record, k, weights[3 * i + k], weights[3 * i + ((k + 1) % 3)]);
      for (let k = 0; k < 3; k++) {
        out[6 * i + k] = point[k];
        out[6 * i + 3 + k] = normal[k];
      }
    }
  },
};
