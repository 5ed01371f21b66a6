/** The value at x of the polynomial whose `degree + 1` coefficients, constant first, start at `offset`. */
export function horner(coefficients: ArrayLike<number>, offset: number, degree: number, x: number): number {
  let value = 0;
  for (let i = degree; i >= 0; i--) value = value * x + coefficients[offset + i];
  return value;
}

/**
 * The places in (low, high) where a polynomial changes sign, in rising order. Each is bracketed between those of the
 * derivative, which are appended to `turns`: a double root is among them.
 */
export function signChanges(coefficients: readonly number[], low: number, high: number, turns?: number[]): number[] {
  const degree = coefficients.length - 1;
  if (degree < 1) return [];
  const slopes = coefficients.slice(1).map((c, i) => c * (i + 1));
  const stops = signChanges(slopes, low, high);
  turns?.push(...stops);
  stops.push(high);
  const roots: number[] = [];
  let start = low;
  for (const stop of stops) {
    const isNegative = horner(coefficients, 0, degree, start) < 0;
    if (isNegative !== horner(coefficients, 0, degree, stop) < 0) {
      let a = start;
      let b = stop;
      for (let middle = (a + b) / 2; a < middle && middle < b; middle = (a + b) / 2) {
        if (horner(coefficients, 0, degree, middle) < 0 === isNegative) a = middle;
        else b = middle;
      }
      roots.push(a);
    }
    start = stop;
  }
  return roots;
}
