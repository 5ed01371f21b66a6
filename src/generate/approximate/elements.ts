// The sites, edges and faces of a patch network, and the walks between them.
import { dot, sub, vec3, type Vec3 } from '../../math/vec3.js';
import type { Sample } from '../../schemes/hermite/point.js';
import type { Cargo, Load } from './cargo.js';

/** A point of the surface as one side of it sees it. Across a seam or a crease, a vertex has several. */
export interface Site extends Sample {
  vertex: number;
}

export interface Edge<S extends Site = Site> {
  /** As the first of `faces` sees them. */
  ends: S[];
  faces: Face<S>[];
  /** Of the chord. */
  length: number;
  /** The length over the surface, as far as the source can tell. The edge of greatest span is split first. */
  span: number;
  /** The curve's two Bézier legs, both pointing from the first end to the second. */
  legs: Vec3[];
  /** In degrees, once measured. */
  jump?: number;
  /** Whether its faces' own normals differ by so much that no refinement could bring them within the angle. */
  isCrease: boolean;
}

export interface Face<S extends Site = Site> {
  sites: S[];
  /** Edge k runs from site k to the next. */
  edges: Edge<S>[];
  bisections: number;
  load: Load;
  /** As the cubic kernel reads it, without the origin. */
  record: Float64Array;
  isFolded: boolean;
  /** Split or flipped away. */
  isGone: boolean;
}

/** What refinement needs of a source. */
export interface Sheet<S extends Site = Site> {
  start: S[][];
  /** The diagonal of the surface's box. */
  size: number;
  cargo: Cargo;
  /** The attributes at a triangle's corners, where its sites know them better than its load. */
  valuesOf?(sites: S[]): number[][];
  /** Whether the UVs are the source's parameters, and `pointOver` gives the point that has a patch's. */
  hasOwnUvs?: boolean;
  /** The widest gap between sides that were joined, unless that is mere rounding. */
  closedGap?: number;
  /** The legs of a new edge's curve. `parent` is the edge of which it is a half. */
  legsOf(edge: Edge<S>, parent?: Edge<S>): Vec3[];
  spanOf?(edge: Edge<S>): number;
  /** Whether a triangle that a flip would make is one that the source can fill. */
  allows?(sites: S[]): boolean;
  /** For an estimated surface, which may have cusps that splitting would only trace ever more closely. */
  maxBisections?: number;
  /** The surface near the middle of an edge, for each of its faces. */
  middlesOf(edge: Edge<S>): S[];
  /** A point of the surface near a patch's point. Together, all faces' points cover the surface. */
  pointOver?: (face: Face<S>, u: number, v: number) => Vec3 | undefined;
}

export const isSingular = ({ normal }: Sample): boolean => dot(normal, normal) === 0;

export const chordOf = ({ ends }: Edge): Vec3 => sub(vec3(), ends[1].position, ends[0].position);

/** An edge's ends as one of its faces sees them, in the edge's direction. */
export function endsIn<S extends Site>(face: Face<S>, edge: Edge<S>): S[] {
  const k = face.edges.indexOf(edge);
  const ends = [face.sites[k], face.sites[(k + 1) % 3]];
  return ends[0].vertex === edge.ends[0].vertex ? ends : ends.reverse();
}

/** Whether an edge is a boundary, a seam or a crease, whose course the source decides. */
export const isRim = (edge: Edge): boolean =>
  edge.faces.length !== 2 || endsIn(edge.faces[1], edge).some((site, end) => site !== edge.ends[end]);

/** The net creases an edge at the same cosine. */
export const SAME_NORMAL = 0.9999;

/** Whether a face's winding follows an edge's direction. */
export const runsForward = (face: Face, edge: Edge): boolean =>
  endsIn(face, edge)[0] === face.sites[face.edges.indexOf(edge)];

/** The cosine between two faces' normals at each end of an edge, as if they were wound alike. */
export function cosinesOn(edge: Edge, face: Face, other: Face): number[] {
  const own = endsIn(face, edge);
  const sign = runsForward(face, edge) === runsForward(other, edge) ? -1 : 1;
  return endsIn(other, edge).map((site, end) => (site === own[end] ? 1 : sign * dot(site.normal, own[end].normal)));
}

export const agreeOn = (edge: Edge, face: Face, other: Face, cosine = SAME_NORMAL): boolean =>
  cosinesOn(edge, face, other).every((found) => found > cosine);

/** The face that continues another smoothly across an edge. */
export const faceAcross = (face: Face, edge: Edge): Face | undefined =>
  edge.isCrease ? undefined : edge.faces.find((other) => other !== face && agreeOn(edge, face, other));

/** Two numbers below this make one exact float. */
const MAX_VERTICES = 2 ** 26;
export const edgeKey = (a: number, b: number): number => Math.min(a, b) * MAX_VERTICES + Math.max(a, b);
