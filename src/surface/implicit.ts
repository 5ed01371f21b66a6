// What `fieldAt` and `hullOf` return, and how a surface that is no A-patch answers them.
import type { Vec3 } from '../math/vec3.js';

/** The implicit function at a point of the hull, or of a shell's wall. */
export interface FieldSample {
  /**
   * 0 on the surface and positive on the side that the normals point to. Near it, about the distance times the gradient's
   * length. In a shell it runs from −1 on the inner wall to 1 on the outer.
   */
  value: number;
  gradient: [number, number, number];
  /** The input face under the tetrahedron or the prism. */
  face: number;
}

/** The tetrahedra in which a surface is the zero set of a function, or a shell's prisms. Planar faces and bridges have no tetrahedra. */
export interface Hull {
  /**
   * Twelve numbers for a tetrahedron: its four corners, of which the first two are the ends of a mesh edge. Twenty-four
   * for a prism: four corners on the inner wall and four on the outer. One with three sides repeats the third of each.
   */
  positions: Float64Array;
  /** The input face under each. */
  faces: Int32Array;
  /**
   * 0 for a tetrahedron that stands on its face or on a third of it, and 1 for one between that and an edge's plane. 3 or
   * 4 for a prism with so many sides.
   */
  kinds: Uint8Array;
}

/** @internal */
export interface Implicit {
  fieldAt(point: Vec3): FieldSample | null;
  hull(): Hull;
}
