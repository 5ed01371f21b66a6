// The strain energy of a prism's mid-surface, ∫ κ₁² + 2μ κ₁κ₂ + κ₂² dA, as a sum of squares that are linear in the
// spline coefficients to first order.
import { addScaled, dot, length, normalize, scale, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Column } from '../field/column.js';
import { SIDE_COUNT } from '../field/layout.js';
import { Response } from './response.js';
import type { Squares } from './squares.js';

/** Poisson's ratio μ. */
const POISSON = 0.3;
/** The stencil's step, in a prism's coordinates. The height of a layer is known to far better than its square. */
const STEP = 1e-3;
/** The difference stencil, and its weights for the derivatives by a, b, aa, ab and bb, in steps. */
const NODE_A = [0, 1, -1, 0, 0, 1, -1];
const NODE_B = [0, 0, 0, 1, -1, 1, -1];
const BY_A = [0, 0.5, -0.5, 0, 0, 0, 0];
const BY_B = [0, 0, 0, 0.5, -0.5, 0, 0];
const BY_AA = [-2, 1, 1, 0, 0, 0, 0];
const BY_AB = [1, -0.5, -0.5, -0.5, -0.5, 0.5, 0.5];
const BY_BB = [-2, 0, 0, 1, 1, 0, 0];

const scratch = vec3();

const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
const SQUARE_RULE = GAUSS.flatMap((a) => GAUSS.map((b) => [a, b]));
// prettier-ignore
const TRIANGLE_RULE = [[1 / 6, 1 / 6], [2 / 3, 1 / 6], [1 / 6, 2 / 3]];

/** Triples of a, b and weight. With fewer points in a cell, the fit hides ripples between them. */
function quadratureOf(sideCount: number, cells: number): number[] {
  const points = [];
  for (let i = 0; i < cells; i++) {
    for (let j = 0; j < cells; j++) {
      for (const [a, b] of sideCount === 4 ? SQUARE_RULE : TRIANGLE_RULE) {
        if (sideCount === 4 || i + j < cells) points.push(i + a, j + b, sideCount === 4 ? 1 / 4 : 1 / 6);
        if (sideCount === 3 && i + j < cells - 1) points.push(i + 1 - a, j + 1 - b, 1 / 6);
      }
    }
  }
  return points.map((x, i) => x / (i % 3 === 2 ? cells * cells : cells));
}

/** The mid-surface round one point of a prism, by differences. */
class Stencil {
  /** The area of a unit of a and b. */
  area = 0;
  private readonly centre = vec3();
  private readonly normal = vec3();
  private readonly offsets = NODE_A.map(vec3);
  /** How each node moves as F grows. */
  private readonly moves = NODE_A.map(vec3);
  private readonly responses = NODE_A.map(() => new Response());
  /** Cartesian axes in the tangent plane. */
  private readonly alongX = vec3();
  private readonly alongY = vec3();
  /** The nodes' weights for ∂x and ∂y, and for κxx + κyy, κxx − κyy and 2 κxy. */
  private readonly byX = new Float64Array(NODE_A.length);
  private readonly byY = new Float64Array(NODE_A.length);
  private readonly bends = [0, 1, 2].map(() => new Float64Array(NODE_A.length));

  moveTo(column: Column, record: Float64Array, a: number, b: number): this {
    const { frame } = column;
    const { centre, normal, offsets, moves, responses } = this;
    for (let node = 0; node < NODE_A.length; node++) {
      const h = column.aim(record, a + STEP * NODE_A[node], b + STEP * NODE_B[node]).root(0);
      column.normal(node === 0 ? normal : scratch, h);
      if (node === 0) centre.set(frame.position);
      sub(offsets[node], frame.position, centre);
      scale(moves[node], frame.byH, -1 / column.rise);
      responses[node].measure(column, h);
    }
    normalize(normal);
    this.findWeights();
    return this;
  }

  /** The three squares here. The change of metric is left out: with it, a single step overshoots at bumps. */
  addSquares(squares: Squares, area: number, pull: number): void {
    const { normal, moves, responses } = this;
    this.bends.forEach((bend, equation) => {
      const factor = Math.sqrt((area * (equation === 0 ? 1 + POISSON : 1 - POISSON)) / 2);
      squares.residuals[equation] = pull * factor * dot(this.combine(scratch, bend), normal);
      for (let node = 0; node < NODE_A.length; node++) {
        responses[node].addTo(squares.rows[equation], factor * bend[node] * dot(moves[node], normal));
      }
    });
    squares.add();
  }

  private combine(out: Vec3, weights: ArrayLike<number>): Vec3 {
    out.fill(0);
    for (let node = 1; node < NODE_A.length; node++) addScaled(out, out, this.offsets[node], weights[node]);
    return out;
  }

  private findWeights(): void {
    const { alongX, alongY, byX, byY, bends } = this;
    // ∂x = xa ∂a and ∂y = ya ∂a + yb ∂b.
    const xa = 1 / normalize(this.combine(alongX, BY_A));
    const shear = dot(this.combine(alongY, BY_B), alongX);
    const yb = 1 / length(addScaled(alongY, alongY, alongX, -shear));
    const ya = -shear * xa * yb;
    scale(alongY, alongY, yb);
    for (let node = 0; node < NODE_A.length; node++) {
      byX[node] = xa * BY_A[node];
      byY[node] = ya * BY_A[node] + yb * BY_B[node];
      const xx = xa * xa * BY_AA[node];
      const yy = ya * ya * BY_AA[node] + 2 * ya * yb * BY_AB[node] + yb * yb * BY_BB[node];
      bends[0][node] = xx + yy;
      bends[1][node] = xx - yy;
      bends[2][node] = 2 * xa * (ya * BY_AA[node] + yb * BY_AB[node]);
    }
    for (const bend of bends) {
      // The tangential part is the coordinates' own bending, which a tilt of the normal would pick up.
      const x = dot(this.combine(scratch, bend), alongX);
      const y = dot(scratch, alongY);
      for (let node = 0; node < NODE_A.length; node++) bend[node] -= x * byX[node] + y * byY[node];
    }
    this.area = 1 / (xa * yb * STEP * STEP);
  }
}

const stencil = /* @__PURE__ */ new Stencil();

/**
 * Adds a prism's energy to `squares`, and returns its area. With a `pull` below 1 only that share of the present
 * curvature counts, so at 0 it is the energy of the correction alone.
 */
export function addStrain(squares: Squares, column: Column, record: Float64Array, pull: number): number {
  const rule = quadratureOf(record[SIDE_COUNT], column.layout.cells);
  let total = 0;
  for (let point = 0; point < rule.length; point += 3) {
    const area = rule[point + 2] * stencil.moveTo(column, record, rule[point], rule[point + 1]).area;
    stencil.addSquares(squares, area, pull);
    total += area;
  }
  // The factors of h change the thickness, and bend each wall as the constants bend the mid-surface.
  const { matrix, size } = squares;
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 2) matrix[(i + 1) * size + j + 1] += matrix[i * size + j];
  }
  return total;
}
