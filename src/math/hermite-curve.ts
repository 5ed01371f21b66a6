// The cubic that matches position, tangent and curvature at both ends: de Boor, Höllig and Sabin, "High Accuracy
// Geometric Hermite Interpolation", in the form for curves on surfaces of Mann's thesis, section 2.4.4.
// Its Bézier legs are x and y times the chord, where  A0 x² + b0 y = a0  and  A1 y² + b1 x = a1.
import { signChanges } from './roots.js';
import { addScaled, cross, dot, length, normalize, scale, vec3, type Vec3 } from './vec3.js';

/**
 * - `damped`: the nearest fit that stays close to an even pace. For estimated curvature.
 * - `guarded`: an exact solution if one has a nearly even pace, else the damped one. For exact curvature.
 * - `unguarded`: any exact solution, else legs of a third, as published.
 */
export type HermiteSolver = 'damped' | 'guarded' | 'unguarded';

/** The least and the greatest leg that each solver accepts. */
const LEG_RANGES = { damped: [0.25, 0.42], guarded: [0.2, 0.5], unguarded: [0.001, 1.5] };
const THIRD = 1 / 3;
/** An exact solution may miss by this share of the largest term, and by the rounding of the terms themselves. */
const RESIDUAL = 1e-12;
const ROUNDING = 1e-15;
/** A curve whose terms are all smaller is straight. */
const FLAT = 1e-12;
/** One that leaves its tangent planes by less than the first, plus the second's share of its terms, lies in them. */
const LEAST_TILT = 1e-9;
const LEAST_TILT_SHARE = 1e-3;
/** The damped fit starts near its answer. It stops early if its determinant cancels to this share. */
const DAMPED_STEPS = 8;
const SINGULAR = 1e-14;

/** The equations' A0, A1, a0, a1, b0, b1. */
const terms = new Float64Array(6);
const plane = vec3();
const sum = vec3();

/** The largest term, with each A counted as it weighs at a leg of a third. */
const sizeOf = (c: Float64Array): number =>
  Math.max(Math.abs(c[0]) / 3, Math.abs(c[1]) / 3, Math.abs(c[2]), Math.abs(c[3]), Math.abs(c[4]), Math.abs(c[5]));

/** Of the exact solutions with both legs in a range, finds the one nearest an even pace. */
export function exactLegs(out: Float64Array, c: Float64Array, low: number, high: number): boolean {
  const size = sizeOf(c);
  const slack = RESIDUAL + ROUNDING / size;
  let best = Infinity;
  // Either equation may have lost its linear term, so each end takes a turn as the quartic's unknown.
  for (let end = 0; end < 2; end++) {
    const [A0, A1, a0, a1, b0, b1] = [0, 1, 2, 3, 4, 5].map((i) => c[i ^ end] / size);
    const quartic = [A1 * a0 * a0 - b0 * b0 * a1, b0 * b0 * b1, -2 * A1 * a0 * A0, 0, A1 * A0 * A0];
    const candidates = [THIRD];
    candidates.push(...signChanges(quartic, low, high, candidates));
    for (const x of candidates) {
      for (const y of [(a0 - A0 * x * x) / b0, Math.sqrt((a1 - b1 * x) / A1), THIRD]) {
        const unevenness = (x - THIRD) ** 2 + (y - THIRD) ** 2;
        if (!(y >= low && y <= high && unevenness < best)) continue;
        if (Math.abs(A0 * x * x + b0 * y - a0) > slack || Math.abs(A1 * y * y + b1 * x - a1) > slack) continue;
        best = unevenness;
        out[end] = x;
        out[1 - end] = y;
      }
    }
  }
  return best < Infinity;
}

