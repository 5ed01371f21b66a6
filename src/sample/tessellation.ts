import type { Attribute, Group } from '../mesh/mesh.js';

export type FloatArray = Float32Array | Float64Array;

/** Each output vertex as a mix of three input vertices. */
export interface Sources {
  vertices: Uint32Array;
  weights: Float32Array;
}

/** An indexed triangle mesh. The triangles of each face are together, in the order of the faces. */
export interface Tessellation<Floats extends FloatArray = FloatArray> {
  positions: Floats;
  normals: Floats;
  indices: Uint32Array;
  attributes: Record<string, Attribute<Float32Array>>;
  groups: Group[];
  sources?: Sources;
}
