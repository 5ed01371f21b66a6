import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Squares } from './squares.js';

/** Keeps the factorisation positive where a coefficient has next to no effect. */
const RIDGE = 1 + 1e-9;

/** A prism's equations with its interior eliminated, so that only its sides are left to solve for. */
export interface Condensed {
  /** The lower triangle, row after row. */
  matrix: Float64Array;
  load: Float64Array;
  /** Each interior unknown is the last number of its row, less the row's product with the sides' unknowns. */
  interior: Float32Array;
}

/** Factorises a symmetric matrix, given its lower triangle. Nothing if it is not positive definite. */
export function factorise(size: number, entry: (i: number, j: number) => number): CholeskyDecomposition | undefined {
  const matrix = new Matrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const value = i === j ? RIDGE * entry(i, j) : entry(i, j);
      if (!Number.isFinite(value)) return undefined;
      matrix.set(i, j, value).set(j, i, value);
    }
  }
  const factors = new CholeskyDecomposition(matrix);
  return factors.isPositiveDefinite() ? factors : undefined;
}

/** The first `outer` unknowns are the sides'. */
export function condense({ size, matrix, load }: Squares, outer: number): Condensed | undefined {
  const inner = size - outer;
  const factors = factorise(inner, (i, j) => matrix[(outer + i) * size + outer + j]);
  if (!factors) return undefined;
  const coupling = new Matrix(inner, outer + 1);
  for (let i = 0; i < inner; i++) {
    for (let j = 0; j < outer; j++) coupling.set(i, j, matrix[(outer + i) * size + j]);
    coupling.set(i, outer, load[outer + i]);
  }
  const solved = Float64Array.from(factors.solve(coupling).to1DArray());
  const condensed = {
    matrix: new Float64Array((outer * (outer + 1)) / 2),
    load: load.slice(0, outer),
    interior: Float32Array.from(solved),
  };
  for (let i = 0, at = 0; i < outer; at += ++i) {
    condensed.matrix.set(matrix.subarray(i * size, i * size + i + 1), at);
    for (let k = 0; k < inner; k++) {
      const link = matrix[(outer + k) * size + i];
      const row = k * (outer + 1);
      for (let j = 0; j <= i; j++) condensed.matrix[at + j] -= link * solved[row + j];
      condensed.load[i] -= link * solved[row + outer];
    }
  }
  return condensed;
}
