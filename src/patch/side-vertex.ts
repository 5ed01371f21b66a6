// The quintic side-vertex patch of Hagen and Pottmann, "Curvature Continuous Triangular Interpolants". For each side a
// fan of quintics runs from the far corner, at t = 0, to the point x of that side, at t = 1. The weights (w_a w_b)² let
// one fan alone decide position, normal and curvature on its side. All is an offset from the flat face.
import shader from '../../shaders/kernels/side-vertex.wgsl?raw';
import { createJet, storeJet } from './bezier/jet.js';
import { CORNER_1, CORNER_2, headerSchema } from './header.js';
import type { Kernel } from './kernel.js';
import { defineSchema, repeated } from './schema.js';

const termSchema = /* @__PURE__ */ defineSchema({ TERM: 3, TERM_STRIDE: 0 });

/**
 * Row k holds the coefficient of tᵏ (1 − t)⁵⁻ᵏ, a polynomial in x whose term i multiplies xⁱ (1 − x)ⁿ⁻ⁱ. Row 0 is the
 * far corner, which has no offset, and row 5 is the side.
 */
export const fanSchema = /* @__PURE__ */ defineSchema({
  ROW_1: /* @__PURE__ */ repeated(2, termSchema),
  ROW_2: 9,
  ROW_3: 18,
  ROW_4: 18,
  ROW_5: 18,
  FAN_STRIDE: 0,
});

const schema = /* @__PURE__ */ defineSchema({ FANS: /* @__PURE__ */ repeated(3, fanSchema) }, headerSchema);

const { ROW_1, ROW_2, ROW_3, ROW_4, ROW_5, FAN_STRIDE } = fanSchema.offsets;

export const fanOffset = (side: number): number => schema.offsets.FANS + FAN_STRIDE * side;

const jet = /* @__PURE__ */ createJet();
/** The derivatives of a fan's weight by the three corners' weights, and then those of t and of t x. */
const slopes = new Float64Array(9);
/** The derivatives of the weights' sum by the second and third weights, after that sum. */
const total = new Float64Array(3);

/** Adds a fan's offset, times its weight, to the jet. */
function addFan(record: Float64Array, side: number, weights: Float64Array, sample: number): void {
  const other = side === 2 ? 0 : side + 1;
  const far = 3 - side - other;
  const wa = weights[3 * sample + side];
  const wb = weights[3 * sample + other];
  const r = weights[3 * sample + far];
  const weight = wa * wb * wa * wb;
  if (weight === 0) return;
  const t = wa + wb;
  const x = wb / t;
  const y = wa / t;
  slopes[side] = 2 * wa * wb * wb;
  slopes[other] = 2 * wa * wa * wb;
  slopes[3 + side] = slopes[3 + other] = weight;
  slopes[6 + side] = -x * weight;
  slopes[6 + other] = y * weight;
  slopes[far] = slopes[3 + far] = slopes[6 + far] = 0;
  // prettier-ignore
  const xx = x * x, xy = x * y, yy = y * y, tt = t * t, rr = r * r;
  // prettier-ignore
  const b0 = yy * yy * y, b1 = yy * yy * x, b2 = xy * xy * y, b3 = xy * xy * x, b4 = xx * xx * y, b5 = xx * xx * x;
  // prettier-ignore
  const d0 = -5 * yy * yy, d1 = yy * (yy - 4 * xy), d2 = xy * (2 * yy - 3 * xy), d3 = xy * (3 * xy - 2 * xx), d4 = xx * (4 * xy - xx), d5 = 5 * xx * xx;
  for (let i = 0, at = fanOffset(side); i < 3; i++, at++) {
    const p1 = y * record[at + ROW_1] + x * record[at + ROW_1 + 3];
    const p2 = yy * record[at + ROW_2] + xy * record[at + ROW_2 + 3] + xx * record[at + ROW_2 + 6];
    const dp2 = 2 * (x * record[at + ROW_2 + 6] - y * record[at + ROW_2]) + (y - x) * record[at + ROW_2 + 3];
    let q = rr * r * (r * p1 + t * p2);
    let qt = rr * (r * (r - 4 * t) * p1 + t * (2 * r - 3 * t) * p2);
    let qx = rr * r * (r * (record[at + ROW_1 + 3] - record[at + ROW_1]) + t * dp2);
    for (let k = 3; k <= 5; k++) {
      const row = at + (k === 3 ? ROW_3 : k === 4 ? ROW_4 : ROW_5);
      // prettier-ignore
      const c0 = record[row], c1 = record[row + 3], c2 = record[row + 6], c3 = record[row + 9], c4 = record[row + 12], c5 = record[row + 15];
      const p = b0 * c0 + b1 * c1 + b2 * c2 + b3 * c3 + b4 * c4 + b5 * c5;
      const share = tt * (k === 3 ? rr : k === 4 ? t * r : tt);
      q += share * p;
      qt += tt * (k === 3 ? r * (3 * r - 2 * t) : k === 4 ? t * (4 * r - t) : 5 * tt) * p;
      qx += share * (d0 * c0 + d1 * c1 + d2 * c2 + d3 * c3 + d4 * c4 + d5 * c5);
    }
    q *= t;
    jet[i] += weight * q;
    jet[3 + i] += (slopes[1] - slopes[0]) * q + (slopes[4] - slopes[3]) * qt + (slopes[7] - slopes[6]) * qx;
    jet[6 + i] += (slopes[2] - slopes[0]) * q + (slopes[5] - slopes[3]) * qt + (slopes[8] - slopes[6]) * qx;
  }
  total[0] += weight;
  total[1] += slopes[1] - slopes[0];
  total[2] += slopes[2] - slopes[0];
}

export const sideVertexKernel: Kernel = {
  name: 'quintic side-vertex',
  schema,
  shader: schema.shader + shader,
  evaluate(record, weights, count, out) {
    for (let sample = 0; sample < count; sample++) {
      for (let i = 0; i < 9; i++) jet[i] = 0;
      total[0] = total[1] = total[2] = 0;
      for (let side = 0; side < 3; side++) addFan(record, side, weights, sample);
      const inverse = total[0] > 0 ? 1 / total[0] : 0;
      for (let i = 0; i < 3; i++) {
        const q = jet[i] * inverse;
        jet[i] = weights[3 * sample + 1] * record[CORNER_1 + i] + weights[3 * sample + 2] * record[CORNER_2 + i] + q;
        jet[3 + i] = record[CORNER_1 + i] + (jet[3 + i] - q * total[1]) * inverse;
        jet[6 + i] = record[CORNER_2 + i] + (jet[6 + i] - q * total[2]) * inverse;
      }
      storeJet(out, sample, jet);
    }
  },
};
