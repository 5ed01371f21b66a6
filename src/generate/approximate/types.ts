import type { Mesh } from '../../mesh/mesh.js';
import type { SurfaceSample } from '../../schemes/hermite/options.js';
import type { Surface } from '../../surface/surface.js';

/** The zeros of a polynomial. */
export interface ImplicitSource {
  /** In x, y and z, such as `'4x^2 + 2y^2 + z^2 = 4'`. */
  equation: string;
  /**
   * Lies near the surface, and gives the result its topology, its boundary and its outer side. Its vertices are moved
   * onto the surface. An open border runs smoothly through them, in their plane if they have one, and keeps a corner
   * where it turns by over 40°.
   */
  mesh: Mesh;
}

/** Any surface on which the caller can find points. */
export interface SampledSource {
  /**
   * The surface at or close to its nearest point. `normal` is roughly the normal expected, which tells the two sides of
   * a crease apart. The normal returned may face either way. It is zero at a singular point.
   */
  nearest: (point: [number, number, number], normal: [number, number, number]) => SurfaceSample;
  /** As for `ImplicitSource`. Split normals mark creases. */
  mesh: Mesh;
}

/** A surface known only at a mesh's vertices. With `curvatures`, no distance is tested. */
export interface EstimatedSource {
  /** Normals that it lacks are estimated. */
  mesh: Mesh;
  /** Six numbers for each vertex, as in `SurfaceSample.curvature`. They need the mesh's normals. Estimated if left out. */
  curvatures?: ArrayLike<number>;
  /**
   * Without `curvatures`: the degrees by which faces turn at a crease, as for `buildSurface`. Default 60
   * if every such crease runs on to another or to a boundary, and otherwise none.
   */
  creaseAngle?: number;
}

/** A smooth function over a rectangle. Sides that meet are joined, and a side may shrink to a pole. */
export interface ParametricSource {
  /** Returns x, y, z. It is called only inside the ranges. The outer side is that of ∂u × ∂v. */
  parametric: (u: number, v: number) => ArrayLike<number>;
  /** Default `[0, 1]`. */
  u?: readonly [number, number];
  /** Default `[0, 1]`. */
  v?: readonly [number, number];
}

/**
 * A tensor-product B-spline surface, rational if it has weights. Pairs are for u and then v. A Bézier patch has one
 * more point each way than its degree. The outer side is that of ∂u × ∂v.
 */
export interface BSpline {
  /** x, y, z for each control point. Point (i, j) is number `i * counts[1] + j`. */
  points: ArrayLike<number>;
  counts: readonly [number, number];
  /** From 1 to 15. Default `[3, 3]`. */
  degrees?: readonly [number, number];
  /** Count + degree + 1 numbers each. Default: evenly spaced from 0 to 1, and clamped to the ends. */
  knots?: readonly [ArrayLike<number>, ArrayLike<number>];
  /** One positive number for each control point. */
  weights?: ArrayLike<number>;
}

/** Loop and DeRose's n-sided Bézier patch. */
export interface SPatch {
  /** From 3 to 8. The corners run counter-clockwise. */
  sides: number;
  /** From 1 to 8. */
  depth: number;
  /** x, y, z for each control point, in the order of `sPatchIndices`. */
  points: ArrayLike<number>;
}

export type SurfaceSource =
  | ImplicitSource
  | SampledSource
  | EstimatedSource
  | ParametricSource
  | { bspline: BSpline }
  | { bsplines: readonly BSpline[] }
  | { sPatches: readonly SPatch[] };

export interface ApproximateOptions {
  /** ε: the degrees by which the normals of neighbouring patches may differ. Default 1. It is from 0.0001 to 180. */
  angle?: number;
  /**
   * The distance allowed from the surface. Default: a thousandth of its bounding box's diagonal. `Infinity` leaves only
   * the angle. No edge under 10⁻⁵ of the diagonal is split.
   */
  tolerance?: number;
  /** For a function, B-splines or S-patches: the distance by which a texture may slip over the surface. Default: any. */
  uvTolerance?: number;
  /** Approximates the surface this far along the normals instead. Default 0. A negative one is inwards. */
  offset?: number;
  /**
   * The widest spacing of the distance test's samples. A narrower bump can be missed. Default: diagonal / 100. It is at
   * least diagonal / 2000.
   */
  featureSize?: number;
  /** Refinement stops here. Default 20,000, and at most 1,000,000. A start that already has more is an error. */
  maxPatches?: number;
}

export interface Approximation {
  /**
   * A surface of the `cubic` scheme, with one face for each patch. It has a starting mesh's attributes and groups, or else
   * each source's (u, v) as `uv` and its number as a group's `material`.
   */
  surface: Surface;
  /** Whether `angle` and the tolerances were met. */
  converged: boolean;
  /** What was reached and, if it falls short, why. */
  message: string;
  /** The largest normal jump found, in degrees. Creases and patches at `singularPoints` do not count. */
  angle: number;
  /** The largest distance found from the surface to the patches. Left out for a mesh with `curvatures`. */
  error?: number;
  /** Per face: how often its starting triangle was halved in size. Two bisections make one level. */
  levels: Uint8Array;
  /** Vertices at which the surface has no tangent plane. */
  singularPoints: [number, number, number][];
}
