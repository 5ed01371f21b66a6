import { BackSide, FrontSide, Matrix4, Sphere, Vector2, Vector3 } from 'three';
import type { Intersection, Mesh, Raycaster } from 'three';
import { attributeAt, groupAt, looseBounds } from '../adapter/measures.js';
import { pointOnPart } from '../adapter/scene/figure.js';
import type { Part } from '../adapter/scene/primitive.js';
import { raycastAll } from '../query/raycast.js';
import type { Surface } from '../surface/surface.js';
import { materialIndexOf } from './geometry.js';
import { boxOf } from './gpu-geometry.js';
import { forEachPlace } from './view.js';

/**
 * What `Mesh.raycast` reports, for the surface itself or one part of it, at each of the mesh's instances. Faces and
 * vertices are those of the coarse geometry.
 */
export function intersect(
  object: Mesh,
  surface: Surface,
  raycaster: Raycaster,
  intersections: Intersection[],
  part?: Part,
  matrixWorld = object.matrixWorld,
): void {
  const { material } = object;
  const sphere = boxOf(looseBounds(surface)).getBoundingSphere(new Sphere());
  const inverse = new Matrix4();
  forEachPlace(object, matrixWorld, (place, instanceId) => {
    if (!place.determinant()) return;
    const ray = raycaster.ray.clone().applyMatrix4(inverse.copy(place).invert());
    if (ray.direction.lengthSq() === 0 || !ray.intersectsSphere(sphere)) return;

    for (const hit of raycastAll(surface, ray.origin, ray.direction, {})) {
      const own = part ? pointOnPart(part, hit) : hit;
      const point = new Vector3(...hit.point).applyMatrix4(place);
      const distance = point.distanceTo(raycaster.ray.origin);
      if (!own || distance < raycaster.near || distance > raycaster.far) continue;

      const group = surface.table.groups[groupAt(surface, hit)];
      const materialIndex = Array.isArray(material) ? (group ? materialIndexOf(surface, group) : -1) : 0;
      const side = [material].flat()[materialIndex]?.side;
      const normal = new Vector3(...hit.normal);
      const isFront = normal.dot(ray.direction) <= 0;
      if (side === undefined || side === (isFront ? BackSide : FrontSide)) continue;

      const [a, b, c] = own.vertices;
      const [uv, uv1] = ['uv', 'uv1'].map((name) => (!part || part.sizes[name]) && attributeAt(surface, name, hit));
      intersections.push({
        object,
        distance,
        point,
        normal: normal.clone().multiplyScalar(isFront ? 1 : -1),
        face: { a, b, c, normal, materialIndex },
        faceIndex: own.face,
        barycoord: new Vector3(...hit.barycentric),
        ...(uv && { uv: new Vector2().fromArray(uv) }),
        ...(uv1 && { uv1: new Vector2().fromArray(uv1) }),
        ...(instanceId !== undefined && { instanceId }),
      });
    }
  });
}
