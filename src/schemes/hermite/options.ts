import type { HermiteSolver } from '../../math/hermite-curve.js';

/** A point of a surface, to second order. */
export interface SurfaceSample {
  position: ArrayLike<number>;
  /** Of any length. Zero at a singular point. */
  normal: ArrayLike<number>;
  /**
   * The second fundamental form as a symmetric matrix: xx, yy, zz, xy, yz, zx. Only its action on the tangent plane
   * counts. It is positive where the surface bends away from the normal: on F = 0 it is Hess F / |∇F|.
   */
  curvature: ArrayLike<number>;
}

export const CURVATURE_FITS = ['moreton', 'quadric', 'network'] as const;

export type CurvatureFit = (typeof CURVATURE_FITS)[number];

/** The options of the Bézier and side-vertex schemes. docs/schemes.md says which scheme takes which. */
export interface HermiteOptions {
  /** Whether edges also match curvature. Default `'hermite'` if `curvatures` are given, else `'plain'`. */
  boundaries?: 'plain' | 'hermite';
  /** Six numbers for each input vertex, as in `SurfaceSample.curvature`. Estimated if left out. */
  curvatures?: ArrayLike<number>;
  /**
   * How curvature is estimated. `'network'` is fairest, and also turns estimated normals. Default `'moreton'`, or
   * `'network'` for `hagen-pottmann`.
   */
  curvatureFit?: CurvatureFit;
  /** How closely curvature is matched. Default `'guarded'` if `curvatures` are given, else `'damped'`. */
  solver?: HermiteSolver;
  /** For `shirman-sequin`: Jensen's scale on the derivative across the middle of each edge, 0.5 to 2. Default 1. */
  jensen?: number;
  /** For `shirman-sequin`: α₁, from −1 to 1. A larger one lengthens the inner edges' first legs. Default −0.25. */
  alpha?: number;
  /**
   * For `bicubic`: gives the true surface's point nearest a patch's centre, which the patch then matches too. A packed
   * surface does not carry it, so quads that are rebuilt after unpacking do without.
   */
  centreSample?: (centre: [number, number, number]) => SurfaceSample;
}
