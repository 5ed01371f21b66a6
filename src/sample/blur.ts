import { reachOf } from '../math/origin.js';
import { edgeLength } from '../mesh/face-geometry.js';
import type { Surface } from '../surface/surface.js';

/** In edges. Farther out float32 moves a vertex by 1/256 of an edge, which shows in the triangles that divide it. */
const REACH = 2 ** 16;

/** The largest coordinate at which float32 does a surface's tessellation no visible damage. */
export function soundReachOf(surface: Surface): number {
  const net = surface.posedNet();
  let sum = 0;
  for (let h = 0; h < net.corners.length; h++) sum += edgeLength(net, h);
  return (REACH * sum) / net.corners.length;
}

export const isBlurred = (surface: Surface, origin: readonly number[]): boolean =>
  reachOf(surface.bounds, origin) > soundReachOf(surface);
