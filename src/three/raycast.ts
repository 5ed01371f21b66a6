import { BackSide, FrontSide, Matrix4, Vector2, Vector3, type Intersection, type Mesh, type Raycaster } from 'three';
import { attributeAt, groupAt } from '../adapter/measures.js';
import { raycastAll } from '../query/raycast.js';
import type { Surface } from '../surface/surface.js';
import { materialIndexOf } from './geometry.js';

/** What `Mesh.raycast` reports, for the surface itself. Faces and vertices are those of the coarse geometry. */
export function intersect(object: Mesh, surface: Surface, raycaster: Raycaster, intersections: Intersection[]): void {
  const { geometry, material, matrixWorld } = object;
  if (matrixWorld.determinant() === 0) return;
  const ray = raycaster.ray.clone().applyMatrix4(new Matrix4().copy(matrixWorld).invert());
  if (!geometry.boundingSphere) geometry.computeBoundingSphere();
  if (ray.direction.lengthSq() === 0 || !ray.intersectsSphere(geometry.boundingSphere!)) return;

  for (const hit of raycastAll(surface, ray.origin, ray.direction, {})) {
    const point = new Vector3(...hit.point).applyMatrix4(matrixWorld);
    const distance = point.distanceTo(raycaster.ray.origin);
    if (distance < raycaster.near || distance > raycaster.far) continue;

    const group = surface.table.groups[groupAt(surface, hit)];
    const materialIndex = Array.isArray(material) ? (group ? materialIndexOf(surface, group) : -1) : 0;
    const side = [material].flat()[materialIndex]?.side;
    const normal = new Vector3(...hit.normal);
    const isFront = normal.dot(ray.direction) <= 0;
    if (side === undefined || side === (isFront ? BackSide : FrontSide)) continue;

    const [a, b, c] = hit.vertices;
    const [uv, uv1] = ['uv', 'uv1'].map((name) => attributeAt(surface, name, hit));
    intersections.push({
      object,
      distance,
      point,
      normal: normal.clone().multiplyScalar(isFront ? 1 : -1),
      face: { a, b, c, normal, materialIndex },
      faceIndex: hit.face,
      barycoord: new Vector3(...hit.barycentric),
      ...(uv && { uv: new Vector2().fromArray(uv) }),
      ...(uv1 && { uv1: new Vector2().fromArray(uv1) }),
    });
  }
}
