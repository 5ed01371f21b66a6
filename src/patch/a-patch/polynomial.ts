// The rational kernel, with the terms in z² that a polynomial patch has in place of one free weight.
import shader from '../../../shaders/kernels/a-patch-cubic.wgsl?raw';
import { kernelFor } from './kernel.js';
import { EDGE_BENDS, HEIGHTS, SHOULDERS } from './schema.js';
import { rays } from './rays.js';

const { sides, inWedge, ts, us, vs, dus, dvs, bases, bends, f0s, f2s, f3s, byUs, byVs, byTs } = rays;

/** An edge's κ varies along it, and differs above and below. */
function bend(record: Float64Array, weights: Float64Array, first: number, count: number): void {
  for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
    // prettier-ignore
    const w = weights[at], u = weights[at + 1], v = weights[at + 2], ends = EDGE_BENDS + (bases[i] > 0 ? 6 : 0);
    const sum =
      w * u * ((w + v / 2) * record[ends] + (u + v / 2) * record[ends + 3]) +
      u * v * ((u + w / 2) * record[ends + 1] + (v + w / 2) * record[ends + 4]) +
      v * w * ((v + u / 2) * record[ends + 2] + (w + u / 2) * record[ends + 5]);
    bends[i] = sum / (w * u + u * v + v * w);
  }
}

/** Where the surface crosses the face, the root may be on the other side than the aim. */
const shouldersOf = (i: number): number => SHOULDERS + 4 * (inWedge[i] ? sides[i] : +(f0s[i] > 0));

function expand(record: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const at = shouldersOf(i);
    const h = record[HEIGHTS + sides[i]];
    f2s[i] += h * h * (record[at] + us[i] * record[at + 1] + vs[i] * record[at + 2]);
    f3s[i] += h * h * (dus[i] * record[at + 1] + dvs[i] * record[at + 2] + h * record[at + 3]);
  }
}

function differentiate(record: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    // prettier-ignore
    const at = shouldersOf(i), h = record[HEIGHTS + sides[i]], t = ts[i], z = t * h;
    const shoulder = record[at] + (us[i] + t * dus[i]) * record[at + 1] + (vs[i] + t * dvs[i]) * record[at + 2];
    byUs[i] += z * z * record[at + 1];
    byVs[i] += z * z * record[at + 2];
    byTs[i] += h * z * (2 * shoulder + 3 * z * record[at + 3]);
  }
}

export const polynomialKernel = /* @__PURE__ */ kernelFor('polynomial A-patch', false, {
  shader,
  bend,
  expand,
  differentiate,
});
