// The meshers edit their meshes in place, so vertices and faces are linked objects until they are written out.

export interface Point {
  x: number;
  y: number;
  z: number;
}

export const point = (x: number, y: number, z: number): Point => ({ x, y, z });
export const minus = (a: Point, b: Point): Point => point(a.x - b.x, a.y - b.y, a.z - b.z);
export const times = (a: Point, s: number): Point => point(s * a.x, s * a.y, s * a.z);
/** a + s b */
export const along = (a: Point, b: Point, s: number): Point => point(a.x + s * b.x, a.y + s * b.y, a.z + s * b.z);
export const dot = (a: Point, b: Point): number => a.x * b.x + a.y * b.y + a.z * b.z;
export const norm = (a: Point): number => Math.sqrt(dot(a, a));
export const unit = (a: Point): Point => times(a, 1 / (norm(a) || 1));
export const coordinatesOf = ({ x, y, z }: Point): [number, number, number] => [x, y, z];

export const cross = (a: Point, b: Point): Point =>
  point(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);

export const mix = (a: Point, b: Point, t: number): Point =>
  point(a.x + t * (b.x - a.x), a.y + t * (b.y - a.y), a.z + t * (b.z - a.z));

/** The point with weights 1 − u − v, u and v. */
export const blend = (a: Point, b: Point, c: Point, u: number, v: number): Point =>
  point(
    a.x + u * (b.x - a.x) + v * (c.x - a.x),
    a.y + u * (b.y - a.y) + v * (c.y - a.y),
    a.z + u * (b.z - a.z) + v * (c.z - a.z),
  );

export const distanceSquared = (a: Point, b: Point): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
export const distance = (a: Point, b: Point): number => Math.sqrt(distanceSquared(a, b));

/** Some unit vector at right angles to `n`. */
export const tangentTo = (n: Point): Point =>
  unit(Math.abs(n.x) > Math.abs(n.z) ? point(-n.y, n.x, 0) : point(0, -n.z, n.y));

/** Twice the area, along the normal. */
export const areaVector = (a: Point, b: Point, c: Point): Point => cross(minus(b, a), minus(c, a));

export function segmentDistance(p: Point, a: Point, b: Point): number {
  const edge = minus(b, a);
  const t = dot(minus(p, a), edge) / (dot(edge, edge) || 1);
  return distance(p, mix(a, b, Math.min(1, Math.max(0, t))));
}

/** Whether `p`, seen along `n`, is in the counter-clockwise triangle, or outside by under `margin` of its height. */
export function isOver(p: Point, a: Point, b: Point, c: Point, n: Point, margin = 0): boolean {
  const least = -margin * dot(areaVector(a, b, c), n);
  return (
    dot(areaVector(a, b, p), n) > least && dot(areaVector(b, c, p), n) > least && dot(areaVector(c, a, p), n) > least
  );
}

export function triangleDistance(p: Point, a: Point, b: Point, c: Point): number {
  const n = unit(areaVector(a, b, c));
  if (isOver(p, a, b, c, n)) return Math.abs(dot(minus(p, a), n));
  return Math.min(segmentDistance(p, a, b), segmentDistance(p, b, c), segmentDistance(p, c, a));
}

/** A point of the surface. */
export class Vertex implements Point {
  x: number;
  y: number;
  z: number;
  /** Of unit length. It means nothing at a singular vertex. */
  normal: Point;
  isSingular = false;
  /** How far a chord may stray here without nearing another sheet. */
  clearance = Infinity;
  /** One bit for each clipping plane that the vertex lies on. */
  planes = 0;
  faces: Face[] = [];
  /** Whether its faces have changed since they were last improved. */
  isDirty = true;

  constructor({ x, y, z }: Point, normal: Point) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.normal = normal;
  }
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
  normal: Point;
  offset: number;
}

export const heightOver = (plane: Plane, p: Point): number => dot(plane.normal, p) - plane.offset;

/** A surface, as far as editing its mesh needs it. */
export interface Geometry {
  /** The point of the surface nearest to `target`, on the sheet of the vertices `near`, and in `plane` if given. */
  project(target: Point, near: readonly Vertex[], plane?: Plane): Vertex | undefined;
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
