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
    for (let i = 0, to = 0; i < count; i++, to += 9) {
      // The cubic Bernstein polynomials of s and of t, and their derivatives.
      // prettier-ignore
      const at = patches[i], s = coordinates[2 * i], t = coordinates[2 * i + 1], x = 1 - s, y = 1 - t,
        s0 = x * x * x, s1 = 3 * s * x * x, s2 = 3 * s * s * x, s3 = s * s * s,
        t0 = y * y * y, t1 = 3 * t * y * y, t2 = 3 * t * t * y, t3 = t * t * t,
        ds0 = -3 * x * x, ds1 = 3 * x * (x - 2 * s), ds2 = 3 * s * (2 * x - s), ds3 = 3 * s * s,
        dt0 = -3 * y * y, dt1 = 3 * y * (y - 2 * t), dt2 = 3 * t * (2 * y - t), dt3 = 3 * t * t;
      for (let k = 0; k < 3; k++) {
        // prettier-ignore
        const a = at + ROWS + k, b = a + ROW_STRIDE, c = b + ROW_STRIDE, d = c + ROW_STRIDE,
          a0 = r[a + P0], a1 = r[a + P1], a2 = r[a + P2], a3 = r[a + P3], b0 = r[b + P0], b1 = r[b + P1], b2 = r[b + P2], b3 = r[b + P3],
          c0 = r[c + P0], c1 = r[c + P1], c2 = r[c + P2], c3 = r[c + P3], d0 = r[d + P0], d1 = r[d + P1], d2 = r[d + P2], d3 = r[d + P3],
          row0 = s0 * a0 + s1 * a1 + s2 * a2 + s3 * a3, row1 = s0 * b0 + s1 * b1 + s2 * b2 + s3 * b3,
          row2 = s0 * c0 + s1 * c1 + s2 * c2 + s3 * c3, row3 = s0 * d0 + s1 * d1 + s2 * d2 + s3 * d3;
        out[to + k] = r[at + BASE + k] + (t0 * row0 + t1 * row1 + t2 * row2 + t3 * row3);
        out[to + 3 + k] =
          t0 * (ds0 * a0 + ds1 * a1 + ds2 * a2 + ds3 * a3) +
          t1 * (ds0 * b0 + ds1 * b1 + ds2 * b2 + ds3 * b3) +
          t2 * (ds0 * c0 + ds1 * c1 + ds2 * c2 + ds3 * c3) +
          t3 * (ds0 * d0 + ds1 * d1 + ds2 * d2 + ds3 * d3);
        out[to + 6 + k] = dt0 * row0 + dt1 * row1 + dt2 * row2 + dt3 * row3;
      }
      if (r[at + IS_CAP] === 0) continue;
      // Each shift's weight is its point's polynomial times a share: t / (s + t), x / (x + t) and y / (y + s).
      // prettier-ignore
      const over0 = 1 / (s + t + TINY), overS = 1 / (x + t + TINY), overT = 1 / (y + s + TINY),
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
  },
};
