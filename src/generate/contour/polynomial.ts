// Polynomials as fields, bounded by their Taylor expansions about the middle of a cell.
import { set, vec3, type Vec3 } from '../../math/vec3.js';
import { ROUNDING } from '../algebraic/implicit/singular.js';
import type { EquationMesh } from '../algebraic/result.js';
import type { Space } from '../algebraic/space.js';
import { absolute, copyOf, gradientAt, jetAt, rowDegreesOf, translate, type Dense } from '../polynomial/dense.js';
import { Contour, type ContourOptions } from './contour.js';
import { Verdict, type ScalarField } from './field.js';

/** A surface that needs narrower cells, as a share of the box, or more of them, is left to the advancing front. */
const PATIENCE = { width: 2 ** -12, cells: 100_000 };

const jet = new Float64Array(4);
const [middle, radius] = [vec3(), vec3()];
/** The least and most of f, and of its derivatives times the radii. */
const ranges = new Float64Array(8);

export class PolynomialField implements ScalarField {
  private readonly f: Dense;
  private readonly magnitudes: Dense;
  private readonly rowDegrees: Int8Array;
  private readonly taylor: Dense;
  private readonly origin: Vec3;
  private readonly inverse: number;

  /** The field is f((p − origin) / scale). */
  constructor(f: Dense, { origin, scale }: Pick<Space, 'origin' | 'scale'>) {
    this.f = f;
    this.magnitudes = absolute(f);
    this.rowDegrees = rowDegreesOf(f);
    this.taylor = copyOf(f);
    this.origin = origin;
    this.inverse = 1 / scale;
  }

  valueAt(p: Vec3): number {
    this.gradientAt(p, jet);
    return jet[0];
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const { origin, inverse } = this;
    gradientAt(
      this.f,
      (p[0] - origin[0]) * inverse,
      (p[1] - origin[1]) * inverse,
      (p[2] - origin[2]) * inverse,
      out,
      this.rowDegrees,
    );
    for (let k = 1; k < 4; k++) out[k] *= inverse;
  }

  jetAt(p: Vec3, out: Float64Array): void {
    const { origin, inverse } = this;
    jetAt(this.f, (p[0] - origin[0]) * inverse, (p[1] - origin[1]) * inverse, (p[2] - origin[2]) * inverse, out);
    for (let k = 1; k < 10; k++) out[k] *= k < 4 ? inverse : inverse * inverse;
  }

  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const { origin, inverse, taylor } = this;
    const { degree, coefficients } = taylor;
    for (let k = 0; k < 3; k++) {
      middle[k] = ((min[k] + max[k]) / 2 - origin[k]) * inverse;
      radius[k] = ((max[k] - min[k]) / 2) * inverse;
    }
    coefficients.set(this.f.coefficients);
    translate(taylor, middle[0], middle[1], middle[2]);
    ranges.fill(0);
    // prettier-ignore
    let f = 0, fx = 0, fy = 0, fz = 0;
    for (let i = 0, x = 1; i <= degree; i++, x *= radius[0]) {
      for (let j = 0, xy = x; i + j <= degree; j++, xy *= radius[1]) {
        const row = (i * (degree + 1) + j) * (degree + 1);
        for (let k = 0, xyz = xy; i + j + k <= degree; k++, xyz *= radius[2]) {
          const term = coefficients[row + k] * xyz;
          const size = Math.abs(term);
          f += size;
          fx += i * size;
          fy += j * size;
          fz += k * size;
          // A monomial changes sign over the cell, unless all its powers are even.
          const odd = (i & 1) | ((j & 1) << 1) | ((k & 1) << 2);
          if (odd === 0) narrow(0, term, i + j + k === 0);
          else if (odd === 1) narrow(2, i * term, i + j + k === 1);
          else if (odd === 2) narrow(4, j * term, i + j + k === 1);
          else if (odd === 4) narrow(6, k * term, i + j + k === 1);
        }
      }
    }
    widen(0, f);
    widen(2, fx);
    widen(4, fy);
    widen(6, fz);
    set(middle, Math.abs(middle[0]) + radius[0], Math.abs(middle[1]) + radius[1], Math.abs(middle[2]) + radius[2]);
    gradientAt(this.magnitudes, middle[0], middle[1], middle[2], jet, this.rowDegrees);
    if (ranges[0] > ROUNDING * jet[0] || ranges[1] < -ROUNDING * jet[0]) return Verdict.empty;
    for (let k = 0; k < 3; k++) {
      if (radius[k] === 0) continue;
      slopes[2 * k] = (ranges[2 * k + 2] / radius[k] - ROUNDING * jet[k + 1]) * inverse;
      slopes[2 * k + 1] = (ranges[2 * k + 3] / radius[k] + ROUNDING * jet[k + 1]) * inverse;
    }
    return Verdict.smooth;
  }
}

function widen(at: number, size: number): void {
  ranges[at] -= size;
  ranges[at + 1] += size;
}

/** Takes back what a range was widened by for a term that keeps its sign, or its value. */
function narrow(at: number, term: number, isConstant: boolean): void {
  const size = Math.abs(term);
  ranges[at] += isConstant ? size + term : (size + term) / 2;
  ranges[at + 1] -= isConstant ? size - term : (size - term) / 2;
}

/** Meshes a polynomial of the space's own coordinates, if few cells prove that its surface is smooth. */
export function contourPolynomial(f: Dense, space: Space, options: ContourOptions): EquationMesh | undefined {
  const job = new Contour(new PolynomialField(f, space), options);
  return job.search.run(PATIENCE) ? job.mesh() : undefined;
}
