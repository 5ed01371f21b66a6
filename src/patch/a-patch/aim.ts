// The first two steps of the kernel, which give each sample its ray.
import { as, bases, bends, BLOCK, bs, das, dbs, dus, dvs, edges, inWedge } from './rays.js';
import { leanUs, leanVs, reaches, rises, sides, tips, ts, us, vs } from './rays.js';
import { aPatchSchema } from './schema.js';

const { K10, K01, K20, K11, K02, K30, K21, K12, K03, G00, G10, G01, G20, G11, G02 } = aPatchSchema.offsets;
const { DELTAS, LEANS, EDGE_KAPPAS, HEIGHTS } = aPatchSchema.offsets;

/** An aim stays below this share of the apex's height, where all rays meet. */
const HIGHEST_AIM = 0.95;
/** Keeps the aim finite where the field hardly rises. */
const LEAST_DIVISOR = 1e-6;
/** Past the edge's plane, at 1, a ray is only rounding's. This bounds it where t is near 0. */
const GREATEST_REACH = 2;

export function findTips(record: Float64Array): void {
  for (let i = 0; i < 6; i++) {
    const k = i % 3;
    const h = record[HEIGHTS + (i < 3 ? 0 : 1)];
    const lu = h * record[LEANS + 2 * k];
    const lv = h * record[LEANS + 2 * k + 1];
    const lw = -lu - lv;
    const far = k === 0 ? lv : k === 1 ? lw : lu;
    tips[3 * i] = 0.5 + (k === 0 ? lw : k === 1 ? lu : lv) - far;
    tips[3 * i + 1] = 0.5 + (k === 0 ? lu : k === 1 ? lv : lw) - far;
    tips[3 * i + 2] = 1 / (3 * far - 1);
  }
}

/** F along a blend of the edges' up directions, as a quadratic in z. On an edge it is exact. */
export function sight(
  isRational: boolean,
  record: Float64Array,
  weights: Float64Array,
  first: number,
  count: number,
): void {
  // prettier-ignore
  const k10 = record[K10], k01 = record[K01], k20 = record[K20], k11 = record[K11],
  k02 = record[K02], k30 = record[K30], k21 = record[K21], k12 = record[K12],
  k03 = record[K03], g00 = record[G00], g10 = record[G10], g01 = record[G01],
  g20 = record[G20], g11 = record[G11], g02 = record[G02],
  d0 = 6 * record[DELTAS], d1 = 6 * record[DELTAS + 1], d2 = 6 * record[DELTAS + 2],
  u0 = record[LEANS], v0 = record[LEANS + 1], u1 = record[LEANS + 2], v1 = record[LEANS + 3],
  u2 = record[LEANS + 4], v2 = record[LEANS + 5],
  kappa0 = record[EDGE_KAPPAS], kappa1 = record[EDGE_KAPPAS + 1], kappa2 = record[EDGE_KAPPAS + 2];
  for (let i = 0, at = 3 * first; i < count && i < BLOCK; i++, at += 3) {
    const w = weights[at];
    const u = (us[i] = weights[at + 1]);
    const v = (vs[i] = weights[at + 2]);
    const share = 1 / (w * u + u * v + v * w);
    const o0 = w * u * share;
    const o1 = u * v * share;
    const o2 = v * w * share;
    const leanU = (leanUs[i] = o0 * u0 + o1 * u1 + o2 * u2);
    const leanV = (leanVs[i] = o0 * v0 + o1 * v1 + o2 * v2);
    const delta = o0 * d0 + o1 * d1 + o2 * d2;
    let base = u * (k10 + u * (k20 + u * k30 + v * k21) + v * k11) + v * (k01 + v * (k02 + v * k03 + u * k12));
    if (isRational) base += delta * (w * u * v);
    else {
      // On the face this must be F itself, or the rays would jump where the surface crosses it.
      const far = w < u ? (w < v ? w : v) : u < v ? u : v;
      const x = w - far;
      const y = u - far;
      const z = v - far;
      base += far * (d0 * x * y + d1 * y * z + d2 * z * x - 0.5 * far * (d1 * x + d2 * y + d0 * z));
    }
    bases[i] = base;
    rises[i] =
      g00 +
      u * (g10 + u * g20 + v * g11) +
      v * (g01 + v * g02) +
      leanU * (k10 + u * (2 * k20 + 3 * k30 * u + 2 * k21 * v) + v * (k11 + k12 * v + delta * (w - u))) +
      leanV * (k01 + v * (2 * k02 + 3 * k03 * v + 2 * k12 * u) + u * (k11 + k21 * u + delta * (w - v)));
    bends[i] = o0 * kappa0 + o1 * kappa1 + o2 * kappa2;
  }
}

/** Steps from the flat face to that quadratic's root, which is about where the surface is. */
export function aim(record: Float64Array, count: number): void {
  const upper = record[HEIGHTS];
  const lower = record[HEIGHTS + 1];
  for (let i = 0; i < count && i < BLOCK; i++) {
    const base = bases[i];
    const rise = rises[i];
    const discriminant = rise * rise - 4 * bends[i] * base;
    const divisor = rise + (discriminant > 0 ? Math.sqrt(discriminant) : 0);
    const h = base > 0 ? lower : upper;
    let t = (-2 * base) / (h * (divisor > LEAST_DIVISOR ? divisor : LEAST_DIVISOR));
    if (t > HIGHEST_AIM) t = HIGHEST_AIM;
    sides[i] = base > 0 ? 1 : 0;
    ts[i] = t;
    us[i] += t * h * leanUs[i];
    vs[i] += t * h * leanVs[i];
  }
}

/** Finds the aim's tetrahedron, and its ray through the aim: from the face (z = 0) to a tip level with the apex. */
export function locate(count: number): void {
  for (let i = 0; i < count && i < BLOCK; i++) {
    const u = us[i];
    const v = vs[i];
    const w = 1 - u - v;
    const t = ts[i];
    let k = 2;
    let far = u;
    let a = v - u;
    if (v <= w && v <= u) {
      k = 0;
      far = v;
      a = w - v;
    } else if (w <= u) {
      k = 1;
      far = w;
      a = u - w;
    }
    let b = 1 - 3 * far - a;
    let da = 0;
    let db = 0;
    const isWedge = 3 * far < t && t > 0;
    if (isWedge) {
      const tip = 9 * sides[i] + 3 * k;
      let reach = ((3 * far - t) * tips[tip + 2]) / t;
      if (reach > GREATEST_REACH) reach = GREATEST_REACH;
      reaches[i] = reach;
      da = reach * tips[tip];
      db = reach * tips[tip + 1];
    }
    const stretch = 1 / (1 - t);
    as[i] = a = (a - t * da) * stretch;
    bs[i] = b = (b - t * db) * stretch;
    das[i] = da -= a;
    dbs[i] = db -= b;
    edges[i] = k;
    inWedge[i] = isWedge ? 1 : 0;
    const third = (1 - a - b) * (1 / 3);
    const dThird = (-da - db) * (1 / 3);
    if (k === 0) {
      us[i] = b + third;
      vs[i] = third;
      dus[i] = db + dThird;
      dvs[i] = dThird;
    } else if (k === 1) {
      us[i] = a + third;
      vs[i] = b + third;
      dus[i] = da + dThird;
      dvs[i] = db + dThird;
    } else {
      us[i] = third;
      vs[i] = a + third;
      dus[i] = dThird;
      dvs[i] = da + dThird;
    }
  }
}
