import type { NormalWeighting } from '../mesh/weighting.js';

/** The options that every scheme takes. */
export interface NetOptions {
  /**
   * Edges whose faces turn by more degrees stay sharp. 180 turns that off. Default 60, or 180 for a cage, as with
   * `fit: 'approximate'` and the subdivision schemes.
   */
  creaseAngle?: number;
  /**
   * `'interpolate'`, the default, passes through the vertices. `'approximate'` takes the mesh as a subdivision cage, and
   * passes through the points to which subdivision would take them. The subdivision schemes always do that.
   */
  fit?: 'interpolate' | 'approximate';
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
