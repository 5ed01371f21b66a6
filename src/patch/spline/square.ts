// A bicubic B-spline patch in Bézier form, or at an irregular vertex the cap of Loop, Schaefer, Ni and Castaño,
// "Approximating Subdivision Surfaces with Gregory Patches for Hardware Tessellation". With one irregular corner, it
// differs from the regular patch on the same ring only along the two sides that start there.
import basis from '../../../shaders/kernels/cubic-basis.wgsl?raw';
import expandShader from '../../../shaders/kernels/expand-square.wgsl?raw';
import shader from '../../../shaders/kernels/spline-square.wgsl?raw';
import { defineSchema, repeated } from '../schema.js';
import { capSchema, TINY } from './cap.js';
import { LIMIT, RING, SPOKES, type SplineShape } from './spline.js';

const RING_SIZE = 16;

/** Four points along s. */
const rowSchema = /* @__PURE__ */ defineSchema({ P0: 3, P1: 3, P2: 3, P3: 3, ROW_STRIDE: 0 });
const schema = /* @__PURE__ */ defineSchema(
  { ROWS: /* @__PURE__ */ repeated(4, rowSchema), PATCH_STRIDE: 0 },
  capSchema,
);

const { BASE, IS_CAP, SHIFT_0, SHIFT_S, SHIFT_T, ROWS } = schema.offsets;
const { P0, P1, P2, P3, ROW_STRIDE } = rowSchema.offsets;

/** Turns four B-spline points, `step` apart, into their span's Bézier points. */
function toBezier(r: Float64Array, at: number, step: number): void {
  const b = r[at + step];
  const c = r[at + 2 * step];
  const third = (c - b) * (1 / 3);
  r[at] = b + (r[at] - b + (c - b)) * (1 / 6);
  r[at + step] = b + third;
  r[at + 2 * step] = c - third;
  r[at + 3 * step] = c + (r[at + 3 * step] - c + (b - c)) * (1 / 6);
}

/** One coordinate of the Bézier patch, at a run of places. In powers of s its 16 numbers stay in hand, and need no basis. */
function writeCoordinate(
  r: Float64Array,
  at: number,
  k: number,
  coordinates: Float64Array,
  first: number,
  end: number,
  out: Float64Array,
): void {
  // prettier-ignore
  const a = at + ROWS + k, b = a + ROW_STRIDE, c = b + ROW_STRIDE, d = c + ROW_STRIDE, base = r[at + BASE + k],
    a0 = r[a + P0], a1 = 3 * (r[a + P1] - a0), a2 = 3 * (r[a + P2] - r[a + P1]) - a1, a3 = r[a + P3] - a0 - a1 - a2,
    b0 = r[b + P0], b1 = 3 * (r[b + P1] - b0), b2 = 3 * (r[b + P2] - r[b + P1]) - b1, b3 = r[b + P3] - b0 - b1 - b2,
    c0 = r[c + P0], c1 = 3 * (r[c + P1] - c0), c2 = 3 * (r[c + P2] - r[c + P1]) - c1, c3 = r[c + P3] - c0 - c1 - c2,
    d0 = r[d + P0], d1 = 3 * (r[d + P1] - d0), d2 = 3 * (r[d + P2] - r[d + P1]) - d1, d3 = r[d + P3] - d0 - d1 - d2;
  for (let i = first, to = 9 * first + k; i < end; i++, to += 9) {
    // Each row's point and slope at s, and then the Bernstein polynomials of t.
    // prettier-ignore
    const s = coordinates[2 * i], twice = 2 * s, thrice = 3 * s * s, t = coordinates[2 * i + 1], y = 1 - t,
      rowA = a0 + s * (a1 + s * (a2 + s * a3)), slopeA = a1 + twice * a2 + thrice * a3,
      rowB = b0 + s * (b1 + s * (b2 + s * b3)), slopeB = b1 + twice * b2 + thrice * b3,
      rowC = c0 + s * (c1 + s * (c2 + s * c3)), slopeC = c1 + twice * c2 + thrice * c3,
      rowD = d0 + s * (d1 + s * (d2 + s * d3)), slopeD = d1 + twice * d2 + thrice * d3,
      q0 = y * y, q1 = 2 * t * y, q2 = t * t,
      low = q0 * rowA + q1 * rowB + q2 * rowC, high = q0 * rowB + q1 * rowC + q2 * rowD;
    out[to] = base + (y * low + t * high);
    out[to + 3] = y * (q0 * slopeA + q1 * slopeB + q2 * slopeC) + t * (q0 * slopeB + q1 * slopeC + q2 * slopeD);
    out[to + 6] = 3 * (high - low);
  }
}

