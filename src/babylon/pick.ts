import { PickingInfo } from '@babylonjs/core/Collisions/pickingInfo.js';
import type { Ray, TrianglePickingPredicate } from '@babylonjs/core/Culling/ray.js';
import { Matrix, Vector2, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import { attributeAt, seenFrom } from '../adapter/measures.js';
import { pointOnPart } from '../adapter/scene/figure.js';
import type { Part } from '../adapter/scene/primitive.js';
import { NO_ORIGIN } from '../adapter/smoothing.js';
import type { Bounds } from '../math/bounds.js';
import { shield } from '../proxies.js';
import type { SurfacePoint } from '../query/point.js';
import { raycast, raycastAll } from '../query/raycast.js';
import type { Surface } from '../surface/surface.js';
import { boundsOfThinInstances } from './bounds.js';
import type { Triangles } from './triangles.js';

/** A part of a surface, and the coarse triangles that it came from. */
export interface Piece {
  readonly surface: Surface;
  readonly part: Part;
  readonly triangles: Triangles;
  /** In the surface's coordinates. They may be loose. */
  readonly bounds: Bounds;
}

/** Its methods answer from the surface, where the base class would read vertex arrays. */
class SurfacePick extends PickingInfo {
  readonly #piece: Piece;
  readonly #point: SurfacePoint;
  readonly #normal: Vector3;
  readonly #world: Matrix;

  constructor(piece: Piece, point: SurfacePoint, origin: Vector3, ray: Ray, world: Matrix) {
    super();
    shield(this, SurfacePick);
    this.#piece = piece;
    this.#point = point;
    this.#world = world.clone();
    // As in the base class, the normal faces the ray.
    this.#normal = new Vector3(...point.normal);
    if (Vector3.Dot(this.#normal, ray.direction) > 0) this.#normal.negateInPlace();
    this.hit = true;
    this.pickedPoint = Vector3.TransformCoordinates(new Vector3(...point.point).subtract(origin), world);
    this.distance = Vector3.Distance(Vector3.TransformCoordinates(ray.origin, world), this.pickedPoint);
  }

  override getNormal(useWorldCoordinates = false): Vector3 {
    if (!useWorldCoordinates) return this.#normal.clone();
    return Vector3.TransformNormal(this.#normal, Matrix.Invert(this.#world).transpose()).normalize();
  }

  override getTextureCoordinates(uvSet = 'uv'): Vector2 | null {
    const { surface, part } = this.#piece;
    const uv = Object.hasOwn(part.sizes, uvSet) && attributeAt(surface, uvSet, this.#point);
    return uv ? Vector2.FromArray(uv) : null;
  }
}

/** Where a coarse vertex is now. */
function cornerOf({ surface, part }: Piece, vertex: number): Vector3 {
  const { positions, vertexOfSource } = surface.posedNet();
  const source = part.firstVertex + vertex;
  return Vector3.FromArray(surface.cage ?? positions, 3 * (surface.cage ? source : vertexOfSource[source]));
}

/** The first point that is drawn and that the predicate takes. It is asked about the coarse face under each. */
function pick(piece: Piece, origin: Vector3, ray: Ray, world: Matrix, accepts?: TrianglePickingPredicate): PickingInfo {
  const { surface, part, triangles } = piece;
  const query = [surface, ray.origin.add(origin), ray.direction, { far: ray.length }] as const;
  const first = raycast(...query);
  function* hits(): Generator<SurfacePoint> {
    if (!first) return;
    yield first;
    yield* raycastAll(...query).slice(1);
  }
  for (const point of hits()) {
    const own = pointOnPart(part, point);
    const at = 3 * (own?.face ?? -1);
    const subMeshId = triangles.groups.findIndex(({ start, count }) => start <= at && at < start + count);
    if (!own || subMeshId < 0) continue;
    const [a, b, c] = triangles.corners.subarray(at, at + 3);
    const corner = (vertex: number): Vector3 => cornerOf(piece, vertex).subtractInPlace(origin);
    if (accepts && !accepts(corner(a), corner(b), corner(c), ray, a, b, c)) continue;
    const [bu, bv] = [a, b].map((vertex) => own.barycentric[own.vertices.indexOf(vertex)] ?? 0);
    const subMeshFaceId = (at - triangles.groups[subMeshId].start) / 3;
    const faceId = triangles.firstIds[subMeshId] + subMeshFaceId;
    const info = new SurfacePick(piece, point, origin, ray, world);
    return Object.assign(info, { bu, bv, subMeshId, subMeshFaceId, faceId });
  }
  return new PickingInfo();
}

/**
 * An `intersects` for a mesh that shows a piece, with its thin instances if it has any. `originOf` gives the point of the
 * surface that is (0, 0, 0) to the mesh.
 */
export function intersectsOf(
  mesh: AbstractMesh,
  piece: Piece,
  originOf: () => readonly number[] = () => NO_ORIGIN,
): AbstractMesh['intersects'] {
  return (ray, _fastCheck, predicate, onlyBounds, world, skipBounds) => {
    // A scale of zero leaves no ray.
    const isRay = ray.direction.lengthSquared() > 0 && ray.length >= 0 && Number.isFinite(ray.origin.length());
    const one = seenFrom(originOf(), piece.bounds);
    // The scene first asks about the box of all thin instances, and then about each with its own matrix.
    const box = onlyBounds && !skipBounds ? boundsOfThinInstances(mesh, one) : one;
    const [min, max] = [Vector3.FromArray(box.min), Vector3.FromArray(box.max)];
    if (!isRay || !ray.intersectsBoxMinMax(min, max)) return new PickingInfo();
    if (onlyBounds) {
      const distance = Vector3.Distance(ray.origin, Vector3.Center(min, max));
      return Object.assign(new PickingInfo(), { hit: true, pickedMesh: mesh, distance });
    }
    const info = pick(piece, Vector3.FromArray(originOf()), ray, world ?? mesh.getWorldMatrix(), predicate);
    return Object.assign(info, { pickedMesh: info.hit ? mesh : null });
  };
}
