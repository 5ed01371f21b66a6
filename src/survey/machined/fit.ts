// Least squares for a primitive, by the method of Levenberg and Marquardt.
import { solvePositive } from '../../math/cholesky.js';
import { addScaled, cross, load, perpendicular, store, unit, vec3 } from '../../math/vec3.js';
import { AXIS, CENTRE, isRuled, KIND, OUTWARD, PRIMITIVE_STRIDE, RADIUS, SIDE } from './primitive.js';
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
/** And which it has round a known axis. */
const TURNED_FREEDOMS_OF = FREEDOMS_OF.map((free) => free.filter((k) => k === 2 || k > 4));
const MAX_STEPS = 30;
/** On exact data each step gains far more than this share, so a fit that does not has come to its floor. */
const LEAST_GAIN = 0.03;
const SURPRISE = 0.003;
const FIRST_DAMPING = 1e-9;
const MAX_DAMPING = 1;

export const freedomsOf = (primitive: Primitive): number => FREEDOMS_OF[primitive[KIND]].length;

const [axis, first, second, moved] = [vec3(), vec3(), vec3(), vec3()];
/** A row of the sums: the products with each freedom's slope, and then with the distance. */
const ROW = 8;
const [slopes, row, pull, step] = [0, 1, 2, 3].map(() => new Float64Array(ROW));
const [sums, matrix, damped] = [0, 1, 2].map(() => new Float64Array(ROW * ROW));
const trial = new Float64Array(PRIMITIVE_STRIDE);

/** The signed distances of some vertices from a primitive. Most of recognition's time is spent here, so it finds no more. */
export class Distances {
  lowest = NaN;
  highest = NaN;
  squares = NaN;

  /** Of the vertices in a stretch of a list. With any NaN among them, `squares` is NaN. */
  find(
    primitive: Primitive,
    positions: Float64Array,
    vertices: ArrayLike<number>,
    from = 0,
    to = vertices.length,
  ): this {
    // prettier-ignore
    const ax = primitive[AXIS], ay = primitive[AXIS + 1], az = primitive[AXIS + 2], isLine = isRuled(primitive);
    // prettier-ignore
    let lowest = Infinity, highest = -Infinity, squares = 0;
    for (let i = from; i < to; i++) {
      // prettier-ignore
      const at = 3 * vertices[i],
        x = positions[at] - primitive[CENTRE], y = positions[at + 1] - primitive[CENTRE + 1], z = positions[at + 2] - primitive[CENTRE + 2],
        height = x * ax + y * ay + z * az, rx = x - height * ax, ry = y - height * ay, rz = z - height * az,
        across = Math.sqrt(rx * rx + ry * ry + rz * rz) - primitive[RADIUS],
        distance = primitive[SIDE] * (isLine ? primitive[OUTWARD] * across + primitive[UPWARD] * height : Math.sqrt(across * across + height * height) - primitive[TUBE]);
      if (distance < lowest) lowest = distance;
      if (distance > highest) highest = distance;
      squares += distance * distance;
    }
    this.lowest = lowest;
    this.highest = highest;
    this.squares = squares;
    return this;
  }

  get greatest(): number {
    return this.squares >= 0 ? Math.max(0, this.highest, -this.lowest) : NaN;
  }
}

const distances = new Distances();

/** The greatest distance of some vertices from a primitive. */
export const misfitOf = (primitive: Primitive, positions: Float64Array, vertices: ArrayLike<number>): number =>
  distances.find(primitive, positions, vertices).greatest;

