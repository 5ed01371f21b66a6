// Three quartic triangles round a face's centroid, one on each side, as offsets from the flat face.
import shader from '../../../shaders/kernels/split.wgsl?raw';
import { CORNER_1, CORNER_2, HEADER } from '../header.js';
import type { Kernel } from '../kernel.js';
import { jet, storeJet } from './cubic.js';

/** Each part has ten points, in rows of 4, 3, 2 and 1 from its side inwards. The next part's start ends each row. */
const PART = 30;
export const APEX_POINT = HEADER + 3 * PART;
export const SPLIT_STRIDE = APEX_POINT + 3;

/** Where a point of a part is, for rows 0 to 3 and places 0 to 4 − row. */
export const splitPoint = (part: number, row: number, place: number): number =>
  HEADER + (3 * row * (9 - row)) / 2 + (place === 4 - row ? PART * ((part + 1) % 3) : PART * part + 3 * place);

const slopes = new Float64Array(3);

export const splitQuarticKernel: Kernel = {
  name: 'split quartic',
  shader,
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
        const p = HEADER + PART * part + i;
        const q = HEADER + PART * after + i;
        // prettier-ignore
        const byA = b210 * r[p + 3] + b120 * r[p + 6] + b030 * r[p + 9] + b201 * r[p + 12] + b111 * r[p + 15] +
          b021 * r[p + 18] + b102 * r[p + 21] + b012 * r[p + 24] + b003 * r[p + 27];
        // prettier-ignore
        const byB = b300 * r[p + 3] + b210 * r[p + 6] + b120 * r[p + 9] + b201 * r[p + 15] + b111 * r[p + 18] +
          b021 * r[q + 12] + b102 * r[p + 24] + b012 * r[q + 21] + b003 * r[q + 27];
        // prettier-ignore
        const byC = b300 * r[p + 12] + b210 * r[p + 15] + b120 * r[p + 18] + b030 * r[q + 12] + b201 * r[p + 21] +
          b111 * r[p + 24] + b021 * r[q + 21] + b102 * r[p + 27] + b012 * r[q + 27] + b003 * r[APEX_POINT + i];
        slopes[part] = byA;
        slopes[after] = byB;
        slopes[far] = 3 * byC - byA - byB;
        jet[i] = u * r[CORNER_1 + i] + v * r[CORNER_2 + i] + a * byA + b * byB + c * byC;
        jet[3 + i] = r[CORNER_1 + i] + 4 * (slopes[1] - slopes[0]);
        jet[6 + i] = r[CORNER_2 + i] + 4 * (slopes[2] - slopes[0]);
      }
      storeJet(out, sample);
    }
  },
};
