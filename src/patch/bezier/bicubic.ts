// Half of a bicubic patch, as offsets from the flat face. The face's corner opposite the diagonal is at s = t = 0.
import shader from '../../../shaders/kernels/bicubic.wgsl?raw';
import basis from '../../../shaders/kernels/cubic-basis.wgsl?raw';
import { headerSchema } from '../header.js';
import type { Kernel } from '../kernel.js';
import { defineSchema, repeated } from '../schema.js';
import { createJet, storeJet } from './jet.js';

/** Four points along s. */
const rowSchema = /* @__PURE__ */ defineSchema({ P0: 3, P1: 3, P2: 3, P3: 3, ROW_STRIDE: 0 });

export const bicubicSchema = /* @__PURE__ */ defineSchema(
  {
    /** Four rows along t. */
    ROWS: /* @__PURE__ */ repeated(4, rowSchema),
    /** The side that is the quad's diagonal. The weights of its start and its end are s and t. */
    DIAGONAL: 1,
  },
  headerSchema,
);

const { CORNER_1, CORNER_2, ROWS, DIAGONAL } = bicubicSchema.offsets;
const { P0, P1, P2, P3, ROW_STRIDE } = rowSchema.offsets;

/** The four cubic Bernstein polynomials, then their derivatives. */
function cubicBasis(out: Float64Array, x: number): void {
  const y = 1 - x;
  out[0] = y * y * y;
  out[1] = 3 * x * y * y;
  out[2] = 3 * x * x * y;
  out[3] = x * x * x;
  out[4] = -3 * y * y;
  out[5] = 3 * y * (y - 2 * x);
  out[6] = 3 * x * (2 * y - x);
  out[7] = 3 * x * x;
}

const s = new Float64Array(8);
const t = new Float64Array(8);
const jet = /* @__PURE__ */ createJet();
const slopes = new Float64Array(3);

export const bicubicKernel: Kernel = {
  name: 'bicubic',
  schema: bicubicSchema,
  shader: bicubicSchema.shader + basis + shader,
  evaluate(r, weights, count, out) {
    const start = r[DIAGONAL] | 0;
    const end = (start + 1) % 3;
    slopes[3 - start - end] = 0;
    for (let sample = 0, at = 0; sample < count; sample++, at += 3) {
      cubicBasis(s, weights[at + start]);
      cubicBasis(t, weights[at + end]);
      for (let i = 0; i < 3; i++) {
        let offset = 0;
        let byS = 0;
        let byT = 0;
        for (let j = 0, p = ROWS + i; j < 4; j++, p += ROW_STRIDE) {
          const row = s[0] * r[p + P0] + s[1] * r[p + P1] + s[2] * r[p + P2] + s[3] * r[p + P3];
          offset += t[j] * row;
          byT += t[4 + j] * row;
          byS += t[j] * (s[4] * r[p + P0] + s[5] * r[p + P1] + s[6] * r[p + P2] + s[7] * r[p + P3]);
        }
        slopes[start] = byS;
        slopes[end] = byT;
        jet[i] = weights[at + 1] * r[CORNER_1 + i] + weights[at + 2] * r[CORNER_2 + i] + offset;
        jet[3 + i] = r[CORNER_1 + i] + slopes[1] - slopes[0];
        jet[6 + i] = r[CORNER_2 + i] + slopes[2] - slopes[0];
      }
      storeJet(out, sample, jet);
    }
  },
};
