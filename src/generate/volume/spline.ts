// Uniform triquadratic B-splines, which are C¹. Coefficient i of an axis stands at i, and piece i runs from i − ½ to i + ½.

/** Where a spline's coefficients lie in their array: x runs fastest. */
export interface Lattice {
  coefficients: Float32Array;
  /** The step from one row, and from one layer, to the next. */
  row: number;
  layer: number;
}

/** Writes the value and the gradient of the piece whose middle coefficient is at `at`, at (u, v, w) from its centre. */
export function evaluate(lattice: Lattice, at: number, u: number, v: number, w: number, out: Float64Array): void {
  const { coefficients: c, row, layer } = lattice;
  const u0 = 0.5 * (0.5 - u) * (0.5 - u);
  const u2 = u0 + u;
  const v0 = 0.5 * (0.5 - v) * (0.5 - v);
  const v2 = v0 + v;
  // prettier-ignore
  let f = 0, fx = 0, fy = 0, fz = 0;
  for (let k = -1; k <= 1; k++) {
    // prettier-ignore
    let g = 0, gx = 0, gy = 0;
    for (let j = -1; j <= 1; j++) {
      const i = at + k * layer + j * row;
      const before = c[i - 1] - c[i];
      const after = c[i + 1] - c[i];
      const value = c[i] + u0 * before + u2 * after;
      const weight = j < 0 ? v0 : j > 0 ? v2 : 1 - v0 - v2;
      g += weight * value;
      gx += weight * ((u - 0.5) * before + (u + 0.5) * after);
      gy += (j === 0 ? -2 * v : v + 0.5 * j) * value;
    }
    const slope = k === 0 ? -2 * w : w + 0.5 * k;
    const weight = k === 0 ? 0.75 - w * w : 0.5 * slope * slope;
    f += weight * g;
    fx += weight * gx;
    fy += weight * gy;
    fz += slope * g;
  }
  out[0] = f;
  out[1] = fx;
  out[2] = fy;
  out[3] = fz;
}

const basis = (offset: number, t: number): number => (offset === 0 ? 0.75 - t * t : 0.5 * (t + 0.5 * offset) ** 2);

/** Writes the weights of a piece's 27 coefficients at (u, v, w) from its centre, with x fastest. */
export function weigh(u: number, v: number, w: number, out: Float32Array, at = 0): void {
  const u0 = basis(-1, u);
  for (let k = -1; k <= 1; k++) {
    for (let j = -1; j <= 1; j++) {
      const weight = basis(k, w) * basis(j, v);
      out[at++] = weight * u0;
      out[at++] = weight * (0.75 - u * u);
      out[at++] = weight * (u0 + u);
    }
  }
}
