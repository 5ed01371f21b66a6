// Evaluates a face patch together with its halves of the three edge patches, so that one barycentric grid covers them.
//
// 1. Aim: step from the flat face to about where the surface is, along a blend of the edges' up directions. On an edge
//    this is exact.
// 2. Locate that point in the hull: the side, the third of the face, and the face or the edge tetrahedron.
// 3. Shoot: along that tetrahedron's ray through the point, F is a cubic in t with one root.
//
// shaders/a-patch.wgsl is the same in float32.
import shader from '../../../shaders/a-patch.wgsl?raw';
import { CORNER_1, CORNER_2 } from '../record.js';
import type { Kernel } from '../scheme.js';
import { preprocess } from '../shader.js';
import { AXIS, CUBIC, DELTAS, EDGE_BENDS, EDGE_KAPPAS, FREE_WEIGHT, HEIGHTS, LEANS, QUADRATIC } from './layout.js';
import { SHOULDERS, WEDGES } from './layout.js';

const THIRD = 1 / 3;
const MAX_STEPS = 12;

function shoot(
  isRational: boolean,
  isPolynomial: boolean,
  record: Float64Array,
  weights: Float64Array,
  count: number,
  out: Float64Array,
): void {
  // prettier-ignore
  const e1x = record[CORNER_1], e1y = record[CORNER_1 + 1], e1z = record[CORNER_1 + 2],
    e2x = record[CORNER_2], e2y = record[CORNER_2 + 1], e2z = record[CORNER_2 + 2],
    axisX = record[AXIS], axisY = record[AXIS + 1], axisZ = record[AXIS + 2],
    k10 = record[CUBIC], k01 = record[CUBIC + 1], k20 = record[CUBIC + 2], k11 = record[CUBIC + 3],
    k02 = record[CUBIC + 4], k30 = record[CUBIC + 5], k21 = record[CUBIC + 6], k12 = record[CUBIC + 7],
    k03 = record[CUBIC + 8], g00 = record[QUADRATIC], g10 = record[QUADRATIC + 1], g01 = record[QUADRATIC + 2],
    g20 = record[QUADRATIC + 3], g11 = record[QUADRATIC + 4], g02 = record[QUADRATIC + 5],
    kappa = record[FREE_WEIGHT], d0 = record[DELTAS], d1 = record[DELTAS + 1], d2 = record[DELTAS + 2];
  // The gradients of u, v and z, up to a common factor.
  // prettier-ignore
  const ux = e2y * axisZ - e2z * axisY, uy = e2z * axisX - e2x * axisZ, uz = e2x * axisY - e2y * axisX,
    vx = axisY * e1z - axisZ * e1y, vy = axisZ * e1x - axisX * e1z, vz = axisX * e1y - axisY * e1x,
    zx = e1y * e2z - e1z * e2y, zy = e1z * e2x - e1x * e2z, zz = e1x * e2y - e1y * e2x;

  for (let i = 0; i < count; i++) {
    let w = weights[3 * i];
    let u = weights[3 * i + 1];
    let v = weights[3 * i + 2];

    // Aim.
    const share = 1 / (w * u + u * v + v * w);
    const o0 = w * u * share;
    const o1 = u * v * share;
    const o2 = v * w * share;
    const leanU = o0 * record[LEANS] + o1 * record[LEANS + 2] + o2 * record[LEANS + 4];
    const leanV = o0 * record[LEANS + 1] + o1 * record[LEANS + 3] + o2 * record[LEANS + 5];
    const delta = 6 * (o0 * d0 + o1 * d1 + o2 * d2);
    const base =
      u * (k10 + u * (k20 + u * k30 + v * k21) + v * (k11 + delta * w)) + v * (k01 + v * (k02 + v * k03 + u * k12));
    const rise =
      g00 +
      u * (g10 + u * g20 + v * g11) +
      v * (g01 + v * g02) +
      leanU * (k10 + u * (2 * k20 + 3 * k30 * u + 2 * k21 * v) + v * (k11 + k12 * v + delta * (w - u))) +
      leanV * (k01 + v * (2 * k02 + 3 * k03 * v + 2 * k12 * u) + u * (k11 + k21 * u + delta * (w - v)));
    const side = base > 0 ? 1 : 0;
    const bends = EDGE_BENDS + 6 * side;
    const bend = isPolynomial
      ? o0 * ((w + v / 2) * record[bends] + (u + v / 2) * record[bends + 3]) +
        o1 * ((u + w / 2) * record[bends + 1] + (v + w / 2) * record[bends + 4]) +
        o2 * ((v + u / 2) * record[bends + 2] + (w + u / 2) * record[bends + 5])
      : o0 * record[EDGE_KAPPAS] + o1 * record[EDGE_KAPPAS + 1] + o2 * record[EDGE_KAPPAS + 2];
    const discriminant = rise * rise - 4 * bend * base;
    const divisor = rise + (discriminant > 0 ? Math.sqrt(discriminant) : 0);
    const aim = (-2 * base) / (divisor > 1e-6 ? divisor : 1e-6);

    // Locate. In the third of edge k, a and b belong to its ends and rho to the centroid.
    const h = record[HEIGHTS + side];
    let t = aim / h;
    if (t > 0.95) t = 0.95;
    w -= t * h * (leanU + leanV);
    u += t * h * leanU;
    v += t * h * leanV;
    const k = v <= w && v <= u ? 0 : w <= u ? 1 : 2;
    const far = k === 0 ? v : k === 1 ? w : u;
    let a = (k === 0 ? w : k === 1 ? u : v) - far;
    let b = 1 - 3 * far - a;
    const own = k === 0 ? d0 : k === 1 ? d1 : d2;
    const after = k === 0 ? d1 : k === 1 ? d2 : d0;
    const before = -own - after;

    // The ray, from its base on the face (z = 0) to its tip level with the apex. `reach` is 0 for a tip at the apex,
    // and 1 for one in the edge's plane.
    const isWedge = 3 * far < t && t > 0;
    let tipA = 0;
    let tipB = 0;
    let tipR = -1;
    let reach = 0;
    if (isWedge) {
      const lu = h * record[LEANS + 2 * k];
      const lv = h * record[LEANS + 2 * k + 1];
      const lw = -lu - lv;
      const lFar = k === 0 ? lv : k === 1 ? lw : lu;
      tipA = 0.5 + (k === 0 ? lw : k === 1 ? lu : lv) - lFar;
      tipR = 3 * lFar - 1;
      tipB = -tipA - tipR;
      reach = Math.min(2, (3 * far - t) / (tipR * t));
    }
    const stretch = 1 / (1 - t);
    a = (a - t * reach * tipA) * stretch;
    b = (b - t * reach * tipB) * stretch;
    const rho = 1 - a - b;
    const da = reach * tipA - a;
    const db = reach * tipB - b;
    const dRho = -da - db;
    u = (k === 0 ? b : k === 1 ? a : 0) + THIRD * rho;
    v = (k === 0 ? 0 : k === 1 ? b : a) + THIRD * rho;
    const du = (k === 0 ? db : k === 1 ? da : 0) + THIRD * dRho;
    const dv = (k === 0 ? 0 : k === 1 ? db : da) + THIRD * dRho;

    // The shooting cubic f0 + f1 t + f2 t² + f3 t³. First the polynomials over the whole face.
    const huu = k20 + 3 * k30 * u + k21 * v;
    const huv = k11 + 2 * (k21 * u + k12 * v);
    const hvv = k02 + k12 * u + 3 * k03 * v;
    let f0 = u * (k10 + u * (k20 + u * k30 + v * k21) + v * k11) + v * (k01 + v * (k02 + v * k03 + u * k12));
    let f1 =
      du * (k10 + u * (k20 + huu + k21 * v) + v * (k11 + k12 * v)) +
      dv * (k01 + v * (k02 + hvv + k12 * u) + u * (k11 + k21 * u)) +
      h * (g00 + u * (g10 + u * g20 + v * g11) + v * (g01 + v * g02));
    let f2 =
      du * (du * huu + dv * huv) +
      dv * dv * hvv +
      h * (du * (g10 + 2 * g20 * u + g11 * v) + dv * (g01 + g11 * u + 2 * g02 * v) + h * kappa);
    let f3 = du * du * (du * k30 + dv * k21 + h * g20) + dv * dv * (du * k12 + dv * k03 + h * g02) + h * g11 * du * dv;

    // The Clough-Tocher split adds rho (2 own a b − rho (after a + before b) / 3).
    const mix = THIRD * (after * a + before * b);
    const dMix = THIRD * (after * da + before * db);
    const s0 = 2 * own * a * b - rho * mix;
    const s1 = 2 * own * (a * db + b * da) - rho * dMix - dRho * mix;
    const s2 = 2 * own * da * db - dRho * dMix;
    f0 += rho * s0;
    f1 += rho * s1 + dRho * s0;
    f2 += rho * s2 + dRho * s1;
    f3 += dRho * s2;

    // Where the surface crosses the face, the root can be on the other side than the aim.
    const shoulders = SHOULDERS + 4 * (isWedge ? side : +(f0 > 0));
    if (isPolynomial) {
      f2 += h * h * (record[shoulders] + u * record[shoulders + 1] + v * record[shoulders + 2]);
      f3 += h * h * (du * record[shoulders + 1] + dv * record[shoulders + 2] + h * record[shoulders + 3]);
    }

    // What the tetrahedron adds, and its partial derivatives by a, b and rho over (1 − t)².
    const wedge = WEDGES + 18 * side + 6 * k;
    let gammaA = 0;
    let gammaB = 0;
    let extraA = 0;
    let extraB = 0;
    let extraR = 0;
    if (isWedge) {
      gammaA = record[wedge] + (1 - reach) * record[wedge + 4];
      gammaB = record[wedge + 1] + (1 - reach) * record[wedge + 5];
      const low = reach * reach * (gammaA * a + gammaB * b);
      f2 += low;
      f3 += reach * reach * ((1 - reach) * record[wedge + 2] + reach * record[wedge + 3]) - low;
    } else if (isRational) {
      // A convex face trades the split for the rational centre coefficient of (4.1).
      const z = THIRD * rho;
      const x = a + z;
      const y = b + z;
      const inverse = 1 / (x * y + (x + y) * z + 1e-30);
      const centre = (own * x * y + (after * y + before * x) * z) * inverse;
      const product = x * y * z;
      const px = 6 * (centre * y * z + product * inverse * ((own - centre) * y + (before - centre) * z));
      const py = 6 * (centre * x * z + product * inverse * ((own - centre) * x + (after - centre) * z));
      const pz = 6 * (centre * x * y + product * inverse * ((after - centre) * y + (before - centre) * x));
      extraA = px - rho * (2 * own * b - z * after);
      extraB = py - rho * (2 * own * a - z * before);
      extraR = THIRD * (px + py + pz) - s0 + rho * mix;
      const extra = 6 * centre * product - rho * s0;
      f0 += extra;
      f1 -= 3 * extra;
      f2 += 3 * extra;
      f3 -= extra;
    }

    // Newton's method from the aim, inside a bracket that reaches a little below the base for rounding's sake.
    let low = -0.5;
    let high = 1;
    for (let step = 0; step < MAX_STEPS; step++) {
      const value = h * (f0 + t * (f1 + t * (f2 + t * f3)));
      const slope = h * (f1 + t * (2 * f2 + 3 * t * f3));
      if (value > 0) high = t;
      else low = t;
      const from = t;
      t -= value / slope;
      if (!(slope > 0 && t >= low && t <= high)) t = (low + high) / 2;
      else if (Math.abs(t - from) < 1e-6) break;
    }

    // The gradient at the root.
    const z = t * h;
    const rest = 1 - t;
    const ra = a + t * da;
    const rb = b + t * db;
    const rr = rho + t * dRho;
    let fa = rr * (2 * own * rb - THIRD * rr * after) + rest * rest * extraA;
    let fb = rr * (2 * own * ra - THIRD * rr * before) + rest * rest * extraB;
    let fr = 2 * (own * ra * rb - rr * (mix + t * dMix)) + rest * rest * extraR;
    let ft = -rest * rest * extraR;
    if (isWedge) {
      const y = reach * t;
      const gammaT = record[wedge + 2];
      const gammaY = record[wedge + 3];
      const beta = rest * (record[wedge + 4] * a + record[wedge + 5] * b);
      const linear = rest * (record[wedge] * a + record[wedge + 1] * b) + gammaT * (t - y) + gammaY * y;
      const fy = y * (2 * linear + y * (gammaY - gammaT - gammaA * tipA - gammaB * tipB) + beta * (2 - 3 * reach));
      fa += y * y * gammaA;
      fb += y * y * gammaB;
      fr += fy / tipR;
      ft = y * (y * gammaT + reach * reach * beta) - fy / tipR;
    }
    u += t * du;
    v += t * dv;
    const fFar = 3 * fr - fa - fb;
    const fw = k === 0 ? fa : k === 1 ? fFar : fb;
    let fu =
      (k === 0 ? fb : k === 1 ? fa : fFar) -
      fw +
      (k10 + u * (2 * k20 + 3 * k30 * u + 2 * k21 * v) + v * (k11 + k12 * v)) +
      z * (g10 + 2 * g20 * u + g11 * v);
    let fv =
      (k === 0 ? fFar : k === 1 ? fb : fa) -
      fw +
      (k01 + v * (2 * k02 + 3 * k03 * v + 2 * k12 * u) + u * (k11 + k21 * u)) +
      z * (g01 + g11 * u + 2 * g02 * v);
    let fz = g00 + u * (g10 + u * g20 + v * g11) + v * (g01 + v * g02) + 2 * kappa * z + ft / h;
    if (isPolynomial) {
      const shoulder = record[shoulders] + u * record[shoulders + 1] + v * record[shoulders + 2];
      fu += z * z * record[shoulders + 1];
      fv += z * z * record[shoulders + 2];
      fz += z * (2 * shoulder + 3 * z * record[shoulders + 3]);
    }

    out[6 * i] = u * e1x + v * e2x + z * axisX;
    out[6 * i + 1] = u * e1y + v * e2y + z * axisY;
    out[6 * i + 2] = u * e1z + v * e2z + z * axisZ;
    out[6 * i + 3] = fu * ux + fv * vx + fz * zx;
    out[6 * i + 4] = fu * uy + fv * vy + fz * zy;
    out[6 * i + 5] = fu * uz + fv * vz + fz * zz;
  }
}

export const kernelFor = (name: string, rational: boolean, polynomial = false): Kernel => ({
  name,
  shader: preprocess(shader, { rational, polynomial }),
  evaluate: (record, weights, count, out) => shoot(rational, polynomial, record, weights, count, out),
});

export const rationalKernel = /* @__PURE__ */ kernelFor('rational A-patch', true);
export const splitKernel = /* @__PURE__ */ kernelFor('split A-patch', false);
