// The side-vertex patch of Nielson, "A Transfinite, Visually Continuous, Triangular Interpolant". For each side, a
// cubic runs from the far corner to the point S(x) of that side and arrives in its tangent plane. The weights
// (w_a w_b)² let one side alone decide position and normal on it. All is computed as an offset from the flat face.
import shader from '../../../shaders/kernels/bridge.wgsl?raw';
import type { Schema } from '../schema.js';
import type { Kernel } from '../kernel.js';
import { preprocess } from '../shader.js';
import {
  bendsOffset,
  bridgeSchema,
  extraOffset,
  extraSchema,
  sideOffset,
  sideSchema,
  wideBridgeSchema,
} from './schema.js';

const { CORNER_1, CORNER_2, FACE_NORMAL, BULGE } = bridgeSchema.offsets;
const { V0, V1, V2, V3, ALPHA, BETA, DEPARTURE_START, DEPARTURE_END } = sideSchema.offsets;
const { C_START, C_END, G_START, G_END, TWIST, TWIST_MID, KAPPA, NU, LIFT } = sideSchema.offsets;
const { SWAY } = extraSchema.offsets;

/** The bulge is (27 w u v)², which is 1 at the centre and flat on the sides. */
const BULGE_SCALE = 27 * 27;
/** Where Σ u, and the first of its derivatives, lie in `sums`. */
const TOTAL = 12;
const D_TOTAL = 13;

// These arrays belong to one call of `evaluate`, and carry nothing to the next. They are slower to reach as arguments.
const corners = new Float64Array(9);
/** Σ u Q, and its derivatives by the three weights; then Σ u and its derivatives. */
const sums = new Float64Array(16);

/** x and y = 1 − x along a side, and then what `traceSide` finds there. */
const traced = new Float64Array(9);

/**
 * S less the chord is s0 V0 + s1 V1, and M is m0 V0 + m2 V2 + m3 V3. A leading d marks a derivative by x.
 * This is kept out of `addSide`: Node 20 can leave a function with a short loop uncompiled, once it has taken a new branch.
 */
function traceSide(isWide: boolean, record: Float64Array, k: number): void {
  const at = sideOffset(k);
  const x = traced[0];
  const y = traced[1];
  let s0 = x * y * y;
  let ds0 = y * (1 - 3 * x);
  let dds0 = 6 * x - 4;
  let m0 = 0;
  let dm0 = 0;
  let m2 = y;
  let dm2 = -1;
  const g0 = record[at + G_START];
  if (g0 !== 0) {
    const c0 = 3 * record[at + C_START];
    const c1 = 3 * record[at + C_END];
    const e = x * y * (c0 * y + c1 * x);
    const bends = bendsOffset(k, e > 0 ? 1 : 0);
    const lift = record[at + LIFT];
    const sway = isWide ? record[extraOffset(k) + SWAY] : 0;
    const dKappa = isWide ? record[bends + 1] - record[bends] : 0;
    const dNu = isWide ? record[bends + 3] - record[bends + 2] : 0;
    const kappa = isWide ? record[bends] + x * dKappa : record[at + KAPPA];
    const nu = isWide ? record[bends + 2] + x * dNu : record[at + NU];
    const g = g0 * y + record[at + G_END] * x + 2 * x * y * lift;
    const dg = record[at + G_END] - g0 + 2 * (y - x) * lift;
    const de = c0 * ds0 + c1 * x * (2 - 3 * x);
    const dde = c0 * dds0 + c1 * (2 - 6 * x);
    m2 = Math.sqrt(g * g - 4 * kappa * e);
    s0 = (-2 * e) / (g + m2);
    ds0 = -(de + s0 * (dg + s0 * dKappa)) / m2;
    const mixed = dg + 2 * s0 * dKappa;
    dm2 = mixed + 2 * kappa * ds0;
    dds0 = -(dde - 4 * lift * s0 + ds0 * (mixed + dm2)) / m2;
    m0 = -(record[at + TWIST] * (y - x) + 2 * x * y * record[at + TWIST_MID] + (nu + sway * s0) * s0);
    dm0 = 2 * record[at + TWIST] - 2 * (y - x) * record[at + TWIST_MID] - dNu * s0 - (nu + 2 * sway * s0) * ds0;
  }
  traced[2] = s0;
  traced[3] = ds0;
  traced[4] = dds0;
  traced[5] = m0;
  traced[6] = dm0;
  traced[7] = m2;
  traced[8] = dm2;
}

