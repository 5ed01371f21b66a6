// Three quartic triangles round a face's centroid, one on each side, as offsets from the flat face.
import shader from '../../../shaders/kernels/split.wgsl?raw';
import { headerSchema } from '../header.js';
import type { Kernel } from '../kernel.js';
import { defineSchema, repeated } from '../schema.js';
import { createJet, storeJet } from './jet.js';

/** A part's points, by their powers of its side's two ends and the centroid. The next part's first point ends each row. */
// prettier-ignore
const partSchema = /* @__PURE__ */ defineSchema({
  P400: 3, P310: 3, P220: 3, P130: 3,
  P301: 3, P211: 3, P121: 3,
  P202: 3, P112: 3,
  P103: 3,
  PART_STRIDE: 0,
});

export const splitSchema = /* @__PURE__ */ defineSchema(
  { PARTS: /* @__PURE__ */ repeated(3, partSchema), APEX_POINT: 3 },
  headerSchema,
);

const { CORNER_1, CORNER_2, PARTS, APEX_POINT } = splitSchema.offsets;
const { P400, P310, P220, P130, P301, P211, P121, P202, P112, P103, PART_STRIDE } = partSchema.offsets;
const ROW_STARTS = [P400, P301, P202, P103];

/** Where a point of a part is, for rows 0 to 3 and places 0 to 4 − row. */
export const splitPoint = (part: number, row: number, place: number): number =>
  PARTS + ROW_STARTS[row] + (place === 4 - row ? PART_STRIDE * ((part + 1) % 3) : PART_STRIDE * part + 3 * place);

const jet = /* @__PURE__ */ createJet();
const slopes = new Float64Array(3);

export const splitQuarticKernel: Kernel = {
  name: 'split quartic',
  schema: splitSchema,
  shader: splitSchema.shader + shader,
  evaluate(r, weights, count, out) {
    for (let sample = 0, at = 0; sample < count; sample++, at += 3) {
      const u = weights[at + 1];
      const v = weights[at + 2];
      const part = v <= u && v <= weights[at] ? 0 : weights[at] <= u ? 1 : 2;
      const after = (part + 1) % 3;
      const far = 3 - part - after;
      const a = weights[at + part] - weights[at + far];
      const b = weights[at + after] - weights[at + far];
      const c = 3 * weights[at + far];
      // The cubic Bernstein polynomials, named by their powers of a, b and c.
      const b300 = a * a * a;
      const b210 = 3 * a * a * b;
      const b120 = 3 * a * b * b;
      const b030 = b * b * b;
      const b201 = 3 * a * a * c;
      const b111 = 6 * a * b * c;
      const b021 = 3 * b * b * c;
      const b102 = 3 * a * c * c;
      const b012 = 3 * b * c * c;
      const b003 = c * c * c;
      for (let i = 0; i < 3; i++) {
        const p = PARTS + PART_STRIDE * part + i;
        const q = PARTS + PART_STRIDE * after + i;
        // prettier-ignore
        const byA = b210 * r[p + P310] + b120 * r[p + P220] + b030 * r[p + P130] + b201 * r[p + P301] + b111 * r[p + P211] +
          b021 * r[p + P121] + b102 * r[p + P202] + b012 * r[p + P112] + b003 * r[p + P103];
        // prettier-ignore
        const byB = b300 * r[p + P310] + b210 * r[p + P220] + b120 * r[p + P130] + b201 * r[p + P211] + b111 * r[p + P121] +
          b021 * r[q + P301] + b102 * r[p + P112] + b012 * r[q + P202] + b003 * r[q + P103];
        // prettier-ignore
        const byC = b300 * r[p + P301] + b210 * r[p + P211] + b120 * r[p + P121] + b030 * r[q + P301] + b201 * r[p + P202] +
          b111 * r[p + P112] + b021 * r[q + P202] + b102 * r[p + P103] + b012 * r[q + P103] + b003 * r[APEX_POINT + i];
        slopes[part] = byA;
        slopes[after] = byB;
        slopes[far] = 3 * byC - byA - byB;
        jet[i] = u * r[CORNER_1 + i] + v * r[CORNER_2 + i] + a * byA + b * byB + c * byC;
        jet[3 + i] = r[CORNER_1 + i] + 4 * (slopes[1] - slopes[0]);
        jet[6 + i] = r[CORNER_2 + i] + 4 * (slopes[2] - slopes[0]);
      }
      storeJet(out, sample, jet);
    }
  },
};
