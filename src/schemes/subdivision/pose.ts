import { load, normalize, store, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import { measureFaces } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import type { SplineSampler } from '../../patch/spline/sampler.js';

const weights = vec3();
const sample = new Float64Array(6);
const n = vec3();

/** Follows a move of the cage, and brings the net to the limit surface on the faces that it reaches. */
export function poseSpline(sampler: SplineSampler, net: Net, faces: Int32Array): void {
  const { starts, items } = net.sectorCorners;
  sampler.refine();
  const unsound: number[] = [];
  for (let i = 0; i < 3 * faces.length; i++) {
    const h = 3 * faces[faceOf(i)] + (i % 3);
    const sector = net.sectorOf[h];
    if (items[starts[sector]] !== h) continue;
    weights.fill(0)[h % 3] = 1;
    sampler.sample(faceOf(h), weights, 1, sample);
    if (net.vertexSectors[net.corners[h]] === sector) store(net.positions, 3 * net.corners[h], sample);
    if (normalize(load(n, sample, 3)) === 0) unsound.push(h);
    store(net.sectorNormals, 3 * sector, n);
  }
  measureFaces(net, net, faces);
  for (const h of unsound) store(net.sectorNormals, 3 * net.sectorOf[h], load(n, net.faceNormals, 3 * faceOf(h)));
}
