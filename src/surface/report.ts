import { sideCount, ownerOf } from '../mesh/edges.js';
import type { Repairs } from '../mesh/intake.js';
import type { Net } from '../mesh/net.js';
import type { Region } from '../mesh/region.js';

/** What a surface was built from, after mending, and what it is made of. */
export interface SurfaceReport extends Repairs {
  /** The scheme that made it. */
  scheme: string;
  vertices: number;
  faces: number;
  /** Edges with one face. */
  boundaryEdges: number;
  /** Edges with more than two. */
  nonManifoldEdges: number;
  /** Edges with two faces that stay sharp. */
  creaseEdges: number;
  /** Whether the mesh's own normals are in use. */
  normals: 'given' | 'estimated';
  /** What creases by evidence recognised, largest first. It is information, and may improve between releases. */
  regions?: Region[];
  /** Given normals that gave way to a flat panel's. */
  overriddenNormals?: number;
  /** For the subdivision schemes: quads that were each made of two of the mesh's triangles. */
  recoveredQuads?: number;
  /** Faces of each kind. For `a-patch`: rational, split, planar and bridged, and projected where there are regions. */
  patches: Record<string, number>;
}

export function reportOn(net: Net, kindNames: readonly string[], faceKinds: Uint8Array): Omit<SurfaceReport, 'scheme'> {
  const counts = kindNames.map(() => 0);
  for (let face = 0; face < faceKinds.length; face++) counts[faceKinds[face]]++;
  const edges = { boundaryEdges: 0, nonManifoldEdges: 0, creaseEdges: 0 };
  for (let edge = 0; edge < net.edgeCount; edge++) {
    if (sideCount(net, edge) === 1) edges.boundaryEdges++;
    else if (sideCount(net, edge) > 2) edges.nonManifoldEdges++;
    else if (net.twins[ownerOf(net, edge)] < 0) edges.creaseEdges++;
  }
  return {
    vertices: net.vertexCount,
    faces: net.faceCount,
    ...net.repairs,
    ...edges,
    normals: net.sourceNormals ? 'given' : 'estimated',
    patches: Object.fromEntries(kindNames.map((name, kind) => [name, counts[kind]])),
  };
}
