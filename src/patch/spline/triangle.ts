// A quartic box-spline patch in Bézier form, as in Stam, "Evaluation of Loop Subdivision Surfaces", or at an irregular
// vertex a Gregory triangle. Its two sides from that vertex are cubics, since a quartic there would need a higher degree
// across it.
import expandShader from '../../../shaders/kernels/expand-triangle.wgsl?raw';
import shader from '../../../shaders/kernels/spline-triangle.wgsl?raw';
import { defineSchema } from '../schema.js';
import { capSchema, TINY } from './cap.js';
import { LIMIT, RING, SPOKES, type SplineShape } from './spline.js';

/** For each corner: its own point, the one across the side that leaves it, and the next two clockwise. */
const RING_SIZE = 12;

/** By their powers of the three weights 1 − s − t, s and t. */
// prettier-ignore
const schema = /* @__PURE__ */ defineSchema({
  B400: 3, B310: 3, B220: 3, B301: 3, B211: 3,
  B040: 3, B031: 3, B022: 3, B130: 3, B121: 3,
  B004: 3, B103: 3, B202: 3, B013: 3, B112: 3,
  PATCH_STRIDE: 0,
}, capSchema);

const { BASE, IS_CAP, SHIFT_0, SHIFT_S, SHIFT_T } = schema.offsets;
const { B400, B310, B220, B301, B211, B040, B031, B022, B130, B121, B004, B103, B202, B013, B112 } = schema.offsets;
/** The points come in fives, one for each corner, each turned from the last. */
const TURN = B040 - B400;

const ring = new Float64Array(RING_SIZE);

