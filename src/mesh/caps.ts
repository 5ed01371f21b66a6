// A cap is a face with three distinct corners on one line. Exporters close T-junctions with them, so dropping one
// would open the mesh. Flipping its long edge splits the neighbour at the middle corner instead.
import { length, set, vec3 } from '../math/vec3.js';
import { faceOf, next, otherSide, pairKey, previous, sideCount } from './edges.js';
import { dropFaces, reconnect, type Faces } from './faces.js';

/** Altitude over base, below which rounding decides the normal. */
const FLATNESS = 1e-7;
/** Caps that lean on caps take a round each. Any left are kept, with their neighbours' normal. */
const MAX_ROUNDS = 16;

const unused = vec3();

/** The long half-edge of a cap, or −1 for a face with area. `area` gets the face's normal at twice its area. */
export function baseOfCap(positions: Float64Array, corners: Int32Array, face: number, area = unused): number {
  // prettier-ignore
  const a = 3 * corners[3 * face], b = 3 * corners[3 * face + 1], c = 3 * corners[3 * face + 2],
    dx = positions[b] - positions[a], dy = positions[b + 1] - positions[a + 1], dz = positions[b + 2] - positions[a + 2],
    ex = positions[c] - positions[a], ey = positions[c + 1] - positions[a + 1], ez = positions[c + 2] - positions[a + 2],
    first = dx * dx + dy * dy + dz * dz, second = (ex - dx) ** 2 + (ey - dy) ** 2 + (ez - dz) ** 2, third = ex * ex + ey * ey + ez * ez,
    height = length(set(area, dy * ez - dz * ey, dz * ex - dx * ez, dx * ey - dy * ex)) / FLATNESS;
  if (height > first && height > second && height > third) return -1;
  return 3 * face + (third > Math.max(first, second) ? 2 : +(second > first));
}

function flipOnce(positions: Float64Array, faces: Faces, caps: number[], loose: Uint8Array): number {
  const { corners, cornerSources, edgeOf, vertexCount } = faces;
  const key = (a: number, b: number): number => pairKey(a, b, vertexCount);
  const middles = new Set(caps.map((h) => corners[previous(h)]));
  const joined = new Set<number>();
  corners.forEach((a, h) => {
    if (middles.has(a) || middles.has(corners[next(h)])) joined.add(key(a, corners[next(h)]));
  });
  const touched = new Uint8Array(faces.faceCount);
  let mended = 0;
  for (const h of caps) {
    const sides = sideCount(faces, edgeOf[h]);
    if (touched[faceOf(h)] || sides > 2) continue;
    if (sides === 1) {
      touched[faceOf(h)] = loose[faceOf(h)] = 1;
      mended++;
      continue;
    }
    const twin = otherSide(faces, h);
    const middle = corners[previous(h)];
    const far = corners[previous(twin)];
    if (touched[faceOf(twin)] || middle === far || joined.has(key(middle, far))) continue;
    if (baseOfCap(positions, corners, faceOf(twin)) >= 0) continue;
    joined.add(key(middle, far));
    touched[faceOf(h)] = touched[faceOf(twin)] = 1;
    // Both faces become the neighbour, and each then moves one end of the long edge to the middle corner.
    for (const array of [corners, cornerSources]) {
      const moved = array[previous(h)];
      array.copyWithin(3 * faceOf(h), 3 * faceOf(twin), 3 * faceOf(twin) + 3);
      array[3 * faceOf(h) + (twin % 3)] = array[next(twin)] = moved;
    }
    mended++;
  }
  return mended;
}

export function mendCaps(positions: Float64Array, input: Faces): { faces: Faces; mended: number } {
  let faces = input;
  let mended = 0;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const caps: number[] = [];
    for (let f = 0; f < faces.faceCount; f++) {
      const base = baseOfCap(positions, faces.corners, f);
      if (base >= 0) caps.push(base);
    }
    if (caps.length === 0) break;
    if (caps.length === faces.faceCount) {
      return { faces: dropFaces(faces, new Uint8Array(caps.length).fill(1)), mended: mended + caps.length };
    }
    const loose = new Uint8Array(faces.faceCount);
    const count = flipOnce(positions, faces, caps, loose);
    if (count === 0) break;
    mended += count;
    faces = dropFaces(reconnect(faces), loose);
  }
  return { faces, mended };
}
