import { range } from '../math/lists.js';
import { stage, type Steps } from '../steps.js';
import { mendCaps } from './caps.js';
import { previous } from './edges.js';
import { connect, dropFaces, type Faces } from './faces.js';
import { orient } from './orient.js';
import { dropRepeats } from './repeats.js';
import { badMesh, type CheckedMesh } from './validate.js';
import { weld } from './weld.js';

/** What intake changed. */
export interface Repairs {
  /** Input vertices merged into another at the same position. */
  weldedVertices: number;
  /** Faces with no area, dropped or flipped away. */
  degenerateFaces: number;
  /** Copies of other faces, dropped. */
  repeatedFaces: number;
  /** Faces whose winding was reversed to match their neighbours'. */
  flippedFaces: number;
  /** Vertices that lay inside another face's open edge, which was split there to close the slit. */
  tJunctions?: number;
  /** Vertices merged into a very near neighbour, to remove the needles of an isosurface. */
  mergedVertices?: number;
}

/** What a face has at a T-junction that is also a seam: a mix of two input vertices, at the place of a third. */
export interface AddedSource {
  own: number;
  from: number;
  to: number;
  share: number;
  /** Whether it takes the normal of `own`, and mixes only attributes. */
  hasOwnNormal: boolean;
}

/** The faces that are each a part of an input triangle. */
export interface Parts {
  /** Per face, its place in the lists below, or −1. */
  slots: Int32Array;
  /** The triangle's three input vertices, and their three weights at each corner of the face. */
  vertices: Int32Array;
  weights: Float64Array;
}

export interface CleanMesh extends Faces {
  positions: Float64Array;
  /** The welded vertex of each input vertex, or −1 if it has no face. */
  vertexOfSource: Int32Array;
  repairs: Repairs;
  /** From a survey: the first face of each given polygon, with the total last. One that mending broke is its triangles. */
  polygons?: Int32Array;
  /** Numbered after the input's vertices, in `cornerSources`, normals and attributes. */
  addedSources?: AddedSource[];
  parts?: Parts;
  /** 1 for each vertex of a two-sided sheet whose sides were given edges of their own. */
  onSheets?: Uint8Array;
  /** The edges that smoothing groups state to be smooth. */
  smoothEdges?: Int32Array;
  /** With a shared boundary, two per vertex: its neighbours along the border, or −1 unless that can run on through it. */
  borderLinks?: Int32Array;
  /** With a shared boundary: `corners`, numbered so that each of its edges has the same direction in every tile. */
  cornerRanks?: Int32Array;
}

/** The input vertex at corner h. It is `cornerSources[h]`, unless that was added. */
export function inputVertexAt(
  mesh: Pick<CleanMesh, 'cornerSources' | 'vertexOfSource' | 'addedSources'>,
  h: number,
): number {
  const source = mesh.cornerSources[h];
  const added = source - mesh.vertexOfSource.length;
  return added < 0 ? source : mesh.addedSources![added].own;
}

/** Whether no edge has more than two faces, or two that are wound against each other or have the same corners. */
function hasSoundEdges({ corners, edgeCount, edgeSides: { starts, items } }: Faces): boolean {
  for (let edge = 0; edge < edgeCount; edge++) {
    const count = starts[edge + 1] - starts[edge];
    if (count === 1) continue;
    // prettier-ignore
    const h = items[starts[edge]], twin = items[starts[edge] + 1];
    if (count > 2 || corners[h] === corners[twin] || corners[previous(h)] === corners[previous(twin)]) return false;
  }
  return true;
}

/** Welds and mends a mesh. Vertices and faces keep their input order. */
export function* cleanMesh({ positions: sourcePositions, indices }: CheckedMesh): Steps<CleanMesh> {
  const target = yield* stage(0, 0.35, weld(sourcePositions, indices));
  const welded = new Int32Array(indices.length);
  for (let h = 0; h < indices.length; h++) welded[h] = target[indices[h]];
  yield 0.4;
  const all = connect(target.length, welded, indices.slice(), range(indices.length / 3));
  yield 0.55;

  const collapsed = new Uint8Array(all.faceCount);
  for (let h = 0; h < welded.length; h += 3) {
    collapsed[h / 3] = +(welded[h] === welded[h + 1] || welded[h + 1] === welded[h + 2] || welded[h + 2] === welded[h]);
  }
  const proper = dropFaces(all, collapsed);
  yield 0.6;
  const isSound = hasSoundEdges(proper);
  const distinct = isSound ? proper : dropRepeats(proper);
  yield 0.7;
  const capless = mendCaps(sourcePositions, distinct);
  if (capless.faces.faceCount === 0)
    throw badMesh(`the mesh has no faces with area: all ${all.faceCount} are degenerate`);
  yield 0.8;
  const { faces, flipped } =
    isSound && capless.mended === 0 ? { faces: capless.faces, flipped: 0 } : orient(capless.faces, sourcePositions);
  yield 0.9;

  const vertexOfSource = new Int32Array(target.length).fill(-1);
  const { corners } = faces;
  for (let h = 0; h < corners.length; h++) vertexOfSource[corners[h]] = 0;
  let vertexCount = 0;
  let weldedVertices = 0;
  for (let source = 0; source < target.length; source++) {
    if (target[source] < 0) continue;
    if (target[source] !== source) {
      vertexOfSource[source] = vertexOfSource[target[source]];
      weldedVertices++;
    } else if (vertexOfSource[source] === 0) vertexOfSource[source] = vertexCount++;
  }
  const positions = new Float64Array(3 * vertexCount);
  for (let source = 0; source < target.length; source++) {
    if (target[source] !== source || vertexOfSource[source] < 0) continue;
    for (let k = 0; k < 3; k++) positions[3 * vertexOfSource[source] + k] = sourcePositions[3 * source + k];
  }
  if (vertexCount < target.length) for (let h = 0; h < corners.length; h++) corners[h] = vertexOfSource[corners[h]];
  const repairs = {
    weldedVertices,
    degenerateFaces: all.faceCount - proper.faceCount + capless.mended,
    repeatedFaces: proper.faceCount - distinct.faceCount,
    flippedFaces: flipped,
  };
  return { positions, vertexOfSource, repairs, ...faces, vertexCount };
}
