// The function of an A-patch surface in Bernstein form, on each tetrahedron of its hull.
import { SIZE } from '../patch/header.js';
import type { Hull } from '../surface/implicit.js';
import type { Surface } from '../surface/surface.js';
import { aPatchesOf } from './a-patches.js';
import { coordinatesOf, hullOf, tetrahedraOf, type Tetrahedron } from './hull.js';
import { coefficientsOf, latticeOf } from '../math/lattice.js';
import { pieceAt } from './piece.js';

/**
 * A hull with the function of `fieldAt` on each tetrahedron. Coefficients go by falling powers of the four corners: 3000,
 * 2100, 2010, 2001, 1200 and so on to 0003.
 */
export interface BernsteinPatches extends Hull {
  /** 3 for `a-patch-cubic`, and 5 for `a-patch`. */
  degree: number;
  /** 20 or 56 for each tetrahedron, of the polynomial that is zero on the surface. */
  coefficients: Float64Array;
  /** For `a-patch`: 10 for each tetrahedron, of the quadratic by which that is divided. It is positive inside. */
  denominators?: Float64Array;
  /** The input faces that have no tetrahedra: planar, bridged and projected ones. */
  omitted: Int32Array;
}

/** Keeps the samples clear of the walls, which rounding could put them past, and of the denominators' zeros. */
const INSET = 1 / 16;

/** At barycentric coordinates: what clears the fractions of a rational patch. See `rational` and `wedge` in piece.ts. */
function denominatorAt({ edge, isWedge }: Tetrahedron, [a, b, c, d]: number[]): number {
  return isWedge ? c + d : edge < 0 ? 3 * (a * b + b * c + c * a) : 1;
}

/** The Bernstein coefficients of an `a-patch` or `a-patch-cubic` surface as it is now, with their tetrahedra. */
export function bernsteinPatches(surface: Surface): BernsteinPatches {
  const { isPolynomial } = aPatchesOf(surface, 'bernsteinPatches');
  const degree = isPolynomial ? 3 : 5;
  const [lattice, quadratic] = [latticeOf(4, degree, INSET), latticeOf(4, 2)];
  const hull = hullOf(surface);
  const coefficients = new Float64Array(hull.faces.length * lattice.nodes.length);
  const denominators = isPolynomial ? undefined : new Float64Array(hull.faces.length * quadratic.nodes.length);
  const record = new Float64Array(surface.stride);
  const omitted = new Set<number>();
  let count = 0;
  surface.faceSources.forEach((source, face) => {
    const tetrahedra = tetrahedraOf(surface, face, record);
    if (tetrahedra.length === 0) omitted.add(source);
    for (const tetrahedron of tetrahedra) {
      const corners = coordinatesOf(tetrahedron, record);
      const divisor = (node: number[]): number => (isPolynomial ? 1 : denominatorAt(tetrahedron, node));
      const values = lattice.nodes.map((node) => {
        const place = [0, 1, 2].map((k) => node.reduce((sum, weight, i) => sum + weight * corners[i][k], 0));
        return pieceAt(record, tetrahedron, isPolynomial, place)![0] * record[SIZE] * divisor(node);
      });
      coefficients.set(coefficientsOf(lattice, values), count * values.length);
      denominators?.set(coefficientsOf(quadratic, quadratic.nodes.map(divisor)), count * quadratic.nodes.length);
      count++;
    }
  });
  return { ...hull, degree, coefficients, ...(denominators && { denominators }), omitted: Int32Array.from(omitted) };
}
