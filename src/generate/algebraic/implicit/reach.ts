// How far the mesh may step from a point. The paper uses the radius of convergence of one sheet's series, which is
// blind to other sheets. This finds a disc of the tangent plane, and a slab about it, that provably hold one sheet.
import { argMax } from '../../../math/lists.js';
import { addScaled, dot, length, set, vec3 } from '../../../math/vec3.js';
import { binomial, densePolynomial, indexOf, shear, translate, type Dense } from '../../polynomial/dense.js';
import type { Vertex } from '../mesh/vertex.js';
import type { Piece } from './field.js';

/** Edges are this share of the disc's radius, */
const STRIDE = 0.8;
/** and end no further from the tangent plane than this share of their length. */
const STEEPEST = 0.2;
/**
 * An equilateral triangle on a sphere sags by a third of what a tangent of its side's length rises. So a tangent may
 * rise by a little under three tolerances.
 */
const RISE_TOLERANCES = 2.4;
/** The slabs tried are from 1.5 to 6 times as high as the surface can rise over the disc. */
const LEAST_SLACK = 1.5;
const MOST_SLACK = 6;
/** Lengths are sought from here up, and to within this factor. */
const SHORTEST = 1e-9;
const PRECISION = 1.01;

const frame = [vec3(), vec3(), vec3()];

export class Reach {
  private readonly taylor: Dense;
  /** At m · (degree + 1) + k, a bound on the terms of degree m along the tangent plane and k along the normal. */
  private readonly bounds: Float64Array;

  constructor(degree: number) {
    this.taylor = densePolynomial(degree);
    this.bounds = new Float64Array((degree + 1) ** 2);
  }

  /** Expands about `v` in an orthogonal frame, reached by shears, and bounds the terms relative to the gradient. */
  expand({ f, origin }: Piece, { position: p, normal: n }: Vertex): void {
    const { taylor, bounds } = this;
    const { degree, coefficients } = taylor;
    coefficients.set(f.coefficients);
    translate(taylor, p[0] - origin[0], p[1] - origin[1], p[2] - origin[2]);
    const w = argMax([Math.abs(n[0]), Math.abs(n[1]), Math.abs(n[2])]);
    const [s, t] = [(w + 1) % 3, (w + 2) % 3];
    for (let k = 0; k < 3; k++) set(frame[k], 0, 0, 0)[k] = 1;
    const add = (to: number, from: number, by = -dot(frame[to], frame[from]) / dot(frame[from], frame[from])): void => {
      shear(taylor, from, to, by);
      addScaled(frame[to], frame[to], frame[from], by);
    };
    add(s, w, -n[s] / n[w]);
    add(t, w, -n[t] / n[w]);
    add(t, s);
    add(w, s);
    add(w, t);
    const strides = [indexOf(taylor, 1, 0, 0), indexOf(taylor, 0, 1, 0), 1];
    const [perS, perT, perW] = [1 / length(frame[s]), 1 / length(frame[t]), 1 / length(frame[w])];
    for (let k = 0, scaleK = 1 / Math.abs(coefficients[strides[w]] * perW); k <= degree; k++, scaleK *= perW) {
      for (let m = 0, scaleM = scaleK; m + k <= degree; m++, scaleM *= perT) {
        // Bombieri's norm bounds a form on the unit circle.
        let square = 0;
        let trace = 0;
        for (let i = 0, scale = scaleM; i <= m; i++, scale *= perS / perT) {
          const c = scale * coefficients[i * strides[s] + (m - i) * strides[t] + k * strides[w]];
          square += (c * c) / binomial(m, i);
          if (i !== 1) trace += c;
        }
        // A quadratic form has its largest eigenvalue instead.
        const spread = m === 2 ? Math.sqrt(Math.max(0, 2 * square - trace * trace)) : 0;
        bounds[m * (degree + 1) + k] = m === 2 ? (Math.abs(trace) + spread) / 2 : Math.sqrt(square);
      }
    }
  }

  /** No other sheet meets the normal within this distance. */
  gap(limit: number): number {
    return largest(limit, (h) => {
      let sum = 0;
      for (let k = this.taylor.degree; k >= 2; k--) sum = (sum + this.bounds[k]) * h;
      return sum < 1;
    });
  }

  /** The length of edges that keep to this sheet and come near the tolerance. */
  step(limit: number, tolerance: number): number {
    return largest(limit, (length) => {
      const rise = this.rise(length);
      return rise <= Math.min(STEEPEST * length, RISE_TOLERANCES * tolerance) && this.holdsOneSheet(length / STRIDE);
    });
  }

  /** Bounds |f| on the tangent disc. */
  private rise(radius: number): number {
    const { degree } = this.taylor;
    let sum = 0;
    for (let m = degree; m >= 2; m--) sum = (sum + this.bounds[m * (degree + 1)]) * radius;
    return sum * radius;
  }

  /** Whether f is negative on the slab's floor, positive on its roof, and rising all the way between. */
  private holdsOneSheet(radius: number): boolean {
    const { degree } = this.taylor;
    const rise = this.rise(radius);
    for (let slack = LEAST_SLACK; slack <= MOST_SLACK; slack *= 2) {
      let value = -1;
      let slope = -1;
      for (let k = 1, power = 1; k <= degree; k++, power *= slack * rise) {
        let sum = 0;
        for (let m = degree - k; m >= 0; m--) sum = sum * radius + this.bounds[m * (degree + 1) + k];
        value += sum * power;
        slope += k * sum * power;
      }
      if (!(slope < 1)) return false;
      if (value < 1 - 1 / slack) return true;
    }
    return false;
  }
}

/** The largest length up to `limit` that passes, by halving the range of its logarithm. */
function largest(limit: number, passes: (length: number) => boolean): number {
  if (passes(limit)) return limit;
  let [low, high] = [SHORTEST, limit];
  while (high > PRECISION * low) {
    const middle = Math.sqrt(low * high);
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
