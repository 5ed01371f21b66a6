// The fat mesh: half-edges as in src/mesh/edges.ts, over vertices that are line segments. Every vertex has one fan.
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Net } from '../../../mesh/net.js';
import type { Steps } from '../../../steps.js';
import type { Surface } from '../../../surface/surface.js';

/** The states of a face. In all but the first, F is the height itself, unless the shell is lofted. */
export const CURVED = 0;
export const FLAT = 1;
export const FOLDED = 2;
export const REMOVED = 3;

/** The two walls, as bits of a set. */
export const INNER = 1;
export const OUTER = 2;

/** The coefficients of the correction terms. */
export interface Splines {
  /** Per half-edge, its edge's place in `sides`, or −1. Knots run the way of the lower half-edge. */
  edgeOf: Int32Array;
  sides: Float64Array;
  /** Per face, its prism's place in `interiors`, or −1. */
  interiorOf: Int32Array;
  interiors: Float64Array;
}

/** Where the prisms stand on the patches of a smooth surface, and not on flat triangles. */
export interface Loft {
  /** Its net is the scaffold's. */
  surface: Surface;
  /** The depth of the mid-surface, in arms from that surface. */
  shift: number;
  /** Per vertex: the derivatives of the field of arms by x, y and z. */
  gradients: Float64Array;
}

export interface Scaffold {
  /** The input, or the inner mesh of a pair. Faces keep its numbers. */
  net: Net;
  vertexCount: number;
  /** Per vertex: the point halfway between the walls, and the vector from there to the outer wall. */
  centres: Float64Array;
  arms: Float64Array;
  /** One corner of each vertex, or −1 once it is removed. */
  anchors: Int32Array;
  corners: Int32Array;
  /** −1 on a boundary. */
  twins: Int32Array;
  /** Per corner, the corner of `net` whose normals and attributes it has. */
  origins: Int32Array;
  /** Per corner of `net`: unit normals of the inner wall and of the outer. */
  normals: Float64Array;
  states: Uint8Array;
  /** Per face, the half-edge across which it is merged into a quad, or −1. */
  diagonals: Int32Array;
  splines?: Splines;
  loft?: Loft;
}

/** Keeps the set of triangular prisms that fail their checks, while a repair goes on. */
export interface Judge {
  readonly failing: Set<number>;
  check(): Steps;
  /** Follows a change in some vertices' lines. */
  checkAround(vertices: Iterable<number>): Steps;
  /** Gives up on the failing prisms, by one degree. */
  demote(): Steps;
  /** A prism that was given up for want of a margin may yet be unfolded. */
  finish(): void;
}

/** A vertex's corners, counter-clockwise and from the boundary if it has one. Stops once it has more than `limit`. */
export function fanOf({ anchors, twins }: Scaffold, vertex: number, limit = Infinity): number[] {
  const seed = anchors[vertex];
  const fan = [seed];
  let h = twins[previous(seed)];
  for (; h >= 0 && h !== seed && fan.length <= limit; h = twins[previous(h)]) fan.push(h);
  if (h >= 0) return fan;
  const before = [];
  for (h = seed; twins[h] >= 0 && before.length <= limit;) before.push((h = next(twins[h])));
  return before.reverse().concat(fan);
}

/** The other half of a face's quad, or the face itself. */
export const partnerOf = ({ diagonals, twins }: Scaffold, face: number): number =>
  diagonals[face] < 0 ? face : faceOf(twins[diagonals[face]]);

/** The half-edges round a face's prism. The two halves of a quad start at opposite corners. */
export function sidesOf({ diagonals, twins }: Scaffold, face: number): number[] {
  const h = diagonals[face];
  if (h < 0) return [3 * face, 3 * face + 1, 3 * face + 2];
  return [next(h), previous(h), next(twins[h]), previous(twins[h])];
}

/** Each prism, by its lowest face. */
export function prismsOf(scaffold: Scaffold): number[] {
  const prisms = [];
  for (let face = 0; face < scaffold.states.length; face++) {
    if (scaffold.states[face] !== REMOVED && partnerOf(scaffold, face) >= face) prisms.push(face);
  }
  return prisms;
}

/** Normals whose coordinates differ by no more are one normal, rounded twice. */
const SAME_NORMAL = 1e-12;

/** The walls on which two corners' normals differ, as a sum of INNER and OUTER. */
export function differingWalls({ normals, origins }: Scaffold, h: number, g: number): number {
  let walls = 0;
  for (let i = 0; i < 6; i++) {
    if (Math.abs(normals[6 * origins[h] + i] - normals[6 * origins[g] + i]) > SAME_NORMAL)
      walls |= i < 3 ? INNER : OUTER;
  }
  return walls;
}

/** The walls on which an inner edge is sharp. */
export function sharpWalls(scaffold: Scaffold, h: number): number {
  const twin = scaffold.twins[h];
  return differingWalls(scaffold, h, next(twin)) | differingWalls(scaffold, next(h), twin);
}

/** Whether F is C1 across a half-edge. */
export function isSmooth(scaffold: Scaffold, h: number): boolean {
  const { twins, states } = scaffold;
  if (twins[h] < 0 || states[faceOf(h)] !== CURVED || states[faceOf(twins[h])] !== CURVED) return false;
  return sharpWalls(scaffold, h) === 0;
}
