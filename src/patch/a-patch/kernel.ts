// Evaluates a face patch together with its halves of the three edge patches, so that one barycentric grid covers them.
//
// 1. Aim: step from the flat face to about where the surface is (aim.ts).
// 2. Locate that point in the hull: the side, the third of the face, and the face or the edge tetrahedron (aim.ts).
// 3. Shoot: along that tetrahedron's ray through the point, F is a cubic in t with one root.
//
// shaders/kernels/a-patch.wgsl is the same in float32.
import shader from '../../../shaders/kernels/a-patch.wgsl?raw';
import type { Kernel } from '../kernel.js';
import type { Schema } from '../schema.js';
import { preprocess } from '../shader.js';
import { aPatchSchema, wedgeSchema } from './schema.js';
import { aim, findTips, locate, sight } from './aim.js';
import { as, BLOCK, bs, byTs, byUs, byVs, das, dbs, dus, dvs, edges, extraAs, extraBs, extraRs } from './rays.js';
import { f0s, f1s, f2s, f3s, inWedge, reaches, sides, tips, ts, us, vs } from './rays.js';

// V8 compiles a module's own constants into its code, but loads imported ones.
const { K10, K01, K20, K11, K02, K30, K21, K12, K03, G00, G10, G01, G20, G11, G02 } = aPatchSchema.offsets;
const { CORNER_1, CORNER_2, AXIS, FREE_WEIGHT, DELTAS, HEIGHTS, WEDGES } = aPatchSchema.offsets;
const { GAMMA_A, GAMMA_B, GAMMA_T, GAMMA_Y, BETA_A, BETA_B, WEDGE_STRIDE } = wedgeSchema.offsets;

const THIRD = 1 / 3;
const MAX_STEPS = 12;
/** A last step below this leaves an error of about its square. */
const LAST_STEP = 1e-6;
/** Halley's step is trusted only this near the aim, where it cannot have jumped to another root. */
const NEAR_AIM = 0.25;

/** Starts the cubic with the polynomials that the whole face shares. */
function expandShared(record: Float64Array, count: number): void {
  // prettier-ignore
  const k10 = record[K10], k01 = record[K01], k20 = record[K20], k11 = record[K11],
    k02 = record[K02], k30 = record[K30], k21 = record[K21], k12 = record[K12],
    k03 = record[K03], g00 = record[G00], g10 = record[G10], g01 = record[G01],
    g20 = record[G20], g11 = record[G11], g02 = record[G02],
    kappa = record[FREE_WEIGHT], upper = record[HEIGHTS], lower = record[HEIGHTS + 1];
  for (let i = 0; i < count && i < BLOCK; i++) {
    // prettier-ignore
    const u = us[i], v = vs[i], du = dus[i], dv = dvs[i], h = sides[i] ? lower : upper;
    const puu = k20 + u * k30 + v * k21;
    const pvv = k02 + v * k03 + u * k12;
    const huu = puu + 2 * u * k30;
    const hvv = pvv + 2 * v * k03;
    const gu = g10 + u * g20 + v * g11;
    const gv = g01 + v * g02;
    const pu = k10 + u * puu + v * k11;
    const pv = k01 + v * pvv;
    f0s[i] = u * pu + v * pv;
    f1s[i] =
      du * (pu + u * (puu + u * k30) + v * v * k12) +
      dv * (pv + v * (pvv + v * k03) + u * (k11 + u * k21)) +
      h * (g00 + u * gu + v * gv);
    f2s[i] =
      du * (du * huu + dv * (k11 + 2 * (k21 * u + k12 * v))) +
      dv * dv * hvv +
      h * (du * (gu + g20 * u) + dv * (gv + g11 * u + g02 * v) + h * kappa);
    f3s[i] = du * (du * (du * k30 + dv * k21 + h * g20) + h * g11 * dv) + dv * dv * (du * k12 + dv * k03 + h * g02);
  }
}

