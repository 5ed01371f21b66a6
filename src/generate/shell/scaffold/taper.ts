// Where the thickness varies, the walls are not parallel to the mesh. With the mesh's normals they would be terraced.
import { addScaled, between, cross, dot, load, normalize, reject, scale, store, vec3 } from '../../../math/vec3.js';
import type { Vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import { INNER_NORMAL, OUTER_NORMAL } from './intake.js';
import type { Scaffold } from './scaffold.js';

const [gradient, normal, edge] = [vec3(), vec3(), vec3()];

/** The gradient of the thickness, averaged by area over some corners' faces. */
function meanGradient(out: Vec3, { net, corners }: Scaffold, thickness: Float64Array, fan: Int32Array): Vec3 {
  let area = 0;
  out.fill(0);
  for (const h of fan) {
    load(normal, net.faceNormals, 3 * faceOf(h));
    for (const g of [next(h), previous(h)]) {
      cross(edge, normal, between(edge, net.positions, net.corners[next(g)], net.corners[previous(g)]));
      addScaled(out, out, edge, (thickness[corners[g]] - thickness[corners[h]]) / 2);
    }
    area += net.faceAreas[faceOf(h)];
  }
  return scale(out, out, area > 0 ? 1 / area : 0);
}

/** Tilts each wall's normals against the slope of its distance from the mesh. The mid-surface is `shift` arms away. */
export function taper(scaffold: Scaffold, thickness: Float64Array, shift: number): void {
  const { net, normals } = scaffold;
  const { starts, items } = net.sectorCorners;
  const tilt = (at: number, share: number): void => {
    reject(edge, gradient, load(normal, normals, at));
    normalize(addScaled(normal, normal, edge, -share));
    store(normals, at, normal);
  };
  for (let sector = 0; sector < net.sectorCount; sector++) {
    const fan = items.subarray(starts[sector], starts[sector + 1]);
    meanGradient(gradient, scaffold, thickness, fan);
    if (dot(gradient, gradient) === 0) continue;
    for (const h of fan) {
      tilt(6 * h + INNER_NORMAL, (shift - 1) / 2);
      tilt(6 * h + OUTER_NORMAL, (shift + 1) / 2);
    }
  }
}
