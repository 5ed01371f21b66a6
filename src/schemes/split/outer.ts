// The rows of a split patch that its outline decides. Every rule here is affine and reproduces the flat face, so it
// holds for the record's offsets as it does for points.
import { addScaled, scale, store, sub, vec3 } from '../../math/vec3.js';
import { splitPoint } from '../../patch/bezier/split.js';
import { crossBoundaryRow } from '../hermite/cross-boundary.js';
import type { Outline } from '../hermite/outline.js';
import { chordOf } from '../../patch/header.js';

const ends = [vec3(), vec3()];
const row = [vec3(), vec3()];
const offsets = [vec3(), vec3()];
const chord = vec3();
const inward = vec3();
const v = vec3();

/**
 * Writes rows 0 and 1 of all three parts. Each inner edge leaves its corner with a cubic leg of `reach` times the sum
 * of the two outer legs there.
 */
export function writeOuterRows(
  outline: Outline,
  record: Float64Array,
  reach: number,
  hasScaledField: boolean,
  jensen: number,
): void {
  for (let side = 0; side < 3; side++) {
    chordOf(chord, record, side);
    // From the side's start to the centroid.
    scale(inward, sub(inward, chord, chordOf(v, record, (side + 2) % 3)), 1 / 3);
    for (let end = 0; end < 2; end++) {
      const sign = 1 - 2 * end;
      const leg = outline.legs[2 * side + end];
      scale(offsets[end], addScaled(v, leg, chord, -1 / 3), sign);
      scale(ends[end], addScaled(v, outline.adjacentLeg(v, 2 * side + end), leg, sign), (3 * reach) / 4);
    }
    record.fill(0, splitPoint(side, 0, 0), splitPoint(side, 0, 1));
    store(record, splitPoint(side, 0, 1), scale(v, offsets[0], 3 / 4));
    store(record, splitPoint(side, 0, 2), scale(v, addScaled(v, offsets[0], offsets[1], 1), 1 / 2));
    store(record, splitPoint(side, 0, 3), scale(v, offsets[1], 3 / 4));
    store(record, splitPoint(side, 1, 0), addScaled(v, ends[0], inward, -1 / 4));

    crossBoundaryRow(row, outline, record, side, ends, hasScaledField, jensen);
    for (let end = 0; end < 2; end++) {
      addScaled(v, addScaled(v, row[end], offsets[end], 1), inward, -1 / 4);
      store(record, splitPoint(side, 1, 1 + end), addScaled(v, v, chord, (1 + end) / 12));
    }
  }
}

/** One coordinate of the point in a row and place of a part. Parts count on past 2. */
export const pointOf = (record: Float64Array, i: number, part: number, row: number, place: number): number =>
  record[splitPoint(part % 3, row, place) + i];
