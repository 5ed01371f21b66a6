// F along one line of a prism: (4.6) and (4.8) of Bajaj and Xu, "Smooth Shell Construction with Mixed Prism Fat
// Surfaces". shaders/kernels/shell.wgsl is its twin.
import { scale, type Vec3 } from '../../../math/vec3.js';
import { Frame } from './frame.js';
import { CORNERS, cornerSchema, HIGHEST, LOWEST, SIDE_COUNT, type Layout } from './layout.js';
import { LEAST_RISE, Side } from './side.js';
import { Basis, quadBasis, triangleBasis } from './splines.js';

const { GRADIENT, DRIFT, CORNER_SIZE } = cornerSchema.offsets;

/** A column that needs this many is unsound. */
export const NEWTON_STEPS = 6;
/** The error left is about the square of the last step. */
const SETTLED = 1e-7;
/** With less weight than this on all sides together, the column is a vertex line. */
const LEAST_WEIGHT = 1e-200;

/** The derivatives of a triangle's barycentric coordinates, and of the distances from a quad's sides. */
const TRIANGLE_BY_A = [-1, 1, 0];
const TRIANGLE_BY_B = [-1, 0, 1];
const QUAD_BY_A = [0, -1, 0, 1];
const QUAD_BY_B = [1, 0, -1, 0];

/** The line of a prism on which only the height varies. */
export class Column {
  readonly layout: Layout;
  readonly sides = [new Side(), new Side(), new Side(), new Side()];
  /** The sides in use: none on a vertex line. */
  count = 0;
  /** The interior's splines. */
  readonly basis = new Basis();
  readonly frame = new Frame();
  /** F and ∂F/∂h at the height of the last `climb`. */
  value = 0.5;
  rise = 0.5;
  /** Steps that the last `root` took. */
  steps = 0;

  private record: Float64Array = new Float64Array(0);
  private a = 0.5;
  private b = 0.5;
  private corner = -1;
  /** A triangle's barycentric coordinates, or the distances from a quad's sides. */
  private readonly distances = new Float64Array(4);
  private readonly quadratic = new Float64Array(3);
  private total = 0.5;

  constructor(layout: Layout) {
    this.layout = layout;
  }

  /** Moves to (a, b). */
  aim(record: Float64Array, a: number, b: number): this {
    const { sides, distances, quadratic, basis, layout } = this;
    this.record = record;
    this.a = a;
    this.b = b;
    this.corner = -1;
    this.count = basis.count = quadratic[0] = quadratic[2] = 0;
    quadratic[1] = 1;

    const count = record[SIDE_COUNT] | 0;
    distances[0] = count === 3 ? Math.max(0, 1 - a - b) : b;
    distances[1] = count === 3 ? a : 1 - a;
    distances[2] = count === 3 ? b : 1 - b;
    distances[3] = a;
    let total = 0;
    for (let k = 0; k < count; k++) {
      const side = sides[k];
      const rest = count === 3 ? distances[k] : distances[(k + 1) & 3];
      const along = count === 3 ? distances[(k + 1) % 3] : distances[(k + 3) & 3];
      side.t = along / (along + rest);
      side.tRest = rest / (along + rest);
      side.r = count === 3 ? distances[(k + 2) % 3] : distances[k];
      side.rRest = count === 3 ? along + rest : distances[(k + 2) & 3];
      side.weight = along * along * rest * rest;
      // Opposite sides of a quad make one cubic between them.
      if (count === 3 || k < 2) total += side.weight;
    }
    this.total = total;
    if (total < LEAST_WEIGHT) {
      this.corner = b < 0.5 ? +(a > 0.5) : count === 4 && a < 0.5 ? 3 : 2;
      return this;
    }
    this.count = count;
    for (let k = 0; k < count; k++) {
      const side = sides[k];
      side.weight /= total;
      side.trace(record, layout, k);
      side.expand(record);
      for (let i = 0; i < 3; i++) quadratic[i] += side.quadratic[i];
    }
    if (layout.knots === 0) return this;
    if (count === 3) triangleBasis(basis, layout, a, b);
    else quadBasis(basis, layout, a, b);
    for (let j = 0; j < basis.count; j++) {
      quadratic[0] += basis.values[j] * record[layout.interior + 2 * basis.indices[j]];
      quadratic[1] += basis.values[j] * record[layout.interior + 2 * basis.indices[j] + 1];
    }
    return this;
  }

