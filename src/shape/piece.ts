// One tetrahedron's piece of the field, at any point of it. The kernel has the same terms along a ray; see
// patch/a-patch/schema.ts and schemes/a-patch/wedge.ts for what they are.
import { aPatchSchema, shoulderOffset, wedgeOffset } from '../patch/a-patch/schema.js';
import type { Tetrahedron } from './hull.js';

const { K10, G00, FREE_WEIGHT, DELTAS, LEANS, HEIGHTS } = aPatchSchema.offsets;

/** A value and its partial derivatives. */
type Jet = number[];

/** In barycentric coordinates. A point on a tetrahedron's wall is in it. */
const SLACK = 1e-9;

/** Over (u, v, z): the terms that the whole face shares. */
function shared(record: Float64Array, slot: number, isPolynomial: boolean, u: number, v: number, z: number): Jet {
  const [k10, k01, k20, k11, k02, k30, k21, k12, k03] = record.subarray(K10);
  const [g00, g10, g01, g20, g11, g02] = record.subarray(G00);
  const [s0, su, sv, sz] = isPolynomial ? record.subarray(shoulderOffset(slot)) : [record[FREE_WEIGHT], 0, 0, 0];
  const cubic = u * (k10 + u * (k20 + u * k30 + v * k21) + v * k11) + v * (k01 + v * (k02 + v * k03 + u * k12));
  const g = g00 + u * (g10 + u * g20 + v * g11) + v * (g01 + v * g02);
  const s = s0 + u * su + v * sv;
  return [
    cubic + z * (g + z * (s + z * sz)),
    k10 + u * (2 * k20 + 3 * k30 * u + 2 * k21 * v) + v * (k11 + k12 * v) + z * (g10 + 2 * g20 * u + g11 * v + z * su),
    k01 + v * (2 * k02 + 3 * k03 * v + 2 * k12 * u) + u * (k11 + k21 * u) + z * (g01 + g11 * u + 2 * g02 * v + z * sv),
    g + z * (2 * s + 3 * z * sz),
  ];
}

/** Over (a, b, r): the Clough-Tocher term. */
function split([own, after, before]: number[], a: number, b: number, r: number): Jet {
  const mix = (after * a + before * b) / 3;
  const product = 2 * own * a * b;
  return [
    r * (product - r * mix),
    r * (2 * own * b - (r * after) / 3),
    r * (2 * own * a - (r * before) / 3),
    product - 2 * r * mix,
  ];
}

/** Over (a, b, r): the rational centre term. */
function rational([own, after, before]: number[], a: number, b: number, r: number): Jet {
  const [x, y, z] = [a + r / 3, b + r / 3, r / 3];
  const inverse = 1 / (x * y + (x + y) * z + 1e-30);
  const centre = (own * x * y + (after * y + before * x) * z) * inverse;
  const rate = x * y * z * inverse;
  const byX = 6 * (centre * y * z + rate * ((own - centre) * y + (before - centre) * z));
  const byY = 6 * (centre * x * z + rate * ((own - centre) * x + (after - centre) * z));
  const byZ = 6 * (centre * x * y + rate * ((after - centre) * y + (before - centre) * x));
  return [6 * centre * x * y * z, byX, byY, (byX + byY + byZ) / 3];
}

/** Over (a, b, r, t): what an edge tetrahedron adds, or undefined outside it. */
function wedge(record: Float64Array, slot: number, k: number, [a, b, r, t]: number[]): Jet | undefined {
  const [lu, lv] = record.subarray(LEANS + 2 * k, LEANS + 2 * k + 2).map((x) => x * record[HEIGHTS + slot]);
  const lean = [-lu - lv, lu, lv];
  const tipR = 3 * lean[(k + 2) % 3] - 1;
  const tipA = 0.5 + lean[k] - lean[(k + 2) % 3];
  const tipB = -tipA - tipR;
  const y = (r - t) / tipR;
  const [A, B] = [a - y * tipA, b - y * tipB];
  if (!(Math.min(A, B, y, t - y) >= -SLACK)) return;
  const [gammaA, gammaB, gammaT, gammaY, betaA, betaB] = record.subarray(wedgeOffset(slot, k));
  const reach = t > 0 ? Math.min(1, Math.max(0, y / t)) : 0;
  const beta = betaA * A + betaB * B;
  const linear = gammaA * A + gammaB * B + gammaT * (t - y) + gammaY * y + (1 - reach) * beta;
  const byA = y * y * (gammaA + (1 - reach) * betaA);
  const byB = y * y * (gammaB + (1 - reach) * betaB);
  const byR = (y * (2 * linear + y * (gammaY - gammaT) - reach * beta) - byA * tipA - byB * tipB) / tipR;
  return [y * y * linear, byA, byB, byR, y * (y * gammaT + reach * reach * beta) - byR];
}

/** F and its derivatives by u, v and z, or undefined if the point is outside the tetrahedron. */
export function pieceAt(
  record: Float64Array,
  { slot, edge, isWedge }: Tetrahedron,
  isPolynomial: boolean,
  [u, v, z]: number[],
): Jet | undefined {
  const h = record[HEIGHTS + slot];
  const w = [1 - u - v, u, v];
  // In the third of edge k, a and b belong to its ends and r to the centroid.
  const k = edge < 0 ? (w.indexOf(Math.min(...w)) + 1) % 3 : edge;
  const far = w[(k + 2) % 3];
  const [a, b, r, t] = [w[k] - far, w[(k + 1) % 3] - far, 3 * far, z / h];
  const deltas = [0, 1, 2].map((i) => record[DELTAS + ((k + i) % 3)]);

  let extra: Jet | undefined = [0, 0, 0, 0, 0];
  if (isWedge) extra = wedge(record, slot, k, [a, b, r, t]);
  else if (!(Math.min(a, b, r - t, t) >= -SLACK)) return;
  else if (edge < 0 && !isPolynomial) {
    const onBase = [Math.max(0, a), Math.max(0, b), Math.max(0, r - t)] as const;
    const traded = split(deltas, ...onBase);
    extra = rational(deltas, ...onBase).map((x, i) => x - traded[i]);
    extra.push(-extra[3]);
  }
  if (!extra) return;

  const [value, byA, byB, byR] = split(deltas, a, b, r).map((x, i) => x + extra[i]);
  const byCorner = (i: number): number => [byA, byB, 3 * byR - byA - byB][(i + 3 - k) % 3];
  const own = [value, byCorner(1) - byCorner(0), byCorner(2) - byCorner(0), extra[4] / h];
  return shared(record, slot, isPolynomial, u, v, z).map((x, i) => x + own[i]);
}
