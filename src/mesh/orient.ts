import { between, cross, dot, vec3 } from '../math/vec3.js';
import { faceOf, otherSide, sideCount, type Edges } from './edges.js';
import { reconnect, type Faces } from './faces.js';

const spokes = [vec3(), vec3(), vec3()];

/**
 * −1 for each face that goes against most of its connected part, and 1 for the rest. Faces other than triangles give
 * their first corners, and the face of each corner. Triangles may give `positions`: a closed part then faces outward
 * unless three quarters of it face inward. `faceOutward` knows better, since it can tell a cavity.
 */
export function findWindings(
  faces: Edges & { corners: Int32Array },
  starts?: Int32Array,
  polygonOf?: Int32Array,
  positions?: Float64Array,
): Int8Array {
  const { corners, edgeOf } = faces;
  const faceCount = starts ? starts.length - 1 : corners.length / 3;
  const signs = new Int8Array(faceCount);
  const queue = new Int32Array(faceCount);
  let end = 0;
  for (let seed = 0; seed < faceCount; seed++) {
    if (signs[seed]) continue;
    const start = end;
    let balance = 0;
    let isClosed = true;
    signs[seed] = 1;
    queue[end++] = seed;
    for (let i = start; i < end; i++) {
      const f = queue[i];
      balance += signs[f];
      const last = starts ? starts[f + 1] : 3 * f + 3;
      for (let h = starts ? starts[f] : 3 * f; h < last; h++) {
        if (sideCount(faces, edgeOf[h]) !== 2) {
          isClosed = false;
          continue;
        }
        const twin = otherSide(faces, h);
        const g = polygonOf ? polygonOf[twin] : faceOf(twin);
        if (signs[g]) continue;
        signs[g] = corners[twin] === corners[h] ? -signs[f] : signs[f];
        queue[end++] = g;
      }
    }
    if (positions && isClosed && balance < end - start) {
      let volume = 0;
      for (const f of queue.subarray(start, end)) {
        const [a, b, c] = spokes.map((spoke, k) => between(spoke, positions, corners[3 * seed], corners[3 * f + k]));
        volume += signs[f] * dot(cross(a, a, b), c);
      }
      balance += (Math.sign(volume) * (end - start)) / 2;
    }
    if (balance < 0) for (let i = start; i < end; i++) signs[queue[i]] *= -1;
  }
  return signs;
}

export function turnFace({ corners, cornerSources }: Faces, face: number): void {
  for (const array of [corners, cornerSources]) array.subarray(3 * face + 1, 3 * face + 3).reverse();
}

/** Winds each connected part one way. A one-sided part keeps a seam of twisted edges. */
export function orient(faces: Faces, positions?: Float64Array): { faces: Faces; flipped: number } {
  const { faceCount } = faces;
  const signs = findWindings(faces, undefined, undefined, positions);
  let flipped = 0;
  for (let f = 0; f < faceCount; f++) {
    if (signs[f] > 0) continue;
    flipped++;
    turnFace(faces, f);
  }
  return { faces: flipped > 0 ? reconnect(faces) : faces, flipped };
}
