// The cubic Bézier triangle. Control points are stored as offsets from those of the flat face, so the corners drop
// out and a flat face stays flat in float32.
import shader from '../../../shaders/kernels/cubic.wgsl?raw';
import terms from '../../../shaders/kernels/cubic-terms.wgsl?raw';
import { CORNER_1, CORNER_2, HEADER } from '../header.js';
import type { Kernel } from '../kernel.js';

/** Two points for each side, in its direction. */
export const SIDE_POINTS = HEADER;
export const CENTRE_POINT = HEADER + 18;
export const CUBIC_STRIDE = HEADER + 21;

/** One sample's position and its derivatives by the second and third weights. */
export const jet = new Float64Array(9);

export function cubicJet(r: Float64Array, w: number, u: number, v: number): void {
  const ww = w * w;
  const uu = u * u;
  const vv = v * v;
  const wu = 2 * w * u;
  const uv = 2 * u * v;
  const vw = 2 * v * w;
  for (let i = 0; i < 3; i++) {
    const at = SIDE_POINTS + i;
    const centre = r[CENTRE_POINT + i];
    // A third of the derivative by each weight. The offset is homogeneous, so they also give its value.
    const byW = wu * r[at] + uu * r[at + 3] + vv * r[at + 12] + vw * r[at + 15] + uv * centre;
    const byU = uv * r[at + 6] + vv * r[at + 9] + ww * r[at] + wu * r[at + 3] + vw * centre;
    const byV = vw * r[at + 12] + ww * r[at + 15] + uu * r[at + 6] + uv * r[at + 9] + wu * centre;
    jet[i] = u * (r[CORNER_1 + i] + byU) + v * (r[CORNER_2 + i] + byV) + w * byW;
    jet[3 + i] = r[CORNER_1 + i] + 3 * (byU - byW);
    jet[6 + i] = r[CORNER_2 + i] + 3 * (byV - byW);
  }
}

/** Writes the position and normal that `jet` gives. */
export function storeJet(out: Float64Array, sample: number): void {
  out[6 * sample] = jet[0];
  out[6 * sample + 1] = jet[1];
  out[6 * sample + 2] = jet[2];
  out[6 * sample + 3] = jet[4] * jet[8] - jet[5] * jet[7];
  out[6 * sample + 4] = jet[5] * jet[6] - jet[3] * jet[8];
  out[6 * sample + 5] = jet[3] * jet[7] - jet[4] * jet[6];
}

export const cubicKernel: Kernel = {
  name: 'cubic',
  shader: /* @__PURE__ */ terms.concat(shader),
  evaluate(record, weights, count, out) {
    for (let i = 0; i < count; i++) {
      cubicJet(record, weights[3 * i], weights[3 * i + 1], weights[3 * i + 2]);
      storeJet(out, i);
    }
  },
};
