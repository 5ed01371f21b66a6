// The meshers edit their meshes in place, so vertices and faces are linked objects until they are written out.
import { areaVector } from '../../../math/triangle.js';
import { distance, distanceSquared, dot, mix, scale, vec3, type Vec3 } from '../../../math/vec3.js';

/** A point of the surface. Its vectors may be shared with other vertices, so they are replaced and not written to. */
export class Vertex {
  position: Vec3;
  /** Of unit length. It means nothing at a singular vertex. */
  normal: Vec3;
  isSingular = false;
  /** How far a chord may stray here without nearing another sheet. */
  clearance = Infinity;
  /** One bit for each clipping plane that the vertex lies on. */
  planes = 0;
  faces: Face[] = [];
  /** Whether its faces have changed since they were last improved. */
  isDirty = true;

  constructor(position: Vec3, normal: Vec3) {
    this.position = position;
    this.normal = normal;
  }
}

export const chordSquared = (a: Vertex, b: Vertex): number => distanceSquared(a.position, b.position);
export const chordLength = (a: Vertex, b: Vertex): number => distance(a.position, b.position);
export const chordMiddle = (out: Vec3, a: Vertex, b: Vertex): Vec3 => mix(out, a.position, b.position, 0.5);

/** Twice the area, along the normal. */
export const areaOf = (out: Vec3, a: Vertex, b: Vertex, c: Vertex): Vec3 =>
  areaVector(out, a.position, b.position, c.position);

export function reverseNormal(v: Vertex): void {
  v.normal = scale(vec3(), v.normal, -1);
}

/** Counter-clockwise. */
export interface Face {
  a: Vertex;
  b: Vertex;
  c: Vertex;
  isAlive: boolean;
  /** Whether it is known to be within the tolerance. */
  isChecked: boolean;
}

/** The half-space normal · p ≤ offset. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

export const heightOver = (plane: Plane, p: Vec3): number => dot(plane.normal, p) - plane.offset;

/** A surface, as far as editing its mesh needs it. */
export interface Geometry {
  /** A new vertex nearest to `target`, on the sheet of the vertices `near`, and in `plane` if given. */
  project(target: Vec3, near: readonly Vertex[], plane?: Plane): Vertex | undefined;
}

/** What a mesh has to achieve. */
export interface Goal {
  /** The region to keep is inside all of these. */
  planes: readonly Plane[];
  /** The longest side of the box. */
  size: number;
  tolerance: number;
  maxTriangles: number;
}
