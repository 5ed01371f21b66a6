// The rows of a split patch that make its three parts meet C¹, by the averages of Clough and Tocher.
import { vec3 } from '../../math/vec3.js';
import { splitPoint, splitSchema } from '../../patch/bezier/split.js';
import { pointOf } from './outer.js';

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

/** Finds coordinate i of rows 2 to 4 from rows 0 and 1. If those are of three cubics that can meet C¹, so are these. */
export function writeInnerRows(r: Float64Array, i: number): void {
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
