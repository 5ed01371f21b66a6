// Half of a bicubic patch, as offsets from the flat face. The face's corner opposite the diagonal is at s = t = 0.
import shader from '../../../shaders/kernels/bicubic.wgsl?raw';
import { CORNER_1, CORNER_2, HEADER } from '../header.js';
import type { Kernel } from '../kernel.js';
import { jet, storeJet } from './cubic.js';

/** Point (i, j) is number 4 j + i, where i counts along s. */
export const GRID_POINTS = HEADER;
/** The side that is the quad's diagonal. The weights of its start and its end are s and t. */
export const DIAGONAL = HEADER + 48;
export const BICUBIC_STRIDE = DIAGONAL + 1;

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
const slopes = new Float64Array(3);

export const bicubicKernel: Kernel = {
  name: 'bicubic',
  shader,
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
        for (let j = 0, p = GRID_POINTS + i; j < 4; j++, p += 12) {
          const row = s[0] * r[p] + s[1] * r[p + 3] + s[2] * r[p + 6] + s[3] * r[p + 9];
          offset += t[j] * row;
          byT += t[4 + j] * row;
          byS += t[j] * (s[4] * r[p] + s[5] * r[p + 3] + s[6] * r[p + 6] + s[7] * r[p + 9]);
        }
        slopes[start] = byS;
        slopes[end] = byT;
        jet[i] = weights[at + 1] * r[CORNER_1 + i] + weights[at + 2] * r[CORNER_2 + i] + offset;
        jet[3 + i] = r[CORNER_1 + i] + slopes[1] - slopes[0];
        jet[6 + i] = r[CORNER_2 + i] + slopes[2] - slopes[0];
      }
      storeJet(out, sample);
    }
  },
};
