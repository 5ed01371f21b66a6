import { badOption } from '../../options.js';
import { Space } from '../algebraic/space.js';
import type { ContourOptions } from '../contour/contour.js';

/** Refuses what the mesher would, before the work of making its field. */
export function checkContourOptions({ tolerance, solid, maxTriangles }: ContourOptions): void {
  if (solid !== undefined && typeof solid !== 'boolean') throw badOption('solid', 'true or false', solid);
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance > 0)) {
    throw badOption('tolerance', 'a number above 0', tolerance);
  }
  new Space({ box: 1, maxTriangles });
}
