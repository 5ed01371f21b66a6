import type { Repairs } from './intake.js';

/**
 * A cage as its author made it. Its corners are numbered polygon after polygon, and corner h also names the half-edge
 * that leaves it. No polygon has a vertex twice.
 */
export interface PolygonMesh {
  /** The first corner of each polygon, with the total last. */
  polygonStarts: Int32Array;
  vertexCount: number;
  /** The vertex at each corner. */
  corners: Int32Array;
  /** The input vertex at each corner, which carries its attributes. */
  cornerSources: Int32Array;
  /** The vertex of each input vertex, or −1 if it has no face. */
  vertexOfSource: Int32Array;
  edgeCount: number;
  /** The edge of each half-edge. There is one for each pair of vertices. */
  edgeOf: Int32Array;
  /** The half-edge across each, sharp or not. It is −1 unless its surface has just two there, which run against each other. */
  twins: Int32Array;
  /** 1 at each corner of a two-sided sheet. Each side is a surface of its own, over the same vertices. */
  onSheets?: Uint8Array;
  /** As marked or found: from 0 to under 10, or Infinity. Open and non-manifold edges are not marked for being so. */
  edgeSharpness: Float64Array;
  vertexSharpness: Float64Array;
  /** The input's triangles that are kept, in rising order. A polygon of n sides has n − 2, which need not be in a row. */
  faceSources: Int32Array;
  /** The polygon of each of those, and its three corners, in the polygon's winding. */
  facePolygons: Int32Array;
  faceCorners: Int32Array;
  repairs: Repairs;
  /** Quads that were made of two of the input's triangles. */
  recoveredQuads: number;
}
