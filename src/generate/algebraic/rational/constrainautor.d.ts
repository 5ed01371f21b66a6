/** Flips edges of a Delaunay triangulation, in place, until it holds the given ones. */
export class Constrainautor {
  constructor(delaunay: { triangles: Uint32Array }, edges: readonly [number, number][]);
  readonly del: { triangles: Uint32Array };
}
