// Peters, "Smooth Mesh Interpolation with Cubic Patches": three cubics that meet C¹, on quadratic boundaries. An edge
// that must be cubic needs a quartic beside it, so the parts are stored as quartics and follow the same averages.
import { splitQuarticKernel } from '../../patch/bezier/split.js';
import { quadraticCurve } from '../hermite/curves.js';
import type { Outline } from '../hermite/outline.js';
import { smoothScheme } from '../hermite/smooth.js';
import { writeInnerRows } from './inner.js';
import { writeOuterRows } from './outer.js';

function write(outline: Outline, r: Float64Array): void {
  writeOuterRows(outline, r, 1 / 3, true, 1);
  for (let i = 0; i < 3; i++) writeInnerRows(r, i);
}

export const peters = /* @__PURE__ */ smoothScheme('peters', {
  kernel: splitQuarticKernel,
  options: [],
  shapeOf: () => undefined,
  curve: quadraticCurve,
  hasScaledField: true,
  write,
});
