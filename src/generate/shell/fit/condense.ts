import { factorise, substitute, subtract } from '../../../math/cholesky.js';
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

/** The factor of the size × size block at `start` of a matrix with rows of `stride`. Nothing if it is not positive definite. */
export function factorOf(matrix: Float64Array, start: number, stride: number, size: number): Float64Array | undefined {
  const factor = new Float64Array(size * size);
  for (let i = 0, at = start; i < size; i++, at += stride) {
    factor.set(matrix.subarray(at, at + i), size * i);
    factor[size * i + i] = RIDGE * matrix[at + i];
  }
  return factorise(factor, size) ? factor : undefined;
}

/** The first `outer` unknowns are the sides'. */
export function condense({ size, matrix, load }: Squares, outer: number): Condensed | undefined {
  const inner = size - outer;
  const factor = factorOf(matrix, outer * size + outer, size, inner);
  if (!factor) return undefined;
  const solved = new Float64Array(inner * (outer + 1));
  for (let i = 0; i < inner; i++) {
    solved.set(matrix.subarray((outer + i) * size, (outer + i) * size + outer), i * (outer + 1));
    solved[i * (outer + 1) + outer] = load[outer + i];
  }
  substitute(factor, solved, inner, outer + 1);
  const condensed = {
    matrix: new Float64Array((outer * (outer + 1)) / 2),
    load: load.slice(0, outer),
    interior: new Float32Array(solved),
  };
  for (let i = 0, at = 0; i < outer; at += ++i) {
    condensed.matrix.set(matrix.subarray(i * size, i * size + i + 1), at);
    for (let k = 0; k < inner; k++) {
      const link = matrix[(outer + k) * size + i];
      const row = k * (outer + 1);
      subtract(condensed.matrix, at, link, solved, row, i + 1);
      condensed.load[i] -= link * solved[row + outer];
    }
  }
  return condensed;
}
