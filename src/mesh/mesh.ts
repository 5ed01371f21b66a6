/** Values carried over the surface: `size` numbers per vertex. */
export interface Attribute<Values extends ArrayLike<number> = ArrayLike<number>> {
  size: number;
  values: Values;
}

/** @internal Whether an attribute is kept at unit length and at right angles to the normal. */
export const isTangent = (name: string, size: number): boolean => name === 'tangent' && (size === 3 || size === 4);

/** @internal Whether an attribute is the caller's own, in which NaN marks a vertex with no data. */
export const mayHoldNaN = (name: string): boolean => name !== 'tangent' && name !== 'color' && name !== 'uv';

/** A run of whole faces drawn with one material. `start` and `count` are in indices, three to a triangle. */
export interface Group {
  start: number;
  count: number;
  material?: string | number;
}

/** Marked edges. A sharpness is 0 or more and may be fractional; 10 or more is infinitely sharp. */
export interface Creases<Vertices = ArrayLike<number>, Values = ArrayLike<number>> {
  /** Two vertices per edge. At a seam, any copy of a vertex will do. */
  edges: Vertices;
  /** One number per edge. */
  sharpness: Values;
}

/** Marked vertices, with sharpness as in `Creases`. */
export interface Corners<Vertices = ArrayLike<number>, Values = ArrayLike<number>> {
  vertices: Vertices;
  /** One number per marked vertex. */
  sharpness: Values;
}

/** A mesh of triangles, or with `faceSizes` of polygons, as flat arrays. */
export interface Mesh {
  /** x, y, z per vertex. */
  positions: ArrayLike<number>;
  /** The vertex at each corner, face after face, counter-clockwise from outside. Without them, vertices are corners. */
  indices?: ArrayLike<number>;
  /**
   * The number of corners of each face. Without them every face has three. A polygon is cut into size − 2 triangles,
   * and the face numbers in results count those. A convex one becomes a fan from its first corner, and any other is cut
   * by ear clipping. `groups` are then runs of the indices as given, which start and end between polygons.
   */
  faceSizes?: ArrayLike<number>;
  /**
   * x, y, z per vertex. A zero vector means that the normal is unknown. Given normals keep their direction. Their
   * lengths count only if they are the gradients of a quadric.
   */
  normals?: ArrayLike<number>;
  /** Any float attributes by name. `uv`, `color` and `tangent` are the names that files and engines know; any other may hold NaN. */
  attributes?: Record<string, Attribute>;
  groups?: readonly Group[];
  /**
   * Sharp edges. Subdivision schemes follow the sharpness, and the others take 1 or more as a crease. An edge that is
   * marked twice takes the greater value. A pair of vertices that is no edge, such as a polygon's diagonal, is an
   * error.
   */
  creases?: Creases;
  /**
   * Sharp vertices. Subdivision schemes follow the sharpness, and the others take 1 or more as a point. For those a
   * corner has no effect on a crease, and on a border only if that is shared.
   */
  corners?: Corners;
  /**
   * From `readMesh`: what the file said beyond triangles. It is ignored where it does not fit the other fields. That is
   * so once the indices differ, a group ends inside a polygon, or the copies of a vertex have moved apart. Remove it to
   * have plain triangles.
   */
  topology?: {
    /** The first triangle of each polygon, with the total last. Absent if every face was a triangle. */
    polygonStarts?: ArrayLike<number>;
    /** For each vertex, the one that it was split from at a seam, or itself. Absent if none was split. */
    sharedVertices?: ArrayLike<number>;
    /** For each triangle, its smoothing group, or 0 for none. Absent if all were in one. */
    smoothingGroups?: ArrayLike<number>;
    /** Of the `indices` that these belong to. */
    checksum: number;
  };
}