/** Finds the normal equations. This is `Foot.find` written out, without the normal. */
function linearise(primitive: Primitive, positions: Float64Array, vertices: ArrayLike<number>, free: number[]): void {
  cross(second, load(axis, primitive, AXIS), perpendicular(first, axis));
  // prettier-ignore
  const n = free.length, ax = axis[0], ay = axis[1], az = axis[2], side = primitive[SIDE], isLine = isRuled(primitive);
  for (let k = 0; k < sums.length; k++) sums[k] = 0;
  for (let i = 0; i < vertices.length; i++) {
    // prettier-ignore
    const at = 3 * vertices[i],
      px = positions[at] - primitive[CENTRE], py = positions[at + 1] - primitive[CENTRE + 1], pz = positions[at + 2] - primitive[CENTRE + 2],
      height = px * ax + py * ay + pz * az, rx = px - height * ax, ry = py - height * ay, rz = pz - height * az,
      reach = Math.sqrt(rx * rx + ry * ry + rz * rz), inverse = reach > 0 ? 1 / reach : 0, across = reach - primitive[RADIUS],
      size = isLine ? 1 : Math.sqrt(across * across + height * height) || 1,
      outward = isLine ? side * primitive[OUTWARD] : (side * across) / size,
      upward = isLine ? side * primitive[UPWARD] : (side * height) / size,
      distance = isLine ? outward * across + upward * height : side * (size - primitive[TUBE]),
      lever = upward * reach - outward * height,
      x = rx * inverse * first[0] + ry * inverse * first[1] + rz * inverse * first[2],
      y = rx * inverse * second[0] + ry * inverse * second[1] + rz * inverse * second[2],
      s0 = (slopes[0] = -outward * x), s1 = (slopes[1] = -outward * y), s2 = (slopes[2] = -upward),
      s3 = (slopes[3] = lever * x), s4 = (slopes[4] = lever * y), s5 = (slopes[5] = -outward),
      s6 = (slopes[6] = isLine ? outward * height - upward * across : -side);
    for (let k = 0; k < n; k++) {
      // The mask shows V8 that the places are in range.
      const freedom = free[k] & FREEDOMS;
      const slope = slopes[freedom];
      const to = ROW * freedom;
      sums[to] += slope * s0;
      sums[to + 1] += slope * s1;
      sums[to + 2] += slope * s2;
      sums[to + FREEDOMS] -= slope * distance;
      if (freedom < 3) continue;
      sums[to + 3] += slope * s3;
      sums[to + 4] += slope * s4;
      sums[to + 5] += slope * s5;
      sums[to + 6] += slope * s6;
    }
  }
  for (let k = 0; k < n; k++) {
    pull[k] = sums[ROW * free[k] + FREEDOMS];
    for (let j = 0; j <= k; j++) matrix[n * k + j] = sums[ROW * free[k] + free[j]];
  }
}

/** Puts the damped step's result in `trial`. */
function takeStep(primitive: Primitive, free: number[], damping: number): boolean {
  const n = free.length;
  for (let k = 0; k < n; k++) for (let j = n * k; j < (n + 1) * k; j++) damped[j] = matrix[j];
  for (let k = 0; k < n; k++) damped[(n + 1) * k] = (1 + damping) * matrix[(n + 1) * k] || 1;
  for (let k = 0; k < n; k++) row[k] = pull[k];
  if (!solvePositive(damped, row, n)) return false;
  for (let k = 0; k < FREEDOMS; k++) step[k] = 0;
  for (let k = 0; k < n; k++) step[free[k]] = row[k];
  for (let k = 0; k <= UPWARD; k++) trial[k] = primitive[k];
  addScaled(moved, addScaled(moved, load(moved, primitive, CENTRE), first, step[0]), second, step[1]);
  store(trial, CENTRE, addScaled(moved, moved, axis, step[2]));
  store(trial, AXIS, unit(addScaled(moved, addScaled(moved, axis, first, step[3]), second, step[4])));
  trial[RADIUS] += step[5];
  if (!isRuled(primitive)) trial[TUBE] += step[6];
  else {
    // The line's normal turns by about that angle.
    const inverse = 1 / Math.sqrt(1 + step[6] * step[6]);
    trial[OUTWARD] = (primitive[OUTWARD] - step[6] * primitive[UPWARD]) * inverse;
    trial[UPWARD] = (primitive[UPWARD] + step[6] * primitive[OUTWARD]) * inverse;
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
  const free = (keepsAxis ? TURNED_FREEDOMS_OF : FREEDOMS_OF)[primitive[KIND]];
  let { squares, greatest } = distances.find(primitive, positions, vertices);
  let damping = FIRST_DAMPING;
  for (let i = 0; i < MAX_STEPS && squares > 0; i++) {
    linearise(primitive, positions, vertices, free);
    let next = Infinity;
    for (; damping <= MAX_DAMPING; damping *= 30) {
      if (takeStep(primitive, free, damping)) next = distances.find(trial, positions, vertices).squares;
      if (next <= (1 + 1e-3) * squares) break;
    }
    if (!(next < squares)) break;
    for (let k = 0; k <= UPWARD; k++) primitive[k] = trial[k];
    greatest = distances.greatest;
    // Where the linear model has foretold the result, a further step has nothing to correct.
    let foretold = squares;
    for (let k = 0; k < free.length; k++) foretold -= pull[k] * row[k];
    if (next > (1 - LEAST_GAIN) * squares || (damping <= FIRST_DAMPING && Math.abs(next - foretold) < SURPRISE * next))
      break;
    squares = next;
    damping /= 100;
  }
  return greatest;
}
