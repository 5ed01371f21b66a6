// Longhi's triangular Gregory patch; Herron, "Smooth Closed Surfaces with Discrete Triangular Interpolants"; and
// Gregory and Charrot, "A C¹ Triangular Interpolation Patch for Computer-Aided Geometric Design".
// Each side asks for two inner points of a quartic; the kernel blends the rival claims.
import { addScaled, load, scale, store, vec3 } from '../../math/vec3.js';
import { blendedKernel, blendedSchema } from '../../patch/bezier/blended.js';
import { sidePoint } from '../../patch/bezier/cubic.js';
import { crossBoundaryRow } from '../hermite/cross-boundary.js';
import type { Outline } from '../hermite/outline.js';
import { smoothScheme, type Filling } from '../hermite/smooth.js';
import { chordOf } from '../../patch/header.js';

const { CENTRE_POINT, CORRECTIONS, BLEND } = blendedSchema.offsets;

const ends = [vec3(), vec3()];
const row = [vec3(), vec3()];
const v = vec3();

function writeCorrections(outline: Outline, record: Float64Array, blend: number): void {
  outline.writeCubic(record);
  record[BLEND] = blend;
  for (let side = 0; side < 3; side++) {
    for (let end = 0; end < 2; end++) scale(ends[end], outline.adjacentLeg(v, 2 * side + end), 3 / 4);
    crossBoundaryRow(row, outline, record, side, ends, false, 1);
    for (let end = 0; end < 2; end++) {
      const i = 2 * side + end;
      const point = row[end];
      // From the side's cubic point to the raised cubic's inner point: first on the flat face, then in offsets.
      addScaled(point, point, chordOf(v, record, side), end ? -1 / 12 : 1 / 12);
      addScaled(point, point, chordOf(v, record, (side + 2 - end) % 3), end ? -1 / 4 : 1 / 4);
      addScaled(point, point, load(v, record, sidePoint(i)), 3 / 4);
      addScaled(point, point, load(v, record, sidePoint((i + (end ? 1 : 5)) % 6)), -1 / 4);
      store(record, CORRECTIONS + 3 * i, addScaled(point, point, load(v, record, CENTRE_POINT), -1 / 2));
    }
  }
}

const filling = (blend: number): Filling<number> => ({
  kernel: blendedKernel,
  options: [],
  shapeOf: () => blend,
  write: writeCorrections,
});

export const gregory = /* @__PURE__ */ smoothScheme('gregory', /* @__PURE__ */ filling(0));
export const herron = /* @__PURE__ */ smoothScheme('herron', /* @__PURE__ */ filling(1));
export const gregoryCharrot = /* @__PURE__ */ smoothScheme('gregory-charrot', /* @__PURE__ */ filling(2));
