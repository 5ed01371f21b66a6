import type { Subject } from '../mesh/survey.js';

/** A copy with the same hidden class as every other, for the reason that `createNet` gives. */
export function uniformSubject(given: Subject): Subject {
  // prettier-ignore
  const subject = {
    positions: given.positions, corners: given.corners, edgeOf: given.edgeOf, edgeSides: given.edgeSides,
    faceNormals: given.faceNormals, faceAreas: given.faceAreas, vertexCount: 0, faceCount: 0, edgeCount: 0,
    cornerSources: undefined, faceSources: undefined, vertexOfSource: undefined, repairs: undefined, settings: undefined,
    normals: undefined, sharpness: undefined, polygons: undefined, addedSources: undefined, parts: undefined,
    onSheets: undefined, smoothEdges: undefined, borderLinks: undefined, cornerRanks: undefined, grid: undefined,
  };
  return Object.assign(subject as object, given);
}
