import { addOuter, solvePositive } from '../../math/cholesky.js';
import { addScaled, dotAt, unit, type Vec3 } from '../../math/vec3.js';
import type { Plane } from './plane.js';

export const TERMS = 6;

/** The quadratic of least squares for the heights of points over a plane. */
export class Quadric {
  /** Those of 1, s, t, s², st and t², where s and t run to 1 at the radius. */
  private readonly coefficients = new Float64Array(TERMS);
  private readonly matrix = new Float64Array(TERMS * TERMS);
  private readonly row = new Float64Array(TERMS).fill(1);
  private readonly plane: Plane;
  private radius = 1;

  constructor(plane: Plane) {
    this.plane = plane;
  }

  /** `stiffness` is the weight with which each term of degree 2 is drawn to zero. */
  fit(offsets: Float64Array, weights: Float64Array, radius: number, stiffness: number): void {
    const { coefficients, matrix, row } = this;
    this.radius = radius;
    coefficients.fill(0);
    matrix.fill(0);
    for (let i = 0; i < weights.length; i++) {
      const height = this.fillRow(offsets, 3 * i);
      addOuter(matrix, row, TERMS, weights[i]);
      for (let k = 0; k < TERMS; k++) coefficients[k] += weights[i] * height * row[k];
    }
    for (let k = 3; k < TERMS; k++) matrix[(TERMS + 1) * k] += stiffness;
    if (!solvePositive(matrix, coefficients, TERMS)) coefficients.fill(0);
  }

  /** How far the point at `at` is above the quadratic. */
  heightOf(offsets: Float64Array, at: number): number {
    let height = this.fillRow(offsets, at);
    for (let k = 0; k < TERMS; k++) height -= this.coefficients[k] * this.row[k];
    return height;
  }

  /** The unit normal over the origin. */
  normal(out: Vec3): Vec3 {
    const { coefficients, plane, radius } = this;
    addScaled(out, plane.normal, plane.u, -coefficients[1] / radius);
    return unit(addScaled(out, out, plane.v, -coefficients[2] / radius));
  }

  /** Returns the height over the plane. */
  private fillRow(offsets: Float64Array, at: number): number {
    const { plane, radius, row } = this;
    const s = (row[1] = dotAt(plane.u, offsets, at) / radius);
    const t = (row[2] = dotAt(plane.v, offsets, at) / radius);
    row[3] = s * s;
    row[4] = s * t;
    row[5] = t * t;
    return dotAt(plane.normal, offsets, at);
  }
}
