// The rational kernel, with the terms in z² that a polynomial patch has in place of one free weight.
import shader from '../../../shaders/kernels/a-patch-cubic.wgsl?raw';
import { kernelFor } from './kernel.js';
import { polynomialSchema, shoulderSchema } from './schema.js';
import { bases, bends, byTs, byUs, byVs, dus, dvs, f0s, f2s, f3s, inWedge, sides, ts, us, vs } from './rays.js';

const { HEIGHTS, SHOULDERS } = polynomialSchema.offsets;
const { ZZ, UZZ, VZZ, ZZZ, START_KAPPAS, END_KAPPAS, SHOULDER_STRIDE } = shoulderSchema.offsets;

/** An edge's κ varies along it, and differs above and below. */
function bend(record: Float64Array, weights: Float64Array, first: number, count: number): void {
  for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
    // prettier-ignore
    const w = weights[at], u = weights[at + 1], v = weights[at + 2], shoulder = SHOULDERS + (bases[i] > 0 ? SHOULDER_STRIDE : 0),
    starts = shoulder + START_KAPPAS, ends = shoulder + END_KAPPAS;
    const sum =
      w * u * ((w + v / 2) * record[starts] + (u + v / 2) * record[ends]) +
      u * v * ((u + w / 2) * record[starts + 1] + (v + w / 2) * record[ends + 1]) +
      v * w * ((v + u / 2) * record[starts + 2] + (w + u / 2) * record[ends + 2]);
    bends[i] = sum / (w * u + u * v + v * w);
  }
}

/** Where the surface crosses the face, the root may be on the other side than the aim. */
const shouldersOf = (i: number): number => SHOULDERS + SHOULDER_STRIDE * (inWedge[i] ? sides[i] : +(f0s[i] > 0));

function expand(record: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const at = shouldersOf(i);
    const h = record[HEIGHTS + sides[i]];
    f2s[i] += h * h * (record[at + ZZ] + us[i] * record[at + UZZ] + vs[i] * record[at + VZZ]);
    f3s[i] += h * h * (dus[i] * record[at + UZZ] + dvs[i] * record[at + VZZ] + h * record[at + ZZZ]);
  }
}

function differentiate(record: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    // prettier-ignore
    const at = shouldersOf(i), h = record[HEIGHTS + sides[i]], t = ts[i], z = t * h;
    const shoulder =
      record[at + ZZ] + (us[i] + t * dus[i]) * record[at + UZZ] + (vs[i] + t * dvs[i]) * record[at + VZZ];
    byUs[i] += z * z * record[at + UZZ];
    byVs[i] += z * z * record[at + VZZ];
    byTs[i] += h * z * (2 * shoulder + 3 * z * record[at + ZZZ]);
  }
}

export const polynomialKernel = /* @__PURE__ */ kernelFor('polynomial A-patch', false, {
  schema: polynomialSchema,
  shader,
  bend,
  expand,
  differentiate,
});
