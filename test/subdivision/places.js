// The reference's samples as places on the input's triangles, for cages of quads, and for Loop's of triangles.
import { checkMesh } from '../../src/mesh/validate.js';
import { polygonsOf } from './cages.js';
import { limitOf } from './reference.js';

// prettier-ignore
const UNIT_FACES = { 3: [[0, 0], [1, 0], [0, 1]], 4: [[0, 0], [1, 0], [1, 1], [0, 1]] };

function weightsIn(corners, [x, y]) {
  const areas = corners.map((_, k) => {
    const [[ax, ay], [bx, by]] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
    return (ax - x) * (by - y) - (ay - y) * (bx - x);
  });
  return areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
}

/** The corners of `limitOf`, each with its `face` and `weights`, but for those in polygons that Catmull-Clark first cuts up. */
export function placesOf(cage, scheme, rounds) {
  const { indices, polygonStarts } = checkMesh(cage);
  const polygons = polygonsOf(cage);
  return limitOf(cage, scheme, rounds).flatMap(({ polygon, part, corners }) => {
    if (part !== undefined) return [];
    const [own, first] = [polygons[polygon], polygonStarts?.[polygon] ?? polygon];
    return corners.map((corner) => {
      const cuts = own.slice(2).map((_, i) => {
        const at = [0, 1, 2].map((k) => UNIT_FACES[own.length][own.indexOf(indices[3 * (first + i) + k])]);
        return { ...corner, face: first + i, weights: weightsIn(at, corner.at) };
      });
      return cuts.find(({ weights }) => Math.min(...weights) >= 0);
    });
  });
}