export const triangle: SplineShape = {
  sides: 3,
  ringSize: RING_SIZE,
  schema,
  expandShader,
  shader: schema.shader + shader,

  expand({ controls, cosines }, points, patch, r, at) {
    const from = (RING + RING_SIZE) * patch;
    const limit = controls[from + LIMIT];
    r[at + IS_CAP] = limit < 0 ? 0 : 1;
    for (let k = 0; k < 3; k++) {
      const b = at + k;
      const origin = (r[b + BASE] = points[3 * controls[from + RING] + k]);
      for (let i = 0; i < RING_SIZE; i++) ring[i] = points[3 * controls[from + RING + i] + k] - origin;
      for (let corner = 0, to = b; corner < 3; corner++, to += TURN) {
        // The six points round the corner, counter-clockwise from the next corner, as offsets from it.
        // prettier-ignore
        const own = 4 * corner, after = corner === 2 ? 0 : own + 4, before = 12 - own - after, v = ring[own],
          r0 = ring[after] - v, r1 = ring[before] - v, r2 = ring[before + 1] - v,
          r3 = ring[own + 3] - v, r4 = ring[own + 2] - v, r5 = ring[own + 1] - v;
        r[to + B400] = v + (r0 + r1 + r2 + r3 + r4 + r5) * (1 / 12);
        r[to + B310] = v + (4 * r0 + 3 * (r1 + r5) + r2 + r4) * (1 / 24);
        r[to + B220] = v + (2 * r0 + r1 + r5) * (1 / 6);
        r[to + B301] = v + (4 * r1 + 3 * (r0 + r2) + r3 + r5) * (1 / 24);
        r[to + B211] = v + (6 * (r0 + r1) + r2 + r5) * (1 / 24);
      }
      if (limit < 0) continue;
      // Across a spoke, the derivative has a part that the neighbour has with the other sign, and a shared part along
      // the spoke. The spoke's cubic has the points p, near, far and end.
      const p = (r[b + B400] = points[3 * limit + k] - origin);
      for (let spoke = 0; spoke < 2; spoke++) {
        // prettier-ignore
        const cosine = cosines[2 * patch + spoke], near = points[3 * controls[from + SPOKES + spoke] + k] - origin,
          first = b + (spoke ? B301 : B310), middle = b + (spoke ? B202 : B220), last = r[b + (spoke ? B103 : B130)],
          end = r[b + (spoke ? B004 : B040)], far = end + (4 / 3) * (last - end),
          across = spoke ? ring[4] - ring[9] : ring[8] - ring[1];
        const beside =
          (p + 3 * near) / 4 + (near - p) / 8 + (cosine / 2) * (far - near) + ((5 + 2 * cosine) / 48) * across;
        r[b + (spoke ? SHIFT_T : SHIFT_S)] =
          (near + far - r[middle] - last) / 2 + (far - near + cosine * (end - far)) / 4;
        r[first] = (p + 3 * near) / 4;
        r[middle] = (near + far) / 2;
        if (spoke) r[b + SHIFT_0] = beside - r[b + B211];
        else r[b + B211] = beside;
      }
    }
  },

  evaluate(r, { patches, coordinates }, count, out) {
    for (let i = 0, to = 0; i < count; i++, to += 9) {
      // The cubic Bernstein polynomials, named by their powers.
      // prettier-ignore
      const at = patches[i], s = coordinates[2 * i], t = coordinates[2 * i + 1], w = Math.abs(1 - s - t),
        c300 = w * w * w, c030 = s * s * s, c003 = t * t * t, c111 = 6 * w * s * t,
        c210 = 3 * w * w * s, c201 = 3 * w * w * t, c120 = 3 * w * s * s,
        c021 = 3 * s * s * t, c102 = 3 * w * t * t, c012 = 3 * s * t * t;
      for (let k = 0; k < 3; k++) {
        // A quarter of the derivative by each weight. The patch is homogeneous, so they also give its value.
        // prettier-ignore
        const b = at + k, b310 = r[b + B310], b301 = r[b + B301], b220 = r[b + B220], b211 = r[b + B211],
          b202 = r[b + B202], b130 = r[b + B130], b121 = r[b + B121], b112 = r[b + B112], b103 = r[b + B103],
          b031 = r[b + B031], b022 = r[b + B022], b013 = r[b + B013],
          byW = c300 * r[b + B400] + c210 * b310 + c201 * b301 + c120 * b220 + c111 * b211 + c102 * b202 +
            c030 * b130 + c021 * b121 + c012 * b112 + c003 * b103,
          byS = c300 * b310 + c210 * b220 + c201 * b211 + c120 * b130 + c111 * b121 + c102 * b112 +
            c030 * r[b + B040] + c021 * b031 + c012 * b022 + c003 * b013,
          byT = c300 * b301 + c210 * b211 + c201 * b202 + c120 * b121 + c111 * b112 + c102 * b103 +
            c030 * b031 + c021 * b022 + c012 * b013 + c003 * r[b + B004];
        out[to + k] = r[b + BASE] + (w * byW + s * byS + t * byT);
        out[to + 3 + k] = 4 * (byS - byW);
        out[to + 6 + k] = 4 * (byT - byW);
      }
      if (r[at + IS_CAP] === 0) continue;
      // Each shift's weight is the bubble 12 w s t times a blend: w t / (s + t), s w / (w + t) and t w / (w + s).
      // prettier-ignore
      const bubble = 2 * c111, bubbleByS = 12 * t * (w - s), bubbleByT = 12 * s * (w - t),
        over0 = 1 / (s + t + TINY), overS = 1 / (w + t + TINY), overT = 1 / (w + s + TINY),
        blend0 = w * t * over0, blendS = s * w * overS, blendT = t * w * overT,
        w0 = bubble * blend0, wS = bubble * blendS, wT = bubble * blendT,
        w0ByS = bubbleByS * blend0 - bubble * over0 * (t + blend0), w0ByT = bubbleByT * blend0 + bubble * over0 * (w - t - blend0),
        wSByS = bubbleByS * blendS + bubble * overS * (w - s + blendS), wSByT = bubbleByT * blendS - bubble * overS * s,
        wTByS = bubbleByS * blendT - bubble * overT * t, wTByT = bubbleByT * blendT + bubble * overT * (w - t + blendT);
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
