// F and ∇F on a side of a prism (section 4.3 of Bajaj and Xu), and the cubic that carries them inward.
//
// With F = h + E, a side at (t, h) adds weight · (H0(r) E + H1(r) d·∇F + H3(r) d·g) to E at distance r. The chord d
// runs from the side to the far corner, whose gradient is g, or to the far side of a quad, which has no such term.
import { CORNERS, cornerSchema, KNOT_SIZE, SIDE_COUNT, SIDES, sideSchema, SPLINES, type Layout } from './layout.js';
import { Basis, sideBasis } from './splines.js';

// A module's own constants are folded into its loops, which imported ones are not.
const { CENTRE, ARM, GRADIENT, DRIFT, CORNER_SIZE } = cornerSchema.offsets;
const { START_SLOPE, END_SLOPE, SMOOTH_WALL, START_JUMP, END_JUMP, ACROSS, SIDE_SIZE } = sideSchema.offsets;

/** Keeps a step finite and rightly signed, should a point between the probes have no root. */
export const LEAST_RISE = 0.01;

export class Side {
  /** The place along the side and the distance from it, each with its complement, which keeps its own digits. */
  t = 0.5;
  tRest = 0.5;
  r = 0.5;
  rRest = 0.5;
  weight = 0.5;
  readonly basis = new Basis();
  /** The side's share of E is quadratic[0…2] + quotient[0…4] / quotient[5…7], all polynomials in h. */
  readonly quadratic = new Float64Array(3);
  readonly quotient = new Float64Array(8);

  /** Set by `differentiate`: the cubic before weighting, and its derivatives. */
  value = 0.5;
  byT = 0.5;
  byR = 0.5;
  /** Set by `differentiate`: how d·∇F answers to ∂F/∂t, to ∂F/∂h and to a tilt across the side. */
  perSlope = 0.5;
  perRise = 0.5;
  perTilt = 0.5;

  /** E and its first two derivatives by t, as quadratics in h. */
  private readonly excess = new Float64Array(9);
  /** The tilt's two coefficients, then their derivatives by t. */
  private readonly tilt = new Float64Array(4);
  /** −E on the edge's only smooth wall, and its derivative by t. */
  private lag = 0.5;
  private lagByT = 0.5;
  private at = 0;
  private start = 0;
  private end = 0;
  private farStart = 0;
  private farEnd = 0;

  /** Finds E along side k's ruling at t. */
  trace(record: Float64Array, layout: Layout, k: number): void {
    const { t, tRest, excess, tilt, basis } = this;
    const count = record[SIDE_COUNT] | 0;
    const at = (this.at = SIDES + SIDE_SIZE * k);
    this.start = CORNERS + CORNER_SIZE * k;
    this.end = CORNERS + CORNER_SIZE * ((k + 1) % count);
    this.farEnd = CORNERS + CORNER_SIZE * ((k + 2) % count);
    this.farStart = CORNERS + CORNER_SIZE * ((k + count - 1) % count);
    for (let i = 0; i < 3; i++) {
      const first = record[at + START_SLOPE + i];
      const last = record[at + END_SLOPE + i];
      excess[i] = t * tRest * (first * tRest - last * t);
      excess[3 + i] = first * tRest * (tRest - 2 * t) + last * t * (t - 2 * tRest);
      excess[6 + i] = first * (2 * t - 4 * tRest) + last * (4 * t - 2 * tRest);
    }
    tilt[0] = tilt[1] = tilt[2] = tilt[3] = 0;
    if (layout.knots > 0) {
      sideBasis(basis, layout, t);
      for (let j = 0; j < basis.count; j++) {
        const knot = SPLINES + KNOT_SIZE * (k * layout.knots + basis.indices[j]);
        for (let i = 0; i < 2; i++) {
          excess[i] += record[knot + i] * basis.values[j];
          excess[3 + i] += record[knot + i] * basis.first[j];
          excess[6 + i] += record[knot + i] * basis.second[j];
          tilt[i] += record[knot + 2 + i] * basis.values[j];
          tilt[2 + i] += record[knot + 2 + i] * basis.first[j];
        }
      }
    }

    // The two prisms' gradients agree at h = wall, but the wall itself bulges away from there.
    const wall = record[at + SMOOTH_WALL];
    this.lag = this.lagByT = 0;
    if (wall === 0) return;
    const h = this.root(wall);
    this.lag = wall - h;
    this.lagByT =
      (excess[3] + h * (excess[4] + h * excess[5])) / Math.max(LEAST_RISE, 1 + excess[1] + 2 * h * excess[2]);
  }

