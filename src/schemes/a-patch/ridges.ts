// An edge tetrahedron takes up the difference between its face's cubic and its edge's function. Where it is thin, that
// shows as a ridge along the edge. The face's free weight is chosen to make the ridges low.
import { wedgeSchema } from '../../patch/a-patch/schema.js';
import type { FaceField } from './face.js';
import { Bend, Wedge } from './wedge.js';

const { GAMMA_A, GAMMA_B, BETA_A, BETA_B } = wedgeSchema.offsets;

const wedge = new Wedge();
const bend = new Bend();
const weights = new Float64Array(4);
const terms = new Float64Array(wedgeSchema.size);

/** The swings of the normal across a face's edge tetrahedra, in about radians. They are linear in the free weight. */
export class Ridges {
  /** Per tetrahedron: the swings from β and from γ at κ = 0, and how fast the second falls with κ. The first falls twice as fast. */
  readonly #swings = new Float64Array(18);
  #count = 0;

  load(field: FaceField, upper: number, lower: number): this {
    this.#count = 0;
    for (let slot = 0; slot < (upper === lower ? 1 : 2); slot++) {
      const h = slot ? lower : upper;
      for (let k = 0; k < 3; k++) {
        const { c0, c1, gMid, kappa, nu } = field.edges[k];
        const height = (0.25 * Math.max(-h * (2 * c0 + c1), -h * (c0 + 2 * c1))) / (gMid * Math.abs(h));
        if (!(height > 0)) continue;
        wedge.load(field, k, h, weights).write(bend.setUniform(kappa, nu), terms, 0);
        const rate = height / Math.abs(wedge.zeta * wedge.across * gMid);
        this.#swings[this.#count++] = (rate * (terms[BETA_A] + terms[BETA_B])) / 2;
        this.#swings[this.#count++] = (rate * (terms[GAMMA_A] + terms[GAMMA_B])) / 2;
        this.#swings[this.#count++] = rate * h * h;
      }
    }
    return this;
  }

  /** The free weight with the least squares of β. On a quadric that is the quadric's. NaN if no edge leaves its chord. */
  bestWeight(): number {
    const swings = this.#swings;
    let sum = 0;
    let total = 0;
    for (let i = 0; i < this.#count; i += 3) {
      sum += swings[i] * swings[i + 2];
      total += 2 * swings[i + 2] ** 2;
    }
    return sum / total;
  }

  highest(kappa: number): number {
    const swings = this.#swings;
    let highest = 0;
    for (let i = 0; i < this.#count; i += 3) {
      const beta = swings[i] - 2 * kappa * swings[i + 2];
      highest = Math.max(highest, Math.abs(beta), Math.abs(beta + swings[i + 1] - kappa * swings[i + 2]));
    }
    return highest;
  }
}
