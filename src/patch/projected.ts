// A cubic triangle, carried onto an exact surface. The face's corners and some of its sides are not quite on that surface,
// so what the projection moves them by is given back, and fades inward.
import terms from '../../shaders/kernels/cubic-terms.wgsl?raw';
import shader from '../../shaders/kernels/projected.wgsl?raw';
import { applyForm, form, loadForm } from '../math/form.js';
import { add, addScaled, cross, dot, dotAt, length, load, reject, scale, vec3, type Vec3 } from '../math/vec3.js';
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

const { FACE_NORMAL, KEPT_SIDES, GAP_0, BULGE, LEVEL, IS_TURNED, SLOPES, AXIS, SPOKE } = projectedSchema.offsets;

/** In face sizes. Nearer to the axis than this, rounding decides which way is outward. */
const ON_AXIS = 1e-4;
/** There a normal that leans from the axis by more than this is that of a cone's tip. */
const TIP_SLOPE = 0.01;
const BULGE_SCALE = 27 * 27;

const hessian = form();
const [axis, spoke, radial, product] = [vec3(), vec3(), vec3(), vec3()];

/** Gives the unit normal of the surface under a point, and returns how far the point is above it along that. */
export function heightAbove(normal: Vec3, record: Float64Array, x: Vec3): number {
  if (record[IS_TURNED] === 0) {
    applyForm(product, loadForm(hessian, record, AXIS), x);
    const value = record[LEVEL] + dotAt(x, record, SLOPES) + dot(x, product) / 2;
    const slope = length(add(normal, load(normal, record, SLOPES), product));
    scale(normal, normal, 1 / slope);
    const bend = dot(normal, applyForm(product, hessian, normal));
    return (2 * value) / (slope + Math.sqrt(Math.max(0, slope * slope - 2 * value * bend)));
  }
  const up = dot(x, load(axis, record, AXIS));
  reject(product, x, axis);
  const reach = length(add(radial, product, load(spoke, record, SPOKE)));
  // The difference of two distances from the axis, in a form that keeps its digits.
  const out = (2 * dot(product, spoke) + dot(product, product)) / (reach + length(spoke) || 1);
  const outward = record[SLOPES] + record[SLOPES + 2] * out;
  const upward = record[SLOPES + 1] + record[SLOPES + 2] * up;
  const value = record[LEVEL] + (out * (record[SLOPES] + outward) + up * (record[SLOPES + 1] + upward)) / 2;
  const slope = Math.sqrt(outward * outward + upward * upward);
  if (reach < ON_AXIS && Math.abs(outward) > TIP_SLOPE) load(normal, record, FACE_NORMAL);
  else addScaled(normal, scale(normal, axis, upward / slope), radial, outward / (slope * reach) || 0);
  return (2 * value) / (1 + slope);
}

const jet = /* @__PURE__ */ createJet();
const [point, normal, sideNormal] = [vec3(), vec3(), vec3()];

/** Gives back what the projection took from side k, beyond what it took from that side's corners. */
function keepSide(record: Float64Array, k: number, wa: number, wb: number): void {
  const t = wa + wb;
  if (record[KEPT_SIDES + k] === 0 || wa * wb === 0) return;
  const x = wb / t;
  const y = wa / t;
  cubicJet(jet, record, k === 0 ? y : k === 2 ? x : 0, k === 1 ? y : k === 0 ? x : 0, k === 2 ? y : k === 1 ? x : 0);
  const height = heightAbove(sideNormal, record, jet);
  for (let i = 0; i < 3; i++) {
    const ends = y * record[GAP_0 + 3 * k + i] + x * record[GAP_0 + 3 * ((k + 1) % 3) + i];
    point[i] += t * t * (height * sideNormal[i] - ends);
  }
}

/** Adds (27 w u v)² times the bulge, which is flat on the sides. Needs the sample's `jet`. */
function addBulge(bulge: number, w: number, u: number, v: number): void {
  const push = BULGE_SCALE * bulge * w * u * v;
  addScaled(point, point, normal, push * w * u * v);
  addScaled(axis, reject(axis, load(axis, jet, 3), normal), normal, 2 * push * v * (w - u));
  addScaled(spoke, reject(spoke, load(spoke, jet, 6), normal), normal, 2 * push * u * (w - v));
  if (push !== 0) cross(normal, axis, spoke);
}

export const projectedKernel: Kernel = {
  name: 'projected',
  schema: projectedSchema,
  shader: projectedSchema.shader + terms + shader,
  evaluate(record, weights, count, out) {
    for (let i = 0; i < count; i++) {
      cubicJet(jet, record, weights[3 * i], weights[3 * i + 1], weights[3 * i + 2]);
      const height = heightAbove(normal, record, jet);
      addScaled(point, jet, normal, -height);
      // A quadric's normal turns on the way down to it.
      if (record[IS_TURNED] === 0) heightAbove(normal, record, point);
      if (record[BULGE] !== 0) addBulge(record[BULGE], weights[3 * i], weights[3 * i + 1], weights[3 * i + 2]);
      for (let k = 0; k < 3; k++) {
        addScaled(point, point, load(product, record, GAP_0 + 3 * k), weights[3 * i + k]);
        keepSide(record, k, weights[3 * i + k], weights[3 * i + ((k + 1) % 3)]);
      }
      for (let k = 0; k < 3; k++) {
        out[6 * i + k] = point[k];
        out[6 * i + 3 + k] = normal[k];
      }
    }
  },
};
