import { faceOf, sideCount } from './edges.js';
import { reconnect, type Faces } from './faces.js';

/** Winds each connected part the way most of its faces go. A one-sided part keeps a seam of twisted edges. */
export function orient(faces: Faces): { faces: Faces; flipped: number } {
  const { corners, edgeOf, edgeSides, faceCount } = faces;
  const signs = new Int8Array(faceCount);
  const queue = new Int32Array(faceCount);
  let end = 0;
  let flipped = 0;
  for (let seed = 0; seed < faceCount; seed++) {
    if (signs[seed]) continue;
    const start = end;
    let balance = 0;
    signs[seed] = 1;
    queue[end++] = seed;
    for (let i = start; i < end; i++) {
      const f = queue[i];
      balance += signs[f];
      for (let h = 3 * f; h < 3 * f + 3; h++) {
        if (sideCount(faces, edgeOf[h]) !== 2) continue;
        const first = edgeSides.starts[edgeOf[h]];
        const twin = edgeSides.items[first] + edgeSides.items[first + 1] - h;
        if (signs[faceOf(twin)]) continue;
        signs[faceOf(twin)] = corners[twin] === corners[h] ? -signs[f] : signs[f];
        queue[end++] = faceOf(twin);
      }
    }
    if (balance < 0) for (let i = start; i < end; i++) signs[queue[i]] *= -1;
  }
  for (let f = 0; f < faceCount; f++) {
    if (signs[f] > 0) continue;
    flipped++;
    corners.subarray(3 * f + 1, 3 * f + 3).reverse();
    faces.cornerSources.subarray(3 * f + 1, 3 * f + 3).reverse();
  }
  return { faces: flipped > 0 ? reconnect(faces) : faces, flipped };
}
