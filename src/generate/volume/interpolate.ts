// The spline through a volume's samples, by the recursive filter of Unser, Aldroubi and Eden, "Fast B-Spline Transforms
// for Continuous Image Representation and Interpolation".
import { PAD, type Grid } from './grid.js';

/** The root of z² + 6z + 1 inside the unit circle. */
const POLE = Math.sqrt(8) - 3;
/** Samples are held to this many times the largest beside the surface, so that a "far" of 1e30 does not ring. */
const HEADROOM = 8;

/** Calls `visit` for runs of lines along an axis that lie side by side in memory: the first voxel, and how many. */
function forEachRun(grid: Grid, axis: number, visit: (start: number, width: number) => void): void {
  const width = grid.steps[axis];
  for (let start = 0; start < grid.coefficients.length; start += width * grid.size[axis]) visit(start, width);
}

/** Continues each line into the padding as a parabola, so that the surface keeps its slope up to the border. */
function extrapolate(grid: Grid, axis: number): void {
  const c = grid.coefficients;
  const count = grid.size[axis];
  const bend = count - 2 * PAD > 2 ? 1 : 0;
  const extend = (at: number, step: number): void => {
    for (let i = 0; i < PAD; i++, at += step) {
      c[at + step] = 2 * c[at] - c[at - step] + bend * (c[at] - 2 * c[at - step] + c[at - 2 * step]);
    }
  };
  const step = grid.steps[axis];
  grid.forEachLine(axis, (start) => {
    extend(start + PAD * step, -step);
    extend(start + (count - 1 - PAD) * step, step);
  });
}

function filter(grid: Grid, axis: number): void {
  const c = grid.coefficients;
  const gain = 1 - POLE;
  forEachRun(grid, axis, (start, step) => {
    const end = start + step * grid.size[axis];
    for (let at = start + step; at < end; at++) c[at] = gain * c[at] + POLE * c[at - step];
    for (let at = end - step - 1; at >= start; at--) c[at] = gain * c[at] + POLE * c[at + step];
  });
}

/** Turns a grid's samples into the coefficients of the spline through them. */
export function interpolate(grid: Grid): void {
  const c = grid.coefficients;
  // The sign that a coefficient must have, or 0 beside the surface.
  const signs = new Int8Array(c.length);
  let largest = 0;
  grid.forEachCrossing((at, axis) => {
    largest = Math.max(largest, Math.abs(c[at]), Math.abs(c[at + grid.steps[axis]]));
  });
  if (largest === 0) return;
  for (let at = 0; at < c.length; at++) c[at] = Math.max(-HEADROOM, Math.min(HEADROOM, c[at] / largest));
  for (let axis = 0; axis < 3; axis++) extrapolate(grid, axis);
  for (let at = 0; at < c.length; at++) signs[at] = c[at] < 0 ? -1 : 1;
  grid.forEachCrossing((at, axis) => (signs[at] = signs[at + grid.steps[axis]] = 0));
  for (let axis = 0; axis < 3; axis++) filter(grid, axis);
  // The filter rings beside a steep edge, which must not make sheets of its own.
  for (let at = 0; at < c.length; at++) if (signs[at] * c[at] < 0) c[at] = -c[at];
}
