// Whether two flat triangles cross. They do if they pass through each other, or overlap in one plane facing the same
// way. Those that only touch do not: neighbours, solids that rest on each other, and the two sides of a sheet.
import { addScaled, between, cross, dot, length, load, mix, normalize, set, store, sub, unit } from '../math/vec3.js';
import { vec3, type Vec3 } from '../math/vec3.js';
import { next, previous } from '../mesh/edges.js';
import { areaOf, type Triangles } from '../mesh/solids.js';

/** Where a face lies from a plane, as bits. With neither it lies in the plane. */
export const ABOVE = 1;
export const BELOW = 2;
export const ACROSS = ABOVE | BELOW;

const [d, normal, inward, from, to, heights] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];

/** The plane through a vertex, with a unit normal. */
export interface Plane {
  vertex: number;
  normal: Vec3;
}

export class FacePairs {
  /** Where the last pair that crossed does so. */
  readonly point = vec3();
  /** The faces that are wider than the tolerance. The others have no inside to cross. */
  readonly faces: Int32Array;
  private readonly positions: Float64Array;
  private readonly corners: Int32Array;
  private readonly twins: Int32Array;
  private readonly tolerance: number;
  private readonly normals: Float64Array;
  private readonly plane: Plane = { vertex: 0, normal: vec3() };

  /** `twins` are those of `findSolidTwins`. What is nearer than `tolerance` touches. */
  constructor(mesh: Triangles, twins: Int32Array, tolerance: number) {
    const { positions, corners } = mesh;
    [this.positions, this.corners, this.twins, this.tolerance] = [positions, corners, twins, tolerance];
    this.normals = new Float64Array(corners.length);
    const faces = new Int32Array(corners.length / 3);
    let count = 0;
    for (let face = 0; face < faces.length; face++) {
      let perimeter = 0;
      for (let h = 3 * face; h < 3 * face + 3; h++)
        perimeter += length(between(d, positions, corners[h], corners[next(h)]));
      if (normalize(areaOf(normal, mesh, face)) > tolerance * perimeter) faces[count++] = face;
      store(this.normals, 3 * face, normal);
    }
    this.faces = faces.subarray(0, count);
  }

  sideOf(face: number, plane: Plane): number {
    let side = 0;
    for (let k = 0; k < 3; k++) {
      const height = (heights[k] = this.heightOf(this.corners[3 * face + k], plane));
      side |= height > 0 ? ABOVE : height < 0 ? BELOW : 0;
    }
    return side;
  }

  /** Straight after `sideOf`: the face's half-edge in the plane, if the surface goes on to the other side there, or −1. */
  edgeThrough(face: number, plane: Plane): number {
    for (let k = 0; k < 3; k++) {
      if (heights[k] !== 0 || heights[(k + 1) % 3] !== 0) continue;
      const twin = this.twins[3 * face + k];
      const passes = twin >= 0 && heights[(k + 2) % 3] * this.heightOf(this.corners[previous(twin)], plane) < 0;
      return passes ? 3 * face + k : -1;
    }
    return -1;
  }

  cross(f: number, g: number): boolean {
    const sideOfF = this.sideOf(f, this.planeOf(g));
    if (sideOfF === 0) return this.overlap(f, g);
    if (sideOfF !== ACROSS && this.entersByEdge(f, g)) return true;
    const sideOfG = this.sideOf(g, this.planeOf(f));
    if (sideOfG === 0) return this.overlap(g, f);
    if (sideOfG !== ACROSS) return this.entersByEdge(g, f);
    if (sideOfF !== ACROSS) return false;
    // The ends of the cut that the plane makes in g.
    for (let k = 0, end = from; k < 3; k++) {
      const here = heights[k];
      const there = heights[(k + 1) % 3];
      if (here !== 0 && here * there >= 0) continue;
      between(d, this.positions, this.corners[3 * g + k], this.corners[next(3 * g + k)]);
      load(end, this.positions, 3 * this.corners[3 * g + k]);
      if (here !== 0) addScaled(end, end, d, here / (here - there));
      end = to;
    }
    return this.enters(f);
  }

  private planeOf(face: number): Plane {
    this.plane.vertex = this.corners[3 * face];
    load(this.plane.normal, this.normals, 3 * face);
    return this.plane;
  }

  private heightOf(vertex: number, { vertex: base, normal: n }: Plane): number {
    const p = this.positions;
    const height =
      n[0] * (p[3 * vertex] - p[3 * base]) +
      n[1] * (p[3 * vertex + 1] - p[3 * base + 1]) +
      n[2] * (p[3 * vertex + 2] - p[3 * base + 2]);
    return Math.abs(height) > this.tolerance ? height : 0;
  }

  /** In the plane of a face, at right angles to one of its half-edges. */
  private inwardOf(face: number, h: number): Vec3 {
    between(d, this.positions, this.corners[h], this.corners[next(h)]);
    return unit(cross(inward, load(normal, this.normals, 3 * face), d));
  }

  /** A ring of edges may lie just in the plane of the face that it passes through, as a ball's equator does in a floor. */
  private entersByEdge(face: number, other: number): boolean {
    const h = this.edgeThrough(face, this.plane);
    if (h < 0) return false;
    load(from, this.positions, 3 * this.corners[h]);
    load(to, this.positions, 3 * this.corners[next(h)]);
    return this.enters(other);
  }

  /** Whether the segment between `from` and `to`, in a face's plane, reaches its inside. */
  private enters(face: number): boolean {
    let low = 0;
    let high = 1;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      this.inwardOf(face, h);
      load(normal, this.positions, 3 * this.corners[h]);
      const start = dot(sub(d, from, normal), inward) - this.tolerance;
      const end = dot(sub(d, to, normal), inward) - this.tolerance;
      if (start <= 0 && end <= 0) return false;
      if (start < 0) low = Math.max(low, start / (start - end));
      if (end < 0) high = Math.min(high, start / (start - end));
    }
    mix(this.point, from, to, (low + high) / 2);
    return low < high;
  }

  /** For a face in the plane of another. Triangles that do not overlap are parted by a side of one of them. */
  private overlap(face: number, other: number): boolean {
    if (dot(load(d, this.normals, 3 * face), load(normal, this.normals, 3 * other)) <= 0) return false;
    if (this.keepsOut(face, other) || this.keepsOut(other, face)) return false;
    const { positions, corners } = this;
    for (let i = 0; i < 6; i++) {
      const h = 3 * (i < 3 ? face : other) + (i % 3);
      load(from, positions, 3 * corners[h]);
      load(to, positions, 3 * corners[next(h)]);
      if (this.enters(i < 3 ? other : face)) return true;
    }
    // No side enters the other face, so the two coincide.
    set(this.point, 0, 0, 0);
    for (let k = 0; k < 3; k++) addScaled(this.point, this.point, load(d, positions, 3 * corners[3 * face + k]), 1 / 3);
    return true;
  }

  private keepsOut(face: number, other: number): boolean {
    const { positions, corners } = this;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      this.inwardOf(face, h);
      let depth = 0;
      for (let k = 0; k < 3; k++)
        depth = Math.max(depth, dot(between(d, positions, corners[h], corners[3 * other + k]), inward));
      if (depth <= this.tolerance) return true;
    }
    return false;
  }
}
