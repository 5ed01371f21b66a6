// Tensor Bernstein coefficients on a box. They live in a shared array, as subdivision makes millions of them.
import { binomial, copyOf, forEachTerm, translate, type Dense } from './dense.js';

/** The number of coefficients along each axis, the last running fastest. An axis with one is held fixed. */
export type Shape = readonly number[];

export const countOf = (shape: Shape): number => shape[0] * shape[1] * shape[2];
const strideOf = (shape: Shape, axis: number): number => (axis === 2 ? 1 : axis === 1 ? shape[2] : shape[1] * shape[2]);

export function shapeOf(f: Dense): Shape {
  const shape = [2, 2, 2];
  forEachTerm(f, (_, ...powers) => powers.forEach((power, k) => (shape[k] = Math.max(shape[k], power + 1))));
  return shape;
}

export function toBernstein(f: Dense, low: number[], high: number[], shape: Shape, c: Float64Array, at: number): void {
  const count = countOf(shape);
  const [dx, dy, dz] = high.map((x, k) => x - low[k]);
  c.fill(0, at, at + count);
  forEachTerm(translate(copyOf(f), low[0], low[1], low[2]), (value, i, j, k) => {
    if (i >= shape[0] || j >= shape[1] || k >= shape[2]) return;
    const weight = binomial(shape[0] - 1, i) * binomial(shape[1] - 1, j) * binomial(shape[2] - 1, k);
    c[at + (i * shape[1] + j) * shape[2] + k] = (value * dx ** i * dy ** j * dz ** k) / weight;
  });
  shape.forEach((n, axis) => {
    const stride = strideOf(shape, axis);
    for (let block = at; block < at + count; block += n * stride) {
      for (let level = 1; level < n; level++) {
        for (let i = block + n * stride - 1; i >= block + level * stride; i--) c[i] += c[i - stride];
      }
    }
  });
}

/** De Casteljau's algorithm: writes the part below `t` to `to`, and leaves the part above in place. */
export function split(c: Float64Array, at: number, shape: Shape, axis: number, t: number, to: number): void {
  const n = shape[axis];
  const stride = strideOf(shape, axis);
  for (let block = 0, count = countOf(shape); block < count; block += n * stride) {
    const start = at + block;
    for (let level = 0; level < n; level++) {
      for (let i = 0; i < stride; i++) c[to + block + level * stride + i] = c[start + i];
      for (let i = start, end = start + (n - 1 - level) * stride; i < end; i++) c[i] += t * (c[i + stride] - c[i]);
    }
  }
}

/** Writes the coefficients of the box's low (0) or high (1) face. */
export function slice(c: Float64Array, at: number, shape: Shape, axis: number, side: number, to: number): void {
  const n = shape[axis];
  const stride = strideOf(shape, axis);
  for (let block = at + side * (n - 1) * stride, end = at + countOf(shape); block < end; block += n * stride) {
    for (let i = 0; i < stride; i++) c[to++] = c[block + i];
  }
}

/** Whether all differences along an axis have one sign, and exceed `noise`. */
export function isMonotone(c: Float64Array, at: number, shape: Shape, axis: number, noise: number): boolean {
  const n = shape[axis];
  if (n === 1) return false;
  const stride = strideOf(shape, axis);
  const sign = Math.sign(c[at + stride] - c[at]);
  for (let block = at, last = at + countOf(shape); block < last; block += n * stride) {
    for (let i = block, end = block + (n - 1) * stride; i < end; i++) {
      if (sign * (c[i + stride] - c[i]) <= noise) return false;
    }
  }
  return true;
}

/** Roots are only seeds, from which Newton's method goes on. */
const ROOT_PRECISION = 1e-5;

/** The root in [0, 1], or the nearer end, of a monotone polynomial with n coefficients. */
export function monotoneRoot(c: Float64Array, at: number, n: number): number {
  const rises = c[at + n - 1] > c[at];
  let t = 0.5;
  for (let step = 0.25; step > ROOT_PRECISION; step /= 2) {
    let value = 0;
    for (let i = 0, weight = 1; i < n; weight *= (t * (n - 1 - i)) / ++i) value = value * (1 - t) + weight * c[at + i];
    t += value > 0 === rises ? -step : step;
  }
  return t;
}
