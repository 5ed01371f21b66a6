// The short cut of shaders/kernels/a-patch-inside.wgsl, which explains it, for a few samples at a time. It follows `aim`.
import { sides, ts, us, vs } from './rays.js';
import { aPatchSchema } from './schema.js';

const { K10, K01, K20, K11, K02, K30, K21, K12, K03, G00, G10, G01, G20, G11, G02 } = aPatchSchema.offsets;
const { CORNER_1, CORNER_2, AXIS, FREE_WEIGHT, DELTAS, HEIGHTS } = aPatchSchema.offsets;

// As in kernel.ts.
const LAST_STEP = 1e-6;
const NEAR_AIM = 0.25;

/** What `loadInside` finds, about the centroid. */
const inside = /* @__PURE__ */ new Float64Array(30);
/** The field, its gradient and Hessian; the same for ∂F/∂z; the gradients of u, v and z; and each third's cubic form. */
const VALUE = 0;
const GRADIENT = 1;
const HESSIAN = 3;
const RISE = 6;
const DUAL = 9;
const CUBES = 18;

/** Comes before any `shootInside` on a record. */
export function loadInside(isRational: boolean, record: Float64Array): void {
  // prettier-ignore
  const k10 = record[K10], k01 = record[K01], k20 = record[K20], k11 = record[K11], k02 = record[K02],
    k30 = record[K30], k21 = record[K21], k12 = record[K12], k03 = record[K03],
    g10 = record[G10], g01 = record[G01], g20 = record[G20], g11 = record[G11], g02 = record[G02],
    d0 = 6 * record[DELTAS], d1 = 6 * record[DELTAS + 1], d2 = 6 * record[DELTAS + 2];
  inside[VALUE] = (1 / 3) * (k10 + k01) + (1 / 9) * (k20 + k11 + k02) + (1 / 27) * (k30 + k21 + k12 + k03);
  inside[GRADIENT] = k10 + (1 / 3) * (2 * k20 + k11 + k30) + (1 / 9) * (2 * k21 + k12 + 0.5 * (d1 - d2));
  inside[GRADIENT + 1] = k01 + (1 / 3) * (2 * k02 + k11 + k03) + (1 / 9) * (2 * k12 + k21 + 0.5 * (d1 - d0));
  inside[HESSIAN] = 2 * (k20 + k30) + (2 / 3) * (k21 - d0);
  inside[HESSIAN + 1] = k11 + (2 / 3) * (k21 + k12 + d1);
  inside[HESSIAN + 2] = 2 * (k02 + k03) + (2 / 3) * (k12 - d2);
  inside[RISE] = record[G00] + (1 / 3) * (g10 + g01) + (1 / 9) * (g20 + g11 + g02);
  inside[RISE + 1] = g10 + (1 / 3) * (2 * g20 + g11);
  inside[RISE + 2] = g01 + (1 / 3) * (2 * g02 + g11);
  storeCross(DUAL, record, CORNER_2, AXIS);
  storeCross(DUAL + 3, record, AXIS, CORNER_1);
  storeCross(DUAL + 6, record, CORNER_1, CORNER_2);
  if (isRational) return storeCubes(0, k30, k21, k12, k03);
  storeCubes(0, k30, k21 - d0, k12 + d1 - 0.5 * d0, k03 + 1.5 * d0 + 0.5 * d1);
  storeCubes(1, k30 - 1.5 * d1 - 0.5 * d2, k21 - 5 * d1 - 0.5 * d2, k12 - 5 * d1 - 0.5 * d0, k03 - 1.5 * d1 - 0.5 * d0);
  storeCubes(2, k30 + 1.5 * d2 + 0.5 * d1, k21 + d1 - 0.5 * d2, k12 - d2, k03);
}

function storeCross(at: number, record: Float64Array, a: number, b: number): void {
  inside[at] = record[a + 1] * record[b + 2] - record[a + 2] * record[b + 1];
  inside[at + 1] = record[a + 2] * record[b] - record[a] * record[b + 2];
  inside[at + 2] = record[a] * record[b + 1] - record[a + 1] * record[b];
}

function storeCubes(third: number, k30: number, k21: number, k12: number, k03: number): void {
  inside[CUBES + 4 * third] = k30;
  inside[CUBES + 4 * third + 1] = k21;
  inside[CUBES + 4 * third + 2] = k12;
  inside[CUBES + 4 * third + 3] = k03;
}

