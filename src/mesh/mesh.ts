/** Values carried over the surface: `size` numbers per vertex. */
export interface Attribute<Values extends ArrayLike<number> = ArrayLike<number>> {
  size: number;
  values: Values;
}

/** A run of triangles drawn with one material. `start` and `count` are in indices, three to a triangle. */
export interface Group {
  start: number;
  count: number;
  material?: string | number;
}

/** A triangle mesh as flat arrays. */
export interface Mesh {
  /** x, y, z per vertex. */
  positions: ArrayLike<number>;
  /** Three vertex numbers per triangle, counter-clockwise from outside. Without them, each three vertices are one. */
  indices?: ArrayLike<number>;
  /** x, y, z per vertex. A zero vector means that the normal is unknown. */
  normals?: ArrayLike<number>;
  /** Any float attributes by name. `uv`, `color` and `tangent` are the names that files and engines know. */
  attributes?: Record<string, Attribute>;
  groups?: readonly Group[];
}
