import { formFrom, type Form } from '../../../math/form.js';
import type { Bounds } from '../../../math/bounds.js';
import { gradientAt, jetAt, SECOND, type Dense } from '../../polynomial/dense.js';
import { along, coordinatesOf, cross, distance, distanceSquared, dot, heightOver, point } from '../mesh/vertex.js';
import { tangentTo, Vertex, type Geometry, type Plane, type Point } from '../mesh/vertex.js';
import type { TrueSurface } from '../nearest.js';

/** The polynomial f(p − origin) on a box. */
export interface Piece {
  f: Dense;
  origin: Point;
  bounds: Bounds;
}

/** Newton's method has converged once its step is this short, */
const SETTLED = 1e-13;
/** or this short if rounding keeps it from doing better. */
const NEAR_ENOUGH = 2e-10;
const MAX_STEPS = 24;

const jet = new Float64Array(10);

/** The zero set of a polynomial, or of a spline's polynomials. */
export class Field implements Geometry, TrueSurface {
  readonly pieces: readonly Piece[];
  readonly pieceAt: (p: Point) => Piece;

  constructor(pieces: readonly Piece[], pieceAt: (p: Point) => Piece = () => pieces[0]) {
    this.pieces = pieces;
    this.pieceAt = pieceAt;
  }

  /** The value and the gradient, in an array that the next call reuses. */
  gradientAt(p: Point): Float64Array {
    const { f, origin } = this.pieceAt(p);
    gradientAt(f, p.x - origin.x, p.y - origin.y, p.z - origin.z, jet);
    return jet;
  }

  /** Newton's method along the gradient, or along its part in a plane. It gives up beyond `reach`. */
  descend(start: Point, reach: number, plane?: Plane): Vertex | undefined {
    const p = plane ? along(start, plane.normal, -heightOver(plane, start)) : point(start.x, start.y, start.z);
    for (let count = 1; ; count++) {
      this.gradientAt(p);
      let x = jet[1];
      let y = jet[2];
      let z = jet[3];
      const slope = Math.sqrt(x * x + y * y + z * z);
      if (plane) {
        const { normal } = plane;
        const across = x * normal.x + y * normal.y + z * normal.z;
        x -= across * normal.x;
        y -= across * normal.y;
        z -= across * normal.z;
      }
      const square = x * x + y * y + z * z;
      const step = Math.abs(jet[0]) / Math.sqrt(square);
      if (slope > 0 && (jet[0] === 0 || step <= (count < MAX_STEPS ? SETTLED : NEAR_ENOUGH))) {
        return new Vertex(p, point(jet[1] / slope, jet[2] / slope, jet[3] / slope));
      }
      const share = jet[0] / square;
      p.x -= share * x;
      p.y -= share * y;
      p.z -= share * z;
      if (count === MAX_STEPS || !(distanceSquared(p, start) <= reach * reach)) return undefined;
    }
  }

  project(target: Point, near: readonly Vertex[], plane?: Plane): Vertex | undefined {
    let [span, clearance, regular] = [0, 0, 0];
    for (const v of near) {
      span = Math.max(span, distanceSquared(v, target));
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

  footFrom(start: Vertex, target: Point): Vertex | undefined {
    return this.descend(target, 2 * distance(start, target) + NEAR_ENOUGH);
  }

  curvatureAt(v: Vertex, out: Form): void {
    const { f, origin } = this.pieceAt(v);
    jetAt(f, v.x - origin.x, v.y - origin.y, v.z - origin.z, jet);
    const slope = dot(point(jet[1], jet[2], jet[3]), v.normal);
    const first = tangentTo(v.normal);
    const [a, b] = [first, cross(v.normal, first)].map((t) => Float64Array.from(coordinatesOf(t)));
    const second = (p: Float64Array, q: Float64Array): number =>
      SECOND.reduce((sum, row, i) => sum + p[i] * (q[0] * jet[row[0]] + q[1] * jet[row[1]] + q[2] * jet[row[2]]), 0);
    formFrom(out, a, b, second(a, a) / slope, second(a, b) / slope, second(b, b) / slope);
  }
}
