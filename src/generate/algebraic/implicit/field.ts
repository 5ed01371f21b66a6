import { formFrom, type Form } from '../../../math/form.js';
import type { Bounds } from '../../../math/bounds.js';
import { addScaled, copy, cross, distance, distanceSquared, dot, dotAt, length, load } from '../../../math/vec3.js';
import { perpendicular, reject, vec3, vector, type Vec3 } from '../../../math/vec3.js';
import { gradientAt, jetAt, HESSIAN, type Dense } from '../../polynomial/dense.js';
import { heightOver, Vertex, type Geometry, type Plane } from '../mesh/vertex.js';
import type { TrueSurface } from '../nearest.js';

/** The polynomial f(p − origin) on a box. */
export interface Piece {
  f: Dense;
  origin: Vec3;
  bounds: Bounds;
  /** f with all terms positive, kept once it has been needed. */
  magnitudes?: Dense;
}

/** Newton's method has converged once its step is this short, */
const SETTLED = 1e-13;
/** or this short if rounding keeps it from doing better. */
const NEAR_ENOUGH = 2e-10;
const MAX_STEPS = 24;

const jet = new Float64Array(10);
const [here, uphill, first, second] = [vec3(), vec3(), vec3(), vec3()];

/** The zero set of a polynomial, or of a spline's polynomials. */
export class Field implements Geometry, TrueSurface {
  readonly pieces: readonly Piece[];
  readonly pieceAt: (p: Vec3) => Piece;

  constructor(pieces: readonly Piece[], pieceAt: (p: Vec3) => Piece = () => pieces[0]) {
    this.pieces = pieces;
    this.pieceAt = pieceAt;
  }

  /** Writes the value and the gradient. */
  gradientAt(p: Vec3, out: Float64Array): Float64Array {
    const { f, origin } = this.pieceAt(p);
    gradientAt(f, p[0] - origin[0], p[1] - origin[1], p[2] - origin[2], out);
    return out;
  }

  /** Newton's method along the gradient, or along its part in a plane. It gives up beyond `reach`. */
  descend(start: Vec3, reach: number, plane?: Plane): Vertex | undefined {
    const p = plane ? addScaled(here, start, plane.normal, -heightOver(plane, start)) : copy(here, start);
    for (let count = 1; ; count++) {
      const slope = length(load(uphill, this.gradientAt(p, jet), 1));
      if (plane) reject(uphill, uphill, plane.normal);
      const square = dot(uphill, uphill);
      const step = Math.abs(jet[0]) / Math.sqrt(square);
      if (slope > 0 && (jet[0] === 0 || step <= (count < MAX_STEPS ? SETTLED : NEAR_ENOUGH))) {
        return new Vertex(copy(vec3(), p), vector(jet[1] / slope, jet[2] / slope, jet[3] / slope));
      }
      addScaled(p, p, uphill, -jet[0] / square);
      if (count === MAX_STEPS || !(distanceSquared(p, start) <= reach * reach)) return undefined;
    }
  }

  project(target: Vec3, near: readonly Vertex[], plane?: Plane): Vertex | undefined {
    // prettier-ignore
    let span = 0, clearance = 0, regular = 0;
    for (const v of near) {
      span = Math.max(span, distanceSquared(v.position, target));
      if (v.isSingular) continue;
      clearance += v.clearance;
      regular++;
    }
    const foot = regular > 0 ? this.descend(target, Math.sqrt(span), plane) : undefined;
    if (!foot) return undefined;
    // The next sheet faces the other way.
    for (const v of near) if (!v.isSingular && dot(v.normal, foot.normal) <= 0) return undefined;
    foot.clearance = clearance / regular;
    return foot;
  }

  footFrom(start: Vertex, target: Vec3): Vertex | undefined {
    return this.descend(target, 2 * distance(start.position, target) + NEAR_ENOUGH);
  }

  curvatureAt({ position: p, normal }: Vertex, out: Form): void {
    const { f, origin } = this.pieceAt(p);
    jetAt(f, p[0] - origin[0], p[1] - origin[1], p[2] - origin[2], jet);
    const slope = dotAt(normal, jet, 1);
    cross(second, normal, perpendicular(first, normal));
    const bend = (u: Vec3, v: Vec3): number =>
      HESSIAN.reduce((sum, row, i) => sum + u[i] * (v[0] * jet[row[0]] + v[1] * jet[row[1]] + v[2] * jet[row[2]]), 0) /
      slope;
    formFrom(out, first, second, bend(first, first), bend(first, second), bend(second, second));
  }
}
