import { MAX_CONCAVE_CORNERS } from '../mesh/triangulate.js';
import { MAX_FACES } from '../mesh/validate.js';

/** The most that a file may hold. Anything larger is refused with the code `limit-exceeded`. */
export const fileLimits = Object.freeze({
  bytes: 2 ** 31 - 1,
  vertices: 3 * MAX_FACES,
  triangles: MAX_FACES,
  /** Corners of one concave polygon: ear clipping takes quadratic time at worst. */
  concaveCorners: MAX_CONCAVE_CORNERS,
});
