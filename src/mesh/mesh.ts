/** A triangle mesh as flat arrays. */
export interface Mesh {
  /** x, y, z per vertex. */
  positions: ArrayLike<number>;
  /** Three vertex numbers per triangle, counter-clockwise from outside. Without them, each three vertices are one. */
  indices?: ArrayLike<number>;
  /** x, y, z per vertex. A zero vector means that the normal is unknown. */
  normals?: ArrayLike<number>;
}