  /** Sets `value` and `rise`. */
  climb(h: number): void {
    const { quadratic } = this;
    let value = quadratic[0] + h * (quadratic[1] + h * quadratic[2]);
    let rise = quadratic[1] + 2 * h * quadratic[2];
    for (let k = 0; k < this.count; k++) {
      const c = this.sides[k].quotient;
      const inverse = 1 / (c[5] + h * (c[6] + h * c[7]));
      const ratio = (c[0] + h * (c[1] + h * (c[2] + h * (c[3] + h * c[4])))) * inverse;
      value += ratio;
      rise += (c[1] + h * (2 * c[2] + h * (3 * c[3] + 4 * h * c[4])) - ratio * (c[6] + 2 * h * c[7])) * inverse;
    }
    this.value = value;
    this.rise = rise;
  }

  /** The height of a layer, by Newton's method. */
  root(layer: number): number {
    const lowest = this.record[LOWEST];
    const highest = this.record[HIGHEST];
    let h = layer;
    let steps = 0;
    while (steps++ < NEWTON_STEPS) {
      this.climb(h);
      const step = (this.value - layer) / Math.max(this.rise, LEAST_RISE);
      h = Math.min(highest, Math.max(lowest, h - step));
      if (Math.abs(step) < SETTLED) break;
    }
    this.steps = steps;
    return h;
  }

  /** Puts `frame` at a height, and returns ∇F there times the frame's Jacobian. */
  normal(out: Vec3, h: number): Vec3 {
    const { record, sides, count, basis, frame, total } = this;
    frame.place(record, this.a, this.b, h);
    this.climb(h);
    if (this.corner >= 0) {
      const at = CORNERS + CORNER_SIZE * this.corner;
      for (let i = 0; i < 3; i++) out[i] = record[at + GRADIENT + i] + h * record[at + DRIFT + i];
      return scale(out, out, frame.jacobian());
    }
    const stepsA = count === 3 ? TRIANGLE_BY_A : QUAD_BY_A;
    const stepsB = count === 3 ? TRIANGLE_BY_B : QUAD_BY_B;
    // prettier-ignore
    let byA = 0, byB = 0, blend = 0, totalByA = 0, totalByB = 0;
    for (let k = 0; k < count; k++) {
      const side = sides[k];
      side.differentiate(record, h);
      const { t, tRest, weight } = side;
      const rest = count === 3 ? k : (k + 1) & 3;
      const along = count === 3 ? (k + 1) % 3 : (k + 3) & 3;
      const away = count === 3 ? (k + 2) % 3 : k;
      const span = count === 3 ? side.rRest : 1;
      const growth = (2 * t * tRest * span * span * span) / total;
      const weightByA = growth * (tRest * stepsA[along] + t * stepsA[rest]);
      const weightByB = growth * (tRest * stepsB[along] + t * stepsB[rest]);
      const tByA = (tRest * stepsA[along] - t * stepsA[rest]) / span;
      const tByB = (tRest * stepsB[along] - t * stepsB[rest]) / span;
      byA += weight * (side.byT * tByA + side.byR * stepsA[away]) + weightByA * side.value;
      byB += weight * (side.byT * tByB + side.byR * stepsB[away]) + weightByB * side.value;
      blend += weight * side.value;
      if (count === 3 || k < 2) {
        totalByA += weightByA;
        totalByB += weightByB;
      }
    }
    byA -= blend * totalByA;
    byB -= blend * totalByB;
    for (let j = 0; j < basis.count; j++) {
      const at = this.layout.interior + 2 * basis.indices[j];
      byA += basis.first[j] * (record[at] + h * record[at + 1]);
      byB += basis.second[j] * (record[at] + h * record[at + 1]);
    }
    return frame.raise(out, byA, byB, this.rise);
  }
}