/** Each shift's weight is its point's polynomial times a share: t / (s + t), x / (x + t) and y / (y + s). */
function addShifts(r: Float64Array, at: number, s: number, t: number, out: Float64Array, to: number): void {
  // prettier-ignore
  const x = 1 - s, y = 1 - t,
    s1 = 3 * s * x * x, s2 = 3 * s * s * x, ds1 = 3 * x * (x - 2 * s), ds2 = 3 * s * (2 * x - s),
    t1 = 3 * t * y * y, t2 = 3 * t * t * y, dt1 = 3 * y * (y - 2 * t), dt2 = 3 * t * (2 * y - t),
    over0 = 1 / (s + t + TINY), overS = 1 / (x + t + TINY), overT = 1 / (y + s + TINY),
    share0 = t * over0, shareS = x * overS, shareT = y * overT,
    w0 = s1 * t1 * share0, wS = s2 * t1 * shareS, wT = s1 * t2 * shareT,
    w0ByS = t1 * share0 * (ds1 - s1 * over0), w0ByT = s1 * (dt1 * share0 + t1 * (1 - share0) * over0),
    wSByS = t1 * (ds2 * shareS - s2 * (1 - shareS) * overS), wSByT = s2 * shareS * (dt1 - t1 * overS),
    wTByS = t2 * shareT * (ds1 - s1 * overT), wTByT = s1 * (dt2 * shareT - t2 * (1 - shareT) * overT);
  for (let k = 0; k < 3; k++) {
    // prettier-ignore
    const shift0 = r[at + SHIFT_0 + k], shiftS = r[at + SHIFT_S + k], shiftT = r[at + SHIFT_T + k];
    out[to + k] += w0 * shift0 + wS * shiftS + wT * shiftT;
    out[to + 3 + k] += w0ByS * shift0 + wSByS * shiftS + wTByS * shiftT;
    out[to + 6 + k] += w0ByT * shift0 + wSByT * shiftS + wTByT * shiftT;
  }
}

export const square: SplineShape = {
  sides: 4,
  ringSize: RING_SIZE,
  schema,
  expandShader,
  shader: schema.shader + basis + shader,

  /** The ring is four rows along s, and the face lies between the middle two points of the middle two. */
  expand({ controls, cosines }, points, patch, r, at) {
    const from = (RING + RING_SIZE) * patch;
    const limit = controls[from + LIMIT];
    r[at + IS_CAP] = limit < 0 ? 0 : 1;
    for (let k = 0; k < 3; k++) {
      const b = at + ROWS + k;
      const origin = points[3 * controls[from + RING + 5] + k];
      for (let i = 0; i < RING_SIZE; i++) r[b + 3 * i] = points[3 * controls[from + RING + i] + k] - origin;
      for (let j = 0; j < 4; j++) toBezier(r, b + ROW_STRIDE * j, P1);
      for (let i = 0; i < 4; i++) toBezier(r, b + P1 * i, ROW_STRIDE);
      r[at + BASE + k] = origin;
      if (limit < 0) continue;
      // Across a spoke, the derivative keeps the regular patch's part that the neighbour has with the other sign. The
      // part that they share is made to lie along the spoke.
      // prettier-ignore
      const row1 = b + ROW_STRIDE, row2 = row1 + ROW_STRIDE, row3 = row2 + ROW_STRIDE,
        spokeS = points[3 * controls[from + SPOKES] + k] - origin, cosineS = cosines[2 * patch],
        spokeT = points[3 * controls[from + SPOKES + 1] + k] - origin, cosineT = cosines[2 * patch + 1];
      const besideS = spokeS + (r[row1 + P1] - r[b + P1]) + (2 / 3) * cosineS * (r[b + P2] - spokeS);
      const besideT = spokeT + (r[row1 + P1] - r[row1]) + (2 / 3) * cosineT * (r[row2] - spokeT);
      r[at + SHIFT_0 + k] = besideT - besideS;
      r[at + SHIFT_S + k] = (cosineS / 3) * (r[b + P3] - r[b + P2]);
      r[at + SHIFT_T + k] = (cosineT / 3) * (r[row3] - r[row2]);
      r[b] = points[3 * limit + k] - origin;
      r[b + P1] = spokeS;
      r[row1] = spokeT;
      r[row1 + P1] = besideS;
    }
  },

  evaluate(r, { patches, coordinates }, count, out) {
    for (let first = 0, end = 1; first < count; first = end++) {
      const at = patches[first];
      while (end < count && patches[end] === at) end++;
      for (let k = 0; k < 3; k++) writeCoordinate(r, at, k, coordinates, first, end, out);
      if (r[at + IS_CAP] === 0) continue;
      for (let i = first; i < end; i++) addShifts(r, at, coordinates[2 * i], coordinates[2 * i + 1], out, 9 * i);
    }
  },
};
