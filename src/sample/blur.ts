import { reachOf } from '../math/origin.js';
import { edgeLength } from '../mesh/face-geometry.js';
import type { Surface } from '../surface/surface.js';

/** In edges. Farther out float32 moves a vertex by 1/256 of an edge, which shows in the triangles that divide it. */
const REACH = 2 ** 16;

/** Whether float32 would visibly damage a tessellation that is written relative to `origin`. */
export function isBlurred(surface: Surface, origin: readonly number[]): boolean {
  const net = surface.posedNet();
  let sum = 0;
  for (let h = 0; h < net.corners.length; h++) sum += edgeLength(net, h);
  return reachOf(surface.bounds, origin) > (REACH * sum) / net.corners.length;
}
