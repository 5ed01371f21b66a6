/**
 * Solves A x = b for a symmetric positive definite n × n matrix, of which only the lower triangle is read. The matrix
 * is overwritten with its factor, and b with x. Returns false, with b untouched, if A is not positive definite.
 */
export function solvePositive(matrix: Float64Array, b: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = matrix[n * i + j];
      for (let k = 0; k < j; k++) sum -= matrix[n * i + k] * matrix[n * j + k];
      if (j === i && !(sum > 0)) return false;
      matrix[n * i + j] = j < i ? sum / matrix[n * j + j] : Math.sqrt(sum);
    }
  }
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) b[i] -= matrix[n * i + k] * b[k];
    b[i] /= matrix[n * i + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) b[i] -= matrix[n * k + i] * b[k];
    b[i] /= matrix[n * i + i];
  }
  return true;
}

/** Adds `weight` times the outer product of a row with itself to the lower triangle of an n × n matrix. */
export function addOuter(matrix: Float64Array, row: Float64Array, n: number, weight: number): void {
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) matrix[n * i + j] += weight * row[i] * row[j];
}
