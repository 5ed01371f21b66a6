// Shirman and Séquin, "Local Surface Interpolation with Bézier Patches": three quartics whose inner edges are cubics.
import { vec3 } from '../../math/vec3.js';
import { checkNumber } from '../../options.js';
import { splitPoint, splitQuarticKernel, splitSchema } from '../../patch/bezier/split.js';
import type { Outline } from '../hermite/outline.js';
import { smoothScheme } from '../hermite/smooth.js';
import { chordOf } from '../../patch/header.js';
import { pointOf, writeOuterRows } from './outer.js';

interface Shape {
  jensen: number;
  alpha: number;
}

/** Farin's constants at the apex, which make it the centroid of its neighbours. */
const ALPHA_3 = -3 / 4;
const ALPHA_4 = 11 / 4;

/** One coordinate of the corners and of the inner edges' cubic points, measured from the centroid. */
const corners = vec3();
const first = vec3();
const second = vec3();
const chord = vec3();
const before = vec3();

function write(outline: Outline, record: Float64Array, { jensen, alpha: alpha1 }: Shape): void {
  const alpha2 = 2 - alpha1;
  writeOuterRows(outline, record, 3 / (4 * alpha2), false, jensen);
  // With α₁ free these rules do not reproduce the flat face, so they work on points and not on offsets.
  for (let i = 0; i < 3; i++) {
    for (let k = 0; k < 3; k++)
      corners[k] = (chordOf(before, record, (k + 2) % 3)[i] - chordOf(chord, record, k)[i]) / 3;
    for (let k = 0; k < 3; k++) {
      first[k] = (2 * corners[k] + 4 * pointOf(record, i, k, 1, 0)) / 3;
      const beside = pointOf(record, i, k, 1, 1) + pointOf(record, i, k + 2, 1, 2) + (3 * corners[k]) / 4;
      second[k] = (3 * beside - ALPHA_3 * corners[k] - (2 * alpha1 + ALPHA_4) * first[k]) / (2 * alpha2);
    }
    const apex = (second[0] + second[1] + second[2]) / 3;
    const lean = (alpha1 + 2 * ALPHA_4) / 6;
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      const far = (k + 2) % 3;
      const middle =
        (ALPHA_3 / 3) * (first[k] + first[next] - first[far]) +
        (alpha2 / 18 - lean) * second[far] +
        (alpha2 / 18 + lean) * (second[k] + second[next]);
      record[splitPoint(k, 2, 0) + i] = (first[k] + second[k] - corners[k]) / 2;
      record[splitPoint(k, 2, 1) + i] = middle + corners[far] / 4;
      record[splitPoint(k, 3, 0) + i] = (3 * second[k] + apex - corners[k]) / 4;
    }
    record[splitSchema.offsets.APEX_POINT + i] = apex;
  }
}

export const shirmanSequin = /* @__PURE__ */ smoothScheme<Shape>('shirman-sequin', {
  kernel: splitQuarticKernel,
  options: ['jensen', 'alpha'],
  shapeOf: ({ jensen, alpha }) => ({
    jensen: checkNumber('jensen', jensen ?? 1, 0.5, 2),
    alpha: checkNumber('alpha', alpha ?? -1 / 4, -1, 1),
  }),
  write,
});
