// The faces' normals under the noise. Each is averaged with those near it and like it, as in Zheng, Fu, Au and Tai,
// "Bilateral Normal Filtering for Mesh Denoising", which leaves them in regions that creases part.
import { range } from '../../../math/lists.js';
import { addScaled, dot, dotAt, load, normalize, store, vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import { inSlices, type Steps } from '../../../steps.js';
import type { Levels } from './level.js';
import type { Sheet } from './sheet.js';

const ROUNDS = 20;
/** The difference of unit normals that the filter takes for noise: a multiple of the noise's slope, and at least the second. */
const WIDTH_PER_SLOPE = 3;
const LEAST_WIDTH = 0.12;
/** Bounds the work round a vertex of very many faces. */
const MOST_FACES = 24;
/** A crease turns by at least 15°. */
export const CREASE_COSINE = Math.cos((15 * Math.PI) / 180);
/** The rings of faces that a broad region may take over, and the passes that straighten rims. */
const TAKEOVERS = 3;
const STRAIGHTENINGS = 3;

const [own, other, sum] = [vec3(), vec3(), vec3()];

export const arePartedAt = (normals: Float64Array, a: number, b: number): boolean =>
  dotAt(load(own, normals, 3 * a), normals, 3 * b) < CREASE_COSINE;

/** Returns unit normals. `faceVectors` are the noisy ones, whose lengths are weights. */
export function* filterNormals(
  mesh: Faces,
  sheet: Sheet,
  faceVectors: Float64Array,
  levels: Levels,
  mostWidth: number,
): Steps<Float64Array> {
  const { starts, items } = sheet.sectorCorners;
  const weights = new Float64Array(mesh.faceCount);
  let from = new Float64Array(faceVectors.length);
  for (let face = 0; face < mesh.faceCount; face++) {
    weights[face] = normalize(load(own, faceVectors, 3 * face));
    store(from, 3 * face, own);
  }
  let to = from.slice();
  const faces = range(mesh.faceCount).filter((face) => levels.deviations[mesh.corners[3 * face]] > 0);
  const filter = (face: number): void => {
    const vertex = mesh.corners[3 * face];
    const slope = levels.deviations[vertex] / levels.spacings[vertex];
    const width = Math.min(mostWidth, Math.max(LEAST_WIDTH, WIDTH_PER_SLOPE * slope));
    load(own, from, 3 * face);
    sum.fill(0);
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const sector = sheet.sectorOf[h];
      for (let i = starts[sector]; i < Math.min(starts[sector + 1], starts[sector] + MOST_FACES); i++) {
        const near = faceOf(items[i]);
        // Without its own vote, a face that the noise has turned far still joins its neighbours.
        if (near === face) continue;
        load(other, from, 3 * near);
        addScaled(sum, sum, other, weights[near] * Math.exp((dot(own, other) - 1) / (width * width)));
      }
    }
    store(to, 3 * face, normalize(sum) > 0 ? sum : own);
  };
  for (let round = 0; round < ROUNDS; round++) {
    yield* inSlices(round / ROUNDS, (round + 1) / ROUNDS, faces, (slice) => slice.forEach(filter));
    [from, to] = [to, from];
  }
  return from;
}

/** Per face, whether its region of like normals has `breadth` faces for each edge of its rim. */
function findBroad(twins: Int32Array, normals: Float64Array, breadth: number): Uint8Array {
  const isBroad = new Uint8Array(twins.length / 3);
  const isSeen = isBroad.slice();
  for (let seed = 0; seed < isSeen.length; seed++) {
    if (isSeen[seed]) continue;
    const region = [seed];
    let rim = 0;
    isSeen[seed] = 1;
    for (const face of region) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (twins[h] < 0) continue;
        const near = faceOf(twins[h]);
        if (arePartedAt(normals, face, near)) rim++;
        else if (!isSeen[near]) isSeen[region[region.push(near) - 1]] = 1;
      }
    }
    if (region.length >= breadth * rim) for (const face of region) isBroad[face] = 1;
  }
  return isBroad;
}

/** Gives the faces of narrow regions the normal of the broad neighbour most like them, and takes the teeth out of rims. */
export function tidyRegions(twins: Int32Array, normals: Float64Array, breadth: number): Float64Array {
  const tidy = normals.slice();
  const adopt = (face: number, from: number): void => void tidy.copyWithin(3 * face, 3 * from, 3 * from + 3);
  const isBroad = findBroad(twins, normals, breadth);
  let narrow = range(isBroad.length).filter((face) => !isBroad[face]);
  for (let round = 0; round < TAKEOVERS; round++) {
    const taken = narrow.filter((face) => {
      let best = -Infinity;
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (twins[h] < 0 || !isBroad[faceOf(twins[h])]) continue;
        const cosine = dotAt(load(own, normals, 3 * face), tidy, 3 * faceOf(twins[h]));
        if (cosine > best) adopt(face, faceOf(twins[h]));
        best = Math.max(best, cosine);
      }
      return best > -Infinity;
    });
    for (const face of taken) isBroad[face] = 1;
    narrow = narrow.filter((face) => !isBroad[face]);
  }
  for (let round = 0; round < STRAIGHTENINGS; round++) {
    for (let h = 0; h < twins.length; h++) {
      if (twins[h] < 0 || twins[next(h)] < 0) continue;
      const [face, left, right] = [faceOf(h), faceOf(twins[h]), faceOf(twins[next(h)])];
      if (arePartedAt(tidy, face, left) && arePartedAt(tidy, face, right) && !arePartedAt(tidy, left, right))
        adopt(face, left);
    }
  }
  return tidy;
}