function addSide(isWide: boolean, record: Float64Array, k: number, weights: Float64Array, sample: number): void {
  const a = k;
  const b = k === 2 ? 0 : k + 1;
  const far = 3 - a - b;
  const wa = weights[3 * sample + a];
  const wb = weights[3 * sample + b];
  const u = wa * wb * wa * wb;
  if (u === 0) return;
  const at = sideOffset(k);
  const t = wa + wb;
  const x = (traced[0] = wb / t);
  const y = (traced[1] = wa / t);
  traceSide(isWide, record, k);
  // prettier-ignore
  const s0 = traced[2], ds0 = traced[3], dds0 = traced[4], m0 = traced[5], dm0 = traced[6], m2 = traced[7], dm2 = traced[8];
  const s1 = x * x * y;
  const ds1 = x * (2 - 3 * x);
  const dds1 = 2 - 6 * x;
  const dAlpha = record[at + ALPHA + 1] - record[at + ALPHA];
  const alpha = record[at + ALPHA] + x * dAlpha;
  const dBeta = record[at + BETA + 1] - record[at + BETA];
  const beta = record[at + BETA] + x * dBeta;
  const r = weights[3 * sample + far];
  const ua = 2 * wa * wb * wb;
  const ub = 2 * wa * wa * wb;

  for (let i = 0; i < 3; i++) {
    const v0 = record[at + V0 + i];
    const v1 = record[at + V1 + i];
    const v2 = record[at + V2 + i];
    const v3 = record[at + V3 + i];
    const chord = corners[3 * b + i] - corners[3 * a + i];
    const lift = s0 * v0 + s1 * v1;
    const dLift = ds0 * v0 + ds1 * v1;
    const tangent = chord + dLift;
    const across = m0 * v0 + m2 * v2 + x * v3;
    const span = corners[3 * a + i] - corners[3 * far + i] + x * chord + lift;
    const dDeparture = record[at + DEPARTURE_END + i] - record[at + DEPARTURE_START + i];
    // How the cubic's two end derivatives differ from its chord.
    const start = record[at + DEPARTURE_START + i] + x * dDeparture - span;
    const dStart = dDeparture - tangent;
    const end = span - alpha * tangent + beta * across;
    const dEnd =
      (1 - dAlpha) * tangent - alpha * (dds0 * v0 + dds1 * v1) + dBeta * across + beta * (dm0 * v0 + dm2 * v2 + v3);
    const q = t * (lift + r * (r * start + t * end));
    const qt = lift + r * (1 - 3 * t) * start + t * (2 - 3 * t) * end;
    const qx = dLift + r * (r * dStart + t * dEnd);
    sums[i] += u * q;
    sums[3 + 3 * a + i] += u * (qt - x * qx) + ua * q;
    sums[3 + 3 * b + i] += u * (qt + y * qx) + ub * q;
  }
  sums[TOTAL] += u;
  sums[D_TOTAL + a] += ua;
  sums[D_TOTAL + b] += ub;
}

const kernelFor = (name: string, schema: Schema, wide: boolean): Kernel => ({
  name,
  schema,
  shader: schema.shader + preprocess(shader, { wide }),
  evaluate(record, weights, count, out) {
    for (let i = 0; i < 3; i++) {
      corners[3 + i] = record[CORNER_1 + i];
      corners[6 + i] = record[CORNER_2 + i];
    }
    for (let sample = 0; sample < count; sample++) {
      for (let i = 0; i < 16; i++) sums[i] = 0;
      for (let k = 0; k < 3; k++) addSide(wide, record, k, weights, sample);
      const inverse = 1 / sums[TOTAL];
      const w = weights[3 * sample];
      const u = weights[3 * sample + 1];
      const v = weights[3 * sample + 2];
      for (let i = 0; i < 3; i++) {
        const q = sums[i] * inverse;
        const push = BULGE_SCALE * record[BULGE] * record[FACE_NORMAL + i] * w * u * v;
        out[6 * sample + i] = u * corners[3 + i] + v * corners[6 + i] + q + push * w * u * v;
        // The two partial derivatives take the place of the sums that they come from.
        sums[6 + i] = corners[3 + i] + (sums[6 + i] - sums[3 + i] - q * (sums[D_TOTAL + 1] - sums[D_TOTAL])) * inverse;
        sums[6 + i] += 2 * push * v * (w - u);
        sums[9 + i] = corners[6 + i] + (sums[9 + i] - sums[3 + i] - q * (sums[D_TOTAL + 2] - sums[D_TOTAL])) * inverse;
        sums[9 + i] += 2 * push * u * (w - v);
      }
      out[6 * sample + 3] = sums[7] * sums[11] - sums[8] * sums[10];
      out[6 * sample + 4] = sums[8] * sums[9] - sums[6] * sums[11];
      out[6 * sample + 5] = sums[6] * sums[10] - sums[7] * sums[9];
    }
  },
});

export const bridgeKernel = /* @__PURE__ */ kernelFor('bridge', bridgeSchema, false);
export const wideBridgeKernel = /* @__PURE__ */ kernelFor('wide bridge', wideBridgeSchema, true);