  /** The height of a layer on the ruling last traced, where F is a quadratic. */
  root(layer: number): number {
    const { excess } = this;
    const rise = 1 + excess[1];
    const gap = layer - excess[0];
    return (2 * gap) / Math.max(LEAST_RISE, rise + Math.sqrt(Math.max(0, rise * rise + 4 * excess[2] * gap)));
  }

  /** Expands the side's share of E in powers of h, as in (6.1), so that a step of Newton's method costs little. */
  expand(record: Float64Array): void {
    const { t, tRest, r, rRest, weight, excess, tilt, lag, at, start, end, farStart, farEnd } = this;
    const { quadratic, quotient } = this;
    // Dot products of the edge e, the ruling m, the chord d and the gradients ĝ and g, by powers of h.
    // prettier-ignore
    let ee0 = 0, ee1 = 0, ee2 = 0, em0 = 0, em1 = 0, mm = 0, de0 = 0, de1 = 0, de2 = 0, dm0 = 0, dm1 = 0;
    // prettier-ignore
    let dg0 = 0, dg1 = 0, dg2 = 0, eg0 = 0, eg1 = 0, eg2 = 0, mg0 = 0, mg1 = 0, far0 = 0, far1 = 0, far2 = 0;
    for (let i = 0; i < 3; i++) {
      const e0 = record[end + CENTRE + i] - record[start + CENTRE + i];
      const e1 = record[end + ARM + i] - record[start + ARM + i];
      const m = record[start + ARM + i] + t * e1;
      const d0 =
        tRest * record[farStart + CENTRE + i] + t * record[farEnd + CENTRE + i] - record[start + CENTRE + i] - t * e0;
      const d1 = tRest * record[farStart + ARM + i] + t * record[farEnd + ARM + i] - m;
      const across = record[at + ACROSS + i];
      const jump = tRest * record[at + START_JUMP + i] + t * record[at + END_JUMP + i];
      const g0 = tRest * record[start + GRADIENT + i] + t * record[end + GRADIENT + i] + tilt[0] * across + lag * jump;
      const g1 = tRest * record[start + DRIFT + i] + t * record[end + DRIFT + i] + tilt[1] * across;
      ee0 += e0 * e0;
      ee1 += 2 * e0 * e1;
      ee2 += e1 * e1;
      em0 += e0 * m;
      em1 += e1 * m;
      mm += m * m;
      de0 += d0 * e0;
      de1 += d0 * e1 + d1 * e0;
      de2 += d1 * e1;
      dm0 += d0 * m;
      dm1 += d1 * m;
      dg0 += d0 * g0;
      dg1 += d0 * g1 + d1 * g0;
      dg2 += d1 * g1;
      eg0 += e0 * g0;
      eg1 += e0 * g1 + e1 * g0;
      eg2 += e1 * g1;
      mg0 += m * g0;
      mg1 += m * g1;
      far0 += d0 * record[farEnd + GRADIENT + i];
      far1 += d0 * record[farEnd + DRIFT + i] + d1 * record[farEnd + GRADIENT + i];
      far2 += d1 * record[farEnd + DRIFT + i];
    }
    const h0 = weight * rRest * rRest * (1 + 2 * r);
    const h1 = weight * r * rRest * rRest;
    const h3 = farStart === farEnd ? -weight * r * r * rRest : 0;
    quadratic[0] = h0 * excess[0] + h1 * dg0 + h3 * far0;
    quadratic[1] = h0 * excess[1] + h1 * dg1 + h3 * far1;
    quadratic[2] = h0 * excess[2] + h1 * dg2 + h3 * far2;

    // (4.5): ĝ is short of F's slopes by p along e and by q along m, and d has the parts x and y along them.
    const p0 = excess[3] - eg0;
    const p1 = excess[4] - eg1;
    const p2 = excess[5] - eg2;
    const q0 = 1 + excess[1] - mg0;
    const q1 = 2 * excess[2] - mg1;
    const x0 = de0 * mm - dm0 * em0;
    const x1 = de1 * mm - dm0 * em1 - dm1 * em0;
    const x2 = de2 * mm - dm1 * em1;
    const y0 = dm0 * ee0 - de0 * em0;
    const y1 = dm0 * ee1 + dm1 * ee0 - de0 * em1 - de1 * em0;
    const y2 = dm0 * ee2 + dm1 * ee1 - de1 * em1 - de2 * em0;
    const y3 = dm1 * ee2 - de2 * em1;
    quotient[0] = h1 * (p0 * x0 + q0 * y0);
    quotient[1] = h1 * (p0 * x1 + p1 * x0 + q0 * y1 + q1 * y0);
    quotient[2] = h1 * (p0 * x2 + p1 * x1 + p2 * x0 + q0 * y2 + q1 * y1);
    quotient[3] = h1 * (p1 * x2 + p2 * x1 + q0 * y3 + q1 * y2);
    quotient[4] = h1 * (p2 * x2 + q1 * y3);
    quotient[5] = ee0 * mm - em0 * em0;
    quotient[6] = ee1 * mm - 2 * em0 * em1;
    quotient[7] = ee2 * mm - em1 * em1;
  }

