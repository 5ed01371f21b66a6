// Sign conditions make a patch one sheet, but its grid can still fold or balloon.
import { larger } from '../../math/floats.js';
import { dot } from '../../math/vec3.js';
import type { FaceField } from './face.js';

// A gentle patch is within these three bounds.
/** Its normals' tilt from the face's, in radians. */
const GENTLE_TILT = 0.6;
/** How far an edge's plane leans at the apex's height, in barycentric coordinates. */
const GENTLE_LEAN = 0.45;
/** The square of the tangent of its axis's skew, here 29°. */
const GENTLE_SKEW = 0.3;
/** Beyond these it has no bound: a taller patch can balloon, and a plane that leans farther in comes near the apex. */
const GREATEST_HEIGHT = 0.4;
const GREATEST_FAR_LEAN = 0.225;

/** With less strain a patch's ridges are low whatever its free weight, and need no look. */
export const PLAIN_STRAIN = 0.5;
/** No patch with less strain has failed its probes. */
export const SAFE_STRAIN = 1.5;

/** How far a patch is from its face, and its hull from square. Below 1 it is gentle. */
export function strainOf({ sides, heights, axis }: FaceField): number {
  const height = larger(Math.abs(heights[0]), Math.abs(heights[1]));
  let strain = (dot(axis, axis) - 1) * (1 / GENTLE_SKEW);
  for (let k = 0; k < 3; k++) {
    const { g0, twist, size0, cosine, sine, leanStart, leanEnd, leanFar } = sides[k];
    if (height > GREATEST_HEIGHT || height * Math.abs(leanFar) > GREATEST_FAR_LEAN) return Infinity;
    const tilt = (1 - (g0 * cosine - twist * sine) / size0) * (2 / GENTLE_TILT ** 2);
    const lean = height * larger(Math.abs(leanStart), Math.abs(leanEnd)) * (1 / GENTLE_LEAN);
    strain = larger(strain, larger(tilt, lean));
  }
  return strain;
}
