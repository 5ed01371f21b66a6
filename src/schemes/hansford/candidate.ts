// The rational quartic that a face would have if it had no neighbours, measured from its centroid.
//
// Hansford starts from the rational quadratic Q on the three conics. That cannot lie on a sphere whose great circles they
// are: its sides' circles would have to meet in one point. So we take Q's projection from the sphere's far pole Z,
// q Q + f(Q) Z / 2, where f is the sphere's equation and q(w) is Q's height above Z. It has the same sides, and both
// factors follow from the conics' weights, so any face has them. On a flat face q is 1 and f(Q) is 0.
import { add, addScaled, dot, load, scale, sub, vec3 } from '../../math/vec3.js';
import { chordOf, FACE_NORMAL } from '../../patch/header.js';
import type { Outline } from '../hermite/outline.js';
import { legShare } from './conics.js';
import { combine, points, type Point } from './homogeneous.js';

/** A term's place in a quartic is the sum of the steps of its four factors, one for each corner's weight. */
export const STEPS = [0, 1, 5];
const PLACES = 21;
const FACTORIALS = [1, 1, 2, 6, 24];

const chord = vec3();
const normal = vec3();
const meanNormal = vec3();
const [pole, wiggle] = /* @__PURE__ */ points(2);

export class Candidate {
  /** The middle weight of each side's conic, or 1 for a cubic. */
  readonly weights = new Float64Array(3);
  /** The points of Q: at the corners, and where each side's tangents meet. */
  readonly corners = points(3);
  readonly middles = points(3);
  readonly quartic = points(PLACES);

  /** Call it once the weights are set. */
  fit(outline: Outline, record: Float64Array): void {
    const { quartic, weights } = this;
    for (const point of quartic) point.fill(0);
    this.fitQuadratic(outline, record);
    const height = this.findPole(outline, record);
    for (let k = 0; k < 3; k++) {
      const w = weights[k];
      this.addQuadratic(2 * STEPS[k], 1);
      this.addQuadratic(STEPS[k] + STEPS[(k + 1) % 3], (2 * (w + height / w)) / (1 + height));
      this.addTerm(STEPS[k] + STEPS[1] + STEPS[2], this.excess(k) / (2 + 2 * height), pole);
    }
    for (let j = 0; j <= 4; j++) {
      for (let k = 0; j + k <= 4; k++) {
        const point = quartic[j * STEPS[1] + k * STEPS[2]];
        combine(point, (FACTORIALS[j] * FACTORIALS[k] * FACTORIALS[4 - j - k]) / 24, point, 0, point);
      }
    }
  }

  private addTerm(place: number, factor: number, point: Point): void {
    combine(this.quartic[place], 1, this.quartic[place], factor, point);
  }

  /** Adds Q times a term of q. */
  private addQuadratic(place: number, factor: number): void {
    for (let k = 0; k < 3; k++) {
      this.addTerm(place + 2 * STEPS[k], factor, this.corners[k]);
      this.addTerm(place + STEPS[k] + STEPS[(k + 1) % 3], 2 * factor, this.middles[k]);
    }
  }

  /** Also adds what a cubic side has beyond its parabola. */
  private fitQuadratic({ legs }: Outline, record: Float64Array): void {
    const { corners, middles, weights } = this;
    for (let k = 0; k < 3; k++) {
      const [start, end, w] = [STEPS[k], STEPS[(k + 1) % 3], weights[k]];
      scale(corners[k], sub(normal, chordOf(normal, record, (k + 2) % 3), chordOf(chord, record, k)), 1 / 3);
      corners[k][3] = 1;
      addScaled(middles[k], corners[k], chord, 1 / 2);
      addScaled(middles[k], middles[k], sub(normal, legs[2 * k], legs[2 * k + 1]), 1 / (2 * legShare(w)));
      scale(middles[k], middles[k], w)[3] = w;
      if (w < 1) continue;
      sub(wiggle, scale(wiggle, add(wiggle, legs[2 * k], legs[2 * k + 1]), 3 / 2), chord);
      for (const step of STEPS) {
        this.addTerm(2 * start + end + step, 1, wiggle);
        this.addTerm(start + 2 * end + step, -1, wiggle);
      }
    }
  }

  /** Finds Z, and returns the corners' height above the sphere's centre, in radii. */
  private findPole({ normals }: Outline, record: Float64Array): number {
    let sum = 0;
    let squares = 0;
    meanNormal.fill(0);
    for (let k = 0; k < 3; k++) {
      const square = dot(chordOf(chord, record, k), chord);
      const curvature = dot(sub(normal, normals[2 * k + 1], normals[2 * k]), chord) / square;
      sum += curvature;
      // A crease may bend within the surface. Counting that keeps Z near.
      squares += Math.max(curvature ** 2, (4 * (1 - this.weights[k] ** 2)) / square);
      addScaled(meanNormal, meanNormal, normals[2 * k], 1 / 3);
    }
    const radius = squares > 0 ? sum / squares : 0;
    scale(pole, add(pole, meanNormal, load(normal, record, FACE_NORMAL)), -radius)[3] = 1;
    return Math.max(0, dot(meanNormal, normal));
  }

  /** The coefficient of wₖ w₀ w₁ w₂ in f(Q), on the unit sphere. It has no others. */
  private excess(k: number): number {
    const [a, b, c] = [this.weights[k], this.weights[(k + 2) % 3], this.weights[(k + 1) % 3]];
    return (4 * (a * a + b * b - 1)) / c - 4 * c + (4 * (a * a + b * b + c * c - 1)) / (a * b) - 8 * a * b;
  }
}
