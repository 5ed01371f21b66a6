// What the control net of a triquadratic spline says about it over a box.
import type { Lattice } from './spline.js';

/** The most pieces along an axis that a box may touch. */
export const MAX_PIECES = 6;
/** Boxes are widened to multiples of this share of a piece, so that no two control points nearly coincide. */
const GRAIN = 1 / 256;
const SIDE = MAX_PIECES + 2;
const STEPS = [1, SIDE, SIDE * SIDE];

const net = new Float64Array(SIDE ** 3);
const counts = new Int32Array(3);
/** The places of the control points along each axis. */
const places = [0, 1, 2].map(() => new Float64Array(SIDE));

/** The blossom at (s, t) of the piece round the control point at `at`. */
function blossom(at: number, step: number, s: number, t: number): number {
  const middle = net[at];
  return (
    middle +
    0.5 * ((0.5 - s) * (0.5 - t) * (net[at - step] - middle) + (0.5 + s) * (0.5 + t) * (net[at + step] - middle))
  );
}

/** Inserts double knots along an axis: at `from` in the first piece and at `to` in the last, each from its centre. */
function restrict(axis: number, from: number, to: number): void {
  const [step, across, down] = [STEPS[axis], STEPS[(axis + 1) % 3], STEPS[(axis + 2) % 3]];
  const last = counts[axis] - 1;
  const [firstEnd, lastStart] = last === 2 ? [to, from] : [0.5, -0.5];
  for (let j = 0; j < counts[(axis + 2) % 3]; j++) {
    for (let i = 0; i < counts[(axis + 1) % 3]; i++) {
      const first = i * across + j * down + step;
      const final = first + (last - 2) * step;
      const a = blossom(first, step, from, from);
      const b = blossom(first, step, from, firstEnd);
      const c = blossom(final, step, lastStart, to);
      net[final + step] = blossom(final, step, to, to);
      net[final] = c;
      net[first] = b;
      net[first - step] = a;
    }
  }
  const place = places[axis];
  for (let i = 0; i <= last; i++) place[i] = i;
  place[0] = 1 + from;
  place[1] = 1 + (from + firstEnd) / 2;
  place[last - 1] = last - 1 + (lastStart + to) / 2;
  place[last] = last - 1 + to;
}

/** Widens the slopes by those of the four edges along an axis of the net's cell that starts at `at`. */
function widen(slopes: Float64Array, axis: number, at: number, perLength: number): void {
  const step = STEPS[axis];
  for (let edge = 0; edge < 4; edge++) {
    const start = at + (edge & 1) * STEPS[(axis + 1) % 3] + (edge >> 1) * STEPS[(axis + 2) % 3];
    const slope = (net[start + step] - net[start]) * perLength;
    if (slope < slopes[2 * axis]) slopes[2 * axis] = slope;
    if (slope > slopes[2 * axis + 1]) slopes[2 * axis + 1] = slope;
  }
}

const insideCount = (at: number): number =>
  +(net[at] < 0) + +(net[at + 1] < 0) + +(net[at + SIDE] < 0) + +(net[at + SIDE + 1] < 0);

const ends = new Float64Array(6);

/**
 * Whether the spline may be zero in a box, given as its least and then its greatest corner, counted from the coefficient
 * at `origin`. Where the control net changes sign, `slopes` is widened to the least and most of its slope along each
 * axis, times `scales`. The slopes far from the surface are left out, since fields of data flatten there.
 */
export function mayVanish(
  { coefficients, row, layer }: Lattice,
  origin: number,
  box: Float64Array,
  scales: ArrayLike<number>,
  slopes: Float64Array,
): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const from = Math.floor(box[axis] / GRAIN) * GRAIN;
    const to = Math.max(from + GRAIN, Math.ceil(box[3 + axis] / GRAIN) * GRAIN);
    const [first, last] = [Math.round(from), Math.ceil(to - 0.5)];
    counts[axis] = last - first + 3;
    ends[axis] = from - first;
    ends[3 + axis] = to - last;
    origin += (first - 1) * (axis === 0 ? 1 : axis === 1 ? row : layer);
  }
  let inside = 0;
  for (let k = 0; k < counts[2]; k++) {
    for (let j = 0; j < counts[1]; j++) {
      const [from, to] = [origin + k * layer + j * row, SIDE * (j + SIDE * k)];
      for (let i = 0; i < counts[0]; i++) inside += +((net[to + i] = coefficients[from + i]) < 0);
    }
  }
  if (inside === 0 || inside === counts[0] * counts[1] * counts[2]) return false;
  for (let axis = 0; axis < 3; axis++) restrict(axis, ends[axis], ends[3 + axis]);
  let isCrossed = false;
  for (let k = 0; k < counts[2] - 1; k++) {
    for (let j = 0; j < counts[1] - 1; j++) {
      for (let i = 0, at = SIDE * (j + SIDE * k); i < counts[0] - 1; i++, at++) {
        if ((insideCount(at) + insideCount(at + STEPS[2])) % 8 === 0) continue;
        isCrossed = true;
        widen(slopes, 0, at, scales[0] / (places[0][i + 1] - places[0][i]));
        widen(slopes, 1, at, scales[1] / (places[1][j + 1] - places[1][j]));
        widen(slopes, 2, at, scales[2] / (places[2][k + 1] - places[2][k]));
      }
    }
  }
  return isCrossed;
}

/** Makes each range of slopes empty, for `mayVanish` to widen. */
export function clearSlopes(slopes: Float64Array): void {
  for (let i = 0; i < 6; i++) slopes[i] = i % 2 === 0 ? Infinity : -Infinity;
}
