// From a checked mesh to a cage for subdivision, whose topology is its author's.
import { groupByKey, range } from '../math/lists.js';
import { stage, type Steps } from '../steps.js';
import { sideCount } from './edges.js';
import { markedSharpness } from './marks.js';
import { findMisturned } from './nesting.js';
import { findWindings } from './orient.js';
import { traceOutlines, type Cuts, type Outlines } from './outlines.js';
import type { PolygonMesh } from './polygon-mesh.js';
import { dropRepeatedPolygons, partSheets } from './polygon-repeats.js';
import { weighEdges } from './quads/evidence.js';
import { recoverQuads } from './quads/recover.js';
import { creaseByAngle, creaseByNormals, isFlatShaded } from './sharpness.js';
import { stitch } from './stitch.js';
import { badMesh, type CheckedMesh } from './validate.js';

export interface CageSettings {
  /** Whether each input triangle is a face, or the input's polygons are, given or recovered. */
  faces: 'polygons' | 'triangles';
  /** Without one, angles make no creases. */
  creaseAngle?: number;
}

/** The triangles of a mesh under the polygons that `polygonOf` gives its own, but for those where that is −1. */
function regroup(mesh: Outlines, indices: Int32Array, polygonOf: (polygon: number) => number): Cuts {
  const count = mesh.polygonStarts.length - 1;
  const keys = mesh.facePolygons.map(polygonOf).map((polygon) => (polygon < 0 ? count : polygon));
  const { starts, items } = groupByKey(keys, count + 1);
  const faces = items.subarray(0, starts[count]).map((face) => mesh.faceSources[face]);
  return { indices, faces, starts: starts.subarray(0, count + 1) };
}

/** Rewinds the triangles of polygons that go against their neighbours, or whose closed part would then face wrongly. */
function rewind(mesh: Outlines, { positions, indices }: CheckedMesh): { indices: Int32Array; flipped: number } {
  const { twins, edgeOf, faceSources, facePolygons } = mesh;
  let h = twins.indexOf(-1);
  while (h >= 0 && sideCount(mesh, edgeOf[h]) !== 2) h = twins.indexOf(-1, h + 1);
  if (h < 0) return { indices, flipped: 0 };
  const signs = findWindings(mesh, mesh.polygonStarts, mesh.polygonOf);
  const isTurned = (face: number): boolean => signs[facePolygons[face]] < 0;
  const corners = mesh.faceCorners.map((corner) => mesh.corners[corner]);
  for (let face = 0; face < faceSources.length; face++)
    if (isTurned(face)) corners.subarray(3 * face, 3 * face + 3).reverse();
  const misturned = findMisturned({ positions, corners }, isTurned);
  const wrong = faceSources.filter((_, face) => +isTurned(face) !== misturned[face]);
  const rewound = indices.slice();
  for (const face of wrong) rewound.subarray(3 * face + 1, 3 * face + 3).reverse();
  return { indices: rewound, flipped: wrong.length };
}

/** Numbers the vertices that have faces, in their input order, and rewrites `corners` with those numbers. */
function numberVertices(
  corners: Int32Array,
  vertexOf: Int32Array,
): { vertexOfSource: Int32Array; vertexCount: number } {
  const vertexOfSource = new Int32Array(vertexOf.length).fill(-1);
  for (let h = 0; h < corners.length; h++) vertexOfSource[corners[h]] = 0;
  let vertexCount = 0;
  for (let source = 0; source < vertexOf.length; source++) {
    if (vertexOf[source] !== source) vertexOfSource[source] = vertexOfSource[vertexOf[source]];
    else if (vertexOfSource[source] === 0) vertexOfSource[source] = vertexCount++;
  }
  for (let h = 0; h < corners.length; h++) corners[h] = vertexOfSource[corners[h]];
  return { vertexOfSource, vertexCount };
}

export function* intakeCage(input: CheckedMesh, settings: CageSettings): Steps<PolygonMesh> {
  const { positions } = input;
  const { normals } = input;
  const faceCount = input.indices.length / 3;
  const given = settings.faces === 'polygons' ? input.polygonStarts : undefined;
  const all = range(faceCount + 1);
  const cuts = { indices: input.indices, faces: all.subarray(0, faceCount), starts: given ?? all };
  let vertexOf = input.sharedVertices ?? range(positions.length / 3);
  let mesh = traceOutlines(cuts, vertexOf);
  yield 0.1;
  const stitched = yield* stage(0.1, 0.3, stitch(mesh, positions, vertexOf));
  if (stitched) mesh = traceOutlines(cuts, (vertexOf = stitched));
  const properCount = mesh.faceSources.length;
  if (properCount === 0) throw badMesh(`the mesh has no faces with area: all ${faceCount} are degenerate`);
  yield 0.35;

  const distinct = dropRepeatedPolygons(mesh, (all, dropped) => {
    const kept = regroup(all, input.indices, (polygon) => (dropped[polygon] ? -1 : polygon));
    return traceOutlines(kept, vertexOf);
  });
  mesh = distinct.mesh;
  const { indices, flipped } = rewind(mesh, input);
  if (flipped > 0) {
    const rewound = regroup(mesh, indices, (polygon) => polygon);
    mesh = traceOutlines(rewound, vertexOf);
  }
  yield 0.4;
  let recoveredQuads = 0;
  if (settings.faces === 'polygons' && !given && !input.onlyTriangles) {
    const evidence = weighEdges(mesh, input, markedSharpness(mesh, input.creases, vertexOf), normals);
    const quadOf = yield* stage(0.4, 0.95, recoverQuads(evidence));
    if (quadOf.some((first, face) => first !== face)) {
      const quads = regroup(mesh, indices, (face) => quadOf[face]);
      mesh = traceOutlines(quads, vertexOf);
      recoveredQuads = quadOf.length - (mesh.polygonStarts.length - 1);
    }
  }

  const onSheets = distinct.hasBacks ? partSheets(mesh) : undefined;
  const edgeSharpness = markedSharpness(mesh, input.creases, vertexOf);
  if (settings.creaseAngle !== undefined) creaseByAngle(edgeSharpness, mesh, positions, settings.creaseAngle);
  if (normals && !input.creases && !isFlatShaded(indices, normals)) {
    creaseByNormals(edgeSharpness, mesh, normals);
  }
  const { vertexOfSource, vertexCount } = numberVertices(mesh.corners, vertexOf);
  const vertexSharpness = new Float64Array(vertexCount);
  input.corners?.vertices.forEach((source, i) => {
    const vertex = vertexOfSource[source];
    if (vertex >= 0) vertexSharpness[vertex] = Math.max(vertexSharpness[vertex], input.corners!.sharpness[i]);
  });
  let weldedVertices = 0;
  for (let source = 0; source < vertexOf.length; source++) weldedVertices += +(vertexOf[source] !== source);
  return {
    polygonStarts: mesh.polygonStarts,
    vertexCount,
    corners: mesh.corners,
    cornerSources: mesh.cornerSources,
    vertexOfSource,
    edgeCount: mesh.edgeCount,
    edgeOf: mesh.edgeOf,
    twins: mesh.twins,
    onSheets,
    edgeSharpness,
    vertexSharpness,
    faceSources: mesh.faceSources,
    facePolygons: mesh.facePolygons,
    faceCorners: mesh.faceCorners,
    repairs: {
      weldedVertices,
      degenerateFaces: faceCount - properCount,
      repeatedFaces: properCount - mesh.faceSources.length,
      flippedFaces: flipped,
    },
    recoveredQuads,
  };
}
