// Where a smooth edge is steep, the small faces take the turn. Weighted by angle alone, the large ones would balloon.
import { addScaled, between, load, normalize, store, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { ESTIMATED, visibility } from '../../mesh/normals.js';
import { normalWeights } from '../../mesh/weighting.js';

/** The small faces must still see the normal at this cosine. */
const LEAST_COSINE = 0.15;

const [n, d, e] = [vec3(), vec3(), vec3()];

/** Weights an estimated normal by area too. */
export function favourLargeFaces(net: Net, sector: number): void {
  if (net.normalOrigins[sector] !== ESTIMATED) return;
  const { positions, corners, faceAreas } = net;
  const { starts, items } = net.sectorCorners;
  n.fill(0);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const h = items[i];
    between(d, positions, corners[h], corners[next(h)]);
    between(e, positions, corners[h], corners[previous(h)]);
    const weight = normalWeights.angle(d, e) * faceAreas[faceOf(h)];
    addScaled(n, n, load(d, net.faceNormals, 3 * faceOf(h)), weight);
  }
  if (normalize(n) > 0 && visibility(net, sector, n) > LEAST_COSINE) store(net.sectorNormals, 3 * sector, n);
}
