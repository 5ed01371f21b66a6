// Hansford, "Boundary Curves with Quadric Precision for a Tangent Continuous Scattered Data Interpolant": three rational
// quartics on conic boundaries. A candidate is split at its centroid, the rows beside its sides move until they meet the
// neighbours G¹, and the inner rows follow so that the parts meet C¹ in homogeneous coordinates.
import type { Net } from '../../mesh/net.js';
import { rationalSplitKernel, splitCoordinate, splitPoint, splitSchema } from '../../patch/bezier/split.js';
import type { Outline } from '../hermite/outline.js';
import { smoothScheme, type SmoothPatches } from '../hermite/smooth.js';
import { writeInnerRows } from '../split/inner.js';
import { Candidate, STEPS } from './candidate.js';
import { conicCurve, weightOf } from './conics.js';
import { points } from './homogeneous.js';
import { conicRow, cubicRow } from './rows.js';

const candidate = /* @__PURE__ */ new Candidate();
const row = /* @__PURE__ */ points(4);
/** For each coordinate, how far the points move from the candidate's. The sides and the ends of their rows never do. */
const moves = /* @__PURE__ */ Array.from({ length: 4 }, () => new Float64Array(splitSchema.size));

/** Each step of de Casteljau's algorithm at the centroid leaves a row of the three parts on its sides. */
function split({ quartic }: Candidate, record: Float64Array): void {
  for (let level = 0, degree = 4; degree >= 0; level++, degree--) {
    for (let side = 0; side < 3; side++) {
      for (let place = 0; place < (degree || 1); place++) {
        const point = quartic[(degree - place) * STEPS[side] + place * STEPS[(side + 1) % 3]];
        for (let i = 0; i < 4; i++) record[splitCoordinate(side, level, place, i)] = point[i];
      }
    }
    for (let k = 0; k < degree; k++) {
      for (let at = k * STEPS[2]; at < k * STEPS[2] + degree - k; at++) {
        for (let i = 0; i < 4; i++)
          quartic[at][i] = (quartic[at][i] + quartic[at + STEPS[1]][i] + quartic[at + STEPS[2]][i]) / 3;
      }
    }
  }
}

function moveRow(outline: Outline, record: Float64Array, side: number, isSmooth: boolean): void {
  for (let place = 0; place < 4; place++) {
    for (let i = 0; i < 4; i++) row[place][i] = record[splitCoordinate(side, 1, place, i)];
  }
  if (candidate.weights[side] === 1) cubicRow(row, outline, record, side, candidate);
  else if (isSmooth) conicRow(row, outline, side, candidate);
  for (let place = 1; place < 3; place++) {
    for (let i = 0; i < 4; i++)
      moves[i][splitPoint(side, 1, place)] = row[place][i] - record[splitCoordinate(side, 1, place, i)];
  }
}

/** Moves a point, and turns it into an offset from the flat face in the record's frame. */
function finishPoint(record: Float64Array, side: number, level: number, place: number): void {
  const { corners } = candidate;
  const at = splitCoordinate(side, level, place, 0);
  const excess = (record[splitCoordinate(side, level, place, 3)] += moves[3][at] - 1);
  for (let i = 0; i < 3; i++) {
    const flat = ((4 - level - place) * corners[side][i] + place * corners[(side + 1) % 3][i]) / 4;
    record[at + i] += moves[i][at] - flat - excess * corners[0][i];
  }
}

function write(
  outline: Outline,
  record: Float64Array,
  _: void,
  net: Net,
  patches: SmoothPatches<unknown>,
  face: number,
): void {
  for (let side = 0; side < 3; side++) candidate.weights[side] = weightOf(net, patches, net.edgeOf[3 * face + side]);
  candidate.fit(outline, record);
  split(candidate, record);
  for (let side = 0; side < 3; side++) moveRow(outline, record, side, net.twins[3 * face + side] >= 0);
  for (const coordinate of moves) writeInnerRows(coordinate, 0);
  for (let side = 0; side < 3; side++) {
    for (let level = 0; level < 4; level++) {
      for (let place = 0; place < 4 - level; place++) finishPoint(record, side, level, place);
    }
  }
  finishPoint(record, 0, 4, 0);
}

export const hansford = /* @__PURE__ */ smoothScheme('hansford', {
  kernel: rationalSplitKernel,
  options: [],
  shapeOf: () => undefined,
  curve: conicCurve,
  hasOwnBoundaries: true,
  write,
});
