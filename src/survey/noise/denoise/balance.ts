// A fit misses a tight curve to one side, which changes the volume. What the noise did averages out and that miss does
// not, so the volume that was swept away is spread over the surface nearby and put back.
import { addScaled, dot, load, store, sub, vec3 } from '../../../math/vec3.js';
import { faceOf } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import type { Steps } from '../../../steps.js';
import { areaVectors, isOnCrease, type Sheet } from './sheet.js';

/** Each round spreads it by one more ring. */
const ROUNDS = 40;

const [d, e, area] = [vec3(), vec3(), vec3()];

/** Per sector: the volume between the two poses, and the area along its normal, in one unit. */
function measureSweep(mesh: Faces, sheet: Sheet, noisy: Float64Array, points: Float64Array): Float64Array {
  const halfway = points.map((value, i) => (value + noisy[i]) / 2);
  const [before, middle, after] = [noisy, halfway, points].map((pose) => areaVectors(mesh, pose));
  const sums = new Float64Array(2 * sheet.sectorCount);
  mesh.corners.forEach((vertex, h) => {
    const [sector, at] = [sheet.sectorOf[h], 3 * faceOf(h)];
    // Simpson's rule is exact, since an area vector is quadratic in the pose.
    for (let k = 0; k < 3; k++) area[k] = (before[at + k] + 4 * middle[at + k] + after[at + k]) / 6;
    // A crease gets back the edge that sampling cut off, and that is no error.
    if (!isOnCrease(sheet, vertex))
      sums[2 * sector] += dot(area, sub(d, load(d, noisy, 3 * vertex), load(e, points, 3 * vertex)));
    sums[2 * sector + 1] += Math.abs(dot(load(d, after, at), load(e, sheet.normals, 3 * sector)));
  });
  return sums;
}

/** Moves `points` along the sheet's normals. Vertices with no deviation stay. */
export function* balance(
  mesh: Faces,
  sheet: Sheet,
  noisy: Float64Array,
  points: Float64Array,
  deviations: Float64Array,
): Steps {
  const { starts, items } = sheet.neighbours;
  let from = measureSweep(mesh, sheet, noisy, points);
  let to: Float64Array = from.slice();
  for (let round = 0; round < ROUNDS; round++) {
    to.fill(0);
    for (let sector = 0; sector < sheet.sectorCount; sector++) {
      const share = 1 / (1 + starts[sector + 1] - starts[sector]);
      for (let k = 0; k < 2; k++) {
        const part = share * from[2 * sector + k];
        to[2 * sector + k] += part;
        for (let i = starts[sector]; i < starts[sector + 1]; i++) to[2 * items[i] + k] += part;
      }
    }
    [from, to] = [to, from];
    yield (round + 1) / ROUNDS;
  }
  sheet.vertices.forEach((vertex, sector) => {
    if (deviations[vertex] === 0 || !(from[2 * sector + 1] > 0)) return;
    addScaled(
      d,
      load(d, points, 3 * vertex),
      load(e, sheet.normals, 3 * sector),
      from[2 * sector] / from[2 * sector + 1],
    );
    store(points, 3 * vertex, d);
  });
}
