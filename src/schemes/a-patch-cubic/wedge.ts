// The edge tetrahedron of a-patch/wedge.ts, where the free weight differs from corner to corner and the edge's κ and ν from
// end to end. It keeps the steps on the way, for the sign conditions.
import { wedgeSchema } from '../../patch/a-patch/schema.js';
import { meanOf, type FaceField } from '../a-patch/face.js';

const { GAMMA_A, GAMMA_B, GAMMA_T, GAMMA_Y, BETA_A, BETA_B } = wedgeSchema.offsets;

/** The second-order part of an edge function on one side: ζ² κ(x) + μ ζ ν(x) + μ ζ² sway, with κ and ν linear. */
export class Bend {
  kappa0 = NaN;
  kappa1 = NaN;
  nu0 = NaN;
  nu1 = NaN;
  sway = NaN;

  setUniform(kappa: number, nu: number): this {
    this.kappa0 = this.kappa1 = kappa;
    this.nu0 = this.nu1 = nu;
    this.sway = 0;
    return this;
  }
}

/** What a face's cubic brings to one of its edge tetrahedra. */
export class Wedge {
  // Blossom values of the cubic at the edge's ends a and b, the apex t, and e, the vector from the edge's middle to the
  // corner in its plane.
  aat = NaN;
  abt = NaN;
  bbt = NaN;
  att = NaN;
  btt = NaN;
  ttt = NaN;
  aae = NaN;
  abe = NaN;
  bbe = NaN;
  ate = NaN;
  bte = NaN;
  tte = NaN;
  aee = NaN;
  bee = NaN;
  tee = NaN;
  eee = NaN;
  /** The length of e. */
  zeta = NaN;
  /** From the edge's middle to the apex, in x, ζ and μ. */
  along = NaN;
  up = NaN;
  across = NaN;
  /** β is 0 at an end where 2 κ · up + ν · across is this. */
  demand0 = NaN;
  demand1 = NaN;

  /**
   * At side k, for one of the face's two heights. `weights` are the free ones: F has z² times the linear function with
   * these values at the corners and the apex.
   */
  load(face: FaceField, k: number, slot: number, weights: Float64Array): this {
    const edge = face.sides[k];
    const { next, previous } = edge;
    const h = face.heights[slot];
    // Bernstein coefficients on the edge's third of the face tetrahedron, whose corners are a, b, centroid r and apex t.
    const aar = edge.a1;
    const bbr = next.a1;
    const abr = edge.midCentre;
    const arr = edge.a2;
    const brr = next.a2;
    const rrr = face.value;
    const step = (1 / 3) * h;
    const aat = (this.aat = aar + step * edge.gCorner);
    const bbt = (this.bbt = bbr + step * next.gCorner);
    const abt = (this.abt = abr + step * edge.gEdge);
    const art = arr + step * edge.gCentre;
    const brt = brr + step * next.gCentre;
    const rrt = rrr + step * face.rise;
    const att = (this.att = 2 * art - arr + step * h * weights[k]);
    const btt = (this.btt = 2 * brt - brr + step * h * weights[(k + 1) % 3]);
    const rtt = 2 * rrt - rrr + step * h * meanOf(weights);
    const ttt = (this.ttt = 3 * rrt - 2 * rrr + h * h * weights[3]);

    // De Casteljau steps along e = (ea, eb, er, 1).
    const ea = h * (edge.leanStart - edge.leanFar);
    const eb = h * (edge.leanEnd - edge.leanFar);
    const er = -1 - ea - eb;
    const aae = (this.aae = eb * edge.c0 + er * aar + aat);
    const abe = (this.abe = ea * edge.c0 + eb * edge.c1 + er * abr + abt);
    const bbe = (this.bbe = ea * edge.c1 + er * bbr + bbt);
    const are = ea * aar + eb * abr + er * arr + art;
    const bre = ea * abr + eb * bbr + er * brr + brt;
    const rre = ea * arr + eb * brr + er * rrr + rrt;
    const ate = (this.ate = ea * aat + eb * abt + er * art + att);
    const bte = (this.bte = ea * abt + eb * bbt + er * brt + btt);
    const rte = ea * art + eb * brt + er * rrt + rtt;
    this.tte = ea * att + eb * btt + er * rtt + ttt;
    this.aee = ea * aae + eb * abe + er * are + ate;
    this.bee = ea * abe + eb * bbe + er * bre + bte;
    this.tee = ea * ate + eb * bte + er * rte + this.tte;
    this.eee = ea * this.aee + eb * this.bee + er * (ea * are + eb * bre + er * rre + rte) + this.tee;

    // The apex stands over the point with this barycentric coordinate of the far corner.
    const far = 1 / 3 + h * previous.shift;
    const along = (this.along = far * edge.foot + h * next.shift - 1 / 6);
    const perZeta = edge.cosine / h;
    this.zeta = h / edge.cosine;
    this.up = far * edge.altitude * edge.sine + h * edge.cosine;
    this.across = far * edge.altitude * edge.cosine - h * edge.sine;
    this.demand0 = (6 * ate - 3 * (aae + abe)) * perZeta - 2 * (edge.gMid - edge.g0) * along;
    this.demand1 = (6 * bte - 3 * (abe + bbe)) * perZeta - 2 * (edge.g1 - edge.gMid) * along;
    return this;
  }

  /** Writes the fields of `wedgeSchema`. */
  write({ kappa0, kappa1, nu0, nu1, sway }: Bend, out: Float64Array, at: number): void {
    const { zeta, aee, bee } = this;
    const square = zeta * zeta;
    const betaA = zeta * (2 * kappa0 * this.up + nu0 * this.across - this.demand0);
    const betaB = zeta * (2 * kappa1 * this.up + nu1 * this.across - this.demand1);
    const gammaA = (out[at + GAMMA_A] = kappa0 * square - 3 * aee);
    const gammaB = (out[at + GAMMA_B] = kappa1 * square - 3 * bee);
    const slope = square * ((kappa1 - kappa0) * this.along + sway * this.across);
    out[at + GAMMA_T] = (betaA + betaB + gammaA + gammaB) / 2 + slope - 3 * this.tee + 1.5 * (aee + bee);
    out[at + GAMMA_Y] = (gammaA + gammaB) / 2 - this.eee;
    out[at + BETA_A] = betaA;
    out[at + BETA_B] = betaB;
  }
}
