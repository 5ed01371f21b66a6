// Three quartic triangles round a face's centroid, one on each side, as offsets from the flat face. A rational
// patch has its points times their weights there, and then the weights less 1.
import shader from '../../../shaders/kernels/split.wgsl?raw';
import { headerSchema } from '../header.js';
import type { Kernel } from '../kernel.js';
import { defineSchema, repeated, type Schema } from '../schema.js';
import { preprocess } from '../shader.js';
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

const rationalSplitSchema = /* @__PURE__ */ defineSchema(
  {
    /** Laid out as one part, with the three parts' weights in place of a point's coordinates. */
    WEIGHTS: partSchema.size,
    APEX_WEIGHT: 1,
  },
  splitSchema,
);

const { CORNER_1, CORNER_2, PARTS, APEX_POINT, WEIGHTS, APEX_WEIGHT } = rationalSplitSchema.offsets;
const { P400, P310, P220, P130, P301, P211, P121, P202, P112, P103, PART_STRIDE } = partSchema.offsets;
const ROW_STARTS = [P400, P301, P202, P103];

/** Where a point of a part is, for rows 0 to 3 and places 0 to 4 − row. */
export const splitPoint = (part: number, row: number, place: number): number =>
  PARTS + ROW_STARTS[row] + (place === 4 - row ? PART_STRIDE * ((part + 1) % 3) : PART_STRIDE * part + 3 * place);

/** Where a coordinate of a rational patch's point is, for rows 0 to 4. Coordinate 3 is the weight. */
export function splitCoordinate(part: number, row: number, place: number, i: number): number {
  if (row === 4) return i < 3 ? APEX_POINT + i : APEX_WEIGHT;
  if (i < 3) return splitPoint(part, row, place) + i;
  return WEIGHTS + ROW_STARTS[row] + (place === 4 - row ? (part + 1) % 3 : part + 3 * place);
}

const jet = /* @__PURE__ */ createJet();
const slopes = new Float64Array(3);

/** Divides by the weight, whose slopes are in `slopes`. The derivatives come out too long by that factor. */
function divideJet(weight: number): void {
  for (let i = 0; i < 3; i++) {
    jet[i] /= weight;
    jet[3 + i] -= 4 * (slopes[1] - slopes[0]) * jet[i];
    jet[6 + i] -= 4 * (slopes[2] - slopes[0]) * jet[i];
  }
}

/** Kept out of `kernelFor`: in a function that is made twice, V8 does not take the offsets as constants. */
function evaluate(rational: boolean, r: Float64Array, weights: Float64Array, count: number, out: Float64Array): void {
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
    for (let i = 0; i < (rational ? 4 : 3); i++) {
      const p = i < 3 ? PARTS + PART_STRIDE * part + i : WEIGHTS + part;
      const q = i < 3 ? PARTS + PART_STRIDE * after + i : WEIGHTS + after;
      const apex = r[i < 3 ? APEX_POINT + i : APEX_WEIGHT];
      // prettier-ignore
      const byA = b210 * r[p + P310] + b120 * r[p + P220] + b030 * r[p + P130] + b201 * r[p + P301] + b111 * r[p + P211] +
        b021 * r[p + P121] + b102 * r[p + P202] + b012 * r[p + P112] + b003 * r[p + P103];
      // prettier-ignore
      const byB = b300 * r[p + P310] + b210 * r[p + P220] + b120 * r[p + P130] + b201 * r[p + P211] + b111 * r[p + P121] +
        b021 * r[q + P301] + b102 * r[p + P112] + b012 * r[q + P202] + b003 * r[q + P103];
      // prettier-ignore
      const byC = b300 * r[p + P301] + b210 * r[p + P211] + b120 * r[p + P121] + b030 * r[q + P301] + b201 * r[p + P202] +
        b111 * r[p + P112] + b021 * r[q + P202] + b102 * r[p + P103] + b012 * r[q + P103] + b003 * apex;
      slopes[part] = byA;
      slopes[after] = byB;
      slopes[far] = 3 * byC - byA - byB;
      if (i === 3) {
        divideJet(1 + a * byA + b * byB + c * byC);
        break;
      }
      jet[i] = u * r[CORNER_1 + i] + v * r[CORNER_2 + i] + a * byA + b * byB + c * byC;
      jet[3 + i] = r[CORNER_1 + i] + 4 * (slopes[1] - slopes[0]);
      jet[6 + i] = r[CORNER_2 + i] + 4 * (slopes[2] - slopes[0]);
    }
    storeJet(out, sample, jet);
  }
}

const kernelFor = (name: string, schema: Schema, rational: boolean): Kernel => ({
  name,
  schema,
  shader: schema.shader + preprocess(shader, { rational }),
  evaluate: (record, weights, count, out) => evaluate(rational, record, weights, count, out),
});

export const splitQuarticKernel = /* @__PURE__ */ kernelFor('split quartic', splitSchema, false);
export const rationalSplitKernel = /* @__PURE__ */ kernelFor('rational split quartic', rationalSplitSchema, true);
