import { faceOf, next, previous, sideCount } from './edges.js';
import { dropFaces, type Faces } from './faces.js';

/** Calls `visit` with each half-edge whose face has the vertices of an earlier one, and the earliest such half-edge. */
function forEachRepeat(faces: Faces, byWinding: boolean, visit: (h: number, first: number) => void): void {
  const { corners, edgeOf, edgeSides } = faces;
  const seen = new Int32Array(2 * faces.vertexCount).fill(-1);
  for (let i = 0; i < edgeSides.items.length; i++) {
    const h = edgeSides.items[i];
    const key = 2 * corners[previous(h)] + (byWinding && corners[h] < corners[next(h)] ? 1 : 0);
    if (seen[key] >= 0 && edgeOf[seen[key]] === edgeOf[h]) visit(h, seen[key]);
    else seen[key] = h;
  }
}

/**
 * Drops copies of faces. A reversed copy stays where it is the back of a two-sided sheet, which is known by its rim:
 * an edge that only the front and the back use.
 */
export function dropRepeats(input: Faces): Faces {
  const copies = new Uint8Array(input.faceCount);
  forEachRepeat(input, true, (h) => (copies[faceOf(h)] = 1));
  const faces = dropFaces(input, copies);

  const { edgeOf, edgeSides } = faces;
  const backs = new Uint8Array(faces.faceCount);
  const sheetEdges: number[] = [];
  forEachRepeat(faces, false, (h) => {
    backs[faceOf(h)] = 1;
    if (sideCount(faces, edgeOf[h]) === 2) sheetEdges.push(edgeOf[h]);
  });
  const reached = new Uint8Array(faces.edgeCount);
  for (const edge of sheetEdges) {
    if (reached[edge]) continue;
    reached[edge] = 1;
    for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) {
      const h = edgeSides.items[i];
      if (!backs[faceOf(h)]) continue;
      backs[faceOf(h)] = 0;
      sheetEdges.push(edgeOf[next(h)], edgeOf[previous(h)]);
    }
  }
  return dropFaces(faces, backs);
}