/** Writes the sample of aim i, and returns whether it holds. If not, the kernel must find it. */
export function shootInside(
  isRational: boolean,
  record: Float64Array,
  i: number,
  out: Float64Array,
  at: number,
): boolean {
  // prettier-ignore
  const start = ts[i], h = record[HEIGHTS + sides[i]], stretch = 1 / (1 - start),
    x = (us[i] - 1 / 3) * stretch, y = (vs[i] - 1 / 3) * stretch, a = 1 / 3 - x - y, b = 1 / 3 + x, c = 1 / 3 + y;
  if (!(a >= 0 && b >= 0 && c >= 0)) return false;

  // The gradients at the foot of the parts of each degree.
  // prettier-ignore
  const first = +(c <= b) & +(c <= a), cubes = isRational ? CUBES : CUBES + 4 * (1 - first) * (2 - +(a <= b)),
    f2x = inside[HESSIAN] * x + inside[HESSIAN + 1] * y, f2y = inside[HESSIAN + 1] * x + inside[HESSIAN + 2] * y,
    g2x = 2 * record[G20] * x + record[G11] * y, g2y = record[G11] * x + 2 * record[G02] * y;
  let f3x = x * (3 * inside[cubes] * x + 2 * inside[cubes + 1] * y) + inside[cubes + 2] * y * y;
  let f3y = y * (3 * inside[cubes + 3] * y + 2 * inside[cubes + 2] * x) + inside[cubes + 1] * x * x;
  let thriceC3 = x * f3x + y * f3y;
  let fading = 0;
  if (isRational) {
    // prettier-ignore
    const d0 = 6 * record[DELTAS], d1 = 6 * record[DELTAS + 1], d2 = 6 * record[DELTAS + 2],
      ab = a * b, bc = b * c, ca = c * a, inverse = 1 / (ab + bc + ca), product = ab * c, rate = product * inverse,
      centre = (d0 * ab + d1 * bc + d2 * ca) * inverse, e0 = d0 - centre, e1 = d1 - centre, e2 = d2 - centre,
      byA = centre * bc + rate * (e0 * b + e2 * c),
      s1x = (1 / 18) * (d1 - d2), s1y = (1 / 18) * (d1 - d0), s2x = (2 / 3) * (d1 * y - d0 * x), s2y = (2 / 3) * (d1 * x - d2 * y);
    thriceC3 += 3 * (centre * product - x * (s1x + 0.5 * s2x) - y * (s1y + 0.5 * s2y));
    f3x += centre * ca + rate * (e1 * c + e0 * a) - byA - s1x - s2x;
    f3y += centre * ab + rate * (e2 * a + e1 * b) - byA - s1y - s2y;
    fading = (x * f3x + y * f3y - thriceC3) / h;
  }

  // The shooting cubic, and one step of Halley's and one of Newton's.
  // prettier-ignore
  const c1 = x * inside[GRADIENT] + y * inside[GRADIENT + 1], c2 = 0.5 * (x * f2x + y * f2y), c3 = (1 / 3) * thriceC3,
    g1 = x * inside[RISE + 1] + y * inside[RISE + 2], g2 = 0.5 * (x * g2x + y * g2y),
    f0 = inside[VALUE] + c1 + c2 + c3, f1 = h * (inside[RISE] + g1 + g2) - c1 - 2 * c2 - thriceC3,
    f2 = h * (h * record[FREE_WEIGHT] - g1 - 2 * g2) + c2 + thriceC3, f3 = h * g2 - c3,
    bend = f2 + 3 * f3 * start, value = f0 + start * (f1 + start * (f2 + start * f3)), slope = f1 + start * (f2 + bend),
    near = start - (value * slope) / (slope * slope - value * bend),
    last = (f0 + near * (f1 + near * (f2 + near * f3))) / (f1 + near * (2 * f2 + 3 * near * f3));
  if (!(Math.abs(last) < LAST_STEP && Math.abs(near - start) < NEAR_AIM)) return false;

  // prettier-ignore
  const r = 1 - near + last, u = r * x + 1 / 3, v = r * y + 1 / 3, z = (near - last) * h,
    fu = inside[GRADIENT] + r * (f2x + r * f3x) + z * (inside[RISE + 1] + r * g2x),
    fv = inside[GRADIENT + 1] + r * (f2y + r * f3y) + z * (inside[RISE + 2] + r * g2y),
    fz = inside[RISE] + r * (g1 + r * (g2 + fading)) + 2 * record[FREE_WEIGHT] * z;
  for (let k = 0; k < 3; k++) {
    out[at + k] = u * record[CORNER_1 + k] + v * record[CORNER_2 + k] + z * record[AXIS + k];
    out[at + k + 3] = fu * inside[DUAL + k] + fv * inside[DUAL + 3 + k] + fz * inside[DUAL + 6 + k];
  }
  return true;
}
