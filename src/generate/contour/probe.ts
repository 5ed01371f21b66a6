// Finds points of the surface by Newton's method.
import { formAt, formFrom, type Form } from '../../math/form.js';
import { addScaled, copy, cross, distanceSquared, dotAt, load, mix, normalize } from '../../math/vec3.js';
import { perpendicular, set, sub, vec3, type Vec3 } from '../../math/vec3.js';
import type { Domain } from './domain.js';
import type { ScalarField } from './field.js';

const MAX_STEPS = 32;
const MAX_BISECTIONS = 60;
/** A step under this share of the reach is the last, as the next would be under its square. */
const LAST_STEP = 1e-5;
/** The first mesh needs less, as a share of a cell's edge. */
const LAST_CROSSING_STEP = 5e-3;
/** Where the sign changes but the field stays above this share of its size at the ends, there is a pole or a jump. */
const LEAST_JUMP = 1e-3;

/** Gradients are differenced over this share of the box, or of the spacing's hundredfold if that is less. */
const DIFFERENCE = 1e-5;
/** Where a jet has the entries of a form. */
const HESSIAN = [4, 7, 9, 5, 8, 6];

const [start, before, first, second] = [vec3(), vec3(), vec3(), vec3()];

export class Probe {
  /** The point that was last found, and the unit normal there. */
  readonly point = vec3();
  readonly normal = vec3();
  readonly field: ScalarField;
  readonly domain: Domain;
  private readonly jet = new Float64Array(10);

  constructor(field: ScalarField, domain: Domain) {
    this.field = field;
    this.domain = domain;
  }

  /** Sets the normal to the gradient's direction, and returns the signed distance to the surface, to first order. */
  offsetAt(p: Vec3): number {
    const { jet } = this;
    this.field.gradientAt(p, jet);
    let inverse = 1 / Math.sqrt(jet[1] * jet[1] + jet[2] * jet[2] + jet[3] * jet[3]);
    if (jet[0] === 0 && !(inverse > 0 && inverse < Infinity)) inverse = this.difference(p);
    set(this.normal, jet[1] * inverse, jet[2] * inverse, jet[3] * inverse);
    return jet[0] * inverse;
  }

  /** Distance functions often change branch on the surface itself, and have no gradient just there. */
  private difference(p: Vec3): number {
    const { field, jet, domain } = this;
    for (let k = 0; k < 3; k++) {
      copy(first, p)[k] += 64 * domain.margin;
      copy(second, p)[k] -= 64 * domain.margin;
      jet[k + 1] = field.valueAt(first) - field.valueAt(second);
    }
    return 1 / Math.hypot(jet[1], jet[2], jet[3]);
  }

  /** Writes the unit normal and the second fundamental form at a point of the surface, if it has them. */
  shapeAt(p: Vec3, normal: Vec3, curvature: Form): boolean {
    const { field, jet } = this;
    if (field.jetAt) field.jetAt(p, jet);
    else field.gradientAt(p, jet);
    const slope = normalize(load(normal, jet, 1));
    cross(second, normal, perpendicular(first, normal));
    let uu, uv, vv;
    if (field.jetAt) {
      for (let k = 0; k < 6; k++) curvature[k] = jet[HESSIAN[k]] / slope;
      uu = formAt(curvature, first, first);
      uv = formAt(curvature, first, second);
      vv = formAt(curvature, second, second);
    } else {
      const step = DIFFERENCE * Math.min(this.domain.size, 100 * (field.spacing ?? Infinity));
      field.gradientAt(addScaled(start, p, first, step), jet);
      uu = dotAt(first, jet, 1) / (slope * step);
      uv = dotAt(second, jet, 1) / (slope * step);
      field.gradientAt(addScaled(start, p, second, step), jet);
      vv = dotAt(second, jet, 1) / (slope * step);
    }
    formFrom(curvature, first, second, uu, uv, vv);
    return slope > 0 && Number.isFinite(slope + uu + uv + vv);
  }

  /** Follows the gradient from `from`, within the given walls, for at most `reach`, until a step is under `last`. */
  project(from: Vec3, walls: number, reach: number, last = LAST_STEP * reach): boolean {
    const { point, normal, domain } = this;
    copy(point, copy(start, from));
    const enough = Math.max(last, domain.precision);
    for (let count = 0; count < MAX_STEPS; count++) {
      const offset = this.offsetAt(point);
      if (count > 0 && Number.isNaN(offset)) {
        // Beside a root, a whole step ends where the field is undefined.
        mix(point, point, before, 0.5);
        continue;
      }
      copy(before, point);
      const x = walls & 3 ? 0 : normal[0];
      const y = walls & 12 ? 0 : normal[1];
      const z = walls & 48 ? 0 : normal[2];
      const square = x * x + y * y + z * z;
      // A surface may run along an edge of the box.
      if (square < LAST_STEP * LAST_STEP) return Math.abs(offset) < 4 * domain.margin;
      const step = offset / square;
      set(point, point[0] - step * x, point[1] - step * y, point[2] - step * z);
      if (!(distanceSquared(point, start) <= reach * reach)) return false;
      if (step * offset <= enough * enough) return true;
    }
    return false;
  }

  /** Finds the zero between a negative point and one that is not. Returns false at a pole, a jump or a gap. */
  cross(a: Vec3, valueA: number, b: Vec3, valueB: number): boolean {
    const { point, normal, jet } = this;
    const along = sub(start, b, a);
    const size = Math.max(valueA > -Infinity ? -valueA : 0, valueB < Infinity ? valueB : 0);
    // prettier-ignore
    let low = 0, high = 1, t = valueA / (valueA - valueB);
    if (!(t >= 0 && t <= 1)) t = 0.5;
    for (let count = 0; count < MAX_BISECTIONS; count++) {
      this.field.gradientAt(mix(point, a, b, t), jet);
      if (Number.isNaN(jet[0])) return false;
      if (jet[0] < 0) low = t;
      else high = t;
      const slope = jet[1] * along[0] + jet[2] * along[1] + jet[3] * along[2];
      const step = slope > 0 && slope < Infinity ? jet[0] / slope : NaN;
      if (Math.abs(step) < LAST_CROSSING_STEP && Math.abs(jet[0]) < 2 * LAST_CROSSING_STEP * size) {
        mix(point, a, b, Math.min(high, Math.max(low, t - step)));
        jet[0] = 0;
        break;
      }
      t = t - step > low && t - step < high && count < MAX_STEPS / 2 ? t - step : (low + high) / 2;
    }
    const slope = normalize(set(normal, jet[1], jet[2], jet[3]));
    if (!(slope > 0 && slope < Infinity)) normalize(copy(normal, along));
    return Math.abs(jet[0]) <= LEAST_JUMP * size;
  }
}
