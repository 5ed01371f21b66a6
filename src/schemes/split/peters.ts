// Peters, "Smooth Mesh Interpolation with Cubic Patches": three cubics that meet C¹, on quadratic boundaries. An edge
// that must be cubic needs a quartic beside it, so the parts are stored as quartics and follow the same averages.
import { vec3 } from '../../math/vec3.js';
import { splitPoint, splitQuarticKernel, splitSchema } from '../../patch/bezier/split.js';
import { quadraticCurve } from '../hermite/curves.js';
import type { Outline } from '../hermite/outline.js';
import { smoothScheme } from '../hermite/smooth.js';
import { pointOf, writeOuterRows } from './outer.js';

/** One coordinate of each part's cubic centre point, and of each inner edge's second cubic point. */
const centres = vec3();
const second = vec3();

/** A point of an inner edge is the mean of the one before it and the two beside that. */
function averageInwards(r: Float64Array, i: number, row: number): void {
  for (let k = 0; k < 3; k++) {
    const beside = pointOf(r, i, k, row - 1, 1) + pointOf(r, i, k + 2, row - 1, 4 - row);
    r[splitPoint(k, row, 0) + i] = (pointOf(r, i, k, row - 1, 0) + beside) / 3;
  }
}

function write(outline: Outline, r: Float64Array): void {
  writeOuterRows(outline, r, 1 / 3, true, 1);
  for (let i = 0; i < 3; i++) {
    for (let k = 0; k < 3; k++) {
      // Undoes degree raising. On a quadratic side both inner points give the same centre.
      const rim = pointOf(r, i, k, 0, 1) + pointOf(r, i, k, 0, 3) + pointOf(r, i, k, 1, 0) + pointOf(r, i, k, 1, 3);
      centres[k] = pointOf(r, i, k, 1, 1) + pointOf(r, i, k, 1, 2) - rim / 3;
    }
    for (let k = 0; k < 3; k++) second[k] = ((4 * pointOf(r, i, k, 1, 0)) / 3 + centres[k] + centres[(k + 2) % 3]) / 3;
    for (let k = 0; k < 3; k++) r[splitPoint(k, 2, 1) + i] = (2 * centres[k] + second[k] + second[(k + 1) % 3]) / 4;
    averageInwards(r, i, 2);
    averageInwards(r, i, 3);
    r[splitSchema.offsets.APEX_POINT + i] =
      (pointOf(r, i, 0, 3, 0) + pointOf(r, i, 1, 3, 0) + pointOf(r, i, 2, 3, 0)) / 3;
  }
}

export const peters = /* @__PURE__ */ smoothScheme('peters', {
  kernel: splitQuarticKernel,
  options: [],
  shapeOf: () => undefined,
  curve: quadraticCurve,
  hasScaledField: true,
  write,
});
