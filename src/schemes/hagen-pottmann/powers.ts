// Polynomials on a side, by their coefficients of xⁱ (1 − x)ⁿ⁻ⁱ. A product is then a convolution, and a factor of
// x + (1 − x) raises the degree. The coefficients of a curve are vectors, end to end.
import type { Vec3 } from '../../math/vec3.js';

export const curveOfDegree = (degree: number): Float64Array => new Float64Array(3 * degree + 3);

/** The cubic with these values and derivatives at its ends. */
export function hermiteCubic(out: Float64Array, values: Vec3[], derivatives: Vec3[]): void {
  for (let k = 0; k < 3; k++) {
    out[k] = values[0][k];
    out[3 + k] = 3 * values[0][k] + derivatives[0][k];
    out[6 + k] = 3 * values[1][k] - derivatives[1][k];
    out[9 + k] = values[1][k];
  }
}

/** `out` is of one degree less. */
export function differentiate(out: Float64Array, curve: Float64Array): void {
  const degree = out.length / 3;
  for (let i = 0; i < degree; i++) {
    for (let at = 3 * i; at < 3 * i + 3; at++) out[at] = (i + 1) * curve[at + 3] - (degree - i) * curve[at];
  }
}

const factor = new Float64Array(6);

/** Adds to a quintic a curve times the quadratic p₀ (1 − x)² + p₁ x (1 − x) + p₂ x², of degree 3 at most. */
export function addQuadraticTimes(out: Float64Array, p0: number, p1: number, p2: number, curve: Float64Array): void {
  factor[0] = p0;
  factor[1] = p1;
  factor[2] = p2;
  addProduct(out, 2, curve);
}

/** The same with the line from p₀ to p₁, and a curve of degree 4 at most. */
export function addLinearTimes(out: Float64Array, p0: number, p1: number, curve: Float64Array): void {
  factor[0] = p0;
  factor[1] = p1;
  addProduct(out, 1, curve);
}

function addProduct(out: Float64Array, degree: number, curve: Float64Array): void {
  for (; 3 * degree + curve.length < out.length; degree++) {
    factor[degree + 1] = 0;
    for (let i = degree + 1; i > 0; i--) factor[i] += factor[i - 1];
  }
  for (let i = 0; i <= degree; i++) for (let j = 0; j < curve.length; j++) out[3 * i + j] += factor[i] * curve[j];
}
