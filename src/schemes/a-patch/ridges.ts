// An edge tetrahedron takes up the difference between its face's cubic and its edge's function. Where it is thin, that
// shows as a ridge along the edge. The face's free weight is chosen to make the ridges low.
import { larger } from '../../math/floats.js';
import { aPatchSchema, wedgeOffset, wedgeSchema } from '../../patch/a-patch/schema.js';
import type { FaceField } from './face.js';
import { writeWedge } from './wedge.js';

const { GAMMA_A, GAMMA_B, BETA_A, BETA_B } = wedgeSchema.offsets;

/** Its free weight stays 0. */
const record = new Float64Array(aPatchSchema.size);

/**
 * The swings of the normal across the last face's edge tetrahedra, in about radians. Per tetrahedron: those from β and
 * from γ at κ = 0, and how fast the second falls with κ. The first falls twice as fast.
 */
const swings = new Float64Array(18);
let swingCount = 0;

/** Returns the free weight with the least squares of β. On a quadric that is the quadric's. 0 if no edge leaves its chord. */
export function loadRidges(field: FaceField): number {
  const { heights, sides } = field;
  // prettier-ignore
  let count = 0, sum = 0, total = 0;
  for (let slot = 0; slot < (heights[0] === heights[1] ? 1 : 2); slot++) {
    const h = heights[slot];
    for (let k = 0; k < 3; k++) {
      const { c0, c1, gMid, altitude, leanFar } = sides[k];
      // The curve's height on this side is about reach / (4 |h| gMid). It is set against the wedge's cross-section.
      const reach = Math.abs(0.5 * h * (c0 - c1)) - 1.5 * h * (c0 + c1);
      if (!(reach > 0)) continue;
      writeWedge(field, k, slot, record);
      const at = wedgeOffset(slot, k);
      const fall = reach / (4 * gMid * Math.abs(altitude * (1 / 3 - h * leanFar) * gMid));
      const rate = fall / (2 * h * h);
      const beta = (swings[count++] = rate * (record[at + BETA_A] + record[at + BETA_B]));
      swings[count++] = rate * (record[at + GAMMA_A] + record[at + GAMMA_B]);
      swings[count++] = fall;
      sum += beta * fall;
      total += 2 * fall * fall;
    }
  }
  swingCount = count;
  return sum / total || 0;
}

export function highestRidge(kappa: number): number {
  let highest = 0;
  for (let i = 0; i < swingCount; i += 3) {
    const beta = swings[i] - 2 * kappa * swings[i + 2];
    highest = larger(highest, larger(Math.abs(beta), Math.abs(beta + swings[i + 1] - kappa * swings[i + 2])));
  }
  return highest;
}
