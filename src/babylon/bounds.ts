// Boxes for culling, which Babylon.js would measure from vertex arrays.
import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js';
import type { Plane } from '@babylonjs/core/Maths/math.plane.js';
import { Vector3, type Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Bounds } from '../math/bounds.js';
import { thinMatricesOf } from './internals.js';

export const infoOf = ({ min, max }: Bounds, world?: Matrix): BoundingInfo =>
  new BoundingInfo(new Vector3(...min), new Vector3(...max), world);

export function setBounds(mesh: AbstractMesh, { min, max }: Bounds): void {
  const info = mesh.getBoundingInfo();
  info.reConstruct(new Vector3(...min), new Vector3(...max), mesh.worldMatrixFromCache);
  for (const part of mesh.subMeshes ?? []) part.setBoundingInfo(info);
}

/** The box round a box's copies under some matrices. */
export function boundsOfCopies({ min, max }: Bounds, matrices: ArrayLike<number>): Bounds {
  const all: Bounds = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (let at = 0; at < matrices.length; at += 16) {
    for (let row = 0; row < 3; row++) {
      let low = matrices[at + 12 + row];
      let high = low;
      for (let k = 0; k < 3; k++) {
        const factor = matrices[at + 4 * k + row];
        low += Math.min(factor * min[k], factor * max[k]);
        high += Math.max(factor * min[k], factor * max[k]);
      }
      all.min[row] = Math.min(all.min[row], low);
      all.max[row] = Math.max(all.max[row], high);
    }
  }
  return all;
}

/** Round a box in each of a mesh's thin instances, or the box itself if it has none. */
export function boundsOfThinInstances(mesh: AbstractMesh, box: Bounds): Bounds {
  const matrices = thinMatricesOf(mesh as Mesh);
  return matrices ? boundsOfCopies(box, matrices) : box;
}

export function isInView(bounds: Bounds, { m }: Matrix, planes: readonly Plane[]): boolean {
  const { min, max } = boundsOfCopies(bounds, m);
  return planes.every(({ normal: { x, y, z }, d }) => {
    return x * (x > 0 ? max : min)[0] + y * (y > 0 ? max : min)[1] + z * (z > 0 ? max : min)[2] + d >= 0;
  });
}
