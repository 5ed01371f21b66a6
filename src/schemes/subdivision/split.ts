// From one level to the next. Only the corners at the vertices of faces that are split get a child, which is just
// enough for a ring round those faces' children.
import { createLevel, sizeOf, type Level } from './level.js';
import { ChildPoints, soften } from './rules.js';
import type { Rows } from './stencils.js';

interface Children {
  /** The child face at each corner, or −1. */
  ofCorners: Int32Array;
  /** Under Loop's rules: the child in the middle of each face, or −1. */
  ofFaces: Int32Array;
  count: number;
}

function listChildren(sides: number, level: Level, firstNodes: Int32Array): Children {
  const { faceStarts, faceOf, vertexOf } = level;
  const isNeeded = new Uint8Array(level.vertexPoints.length);
  for (let h = 0; h < faceOf.length; h++) if (firstNodes[faceOf[h]] >= 0) isNeeded[vertexOf[h]] = 1;
  const ofCorners = new Int32Array(faceOf.length);
  const ofFaces = new Int32Array(firstNodes.length).fill(-1);
  let count = 0;
  for (let face = 0; face < firstNodes.length; face++) {
    const before = count;
    for (let h = faceStarts[face]; h < faceStarts[face + 1]; h++) ofCorners[h] = isNeeded[vertexOf[h]] ? count++ : -1;
    if (sides === 3 && count - before > 1) ofFaces[face] = count++;
  }
  return { ofCorners, ofFaces, count };
}

/** A child's first corner is its parent's, and its second the middle of the side that leaves that. */
function placeVertices(sides: number, level: Level, { ofCorners, ofFaces }: Children, child: Level, rows: Rows): void {
  const { twins, previous, faceOf, vertexOf, vertexReaches } = level;
  const points = new ChildPoints(sides, level, rows);
  const ofVertices = new Int32Array(level.vertexPoints.length).fill(-1);
  const ofEdges = new Int32Array(twins.length).fill(-1);
  const ofCentres = new Int32Array(ofFaces.length).fill(-1);
  let count = 0;
  for (let h = 0; h < ofCorners.length; h++) {
    if (ofCorners[h] < 0) continue;
    const at = sides * ofCorners[h];
    const vertex = vertexOf[h];
    if (ofVertices[vertex] < 0) {
      child.vertexPoints[count] = points.ofVertex(h);
      child.vertexSharpness[count] = soften(level.vertexSharpness[vertex]);
      child.vertexReaches[count] = vertexReaches[vertex];
      ofVertices[vertex] = count++;
    }
    child.vertexOf[at] = ofVertices[vertex];
    for (let end = 0; end < 2; end++) {
      const side = end === 0 ? h : previous[h];
      if (ofEdges[side] < 0) {
        child.vertexPoints[count] = points.ofEdge(side);
        if (twins[side] >= 0) ofEdges[twins[side]] = count;
        ofEdges[side] = count++;
      }
      child.vertexOf[at + (end === 0 ? 1 : sides - 1)] = ofEdges[side];
    }
    if (sides === 3) continue;
    const face = faceOf[h];
    if (ofCentres[face] < 0) {
      child.vertexPoints[count] = points.ofFace(face);
      ofCentres[face] = count++;
    }
    const centre = (child.vertexOf[at + 2] = ofCentres[face]);
    // A large polygon reaches as far from its centre as a circle with its sides.
    const radius = vertexReaches[vertex] * Math.max(1, sizeOf(level, face) / (2 * Math.PI));
    child.vertexReaches[centre] = Math.max(child.vertexReaches[centre], Math.min(1, radius));
  }
  for (let h = 0; sides === 3 && h < ofEdges.length; h++) {
    if (ofFaces[faceOf[h]] >= 0) child.vertexOf[3 * ofFaces[faceOf[h]] + (h % 3)] = ofEdges[h];
  }
}

function joinChildren(sides: number, level: Level, { ofCorners, ofFaces }: Children, child: Level): void {
  const { twins, next, previous, faceOf, edgeSharpness } = level;
  for (let h = 0; h < ofCorners.length; h++) {
    if (ofCorners[h] < 0) continue;
    const first = sides * ofCorners[h];
    const last = first + sides - 1;
    child.edgeSharpness[first] = soften(edgeSharpness[h]);
    child.edgeSharpness[last] = soften(edgeSharpness[previous[h]]);
    const after = twins[previous[h]];
    if (after >= 0) child.twins[(child.twins[last] = sides * ofCorners[after])] = last;
    const inner = sides === 4 ? 4 * ofCorners[next[h]] + 2 : 3 * ofFaces[faceOf[h]] + ((h + 2) % 3);
    if (inner >= 0) child.twins[(child.twins[first + 1] = inner)] = first + 1;
  }
}

/** `firstNodes` has the first of its children's nodes for each face that is split, and −1 for the others. */
export function split(sides: number, level: Level, firstNodes: Int32Array, rows: Rows): Level {
  const children = listChildren(sides, level, firstNodes);
  const faceStarts = new Int32Array(children.count + 1);
  for (let face = 0; face <= children.count; face++) faceStarts[face] = sides * face;
  // A child brings at most its corner, the middles of two sides and a centre, and most of those are shared.
  const child = createLevel(
    faceStarts,
    Math.min(sides * children.count, level.vertexPoints.length + 2 * level.twins.length),
  );
  placeVertices(sides, level, children, child, rows);
  joinChildren(sides, level, children, child);
  for (let face = 0; face < firstNodes.length; face++) {
    if (firstNodes[face] < 0) continue;
    const first = level.faceStarts[face];
    for (let k = 0; k < sizeOf(level, face); k++) child.faceNodes[children.ofCorners[first + k]] = firstNodes[face] + k;
    if (sides === 3) child.faceNodes[children.ofFaces[face]] = firstNodes[face] + 3;
  }
  return child;
}
