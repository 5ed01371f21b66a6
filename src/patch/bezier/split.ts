// Three quartic triangles round a face's centroid, one on each side, as offsets from the flat face. The points of a
// rational patch are homogeneous, and their fourth number is the weight less 1.
import shader from '../../../shaders/kernels/split.wgsl?raw';
import { CORNER_1, CORNER_2, HEADER, headerSchema } from '../header.js';
import type { Kernel } from '../kernel.js';
import { defineSchema, repeated, type Schema } from '../schema.js';
import { preprocess } from '../shader.js';
import { createJet, storeJet } from './jet.js';

/** A part's points, by their powers of its side's two ends and the centroid. The next part's first point ends each row. */
// prettier-ignore
const partSchemaOf = (n: number): Schema => defineSchema({
  P400: n, P310: n, P220: n, P130: n,
  P301: n, P211: n, P121: n,
  P202: n, P112: n,
  P103: n,
  PART_STRIDE: 0,
});

const schemaOf = (n: number): Schema<'PARTS' | 'APEX_POINT'> =>
  defineSchema({ PARTS: repeated(3, partSchemaOf(n)), APEX_POINT: n }, headerSchema);

export const splitSchema = /* @__PURE__ */ schemaOf(3);
export const rationalSplitSchema = /* @__PURE__ */ schemaOf(4);

/** These count points, not numbers. */
const { P400, P310, P220, P130, P301, P211, P121, P202, P112, P103, PART_STRIDE } =
  /* @__PURE__ */ partSchemaOf(1).offsets;
const ROW_STARTS = [P400, P301, P202, P103];

const indexOf = (part: number, row: number, place: number): number =>
  row === 4
    ? 3 * PART_STRIDE
    : ROW_STARTS[row] + (place === 4 - row ? PART_STRIDE * ((part + 1) % 3) : PART_STRIDE * part + place);

/** Where a point of a part is, for rows 0 to 4 and places 0 to 4 − row. */
export const splitPoint = (part: number, row: number, place: number): number => HEADER + 3 * indexOf(part, row, place);

export const rationalSplitPoint = (part: number, row: number, place: number): number =>
  HEADER + 4 * indexOf(part, row, place);

const jet = /* @__PURE__ */ createJet();
const slopes = new Float64Array(3);

const kernelFor = (name: string, schema: Schema, n: number): Kernel => ({
  name,
  schema,
  shader: schema.shader + preprocess(shader, { rational: n === 4 }),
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
      // prettier-ignore
      let inverse = 1, weightByU = 0, weightByV = 0;
      // The weight comes first, since it divides the others.
      for (let i = n - 1; i >= 0; i--) {
        const p = HEADER + n * PART_STRIDE * part + i;
        const q = HEADER + n * PART_STRIDE * after + i;
        // prettier-ignore
        const byA = b210 * r[p + n * P310] + b120 * r[p + n * P220] + b030 * r[p + n * P130] + b201 * r[p + n * P301] + b111 * r[p + n * P211] +
          b021 * r[p + n * P121] + b102 * r[p + n * P202] + b012 * r[p + n * P112] + b003 * r[p + n * P103];
        // prettier-ignore
        const byB = b300 * r[p + n * P310] + b210 * r[p + n * P220] + b120 * r[p + n * P130] + b201 * r[p + n * P211] + b111 * r[p + n * P121] +
          b021 * r[q + n * P301] + b102 * r[p + n * P112] + b012 * r[q + n * P202] + b003 * r[q + n * P103];
        // prettier-ignore
        const byC = b300 * r[p + n * P301] + b210 * r[p + n * P211] + b120 * r[p + n * P121] + b030 * r[q + n * P301] + b201 * r[p + n * P202] +
          b111 * r[p + n * P112] + b021 * r[q + n * P202] + b102 * r[p + n * P103] + b012 * r[q + n * P103] + b003 * r[HEADER + 3 * n * PART_STRIDE + i];
        slopes[part] = byA;
        slopes[after] = byB;
        slopes[far] = 3 * byC - byA - byB;
        const value = a * byA + b * byB + c * byC;
        const byU = 4 * (slopes[1] - slopes[0]);
        const byV = 4 * (slopes[2] - slopes[0]);
        if (i === 3) {
          inverse = 1 / (1 + value);
          weightByU = byU;
          weightByV = byV;
          continue;
        }
        jet[i] = inverse * (u * r[CORNER_1 + i] + v * r[CORNER_2 + i] + value);
        jet[3 + i] = r[CORNER_1 + i] + byU - weightByU * jet[i];
        jet[6 + i] = r[CORNER_2 + i] + byV - weightByV * jet[i];
      }
      storeJet(out, sample, jet);
    }
  },
});

export const splitQuarticKernel = /* @__PURE__ */ kernelFor('split quartic', splitSchema, 3);
export const rationalSplitKernel = /* @__PURE__ */ kernelFor('rational split quartic', rationalSplitSchema, 4);
