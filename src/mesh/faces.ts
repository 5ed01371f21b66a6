import { findEdges, type Edges } from './edges.js';

/** Triangles over welded vertices, each with its place in the input. */
export interface Faces extends Edges {
  vertexCount: number;
  faceCount: number;
  /** The welded vertex at each corner. */
  corners: Int32Array;
  /** The input vertex at each corner, which carries its normal and attributes. */
  cornerSources: Int32Array;
  /** The input face of each face, in rising order. */
  faceSources: Int32Array;
}

export function connect(
  vertexCount: number,
  corners: Int32Array,
  cornerSources: Int32Array,
  faceSources: Int32Array,
): Faces {
  const { edgeCount, edgeOf, edgeSides } = findEdges(corners, vertexCount);
  return {
    vertexCount,
    faceCount: faceSources.length,
    corners,
    cornerSources,
    faceSources,
    edgeCount,
    edgeOf,
    edgeSides,
  };
}

export const reconnect = (faces: Faces): Faces =>
  connect(faces.vertexCount, faces.corners, faces.cornerSources, faces.faceSources);

export function dropFaces(faces: Faces, dropped: Uint8Array): Faces {
  if (!dropped.includes(1)) return faces;
  const keepsCorner = (_: number, h: number): boolean => !dropped[(h / 3) | 0];
  return connect(
    faces.vertexCount,
    faces.corners.filter(keepsCorner),
    faces.cornerSources.filter(keepsCorner),
    faces.faceSources.filter((_, f) => !dropped[f]),
  );
}
