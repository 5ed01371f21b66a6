import { faceOf, next, ownerOf, previous, sideCount, type Edges } from './edges.js';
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
 * Of two faces that lie back to back, marks with 1 the one that goes against the surface round them. Both stay where
 * they leave an even number of faces on each edge, as a two-sided ball and the wall between two solids do, and in a
 * sheet with a rim: an edge that only the front and the back use. `backOf` has −1 for the other faces. Those other than
 * triangles give their first corners, and the face of each corner.
 */
export function findStrays(
  faces: Edges & { corners: Int32Array },
  backOf: Int32Array,
  starts?: Int32Array,
  polygonOf?: Int32Array,
): Uint8Array {
  const { corners, edgeOf, edgeSides } = faces;
  const faceAt = (h: number): number => (polygonOf ? polygonOf[h] : faceOf(h));
  const strays = new Uint8Array(backOf.length);
  const isSettled = strays.slice();
  const reached = new Uint8Array(faces.edgeCount);
  const isTwisted = strays.slice();
  edgeOf.forEach((edge, h) => {
    const owner = ownerOf(faces, edge);
    if (sideCount(faces, edge) === 2 && h !== owner && corners[h] === corners[owner])
      isTwisted[faceAt(h)] = isTwisted[faceAt(owner)] = 1;
  });
  // It spreads from rims, then from the faces that agree with their neighbours, and then from the rest.
  for (let pass = 0; pass < 3; pass++) {
    const kept: number[] = [];
    edgeOf.forEach((edge, h) => {
      const [count, face] = [sideCount(faces, edge), faceAt(h)];
      if (backOf[face] < 0 ? count % 2 && pass > isTwisted[face] : count === 2 && pass === 0) kept.push(h);
    });
    for (const h of kept) {
      const edge = edgeOf[h];
      if (reached[edge]) continue;
      reached[edge] = 1;
      for (const side of edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1])) {
        const face = faceAt(side);
        const back = backOf[face];
        if (back < 0 || isSettled[face] || corners[side] !== corners[h]) continue;
        isSettled[face] = isSettled[back] = 1;
        strays[face] = +(pass > 0);
        for (let g = starts?.[back] ?? 3 * back; g < (starts?.[back + 1] ?? 3 * back + 3); g++) kept.push(g);
      }
    }
  }
  return strays;
}

/** Drops copies of faces, and reversed copies that are no side of a sheet or a solid. */
export function dropRepeats(input: Faces): Faces {
  const copies = new Uint8Array(input.faceCount);
  forEachRepeat(input, true, (h) => (copies[faceOf(h)] = 1));
  const faces = dropFaces(input, copies);
  let backOf: Int32Array | undefined;
  forEachRepeat(faces, false, (h, first) => {
    backOf ??= new Int32Array(faces.faceCount).fill(-1);
    backOf[(backOf[faceOf(h)] = faceOf(first))] = faceOf(h);
  });
  return backOf ? dropFaces(faces, findStrays(faces, backOf)) : faces;
}