/** Adds what the ray's own tetrahedron brings. */
function expandOwn(isRational: boolean, record: Float64Array, count: number): void {
  for (let i = 0; i < count && i < BLOCK; i++) {
    // prettier-ignore
    const k = edges[i], a = as[i], b = bs[i], da = das[i], db = dbs[i], rho = 1 - a - b,
      own = record[DELTAS + k], after = record[k === 2 ? DELTAS : DELTAS + k + 1], before = -own - after;
    if (inWedge[i]) {
      const wedge = WEDGES + WEDGE_STRIDE * (3 * sides[i] + k);
      const reach = reaches[i];
      const rest = 1 - reach;
      const low =
        (record[wedge + GAMMA_A] + rest * record[wedge + BETA_A]) * a +
        (record[wedge + GAMMA_B] + rest * record[wedge + BETA_B]) * b;
      f2s[i] += reach * reach * low;
      f3s[i] += reach * reach * (rest * record[wedge + GAMMA_T] + reach * record[wedge + GAMMA_Y] - low);
    }
    // The Clough-Tocher split is rho (2 own a b − rho (after a + before b) / 3).
    const mix = THIRD * (after * a + before * b);
    const s0 = 2 * own * a * b - rho * mix;
    const dRho = -da - db;
    const dMix = THIRD * (after * da + before * db);
    const s1 = 2 * own * (a * db + b * da) - rho * dMix - dRho * mix;
    const s2 = 2 * own * da * db - dRho * dMix;
    let extra = 0;
    if (isRational && !inWedge[i]) {
      // A convex face trades the split for the rational centre coefficient of (4.1).
      const z = THIRD * rho;
      const x = a + z;
      const y = b + z;
      const inverse = 1 / (x * y + (x + y) * z + 1e-30);
      const centre = (own * x * y + (after * y + before * x) * z) * inverse;
      const rate = x * y * z * inverse;
      const px = 6 * (centre * y * z + rate * ((own - centre) * y + (before - centre) * z));
      const py = 6 * (centre * x * z + rate * ((own - centre) * x + (after - centre) * z));
      const pz = 6 * (centre * x * y + rate * ((after - centre) * y + (before - centre) * x));
      extraAs[i] = px - rho * (2 * own * b - z * after);
      extraBs[i] = py - rho * (2 * own * a - z * before);
      extraRs[i] = THIRD * (px + py + pz) - s0 + rho * mix;
      extra = 6 * centre * (x * y * z) - rho * s0;
    }
    f0s[i] += rho * s0 + extra;
    f1s[i] += rho * s1 + dRho * s0 - 3 * extra;
    f2s[i] += rho * s2 + dRho * s1 + 3 * extra;
    f3s[i] += dRho * s2 - extra;
  }
}

/** Newton's method from the aim, inside a bracket that reaches a little below the base for rounding's sake. */
function solve(record: Float64Array, count: number): void {
  for (let i = 0; i < count && i < BLOCK; i++) {
    // prettier-ignore
    const f0 = f0s[i], f1 = f1s[i], f2 = f2s[i], f3 = f3s[i];
    let t = ts[i];
    // Halley's step triples the digits, so one from the aim and one of Newton's nearly always do.
    const bend = f2 + 3 * f3 * t;
    const start = f0 + t * (f1 + t * (f2 + t * f3));
    const rise = f1 + t * (f2 + bend);
    const near = t - (start * rise) / (rise * rise - start * bend);
    const last = (f0 + near * (f1 + near * (f2 + near * f3))) / (f1 + near * (2 * f2 + 3 * near * f3));
    if (Math.abs(last) < LAST_STEP && Math.abs(near - t) < NEAR_AIM) {
      ts[i] = near - last;
      continue;
    }
    const h = record[HEIGHTS + sides[i]];
    for (let step = 0, low = -0.5, high = 1; step < MAX_STEPS; step++) {
      const value = h * (f0 + t * (f1 + t * (f2 + t * f3)));
      const slope = h * (f1 + t * (2 * f2 + 3 * t * f3));
      if (value > 0) high = t;
      else low = t;
      const from = t;
      t -= value / slope;
      if (!(slope > 0 && t >= low && t <= high)) t = (low + high) / 2;
      else if (Math.abs(t - from) < LAST_STEP) break;
    }
    ts[i] = t;
  }
}

/** The gradient at the root of what the ray's own tetrahedron brings, first by a, b, rho and t. */
function differentiateOwn(isRational: boolean, record: Float64Array, count: number): void {
  for (let i = 0; i < count && i < BLOCK; i++) {
    // prettier-ignore
    const k = edges[i], t = ts[i], rest = 1 - t, a = as[i] + t * das[i], b = bs[i] + t * dbs[i], rho = 1 - a - b,
      own = record[DELTAS + k], after = record[k === 2 ? DELTAS : DELTAS + k + 1], before = -own - after;
    const third = THIRD * rho;
    let fa = rho * (2 * own * b - third * after);
    let fb = rho * (2 * own * a - third * before);
    let fr = 2 * (own * a * b - third * (after * a + before * b));
    let ft = 0;
    if (inWedge[i]) {
      const wedge = WEDGES + WEDGE_STRIDE * (3 * sides[i] + k);
      const tip = 9 * sides[i] + 3 * k;
      const reach = reaches[i];
      const y = reach * t;
      const gammaA = record[wedge + GAMMA_A] + (1 - reach) * record[wedge + BETA_A];
      const gammaB = record[wedge + GAMMA_B] + (1 - reach) * record[wedge + BETA_B];
      const gammaT = record[wedge + GAMMA_T];
      const gammaY = record[wedge + GAMMA_Y];
      const beta = rest * (record[wedge + BETA_A] * as[i] + record[wedge + BETA_B] * bs[i]);
      const linear =
        rest * (record[wedge + GAMMA_A] * as[i] + record[wedge + GAMMA_B] * bs[i]) + gammaT * (t - y) + gammaY * y;
      const slope = gammaY - gammaT - gammaA * tips[tip] - gammaB * tips[tip + 1];
      const fy = y * tips[tip + 2] * (2 * linear + y * slope + beta * (2 - 3 * reach));
      fa += y * y * gammaA;
      fb += y * y * gammaB;
      fr += fy;
      ft = y * (y * gammaT + reach * reach * beta) - fy;
    } else if (isRational) {
      fa += rest * rest * extraAs[i];
      fb += rest * rest * extraBs[i];
      ft = -rest * rest * extraRs[i];
      fr -= ft;
    }
    const fFar = 3 * fr - fa - fb;
    byTs[i] = ft;
    if (k === 0) {
      byUs[i] = fb - fa;
      byVs[i] = fFar - fa;
    } else if (k === 1) {
      byUs[i] = fa - fFar;
      byVs[i] = fb - fFar;
    } else {
      byUs[i] = fFar - fb;
      byVs[i] = fa - fb;
    }
  }
}

