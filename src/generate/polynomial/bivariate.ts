// Polynomials in two variables, and their Bernstein coefficients on a triangle.
import { binomial } from './dense.js';

export interface Bivariate {
  degree: number;
  /** That of aⁱ bʲ is at i (degree + 1) + j. */
  coefficients: Float64Array;
}

export const bivariate = (degree: number): Bivariate => ({ degree, coefficients: new Float64Array((degree + 1) ** 2) });

/** constant + byA · a + byB · b */
export const linear = (constant: number, byA: number, byB: number): Bivariate => ({
  degree: 1,
  coefficients: Float64Array.of(constant, byB, byA, 0),
});

const ONE: Bivariate = { degree: 0, coefficients: Float64Array.of(1) };

export function forEachPower(
  { degree, coefficients }: Bivariate,
  visit: (c: number, i: number, j: number) => void,
): void {
  for (let i = 0; i <= degree; i++)
    for (let j = 0; i + j <= degree; j++) visit(coefficients[i * (degree + 1) + j], i, j);
}

/** Adds `scale` times f to `sum`, whose degree is no lower. */
function addTo(sum: Bivariate, f: Bivariate, scale: number, offset = 0): Bivariate {
  for (let i = 0; i <= f.degree; i++) {
    for (let j = 0; i + j <= f.degree; j++) {
      sum.coefficients[offset + i * (sum.degree + 1) + j] += scale * f.coefficients[i * (f.degree + 1) + j];
    }
  }
  return sum;
}

function multiply(f: Bivariate, short: Bivariate): Bivariate {
  const result = bivariate(f.degree + short.degree);
  forEachPower(short, (c, i, j) => c !== 0 && addTo(result, f, c, i * (result.degree + 1) + j));
  return result;
}

/** f made homogeneous by a third variable, with three polynomials of one degree put for the variables. */
export function compose(f: Bivariate, s: Bivariate, t: Bivariate, w = linear(1, 0, 0)): Bivariate {
  const n = f.degree;
  const powers = [ONE];
  for (let k = 0; k < n; k++) powers.push(multiply(powers[k], w));
  let outer: Bivariate | undefined;
  for (let i = n; i >= 0; i--) {
    let inner = addTo(bivariate(0), ONE, f.coefficients[i * (n + 1) + n - i]);
    for (let j = n - i - 1; j >= 0; j--)
      inner = addTo(multiply(inner, t), powers[n - i - j], f.coefficients[i * (n + 1) + j]);
    outer = outer ? addTo(multiply(outer, s), inner, 1) : inner;
  }
  return outer ?? f;
}

export function partial(f: Bivariate, axis: 0 | 1): Bivariate {
  const result = bivariate(Math.max(0, f.degree - 1));
  forEachPower(f, (c, i, j) => {
    if ((axis === 0 ? i : j) > 0) result.coefficients[(i - 1 + axis) * f.degree + j - axis] = c * (axis === 0 ? i : j);
  });
  return result;
}

/** Writes f and its derivatives by a and by b. */
export function slopesAt({ degree, coefficients }: Bivariate, a: number, b: number, out: Float64Array, at = 0): void {
  let value = 0;
  let byA = 0;
  let byB = 0;
  for (let i = degree; i >= 0; i--) {
    let row = 0;
    let rowByB = 0;
    for (let j = degree - i; j >= 0; j--) {
      rowByB = rowByB * b + row;
      row = row * b + coefficients[i * (degree + 1) + j];
    }
    byA = byA * a + value;
    value = value * a + row;
    byB = byB * a + rowByB;
  }
  out[at] = value;
  out[at + 1] = byA;
  out[at + 2] = byB;
}

/** Bernstein coefficients of four polynomials on a triangle, four numbers to a control point. */
export interface Net {
  degree: number;
  values: number[];
  /** The rounding error of each polynomial's coefficients. */
  noise: number[];
}

/** Where a net keeps the control point with i steps towards the second corner and j towards the third. */
const controlAt = (n: number, i: number, j: number): number => 4 * (i * (n + 1) - (i * (i - 1)) / 2 + j);

/** The same, with i steps towards the corner after `corner` and j towards the one after that. */
export function controlFrom(n: number, corner: number, i: number, j: number): number {
  return corner === 0 ? controlAt(n, i, j) : corner === 1 ? controlAt(n, n - i - j, i) : controlAt(n, j, n - i - j);
}

/** The rounding error of a net's coefficients, as a share of the sum of the terms' sizes. */
const ROUNDING = 1e-14;

/** The net of four polynomials of one degree on the triangle with corners (a, b). */
export function netOn(polynomials: readonly Bivariate[], [p, q, r]: readonly (readonly number[])[]): Net {
  const n = polynomials[0].degree;
  const values = new Array<number>(controlAt(n, n, 0) + 4).fill(0);
  polynomials.forEach((f, k) => {
    // With the first corner's weight held at 1, the other two weights are the variables.
    const form = compose(f, linear(p[0], q[0], r[0]), linear(p[1], q[1], r[1]), linear(1, 1, 1));
    forEachPower(form, (c, i, j) => (values[controlAt(n, i, j) + k] = c / (binomial(n, i) * binomial(n - i, j))));
  });
  const [a, b] = [0, 1].map((k) => Math.max(Math.abs(p[k]), Math.abs(q[k]), Math.abs(r[k])));
  const noise = polynomials.map((f) => {
    let size = 0;
    forEachPower(f, (c, i, j) => (size += Math.abs(c) * a ** i * b ** j));
    return ROUNDING * size;
  });
  return { degree: n, values, noise };
}

/** The nets left when the middle of the edge opposite `corner` replaces the next corner, and the one after. */
export function halveNet({ degree: n, values, noise }: Net, corner: number): [Net, Net] {
  const [first, second] = [values.slice(), values.slice()];
  for (let row = 1; row <= n; row++) {
    for (let level = 1; level <= row; level++) {
      for (let i = row; i >= level; i--) {
        const [here, next] = [controlFrom(n, corner, i, row - i), controlFrom(n, corner, i - 1, row - i + 1)];
        const [there, after] = [controlFrom(n, corner, row - i, i), controlFrom(n, corner, row - i + 1, i - 1)];
        for (let k = 0; k < 4; k++) {
          first[here + k] = (first[here + k] + first[next + k]) / 2;
          second[there + k] = (second[there + k] + second[after + k]) / 2;
        }
      }
    }
  }
  return [
    { degree: n, values: first, noise },
    { degree: n, values: second, noise },
  ];
}

/** The sign of polynomial k plus `weight` times the last, if all its coefficients share it; otherwise 0. */
export function signOfNet({ values, noise }: Net, k: number, weight = 0, margin = 0): number {
  const sign = Math.sign(values[k] + weight * values[3]);
  const least = noise[k] + Math.abs(weight) * noise[3];
  for (let at = 0; at < values.length; at += 4) {
    if (sign * (values[at + k] + weight * values[at + 3]) <= least + margin * Math.abs(values[at + 3])) return 0;
  }
  return sign;
}
