import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import { factorise, substitute } from '../../src/math/cholesky.js';
import { seededRandom } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';

const SIZE = 12;

it.each([0, 1, 4, SIZE])('solves a system with %i numbers beside the diagonal as LU does', (band) => {
  const random = seededRandom(band + 1);
  const root = Matrix.rand(SIZE, SIZE, { random }).apply(function (i, j) {
    if (j > i || j < i - band) this.set(i, j, 0);
  });
  const matrix = root.mmul(root.transpose()).add(Matrix.eye(SIZE));
  const columns = Matrix.rand(SIZE, 3, { random });
  const [factor, x] = [matrix, columns].map((values) => Float64Array.from(values.to1DArray()));
  expect(factorise(factor, SIZE)).toBe(true);
  substitute(factor, x, SIZE, 3);
  expect(maxOf(solve(matrix, columns).to1DArray(), (value, i) => Math.abs(value - x[i]))).toBeLessThan(1e-13);
});

it.each([
  [1, 2, 1],
  [0, 0, 1],
  [1, NaN, 1],
  [1, 0, Infinity],
])('finds no factor for the lower triangle %f, %f, %f', (a, b, c) => {
  expect(factorise(Float64Array.of(a, 0, b, c), 2)).toBe(false);
});
