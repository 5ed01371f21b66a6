// Sign conditions make a patch one sheet, but its grid can still fold or balloon.
import { larger } from '../../math/floats.js';
import { dot } from '../../math/vec3.js';
import type { FaceField } from './face.js';

// A patch needs no probes within these three bounds.
/** Its normals' tilt from the face's, in radians. */
const SAFE_TILT = 0.6;
/** How far an edge's plane leans at the apex's height, in barycentric coordinates. Towards the far corner, half as far. */
const SAFE_LEAN = 0.45;
/** The square of its axis, which is 1 when upright and this when skewed by 29°. */
const SAFE_AXIS = 1.3;

/** Whether the patch is so near its face, and its hull so square, that it needs no trial. None such has failed one. */
export function needsNoProbes({ sides, heights, axis }: FaceField): boolean {
  const height = larger(Math.abs(heights[0]), Math.abs(heights[1]));
  for (let k = 0; k < 3; k++) {
    const { g0, twist, size0, cosine, sine, leanStart, leanEnd, leanFar } = sides[k];
    if (g0 * cosine - twist * sine < (1 - SAFE_TILT ** 2 / 2) * size0) return false;
    if (height * larger(Math.abs(leanStart), Math.abs(leanEnd)) > SAFE_LEAN) return false;
    if (height * Math.abs(leanFar) > SAFE_LEAN / 2) return false;
  }
  return dot(axis, axis) < SAFE_AXIS;
}

export { passesProbes } from '../probe.js';
