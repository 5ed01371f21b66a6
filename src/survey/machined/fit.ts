// Least squares for a primitive, by the method of Levenberg and Marquardt.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { addScaled, cross, dot, load, perpendicular, store, unit, vec3 } from '../../math/vec3.js';
import { AXIS, CENTRE, Foot, isRuled, KIND, OUTWARD, PRIMITIVE_STRIDE, RADIUS, SIDE } from './primitive.js';
import { TUBE, UPWARD, type Primitive } from './primitive.js';

/** Three shifts of the centre, two tilts of the axis, the radius, and the line's slope or the circle's radius. */
const FREEDOMS = 7;
/** Which of those each kind has. */
const FREEDOMS_OF = [
  [2, 3, 4],
  [0, 1, 3, 4, 5],
  [0, 1, 3, 4, 5, 6],
  [0, 1, 2, 6],
  [0, 1, 2, 3, 4, 5, 6],
];
const MAX_STEPS = 30;
/** On exact data each step gains far more than this share, so a fit that does not has come to its floor. */
const LEAST_GAIN = 0.03;
const FIRST_DAMPING = 1e-9;
const MAX_DAMPING = 1;

export const freedomsOf = (primitive: Primitive): number => FREEDOMS_OF[primitive[KIND]].length;

const foot = new Foot();
const [axis, first, second, moved] = [vec3(), vec3(), vec3(), vec3()];
const [slopes, row, pull, step] = [0, 1, 2, 3].map(() => new Float64Array(FREEDOMS));
const [matrix, damped] = [0, 1].map(() => new Float64Array(FREEDOMS * FREEDOMS));
const trial = new Float64Array(PRIMITIVE_STRIDE);

/** The greatest distance of some vertices from a primitive. */
export function misfitOf(primitive: Primitive, positions: Float64Array, vertices: ArrayLike<number>): number {
  let worst = 0;
  for (let i = 0; i < vertices.length; i++) {
    worst = Math.max(worst, Math.abs(foot.find(primitive, positions, 3 * vertices[i]).distance));
  }
  return worst;
}

function squaresOf(primitive: Primitive, positions: Float64Array, vertices: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < vertices.length; i++) sum += foot.find(primitive, positions, 3 * vertices[i]).distance ** 2;
  return sum;
}

function linearise(primitive: Primitive, positions: Float64Array, vertices: ArrayLike<number>, free: number[]): void {
  cross(second, load(axis, primitive, AXIS), perpendicular(first, axis));
  matrix.fill(0);
  pull.fill(0);
  for (let i = 0; i < vertices.length; i++) {
    const { distance, radial, reach, height, outward, upward } = foot.find(primitive, positions, 3 * vertices[i]);
    const lever = upward * reach - outward * height;
    slopes[0] = -outward * dot(radial, first);
    slopes[1] = -outward * dot(radial, second);
    slopes[2] = -upward;
    slopes[3] = lever * dot(radial, first);
    slopes[4] = lever * dot(radial, second);
    slopes[5] = -outward;
    slopes[6] = isRuled(primitive) ? outward * height - upward * (reach - primitive[RADIUS]) : -primitive[SIDE];
    for (let k = 0; k < free.length; k++) pull[k] -= distance * (row[k] = slopes[free[k]]);
    addOuter(matrix, row, free.length, 1);
  }
}

/** Puts the damped step's result in `trial`. */
function takeStep(primitive: Primitive, free: number[], damping: number): boolean {
  const n = free.length;
  damped.set(matrix);
  for (let k = 0; k < n; k++) damped[(n + 1) * k] = (1 + damping) * matrix[(n + 1) * k] || 1;
  row.set(pull);
  if (!solvePositive(damped, row, n)) return false;
  step.fill(0);
  for (let k = 0; k < n; k++) step[free[k]] = row[k];
  trial.set(primitive);
  addScaled(moved, addScaled(moved, load(moved, primitive, CENTRE), first, step[0]), second, step[1]);
  store(trial, CENTRE, addScaled(moved, moved, axis, step[2]));
  store(trial, AXIS, unit(addScaled(moved, addScaled(moved, axis, first, step[3]), second, step[4])));
  trial[RADIUS] += step[5];
  if (!isRuled(primitive)) trial[TUBE] += step[6];
  else if (step[6] !== 0) {
    const slope = Math.atan2(primitive[UPWARD], primitive[OUTWARD]) + step[6];
    trial[OUTWARD] = Math.cos(slope);
    trial[UPWARD] = Math.sin(slope);
  }
  return true;
}

/** Improves a primitive in place. Returns the greatest distance that is left. */
export function refine(
  primitive: Primitive,
  positions: Float64Array,
  vertices: ArrayLike<number>,
  keepsAxis = false,
): number {
  const free = keepsAxis ? FREEDOMS_OF[primitive[KIND]].filter((k) => k === 2 || k > 4) : FREEDOMS_OF[primitive[KIND]];
  let squares = squaresOf(primitive, positions, vertices);
  let damping = FIRST_DAMPING;
  for (let i = 0; i < MAX_STEPS && squares > 0; i++) {
    linearise(primitive, positions, vertices, free);
    let next = Infinity;
    for (; damping <= MAX_DAMPING; damping *= 30) {
      if (takeStep(primitive, free, damping)) next = squaresOf(trial, positions, vertices);
      if (next <= (1 + 1e-3) * squares) break;
    }
    if (!(next < squares)) break;
    primitive.set(trial);
    if (next > (1 - LEAST_GAIN) * squares) break;
    squares = next;
    damping /= 100;
  }
  return misfitOf(primitive, positions, vertices);
}
