// The strain energy of a prism's mid-surface, ∫ κ₁² + 2μ κ₁κ₂ + κ₂² dA, as a sum of squares that are linear in the
// spline coefficients to first order.
import { addScaled, dot, length, normalize, scale, sub, vec3 } from '../../math/vec3.js';
import type { Column } from '../field/column.js';
import { SIDE_COUNT } from '../field/layout.js';
import { Response } from './response.js';
import type { Squares } from './squares.js';

/** Poisson's ratio μ. */
const POISSON = 0.3;
const STEP = 1e-3;
/** The difference stencil, and its weights for the derivatives by a, b, aa, ab and bb, in steps. */
const NODE_A = [0, 1, -1, 0, 0, 1, -1];
const NODE_B = [0, 0, 0, 1, -1, 1, -1];
const BY_A = [0, 0.5, -0.5, 0, 0, 0, 0];
const BY_B = [0, 0, 0, 0.5, -0.5, 0, 0];
const BY_AA = [-2, 1, 1, 0, 0, 0, 0];
const BY_AB = [1, -0.5, -0.5, -0.5, -0.5, 0.5, 0.5];
const BY_BB = [-2, 0, 0, 1, 1, 0, 0];

const offsets = NODE_A.map(vec3);
/** How each node moves as F grows. */
const moves = NODE_A.map(vec3);
const responses = NODE_A.map(() => new Response());
const stencil = new Float64Array(NODE_A.length);
const [centre, normal, scratch, alongX, alongY] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Triples of a, b and weight: two Gauss points in each square cell, or the centre of each triangular one. */
export function quadratureOf(sideCount: number, cells: number): number[] {
  const points = [];
  for (let i = 0; i < cells; i++) {
    for (let j = 0; j < cells; j++) {
      if (sideCount === 3) {
        if (i + j < cells) points.push(i + 1 / 3, j + 1 / 3, 0.5);
        if (i + j < cells - 1) points.push(i + 2 / 3, j + 2 / 3, 0.5);
        continue;
      }
      const gauss = 0.5 / Math.sqrt(3);
      const slant = (i + j) & 1 ? gauss : -gauss;
      points.push(i + 0.5 - gauss, j + 0.5 - slant, 0.5, i + 0.5 + gauss, j + 0.5 + slant, 0.5);
    }
  }
  return points.map((x, i) => x / (i % 3 === 2 ? cells * cells : cells));
}

function sampleStencil(column: Column, record: Float64Array, a: number, b: number): void {
  const { frame } = column;
  for (let node = 0; node < NODE_A.length; node++) {
    const h = column.aim(record, a + STEP * NODE_A[node], b + STEP * NODE_B[node]).root(0);
    column.normal(node === 0 ? normal : scratch, h);
    if (node === 0) centre.set(frame.position);
    sub(offsets[node], frame.position, centre);
    scale(moves[node], frame.byH, -1 / column.rise);
    responses[node].measure(column, h);
  }
  normalize(normal);
}

function combine(out: Float64Array, weights: ArrayLike<number>): Float64Array {
  out.fill(0);
  for (let node = 1; node < NODE_A.length; node++) addScaled(out, out, offsets[node], weights[node]);
  return out;
}

/**
 * Adds a prism's energy to `squares`, and returns its area. With a `pull` below 1 only that share of the present
 * curvature counts, so at 0 it is the energy of the correction alone.
 */
export function addStrain(squares: Squares, column: Column, record: Float64Array, pull: number): number {
  const rule = quadratureOf(record[SIDE_COUNT], column.layout.cells);
  let area = 0;
  for (let point = 0; point < rule.length; point += 3) {
    sampleStencil(column, record, rule[point], rule[point + 1]);
    // Cartesian axes in the tangent plane: ∂x = xa ∂a and ∂y = ya ∂a + yb ∂b.
    const xa = 1 / normalize(combine(alongX, BY_A));
    const shear = dot(combine(alongY, BY_B), alongX);
    const yb = 1 / length(addScaled(alongY, alongY, alongX, -shear));
    const ya = -shear * xa * yb;
    scale(alongY, alongY, yb);
    const patch = rule[point + 2] / (xa * yb * STEP * STEP);
    area += patch;
    for (let equation = 0; equation < 3; equation++) {
      // The three squares are of κxx + κyy, κxx − κyy and 2 κxy.
      const factor = Math.sqrt((patch * (equation === 0 ? 1 + POISSON : 1 - POISSON)) / 2);
      const sign = equation === 0 ? 1 : -1;
      const aa = equation === 2 ? 2 * xa * ya : xa * xa + sign * ya * ya;
      const ab = equation === 2 ? 2 * xa * yb : 2 * sign * ya * yb;
      const bb = equation === 2 ? 0 : sign * yb * yb;
      for (let node = 0; node < stencil.length; node++) {
        stencil[node] = aa * BY_AA[node] + ab * BY_AB[node] + bb * BY_BB[node];
      }
      combine(scratch, stencil);
      squares.residuals[equation] = pull * factor * dot(scratch, normal);
      // The tangential part is the coordinates' own bending, which a tilt of the normal would pick up.
      const x = dot(scratch, alongX);
      const y = dot(scratch, alongY);
      for (let node = 0; node < stencil.length; node++) {
        const weight = stencil[node] - (x * xa + y * ya) * BY_A[node] - y * yb * BY_B[node];
        responses[node].addTo(squares.rows[equation], factor * weight * dot(moves[node], normal));
      }
    }
    squares.add();
  }
  // The factors of h change the thickness, and bend each wall as the constants bend the mid-surface.
  const { matrix, size } = squares;
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 2) matrix[(i + 1) * size + j + 1] += matrix[i * size + j];
  }
  return area;
}
