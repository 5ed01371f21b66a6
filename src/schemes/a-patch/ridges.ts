// An edge tetrahedron takes up the difference between its face's cubic and its edge's function. Where it is thin, that
// shows as a ridge along the edge. The face's free weight is chosen to make the ridges low.
import { larger } from '../../math/floats.js';
import type { FaceField } from './face.js';

/** The swings of the normal across a face's edge tetrahedra, in about radians. They are linear in the free weight. */
export class Ridges {
  /** The free weight with the least squares of β. On a quadric that is the quadric's. 0 if no edge leaves its chord. */
  bestWeight = NaN;
  /** Per tetrahedron: the swings from β and from γ at κ = 0, and how fast the second falls with κ. The first falls twice as fast. */
  readonly #swings = new Float64Array(18);
  #count = 0;

  /** Takes the steps of `Wedge` for the sum m of the edge's ends, and with no free weight, which is a third of the work. */
  load({ heights, sides }: FaceField): this {
    const swings = this.#swings;
    // prettier-ignore
    let count = 0, sum = 0, total = 0;
    for (let k = 0; k < 3; k++) {
      const side = sides[k];
      const { c0, c1, gMid, cosine, kappa, next, midCentre, gEdge, leanFar } = side;
      // prettier-ignore
      const mar = side.a1 + midCentre, mbr = midCentre + next.a1, mrr = side.a2 + next.a2;
      for (let slot = 0; slot < (heights[0] === heights[1] ? 1 : 2); slot++) {
        const h = heights[slot];
        // The curve's height on this side is about reach / (4 |h| gMid).
        const reach = Math.abs(0.5 * h * (c0 - c1)) - 1.5 * h * (c0 + c1);
        if (!(reach > 0)) continue;
        // prettier-ignore
        const step = (1 / 3) * h, mat = mar + step * (side.gCorner + gEdge), mbt = mbr + step * (gEdge + next.gCorner),
          mrt = mrr + step * (side.gCentre + next.gCentre),
          ea = h * (side.leanStart - leanFar), eb = h * (side.leanEnd - leanFar), er = -1 - ea - eb,
          mae = ea * c0 + eb * (c0 + c1) + er * mar + mat, mbe = ea * (c0 + c1) + eb * c1 + er * mbr + mbt,
          mte = ea * mat + eb * mbt + (er + 2) * mrt - mrr,
          mee = ea * mae + eb * mbe + er * (ea * mar + eb * mbr + er * mrr + mrt) + mte,
          far = 1 / 3 + h * side.previous.shift, along = far * side.foot + h * next.shift - 1 / 6, zeta = h / cosine,
          up = far * side.altitude * side.sine + h * cosine, across = far * side.altitude * cosine - h * side.sine,
          rate = reach / (4 * gMid * Math.abs(h * zeta * across * gMid)),
          beta = rate * (zeta * (2 * kappa * up + side.nu * across + (side.g1 - side.g0) * along) - 3 * mte + 1.5 * (mae + mbe)),
          fall = rate * h * h;
        swings[count++] = beta;
        swings[count++] = rate * (kappa * zeta * zeta - 1.5 * mee);
        swings[count++] = fall;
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
