// The cubic interpolant's centre point. The mixed curvature at each corner puts it in a plane, and the three planes
// are nearly parallel on a fine mesh, so the sideways part of the solution is damped.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { formAt, type Form } from '../../math/form.js';
import { add, addScaled, cross, dot, length, load, normalize, set, store, sub, vec3 } from '../../math/vec3.js';
import { cubicSchema } from '../../patch/bezier/cubic.js';
import type { Outline } from '../hermite/outline.js';
import { chordOf, CORNER_1, CORNER_2 } from '../../patch/header.js';

const { CENTRE_POINT } = cubicSchema.offsets;

/** The share of the shortest altitude that the centre may move sideways. */
const SIDEWAYS = 0.1;
/** The share of the longest edge that it may move along the normal. */
const MAX_LIFT = 0.5;

const start = vec3();
const mean = vec3();
const misses = vec3();
const cosines = vec3();
const move = vec3();
const a = vec3();
const b = vec3();
const matrix = new Float64Array(9);

/** Moves a written cubic's centre point to match the forms at its corners, which are in the record's frame. */
export function matchCentre(outline: Outline, forms: Form[], record: Float64Array, isGuarded: boolean): void {
  const { legs, normals } = outline;
  load(start, record, CENTRE_POINT);
  normalize(add(mean, add(mean, normals[0], normals[2]), normals[4]));
  matrix.fill(0);
  set(move, 0, 0, 0);
  for (let k = 0; k < 3; k++) {
    const normal = normals[2 * k];
    sub(a, chordOf(a, record, k), chordOf(b, record, (k + 2) % 3));
    const height = dot(addScaled(a, start, a, 1 / 3), normal);
    misses[k] = -1.5 * formAt(forms[k], legs[2 * k], outline.adjacentLeg(b, 2 * k)) - height;
    cosines[k] = dot(normal, mean);
    addOuter(matrix, normal, 3, 1);
    addScaled(move, move, normal, misses[k]);
  }
  // Damping in step with what a move along the normal cannot explain vanishes fast enough to keep the order.
  const unexplained = length(addScaled(a, misses, cosines, -dot(cosines, misses) / dot(cosines, cosines)));
  const altitude = length(cross(a, load(a, record, CORNER_1), load(b, record, CORNER_2)));
  const damping = 1e-12 + (isGuarded ? Math.min(1e6, (unexplained / (SIDEWAYS * altitude)) ** 2) : 0);
  for (let k = 0; k < 3; k++) matrix[4 * k] += damping;
  addOuter(matrix, mean, 3, -damping);
  if (!solvePositive(matrix, move, 3)) return;
  const lift = dot(move, mean);
  if (isGuarded && Math.abs(lift) > MAX_LIFT) addScaled(move, move, mean, Math.sign(lift) * MAX_LIFT - lift);
  store(record, CENTRE_POINT, add(move, move, start));
}
