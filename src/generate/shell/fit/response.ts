import { KNOT_SIZE, type Layout } from '../field/layout.js';
import type { Column } from '../field/column.js';
import { FACE_SUPPORT, SIDE_SUPPORT } from '../field/splines.js';

/** A prism's unknowns are its sides' coefficients, then its interior's. Each even one has its factor of h next. */
export const sideUnknowns = ({ knots }: Layout): number => KNOT_SIZE * knots;
export const interiorUnknowns = ({ knots }: Layout): number => 2 * knots * knots;

/** The most unknowns that bear on one point: those of a quad's four sides and of its interior. */
const CAPACITY = 4 * SIDE_SUPPORT * KNOT_SIZE + 2 * FACE_SUPPORT;

/** How F at one point answers to a prism's spline coefficients. It is linear in them. */
export class Response {
  count = 0;
  readonly indices = new Int32Array(CAPACITY);
  readonly values = new Float64Array(CAPACITY);

  /** `column.normal` must have been called at this height. */
  measure(column: Column, h: number): this {
    const { layout, basis } = column;
    this.count = 0;
    for (let k = 0; k < column.count; k++) {
      const { basis, weight, r, rRest, perSlope, perRise, perTilt } = column.sides[k];
      const h0 = weight * rRest * rRest * (1 + 2 * r);
      const h1 = weight * r * rRest * rRest;
      for (let j = 0; j < basis.count; j++) {
        const index = k * sideUnknowns(layout) + KNOT_SIZE * basis.indices[j];
        const value = h0 * basis.values[j] + h1 * perSlope * basis.first[j];
        const tilt = h1 * perTilt * basis.values[j];
        this.push(index, value, h * value + h1 * perRise * basis.values[j]);
        this.push(index + 2, tilt, h * tilt);
      }
    }
    for (let j = 0; j < basis.count; j++) {
      this.push(column.count * sideUnknowns(layout) + 2 * basis.indices[j], basis.values[j], h * basis.values[j]);
    }
    return this;
  }

  /** Adds a multiple of the response to a dense row. */
  addTo(row: Float64Array, factor: number): void {
    for (let j = 0; j < this.count; j++) row[this.indices[j]] += factor * this.values[j];
  }

  private push(index: number, constant: number, linear: number): void {
    this.indices[this.count] = index;
    this.values[this.count++] = constant;
    this.indices[this.count] = index + 1;
    this.values[this.count++] = linear;
  }
}
