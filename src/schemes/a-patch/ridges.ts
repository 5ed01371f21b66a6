// An edge tetrahedron takes up the difference between its face's cubic and its edge's function. Where it is thin, that
// shows as a ridge along the edge. The face's free weight is chosen to make the ridges low.
import { larger } from '../../math/floats.js';
import type { FaceField } from './face.js';
import { Wedge } from './wedge.js';

const wedge = new Wedge();
const weights = new Float64Array(4);

/** The swings of the normal across a face's edge tetrahedra, in about radians. They are linear in the free weight. */
export class Ridges {
  /** The free weight with the least squares of β. On a quadric that is the quadric's. 0 if no edge leaves its chord. */
  bestWeight = NaN;
  /** Per tetrahedron: the swings from β and from γ at κ = 0, and how fast the second falls with κ. The first falls twice as fast. */
  readonly #swings = new Float64Array(18);
  #count = 0;

  load(field: FaceField): this {
    const { heights, sides } = field;
    const swings = this.#swings;
    // prettier-ignore
    let count = 0, sum = 0, total = 0;
    for (let slot = 0; slot < (heights[0] === heights[1] ? 1 : 2); slot++) {
      const h = heights[slot];
      for (let k = 0; k < 3; k++) {
        const { c0, c1, gMid, kappa, nu } = sides[k];
        // The curve's height on this side is about reach / (4 |h| gMid).
        const reach = Math.abs(0.5 * h * (c0 - c1)) - 1.5 * h * (c0 + c1);
        if (!(reach > 0)) continue;
        const { zeta, up, across, demand0, demand1, aee, bee } = wedge.load(field, k, slot, weights);
        const rate = reach / (4 * gMid * Math.abs(h * zeta * across * gMid));
        const beta = (swings[count++] = rate * zeta * (2 * kappa * up + nu * across - 0.5 * (demand0 + demand1)));
        swings[count++] = rate * (kappa * zeta * zeta - 1.5 * (aee + bee));
        const fall = (swings[count++] = rate * h * h);
        sum += beta * fall;
        total += 2 * fall * fall;
      }
    }
    this.#count = count;
    this.bestWeight = sum / total || 0;
    return this;
  }

  highest(kappa: number): number {
    const swings = this.#swings;
    let highest = 0;
    for (let i = 0; i < this.#count; i += 3) {
      const beta = swings[i] - 2 * kappa * swings[i + 2];
      highest = larger(highest, larger(Math.abs(beta), Math.abs(beta + swings[i + 1] - kappa * swings[i + 2])));
    }
    return highest;
  }
}
