import { faceOf, sideCount, type Edges } from './edges.js';
import { reconnect, type Faces } from './faces.js';

/**
 * −1 for each face that goes against most of its connected part, and 1 for the rest. Faces other than triangles give
 * their first corners, and the face of each corner.
 */
export function findWindings(
  faces: Edges & { corners: Int32Array },
  starts?: Int32Array,
  polygonOf?: Int32Array,
): Int8Array {
  const { corners, edgeOf, edgeSides } = faces;
  const faceCount = starts ? starts.length - 1 : corners.length / 3;
  const signs = new Int8Array(faceCount);
  const queue = new Int32Array(faceCount);
  let end = 0;
  for (let seed = 0; seed < faceCount; seed++) {
    if (signs[seed]) continue;
    const start = end;
    let balance = 0;
    signs[seed] = 1;
    queue[end++] = seed;
    for (let i = start; i < end; i++) {
      const f = queue[i];
      balance += signs[f];
      const last = starts ? starts[f + 1] : 3 * f + 3;
      for (let h = starts ? starts[f] : 3 * f; h < last; h++) {
        if (sideCount(faces, edgeOf[h]) !== 2) continue;
        const first = edgeSides.starts[edgeOf[h]];
        const twin = edgeSides.items[first] + edgeSides.items[first + 1] - h;
        const g = polygonOf ? polygonOf[twin] : faceOf(twin);
        if (signs[g]) continue;
        signs[g] = corners[twin] === corners[h] ? -signs[f] : signs[f];
        queue[end++] = g;
      }
    }
    if (balance < 0) for (let i = start; i < end; i++) signs[queue[i]] *= -1;
  }
  return signs;
}

/** Winds each connected part the way most of its faces go. A one-sided part keeps a seam of twisted edges. */
export function orient(faces: Faces): { faces: Faces; flipped: number } {
  const { corners, faceCount } = faces;
  const signs = findWindings(faces);
  let flipped = 0;
  for (let f = 0; f < faceCount; f++) {
    if (signs[f] > 0) continue;
    flipped++;
    corners.subarray(3 * f + 1, 3 * f + 3).reverse();
    faces.cornerSources.subarray(3 * f + 1, 3 * f + 3).reverse();
  }
  return { faces: flipped > 0 ? reconnect(faces) : faces, flipped };
}
