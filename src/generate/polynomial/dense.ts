// Polynomials in three variables in the power basis, in floats.

export interface Dense {
  /** No term has a higher total degree. */
  degree: number;
  /** A cube of side degree + 1, in which the power of z runs fastest. */
  coefficients: Float64Array;
}

export const densePolynomial = (degree: number): Dense => ({
  degree,
  coefficients: new Float64Array((degree + 1) ** 3),
});

export const indexOf = ({ degree }: Dense, i: number, j: number, k: number): number =>
  (i * (degree + 1) + j) * (degree + 1) + k;

const strideOf = ({ degree }: Dense, axis: number): number =>
  axis === 2 ? 1 : axis === 1 ? degree + 1 : (degree + 1) * (degree + 1);

export const copyOf = ({ degree, coefficients }: Dense): Dense => ({ degree, coefficients: coefficients.slice() });

/** The same terms, all positive. Its value bounds the rounding error of the original's. */
export const absolute = ({ degree, coefficients }: Dense): Dense => ({
  degree,
  coefficients: coefficients.map(Math.abs),
});

export function forEachTerm(f: Dense, visit: (value: number, i: number, j: number, k: number) => void): void {
  for (let i = 0; i <= f.degree; i++) {
    for (let j = 0; i + j <= f.degree; j++) {
      const row = indexOf(f, i, j, 0);
      for (let k = 0; i + j + k <= f.degree; k++) {
        if (f.coefficients[row + k] !== 0) visit(f.coefficients[row + k], i, j, k);
      }
    }
  }
}

function pascalTriangle(last: number): number[][] {
  const rows = [[1]];
  for (let n = 0; n < last; n++) rows.push([...rows[n].map((value, i) => value + (rows[n][i - 1] ?? 0)), 1]);
  return rows;
}

/** As far as floats hold them exactly, which is over twice the highest degree in use. */
const BINOMIALS = /* @__PURE__ */ pascalTriangle(56);

export const binomial = (n: number, k: number): number => BINOMIALS[n][k];

function taylorShift(c: Float64Array, start: number, stride: number, degree: number, by: number): void {
  for (let low = 0; low < degree; low++) {
    for (let i = degree - 1, at = start + i * stride; i >= low; i--, at -= stride) c[at] += by * c[at + stride];
  }
}

/** Replaces f(p) by f(p + (x, y, z)). */
export function translate(f: Dense, x: number, y: number, z: number): Dense {
  for (let axis = 0; axis < 3; axis++) {
    const by = axis === 0 ? x : axis === 1 ? y : z;
    if (by === 0) continue;
    const along = strideOf(f, axis);
    const first = strideOf(f, (axis + 1) % 3);
    const second = strideOf(f, (axis + 2) % 3);
    for (let j = 0; j < f.degree; j++) {
      for (let k = 0; j + k < f.degree; k++) {
        taylorShift(f.coefficients, j * first + k * second, along, f.degree - j - k, by);
      }
    }
  }
  return f;
}

/** Substitutes a + by · b for the variable a. */
export function shear(f: Dense, a: number, b: number, by: number): void {
  if (by === 0) return;
  const across = strideOf(f, b);
  const along = strideOf(f, a) - across;
  const other = strideOf(f, 3 - a - b);
  for (let m = 1; m <= f.degree; m++) {
    for (let k = 0; m + k <= f.degree; k++) taylorShift(f.coefficients, m * across + k * other, along, m, by);
  }
}

/** At the start of each row of coefficients, its highest power of z, or −1. Most rows of most equations are empty. */
export function rowDegreesOf(f: Dense): Int8Array {
  const degrees = new Int8Array(f.coefficients.length).fill(-1);
  forEachTerm(f, (_, i, j, k) => (degrees[indexOf(f, i, j, 0)] = k));
  return degrees;
}

/** Writes f, fx, fy, fz. */
export function gradientAt(f: Dense, x: number, y: number, z: number, out: Float64Array, rowDegrees?: Int8Array): void {
  const { degree, coefficients } = f;
  // prettier-ignore
  let v = 0, vx = 0, vy = 0, vz = 0;
  for (let i = degree; i >= 0; i--) {
    let p = 0;
    let py = 0;
    let pz = 0;
    for (let j = degree - i; j >= 0; j--) {
      const row = (i * (degree + 1) + j) * (degree + 1);
      let q = 0;
      let qz = 0;
      for (let k = rowDegrees ? rowDegrees[row] : degree - i - j; k >= 0; k--) {
        qz = qz * z + q;
        q = q * z + coefficients[row + k];
      }
      py = py * y + p;
      p = p * y + q;
      pz = pz * y + qz;
    }
    vx = vx * x + v;
    v = v * x + p;
    vy = vy * x + py;
    vz = vz * x + pz;
  }
  out[0] = v;
  out[1] = vx;
  out[2] = vy;
  out[3] = vz;
}

/** Where `jetAt` puts the second derivative by two axes. */
export const HESSIAN = [
  [4, 5, 6],
  [5, 7, 8],
  [6, 8, 9],
] as const;

/** Writes f, fx, fy, fz, fxx, fxy, fxz, fyy, fyz, fzz. */
export function jetAt(f: Dense, x: number, y: number, z: number, out: Float64Array): void {
  const { degree, coefficients } = f;
  out.fill(0);
  for (let i = degree; i >= 0; i--) {
    // prettier-ignore
    let p = 0, py = 0, pz = 0, pyy = 0, pyz = 0, pzz = 0;
    for (let j = degree - i; j >= 0; j--) {
      const row = (i * (degree + 1) + j) * (degree + 1);
      let q = 0;
      let qz = 0;
      let qzz = 0;
      for (let k = degree - i - j; k >= 0; k--) {
        qzz = qzz * z + 2 * qz;
        qz = qz * z + q;
        q = q * z + coefficients[row + k];
      }
      pyy = pyy * y + 2 * py;
      pyz = pyz * y + pz;
      pzz = pzz * y + qzz;
      py = py * y + p;
      pz = pz * y + qz;
      p = p * y + q;
    }
    out[4] = out[4] * x + 2 * out[1];
    out[5] = out[5] * x + out[2];
    out[6] = out[6] * x + out[3];
    out[7] = out[7] * x + pyy;
    out[8] = out[8] * x + pyz;
    out[9] = out[9] * x + pzz;
    out[1] = out[1] * x + out[0];
    out[2] = out[2] * x + py;
    out[3] = out[3] * x + pz;
    out[0] = out[0] * x + p;
  }
}
