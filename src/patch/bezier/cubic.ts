// The cubic Bézier triangle. Control points are stored as offsets from those of the flat face, so the corners drop
// out and a flat face stays flat in float32.
import shader from '../../../shaders/kernels/cubic.wgsl?raw';
import terms from '../../../shaders/kernels/cubic-terms.wgsl?raw';
import { headerSchema } from '../header.js';
import type { Kernel } from '../kernel.js';
import { defineSchema } from '../schema.js';
import { createJet, storeJet, type Jet } from './jet.js';

// prettier-ignore
export const cubicSchema = /* @__PURE__ */ defineSchema({
  /** Each side's point near its start, and near its end. */
  START_0: 3, END_0: 3, START_1: 3, END_1: 3, START_2: 3, END_2: 3,
  CENTRE_POINT: 3,
}, headerSchema);

const { CORNER_1, CORNER_2, START_0, END_0, START_1, END_1, START_2, END_2, CENTRE_POINT } = cubicSchema.offsets;

/** Where point 2 k + end of the sides is. */
export const sidePoint = (i: number): number => START_0 + 3 * i;

export function cubicJet(jet: Jet, r: Float64Array, w: number, u: number, v: number): void {
  const ww = w * w;
  const uu = u * u;
  const vv = v * v;
  const wu = 2 * w * u;
  const uv = 2 * u * v;
  const vw = 2 * v * w;
  for (let i = 0; i < 3; i++) {
    const centre = r[CENTRE_POINT + i];
    // A third of the derivative by each weight. The offset is homogeneous, so they also give its value.
    const byW = wu * r[START_0 + i] + uu * r[END_0 + i] + vv * r[START_2 + i] + vw * r[END_2 + i] + uv * centre;
    const byU = uv * r[START_1 + i] + vv * r[END_1 + i] + ww * r[START_0 + i] + wu * r[END_0 + i] + vw * centre;
    const byV = vw * r[START_2 + i] + ww * r[END_2 + i] + uu * r[START_1 + i] + uv * r[END_1 + i] + wu * centre;
    jet[i] = u * (r[CORNER_1 + i] + byU) + v * (r[CORNER_2 + i] + byV) + w * byW;
    jet[3 + i] = r[CORNER_1 + i] + 3 * (byU - byW);
    jet[6 + i] = r[CORNER_2 + i] + 3 * (byV - byW);
  }
}

const jet = /* @__PURE__ */ createJet();

export const cubicKernel: Kernel = {
  name: 'cubic',
  schema: cubicSchema,
  shader: cubicSchema.shader + terms + shader,
  evaluate(record, weights, count, out) {
    for (let i = 0; i < count; i++) {
      cubicJet(jet, record, weights[3 * i], weights[3 * i + 1], weights[3 * i + 2]);
      storeJet(out, i, jet);
    }
  },
};
