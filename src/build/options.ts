import type { NormalWeighting } from '../mesh/weighting.js';

/** @internal */
export const BOUNDARIES = ['free', 'shared'] as const;

/** The options that every scheme takes. */
export interface NetOptions {
  /**
   * `'auto'`, the default, finds creases and machined surfaces from the mesh itself. With a number, edges whose faces turn
   * by more degrees stay sharp, and 180 turns that off. For a cage, as with `fit: 'approximate'` and the subdivision
   * schemes, `'auto'` keeps only the creases that the mesh states.
   */
  creaseAngle?: number | 'auto';
  /**
   * Move the vertices to remove the stair steps of a voxel mask and the noise of a scan. Default false. Open borders
   * are smoothed as curves, and shared ones stay. A part with noise loses its given normals, but keeps their creases.
   */
  denoise?: boolean;
  /** With `'shared'`, an open border's curve depends on that border alone, so tiles built apart meet. Default `'free'`. */
  boundary?: 'free' | 'shared';
  /**
   * `'interpolate'`, the default, passes through the vertices. `'approximate'` takes the mesh as a subdivision cage, and
   * passes through the points to which subdivision would take them. The subdivision schemes always do that.
   */
  fit?: 'interpolate' | 'approximate';
  /**
   * Whether to smooth each of the mesh's triangles, or each of its polygons. The others keep their shape, and stay
   * joined to the rest. Default: all. They are of the kind `kept`, and a displacement moves them too. No needles are
   * merged, and `scheme: 'auto'` takes `a-patch`.
   */
  selection?: ArrayLike<boolean | number>;
  /** How faces are weighted in estimated normals. Default `'angle'`. */
  normalWeighting?: NormalWeighting;
  /** Build as if the mesh had no normals. Default false. */
  ignoreNormals?: boolean;
}

export interface SubdivisionOptions {
  /**
   * For `catmull-clark` and `loop`: whether UVs and other attributes are subdivided with the cage (`'smooth'`, the default,
   * which is linear only along their seams), or interpolated over each triangle.
   */
  uvs?: 'smooth' | 'linear';
}
