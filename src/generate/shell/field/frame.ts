// The map from prism coordinates (a, b, h) to space: barycentric in a triangle, and bilinear in a quad.
import { addScaled, cross, dot, scale, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { CORNERS, cornerSchema, SIDE_COUNT } from './layout.js';

const { CENTRE, ARM, CORNER_SIZE } = cornerSchema.offsets;

/** Newton's method gives up after so many steps, and ends at one this short, whose square is the error left. */
const MAX_STEPS = 12;
const SETTLED = 1e-6;

const miss = vec3();
const product = vec3();

/** A point of a prism, and the derivatives of its position. */
export class Frame {
  a = 0.5;
  b = 0.5;
  h = 0.5;
  readonly position = vec3();
  readonly byA = vec3();
  readonly byB = vec3();
  readonly byH = vec3();

  place(record: Float64Array, a: number, b: number, h: number): this {
    const isQuad = record[SIDE_COUNT] === 4;
    const last = isQuad ? 3 * CORNER_SIZE : 2 * CORNER_SIZE;
    for (let i = 0; i < 3; i++) {
      const c = CORNERS + CENTRE + i;
      const m = CORNERS + ARM + i;
      const armA = record[m + CORNER_SIZE] - record[m];
      const armB = record[m + last] - record[m];
      const alongA = record[c + CORNER_SIZE] - record[c] + h * armA;
      const alongB = record[c + last] - record[c] + h * armB;
      const armTwist = isQuad ? record[m + 2 * CORNER_SIZE] - record[m + last] - armA : 0;
      const twist = isQuad ? record[c + 2 * CORNER_SIZE] - record[c + last] + h * (armTwist + armA) - alongA : 0;
      this.position[i] = record[c] + h * record[m] + a * alongA + b * (alongB + a * twist);
      this.byA[i] = alongA + b * twist;
      this.byB[i] = alongB + a * twist;
      this.byH[i] = record[m] + a * armA + b * (armB + a * armTwist);
    }
    this.a = a;
    this.b = b;
    this.h = h;
    return this;
  }

  jacobian(): number {
    return dot(cross(product, this.byA, this.byB), this.byH);
  }

  /** The gradient in space of a function with these derivatives, times the Jacobian. */
  raise(out: Vec3, byA: number, byB: number, byH: number): Vec3 {
    scale(out, cross(product, this.byB, this.byH), byA);
    addScaled(out, out, cross(product, this.byH, this.byA), byB);
    return addScaled(out, out, cross(product, this.byA, this.byB), byH);
  }

  /** Finds a point's coordinates by Newton's method. They may lie outside the prism. */
  locate(record: Float64Array, point: Vec3, h: number): boolean {
    const { byA, byB, byH } = this;
    let a = 1 / record[SIDE_COUNT];
    let b = a;
    for (let step = 0; step < MAX_STEPS; step++) {
      sub(miss, point, this.place(record, a, b, h).position);
      const inverse = 1 / dot(cross(product, byA, byB), byH);
      const stepH = dot(product, miss) * inverse;
      cross(product, byH, miss);
      const stepA = dot(product, byB) * inverse;
      const stepB = -dot(product, byA) * inverse;
      this.a = a += stepA;
      this.b = b += stepB;
      this.h = h += stepH;
      if (step > 0 && Math.abs(stepA) + Math.abs(stepB) < SETTLED) return true;
    }
    return false;
  }
}