  /** The cubic and its derivatives by t and r, at one height. */
  differentiate(record: Float64Array, h: number): void {
    const { t, tRest, r, rRest, excess, tilt, lag, lagByT, at, start, end, farStart, farEnd } = this;
    // Names are as in `expand`; a final T is the derivative by t, and u is the direction across.
    // prettier-ignore
    let ee = 0, em = 0, mm = 0, de = 0, dm = 0, dg = 0, eg = 0, mg = 0, far = 0, du = 0, eu = 0, mu = 0;
    // prettier-ignore
    let emT = 0, mmT = 0, deT = 0, dmT = 0, dgT = 0, egT = 0, mgT = 0, farT = 0;
    for (let i = 0; i < 3; i++) {
      const from = record[start + CENTRE + i] + h * record[start + ARM + i];
      const e = record[end + CENTRE + i] + h * record[end + ARM + i] - from;
      const mT = record[end + ARM + i] - record[start + ARM + i];
      const m = record[start + ARM + i] + t * mT;
      const first = record[farStart + CENTRE + i] + h * record[farStart + ARM + i] - from;
      const dT = record[farEnd + CENTRE + i] + h * record[farEnd + ARM + i] - from - e - first;
      const d = first + t * dT;
      const u = record[at + ACROSS + i];
      const gStart = record[start + GRADIENT + i] + h * record[start + DRIFT + i] + lag * record[at + START_JUMP + i];
      const gEnd = record[end + GRADIENT + i] + h * record[end + DRIFT + i] + lag * record[at + END_JUMP + i];
      const jump = tRest * record[at + START_JUMP + i] + t * record[at + END_JUMP + i];
      const g = tRest * gStart + t * gEnd + (tilt[0] + h * tilt[1]) * u;
      const gT = gEnd - gStart + (tilt[2] + h * tilt[3]) * u + lagByT * jump;
      const gFar = record[farEnd + GRADIENT + i] + h * record[farEnd + DRIFT + i];
      ee += e * e;
      em += e * m;
      mm += m * m;
      de += d * e;
      dm += d * m;
      dg += d * g;
      eg += e * g;
      mg += m * g;
      far += d * gFar;
      du += d * u;
      eu += e * u;
      mu += m * u;
      emT += e * mT;
      mmT += 2 * m * mT;
      deT += dT * e;
      dmT += dT * m + d * mT;
      dgT += dT * g + d * gT;
      egT += e * gT;
      mgT += mT * g + m * gT;
      farT += dT * gFar;
    }
    if (farStart !== farEnd) far = farT = 0;
    const e = excess[0] + h * (excess[1] + h * excess[2]);
    const eT = excess[3] + h * (excess[4] + h * excess[5]);
    const p = eT - eg;
    const pT = excess[6] + h * (excess[7] + h * excess[8]) - egT;
    const q = 1 + excess[1] + 2 * h * excess[2] - mg;
    const qT = excess[4] + 2 * h * excess[5] - mgT;
    const inverse = 1 / (ee * mm - em * em);
    const squareT = ee * mmT - 2 * em * emT;
    const x = (de * mm - dm * em) * inverse;
    const y = (dm * ee - de * em) * inverse;
    const xT = (deT * mm + de * mmT - dmT * em - dm * emT - x * squareT) * inverse;
    const yT = (dmT * ee - deT * em - de * emT - y * squareT) * inverse;
    const slope = dg + p * x + q * y;
    const slopeT = dgT + pT * x + p * xT + qT * y + q * yT;

    const h0 = rRest * rRest * (1 + 2 * r);
    const h1 = r * rRest * rRest;
    const h3 = -r * r * rRest;
    this.value = h0 * e + h1 * slope + h3 * far;
    this.byT = h0 * eT + h1 * slopeT + h3 * farT;
    this.byR = -6 * r * rRest * e + rRest * (rRest - 2 * r) * slope + r * (r - 2 * rRest) * far;
    this.perSlope = x;
    this.perRise = y;
    this.perTilt = du - x * eu - y * mu;
  }
}
