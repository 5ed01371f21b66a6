// Symmetric positive definite n × n systems. Only lower triangles are read, and the zeros outside a band cost little.

/** Overwrites a matrix with its Cholesky factor. Returns false if it is not positive definite, or not finite. */
export function factorise(matrix: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) {
    let first = 0;
    while (first < i && matrix[n * i + first] === 0) first++;
    for (let j = first; j <= i; j++) {
      let sum = matrix[n * i + j];
      for (let k = first; k < j; k++) sum -= matrix[n * i + k] * matrix[n * j + k];
      if (j === i && !(sum > 0 && sum < Infinity)) return false;
      matrix[n * i + j] = j < i ? sum / matrix[n * j + j] : Math.sqrt(sum);
    }
  }
  return true;
}

/** Takes a multiple of `count` numbers of x from as many of `out`. */
export function subtract(
  out: Float64Array,
  at: number,
  factor: number,
  x: Float64Array,
  from: number,
  count: number,
): void {
  if (factor !== 0) for (let j = 0; j < count; j++) out[at + j] -= factor * x[from + j];
}

/** Solves in place for each column of x, which has n rows of `width` numbers. */
export function substitute(factor: Float64Array, x: Float64Array, n: number, width: number): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) subtract(x, width * i, factor[n * i + k], x, width * k, width);
    for (let j = width * i; j < width * (i + 1); j++) x[j] /= factor[n * i + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) subtract(x, width * i, factor[n * k + i], x, width * k, width);
    for (let j = width * i; j < width * (i + 1); j++) x[j] /= factor[n * i + i];
  }
}

/** Overwrites the matrix with its factor, and b with the solution. Returns false, with b untouched, if there is no factor. */
export function solvePositive(matrix: Float64Array, b: Float64Array, n: number): boolean {
  if (!factorise(matrix, n)) return false;
  // This is `substitute` for one column, whose loops would cost a small system more than its sums.
  for (let i = 0; i < n; i++) {
    let sum = b[i];
    for (let k = 0; k < i; k++) sum -= matrix[n * i + k] * b[k];
    b[i] = sum / matrix[n * i + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = b[i];
    for (let k = i + 1; k < n; k++) sum -= matrix[n * k + i] * b[k];
    b[i] = sum / matrix[n * i + i];
  }
  return true;
}

/** Adds `weight` times the outer product of a row with itself to the lower triangle of an n × n matrix. */
export function addOuter(matrix: Float64Array, row: Float64Array, n: number, weight: number): void {
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) matrix[n * i + j] += weight * row[i] * row[j];
}
