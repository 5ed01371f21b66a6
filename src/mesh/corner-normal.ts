import { load, type Vec3 } from '../math/vec3.js';
import { faceOf } from './edges.js';
import type { Net } from './net.js';
import { TIP } from './normals.js';

/** The output normal at a corner. At a cone's point each face has its own. */
export function cornerNormal(out: Vec3, net: Net, h: number): Vec3 {
  const sector = net.sectorOf[h];
  if (net.normalOrigins[sector] === TIP) return load(out, net.faceNormals, 3 * faceOf(h));
  return load(out, net.sectorNormals, 3 * sector);
}
