// The four inner points of a bicubic whose boundary is set: Mann's thesis, chapter 4. Point (i, j) is number 4 j + i.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { form, formAt, type Form } from '../../math/form.js';
import { addScaled, between, dot, load, store, sub, vec3, type Vec3 } from '../../math/vec3.js';

/** Counter-clockwise from (0, 0): each corner, its neighbours along s and along t, and its twist point. */
export const CORNERS = [0, 3, 15, 12];
const ALONG_S = [1, 2, 14, 13];
const ALONG_T = [4, 7, 11, 8];
export const TWISTS = [5, 6, 10, 9];

/** The cubic Bernstein polynomials at ½, and their first and second derivatives over 6 and 24. */
const MASKS = [
  [1 / 8, 3 / 8, 3 / 8, 1 / 8],
  [-1 / 8, -1 / 8, 1 / 8, 1 / 8],
  [1 / 8, -1 / 8, -1 / 8, 1 / 8],
];
/** The share of the diagonal by which the centre sample may move the twist points. */
const REACH = 0.05;

const fourOf = <T>(make: () => T): T[] => Array.from({ length: 4 }, make);

export class Bicubic {
  readonly points = new Float64Array(48);
  readonly normals = fourOf(vec3);
  readonly forms = fourOf(form);
  private readonly a = vec3();
  private readonly b = vec3();
  private readonly c = vec3();

  /** Takes the inner points of the Coons patch on the boundary. */
  blendTwists(): void {
    const p = this.points;
    for (const twist of TWISTS) {
      const i = twist % 4;
      const j = twist >> 2;
      const s = i / 3;
      const t = j / 3;
      for (let k = 0; k < 3; k++) {
        const ruled = (1 - s) * p[12 * j + k] + s * p[12 * j + 9 + k] + (1 - t) * p[3 * i + k] + t * p[36 + 3 * i + k];
        const bilinear = (1 - t) * ((1 - s) * p[k] + s * p[9 + k]) + t * ((1 - s) * p[36 + k] + s * p[45 + k]);
        p[3 * twist + k] = ruled - bilinear;
      }
    }
  }

  /** Moves each twist point along its corner's normal, to where the corner has its mixed curvature. */
  matchCorners(): void {
    for (let corner = 0; corner < 4; corner++) {
      const miss = this.cornerMiss(corner);
      const at = 3 * TWISTS[corner];
      store(this.points, at, addScaled(this.a, load(this.a, this.points, at), this.normals[corner], -miss));
    }
  }

  /** A derivative at the centre, of order i in s and j in t, scaled as in `MASKS`. */
  atCentre(out: Vec3, i: number, j: number): Vec3 {
    out.fill(0);
    for (let n = 0; n < 16; n++) {
      for (let k = 0; k < 3; k++) out[k] += MASKS[i][n % 4] * MASKS[j][n >> 2] * this.points[3 * n + k];
    }
    return out;
  }

  /**
   * Also matches a sample at the centre to second order: twelve equations in twelve unknowns, which often have no root
   * nearby. Damped Newton steps find the root if it is near, and else the best fit that is.
   */
  matchCentre(position: Vec3, normal: Vec3, curvature: Form): void {
    const { points } = this;
    const vector = (): Float64Array => new Float64Array(12);
    const places = TWISTS.flatMap((twist) => [3 * twist, 3 * twist + 1, 3 * twist + 2]);
    const start = places.map((at) => points[at]);
    const columns = places.map(vector);
    const [misses, behind] = [vector(), vector()];
    const matrix = new Float64Array(144);
    const diagonal = Math.hypot(...between(this.a, points, 0, 15));
    const damping = (Math.hypot(...this.misses(misses, position, normal, curvature)) / (REACH * diagonal)) ** 2 + 1e-14;
    for (let step = 0; step < 4; step++) {
      this.misses(misses, position, normal, curvature);
      matrix.fill(0);
      places.forEach((at, n) => {
        // The equations are quadratic, so a central difference is their exact derivative.
        const value = points[at];
        const column = columns[n];
        points[at] = value + 0.5;
        this.misses(column, position, normal, curvature);
        points[at] = value - 0.5;
        this.misses(behind, position, normal, curvature);
        points[at] = value;
        for (let i = 0; i < 12; i++) column[i] -= behind[i];
        for (let i = 0; i < 12; i++) misses[i] -= column[i] * (value - start[n]);
        addOuter(matrix, column, 12, 1);
      });
      for (let i = 0; i < 12; i++) matrix[13 * i] += damping;
      if (!solvePositive(matrix, misses, 12)) return;
      places.forEach((at, n) => (points[at] = columns[n].reduce((sum, slope, i) => sum - slope * misses[i], start[n])));
    }
  }

  private cornerMiss(corner: number): number {
    const { a, b, c, points } = this;
    between(a, points, CORNERS[corner], ALONG_S[corner]);
    between(b, points, CORNERS[corner], ALONG_T[corner]);
    between(c, points, CORNERS[corner], TWISTS[corner]);
    return dot(sub(c, sub(c, c, a), b), this.normals[corner]) + formAt(this.forms[corner], a, b);
  }

  /** The residuals of the thesis's equations 4.2 to 4.10. */
  private misses(out: Float64Array, position: Vec3, normal: Vec3, curvature: Form): Float64Array {
    const { a, b, c } = this;
    for (let corner = 0; corner < 4; corner++) out[3 + corner] = this.cornerMiss(corner);
    store(out, 0, sub(c, this.atCentre(c, 0, 0), position));
    out[7] = dot(this.atCentre(a, 1, 0), normal);
    out[8] = dot(this.atCentre(b, 0, 1), normal);
    out[9] = dot(this.atCentre(c, 1, 1), normal) + formAt(curvature, a, b);
    out[10] = 2 * dot(this.atCentre(c, 2, 0), normal) + 3 * formAt(curvature, a, a);
    out[11] = 2 * dot(this.atCentre(c, 0, 2), normal) + 3 * formAt(curvature, b, b);
    return out;
  }
}