/** Gauss-Newton from the legs in `out`. The pull back to them fades with the terms, which keeps fifth order. */
function dampedLegs(out: Float64Array, c: Float64Array, low: number, high: number): void {
  const pull = sizeOf(c) ** 4;
  const restX = out[0];
  const restY = out[1];
  let x = restX;
  let y = restY;
  for (let step = 0; step < DAMPED_STEPS; step++) {
    const f = c[0] * x * x + c[4] * y - c[2];
    const g = c[1] * y * y + c[5] * x - c[3];
    const fx = 2 * c[0] * x;
    const gy = 2 * c[1] * y;
    const xx = fx * fx + c[5] * c[5] + pull;
    const xy = fx * c[4] + c[5] * gy;
    const yy = c[4] * c[4] + gy * gy + pull;
    const rx = fx * f + c[5] * g + pull * (x - restX);
    const ry = c[4] * f + gy * g + pull * (y - restY);
    const determinant = xx * yy - xy * xy;
    if (!(determinant > SINGULAR * xx * yy)) break;
    x = Math.min(high, Math.max(low, x - (yy * rx - xy * ry) / determinant));
    y = Math.min(high, Math.max(low, y - (xx * ry - xy * rx) / determinant));
  }
  out[0] = x;
  out[1] = y;
}

/** The leg, in chords, of the cubic nearest a circular arc whose tangent meets the chord at this cosine. */
export const arcLeg = (cosine: number): number => 2 / (3 * (1 + Math.max(0, cosine)));

/** One end of a curve on a surface. For a plane curve, the normal is the curve's own. */
export interface CurveEnd {
  /** A unit vector, in the chord's direction. */
  tangent: Vec3;
  normal: Vec3;
  /** Along the tangent, and positive where the curve bends away from the normal. */
  curvature: number;
}

export const curveEnd = (): CurveEnd => ({ tangent: vec3(), normal: vec3(), curvature: 0 });

/** Writes the lengths of the two legs, in chords. Returns whether the curve has the curvatures asked for. */
export function hermiteLegs(out: Float64Array, chord: Vec3, p: CurveEnd, q: CurveEnd, solver: HermiteSolver): boolean {
  const size = length(chord);
  terms[0] = 1.5 * p.curvature * size;
  terms[1] = 1.5 * q.curvature * size;
  terms[2] = -dot(p.normal, chord) / size;
  terms[3] = dot(q.normal, chord) / size;
  terms[4] = -dot(p.normal, q.tangent);
  terms[5] = dot(q.normal, p.tangent);
  out[0] = out[1] = THIRD;
  if (!(size > 0)) return false;
  const [low, high] = LEG_RANGES[solver];
  const isFlat = sizeOf(terms) < FLAT;
  if (!isFlat && solver !== 'damped' && exactLegs(out, terms, low, high)) return true;
  if (solver === 'unguarded') return isFlat;
  out[0] = Math.min(high, arcLeg(dot(p.tangent, chord) / size));
  out[1] = Math.min(high, arcLeg(dot(q.tangent, chord) / size));
  // A curve in both tangent planes has no normal curvature whatever its legs, and a fit would only spoil its pace.
  const tilt = Math.max(Math.abs(terms[2]), Math.abs(terms[3]), Math.abs(terms[4]), Math.abs(terms[5]));
  if (tilt > LEAST_TILT + LEAST_TILT_SHARE * sizeOf(terms)) dampedLegs(out, terms, low, high);
  return isFlat;
}

/**
 * Sets both tangents from the normals, in the plane through the chord and the normals' sum. Returns false, with the
 * tangents unset, if that plane meets a tangent plane at a sine below `leastSine`.
 */
export function planarTangents(chord: Vec3, p: CurveEnd, q: CurveEnd, leastSine: number): boolean {
  if (normalize(cross(plane, addScaled(sum, p.normal, q.normal, 1), chord)) === 0) return false;
  for (let end = 0; end < 2; end++) {
    const { tangent, normal } = end === 0 ? p : q;
    if (normalize(cross(tangent, plane, normal)) < leastSine) return false;
    if (dot(tangent, chord) < 0) scale(tangent, tangent, -1);
  }
  return true;
}