/** Adds the shared polynomials' gradient, and writes the samples in the record's frame. */
function finish(record: Float64Array, first: number, count: number, out: Float64Array): void {
  // prettier-ignore
  const e1x = record[CORNER_1], e1y = record[CORNER_1 + 1], e1z = record[CORNER_1 + 2],
    e2x = record[CORNER_2], e2y = record[CORNER_2 + 1], e2z = record[CORNER_2 + 2],
    axisX = record[AXIS], axisY = record[AXIS + 1], axisZ = record[AXIS + 2],
    k10 = record[K10], k01 = record[K01], k20 = 2 * record[K20], k11 = record[K11],
    k02 = 2 * record[K02], k30 = 3 * record[K30], k21 = record[K21], k12 = record[K12],
    k03 = 3 * record[K03], g00 = record[G00], g10 = record[G10], g01 = record[G01],
    g20 = record[G20], g11 = record[G11], g02 = record[G02],
    kappa = 2 * record[FREE_WEIGHT], upper = record[HEIGHTS], lower = record[HEIGHTS + 1];
  // The gradients of u, v and z, up to a common factor.
  // prettier-ignore
  const ux = e2y * axisZ - e2z * axisY, uy = e2z * axisX - e2x * axisZ, uz = e2x * axisY - e2y * axisX,
    vx = axisY * e1z - axisZ * e1y, vy = axisZ * e1x - axisX * e1z, vz = axisX * e1y - axisY * e1x,
    zx = e1y * e2z - e1z * e2y, zy = e1z * e2x - e1x * e2z, zz = e1x * e2y - e1y * e2x;
  for (let i = 0, at = 6 * first; i < count && i < BLOCK; i++, at += 6) {
    // prettier-ignore
    const t = ts[i], h = sides[i] ? lower : upper, z = t * h, u = us[i] + t * dus[i], v = vs[i] + t * dvs[i];
    const gu = g10 + u * g20 + v * g11;
    const gv = g01 + v * g02;
    const mixed = k11 + k21 * u + k12 * v;
    const fu = byUs[i] + k10 + u * (k20 + k30 * u + k21 * v) + v * mixed + z * (gu + g20 * u);
    const fv = byVs[i] + k01 + v * (k02 + k03 * v + k12 * u) + u * mixed + z * (gv + g11 * u + g02 * v);
    const fz = byTs[i] / h + g00 + u * gu + v * gv + kappa * z;
    out[at] = u * e1x + v * e2x + z * axisX;
    out[at + 1] = u * e1y + v * e2y + z * axisY;
    out[at + 2] = u * e1z + v * e2z + z * axisZ;
    out[at + 3] = fu * ux + fv * vx + fz * zx;
    out[at + 4] = fu * uy + fv * vy + fz * zy;
    out[at + 5] = fu * uz + fv * vz + fz * zz;
  }
}

/** What a polynomial patch adds to the kernel: to its record, to its shader, and three passes. */
interface Shoulders {
  schema: Schema;
  shader: string;
  bend(record: Float64Array, weights: Float64Array, first: number, count: number): void;
  expand(record: Float64Array, count: number): void;
  differentiate(record: Float64Array, count: number): void;
}

export function kernelFor(name: string, rational: boolean, shoulders?: Shoulders): Kernel {
  const schema = shoulders?.schema ?? aPatchSchema;
  const variant = preprocess(shader, { rational, twoSided: !rational, polynomial: !!shoulders });
  return {
    name,
    schema,
    shader: schema.shader + variant + (shoulders?.shader ?? ''),
    evaluate(record, weights, total, out) {
      findTips(record);
      for (let first = 0; first < total; first += BLOCK) {
        const count = Math.min(BLOCK, total - first);
        sight(rational, record, weights, first, count);
        shoulders?.bend(record, weights, first, count);
        aim(record, count);
        locate(count);
        expandShared(record, count);
        expandOwn(rational, record, count);
        shoulders?.expand(record, count);
        solve(record, count);
        differentiateOwn(rational, record, count);
        shoulders?.differentiate(record, count);
        finish(record, first, count, out);
      }
    },
  };
}

export const rationalKernel = /* @__PURE__ */ kernelFor('rational A-patch', true);
export const splitKernel = /* @__PURE__ */ kernelFor('split A-patch', false);
