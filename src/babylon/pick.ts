import { PickingInfo } from '@babylonjs/core/Collisions/pickingInfo.js';
import type { Ray } from '@babylonjs/core/Culling/ray.core.js';
import { Matrix, Vector2, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { attributeAt, groupAt } from '../adapter/measures.js';
import type { Smoothing } from '../adapter/smoothing.js';
import type { SurfacePoint } from '../query/point.js';
import { raycast } from '../query/raycast.js';
import type { Surface } from '../surface/surface.js';

/** Its methods answer from the surface, where the base class would read vertex arrays. */
class SurfacePick extends PickingInfo {
  readonly #surface: Surface;
  readonly #point: SurfacePoint;
  readonly #normal: Vector3;
  readonly #world: Matrix;

  constructor({ surface, origin }: Smoothing, point: SurfacePoint, ray: Ray, world: Matrix) {
    super();
    this.#surface = surface;
    this.#point = point;
    this.#world = world.clone();
    // As in the base class, the normal faces the ray.
    this.#normal = new Vector3(...point.normal);
    if (this.#normal.dot(ray.direction) > 0) this.#normal.negateInPlace();
    this.hit = true;
    this.pickedPoint = Vector3.TransformCoordinates(
      new Vector3(...point.point).subtract(Vector3.FromArray(origin)),
      world,
    );
    this.distance = Vector3.Distance(Vector3.TransformCoordinates(ray.origin, world), this.pickedPoint);
    this.faceId = point.face;
  }

  override getNormal(useWorldCoordinates = false): Vector3 {
    if (!useWorldCoordinates) return this.#normal.clone();
    return Vector3.TransformNormal(this.#normal, Matrix.Invert(this.#world).transpose()).normalize();
  }

  override getTextureCoordinates(uvSet = 'uv'): Vector2 | null {
    const uv = attributeAt(this.#surface, uvSet, this.#point);
    return uv ? Vector2.FromArray(uv) : null;
  }
}

/** The ray is in the mesh's own space. The face and its weights are those of the coarse mesh, with these indices. */
export function pick(mesh: Mesh, smoothing: Smoothing, indices: Uint32Array, ray: Ray, world: Matrix): PickingInfo {
  const { surface, origin } = smoothing;
  // A scale of zero leaves no ray.
  const isRay = ray.direction.lengthSquared() > 0 && ray.length >= 0 && Number.isFinite(ray.origin.length());
  const point =
    isRay && raycast(surface, ray.origin.add(Vector3.FromArray(origin)), ray.direction, { far: ray.length });
  if (!point) return new PickingInfo();
  const info = new SurfacePick(smoothing, point, ray, world);
  const weightOf = (corner: number): number =>
    point.barycentric[point.vertices.indexOf(indices[3 * point.face + corner])] ?? 0;
  const subMeshId = Math.max(0, groupAt(surface, point));
  const subMeshFaceId = point.face - surface.table.groups[subMeshId].start / 3;
  return Object.assign(info, { pickedMesh: mesh, bu: weightOf(0), bv: weightOf(1), subMeshId, subMeshFaceId });
}
