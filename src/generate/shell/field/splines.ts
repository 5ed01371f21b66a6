// The spline bases of the correction terms. Only those with no value and no slope on the boundary are listed.
import type { Layout } from './layout.js';

/** Four cubic splines cover a point of a side, and four times four one of a quad. A triangle has fewer. */
export const SIDE_SUPPORT = 4;
export const FACE_SUPPORT = SIDE_SUPPORT * SIDE_SUPPORT;

/** The splines that are not zero at a point, with two derivatives of each. */
export class Basis {
  count = 0;
  readonly indices = new Int32Array(FACE_SUPPORT);
  readonly values = new Float64Array(FACE_SUPPORT);
  /** By a and by b over a face. Along a side, the first and the second derivative. */
  readonly first = new Float64Array(FACE_SUPPORT);
  readonly second = new Float64Array(FACE_SUPPORT);
}

/** Uniform cubic B-splines on [0, 1]. */
export function sideBasis(out: Basis, { cells, knots }: Layout, t: number): Basis {
  const cell = Math.min(Math.floor(cells * t), cells - 1);
  const x = cells * t - cell;
  let count = 0;
  for (let j = Math.max(0, 3 - cell); j < SIDE_SUPPORT && cell + j - 3 < knots; j++, count++) {
    const isOuter = j === 0 || j === 3;
    // The distance from the end of the support, or from its centre.
    const y = j & 1 ? x : 1 - x;
    const sign = j & 1 ? cells : -cells;
    out.indices[count] = cell + j - 3;
    out.values[count] = isOuter ? (y * y * y) / 6 : 2 / 3 + y * y * (y / 2 - 1);
    out.first[count] = sign * (isOuter ? (y * y) / 2 : y * (1.5 * y - 2));
    out.second[count] = cells * cells * (isOuter ? y : 3 * y - 2);
  }
  out.count = count;
  return out;
}

const alongU = new Basis();
const alongV = new Basis();

export function quadBasis(out: Basis, layout: Layout, u: number, v: number): Basis {
  sideBasis(alongU, layout, u);
  sideBasis(alongV, layout, v);
  let count = 0;
  for (let i = 0; i < alongU.count; i++) {
    for (let j = 0; j < alongV.count; j++, count++) {
      out.indices[count] = alongU.indices[i] * layout.knots + alongV.indices[j];
      out.values[count] = alongU.values[i] * alongV.values[j];
      out.first[count] = alongU.first[i] * alongV.values[j];
      out.second[count] = alongU.values[i] * alongV.first[j];
    }
  }
  out.count = count;
  return out;
}

/** From a cell of the triangular grid to the 13 whose splines cover it. Those that sum to −1 point the other way. */
// prettier-ignore
const STEPS = Int8Array.of(
  0, 0, 0,  1, -1, 0,  -1, 1, 0,  0, 1, -1,  0, -1, 1,  1, 0, -1,  -1, 0, 1,
  -1, 0, 0,  0, -1, 0,  0, 0, -1,  1, -1, -1,  -1, 1, -1,  -1, -1, 1,
);
const TRIANGLE_SUPPORT = 13;
/** The first so many of them point the same way as the cell. */
const ALIKE = 7;
const NET_SIZE = 10;
/** The exponents of the cubic Bernstein polynomials, in the order that `triangleBasis` reads. */
const CUBIC = Int8Array.of(3, 0, 0, 0, 3, 0, 0, 0, 3, 2, 1, 0, 1, 2, 0, 0, 2, 1, 0, 1, 2, 1, 0, 2, 2, 0, 1, 1, 1, 1);

/** Sabin's Bézier net is a hexagonal pyramid, 1/2 high, over the centre of its cell. */
const NETS = /* @__PURE__ */ Float64Array.from({ length: TRIANGLE_SUPPORT * NET_SIZE }, (_, at) => {
  const spline = Math.floor(at / NET_SIZE);
  const offset = (k: number): number =>
    Math.abs(CUBIC[3 * (at % NET_SIZE) + k] - 3 * STEPS[3 * spline + k] - (spline < ALIKE ? 1 : 2));
  return Math.max(0, 3 - Math.max(offset(0), offset(1), offset(2))) / 6;
});

/** Sabin's C1 cubic splines. Those on upright cells fill one half of a square table, and the others the rest. */
export function triangleBasis(out: Basis, { cells, knots }: Layout, a: number, b: number): Basis {
  const j = Math.floor(cells * a);
  const k = Math.floor(cells * b);
  const isUpright = cells * a - j + (cells * b - k) <= 1;
  const sign = isUpright ? 1 : -1;
  const i = cells - j - k - (isUpright ? 1 : 2);
  const y = isUpright ? cells * a - j : j + 1 - cells * a;
  const z = isUpright ? cells * b - k : k + 1 - cells * b;
  const x = 1 - y - z;
  let count = 0;
  for (let spline = 0; spline < TRIANGLE_SUPPORT; spline++) {
    const row = j - 1 + sign * STEPS[3 * spline + 1];
    const column = k - 1 + sign * STEPS[3 * spline + 2];
    if (row < 0 || column < 0 || i - 1 + sign * STEPS[3 * spline] < 0) continue;
    const c = NET_SIZE * spline;
    // Two steps of de Casteljau's algorithm.
    const px =
      x * (x * NETS[c] + 2 * (y * NETS[c + 3] + z * NETS[c + 8])) +
      y * (y * NETS[c + 4] + 2 * z * NETS[c + 9]) +
      z * z * NETS[c + 7];
    const py =
      x * (x * NETS[c + 3] + 2 * (y * NETS[c + 4] + z * NETS[c + 9])) +
      y * (y * NETS[c + 1] + 2 * z * NETS[c + 5]) +
      z * z * NETS[c + 6];
    const pz =
      x * (x * NETS[c + 8] + 2 * (y * NETS[c + 9] + z * NETS[c + 7])) +
      y * (y * NETS[c + 5] + 2 * z * NETS[c + 6]) +
      z * z * NETS[c + 2];
    const index = row * knots + column;
    out.indices[count] = isUpright === spline < ALIKE ? index : knots * knots - 1 - index;
    out.values[count] = x * px + y * py + z * pz;
    out.first[count] = 3 * sign * cells * (py - px);
    out.second[count++] = 3 * sign * cells * (pz - px);
  }
  out.count = count;
  return out;
}
