// The simplicial hull of one face: an apex on each side that the surface goes to, on an axis through the centroid.
// Between a face tetrahedron and each edge's plane stands an edge tetrahedron, whose fourth corner is in that plane,
// over the edge's middle and level with the apex.
import { cross, length, vec3 } from '../../math/vec3.js';
import type { EdgeFunction } from './edge.js';
import { meanOf, NEXT, PREVIOUS, type FaceField } from './face.js';

/** Coefficients this small are rounding, and need no tetrahedron. */
const ZERO = 1e-13;
/** An apex stays this share below the point where it would leave the edge planes. */
const CEILING = 0.9;
/** ∂F/∂z may not fall below this, or the axis runs too nearly along the surface. */
const LEAST_RISE = 0.1;
/** Normals within this many radians of the face's are the face's. */
const FLAT = 1e-9;
/** An apex clears the tangent planes by this share of their height. */
const MARGIN = 0.25;
/** An apex that the ceiling holds below this multiple of their height leaves the root too little room. */
const LEAST_CLEARANCE = 1.03;
/** In longest edges. It gives the tetrahedron over a nearly flat face some volume. */
const LEAST_HEIGHT = 1e-3;
/** An edge's tangent, a whole edge long, may go this share of the way to the border of the edge's third. */
const FARTHEST_START = 0.95;
/** Times c / g, this is the height of an end's tangent over the middle of its edge: half a cubic's slope 3 c / g. */
const HALF_DEGREE = 1.5;

/** The skews of the axis that are tried, in turn. */
export const SKEWS = [1, 0.5, 0];

const v = vec3();

export function isPlanar({ edges, normal }: FaceField): boolean {
  for (let k = 0; k < 3; k++) {
    const { n0, g0, twistMid } = edges[k];
    if (length(cross(v, n0, normal)) > FLAT * g0 || Math.abs(twistMid) > FLAT * g0) return false;
  }
  return true;
}

/** Whether F has the sign opposite to `side` anywhere on an edge, so that the surface is on that side of it. */
export const edgeReaches = ({ c0, c1 }: EdgeFunction, side: number): boolean => side * c0 < -ZERO || side * c1 < -ZERO;

export const edgesReach = ({ edges }: FaceField, side: number): boolean =>
  edgeReaches(edges[0], side) || edgeReaches(edges[1], side) || edgeReaches(edges[2], side);

/** Whether any of three centre coefficients could take the surface to that side. */
export const centreReaches = (mids: Float64Array, side: number): boolean =>
  Math.min(side * mids[0], side * mids[1], side * mids[2]) < -ZERO;

/** Whether the axis and the edge planes stand up from the face, and each edge's curve starts in its own third. */
export function isUpright(face: FaceField): boolean {
  for (let k = 0; k < 3; k++) {
    const { c0, c1, g0, g1 } = face.edges[k];
    const rise = face.rises[k];
    const lean = face.leans[k];
    if (!(rise > 0 && rise < 1 / LEAST_RISE && face.gCorner[k] > LEAST_RISE * g0 && face.gEdge[k] > LEAST_RISE * g0)) {
      return false;
    }
    if (((3 * c0) / (g0 * rise)) * (lean[NEXT[k]] - lean[PREVIOUS[k]]) > FARTHEST_START) return false;
    if (((3 * c1) / (g1 * rise)) * (lean[k] - lean[PREVIOUS[k]]) > FARTHEST_START) return false;
  }
  return true;
}

/**
 * The z of the apex on one side, or NaN if there is no room for it. It must clear the tangent planes, which makes the
 * shooting cubics' second coefficients positive, and stay between the edge planes.
 */
export function apexHeight(face: FaceField, side: number): number {
  let floor = 0;
  let largest = 0;
  let ceiling = Infinity;
  for (let k = 0; k < 3; k++) {
    const { c0, c1, g0, gMid, g1 } = face.edges[k];
    const corner = (-3 * side * face.a1[k]) / face.gCorner[k];
    const middle = (-3 * side * face.midCentre[k]) / face.gEdge[k];
    const inPlane = (-side / face.rises[k]) * HALF_DEGREE;
    floor = Math.max(floor, corner, middle, (inPlane * c0) / g0, (inPlane * c1) / g1);
    floor = Math.max(floor, (inPlane * (c0 + c1)) / gMid);
    largest = Math.max(largest, Math.abs(corner), Math.abs(middle));
    const inward = side * face.leans[k][PREVIOUS[k]];
    if (inward > 0) ceiling = Math.min(ceiling, CEILING / (3 * inward));
  }
  const height = Math.min(floor + MARGIN * Math.max(floor, largest) + LEAST_HEIGHT, ceiling);
  return height > LEAST_CLEARANCE * floor ? side * height : NaN;
}

/**
 * The bound on the free weight κ for an apex at z = h: a lower bound for an upper apex, and the reverse. Within it the
 * last two coefficients of every shooting cubic have the sign of the second, so the cubic has one root in the hull.
 */
export function freeWeightBound(face: FaceField, h: number): number {
  const side = Math.sign(h);
  let room = side * (meanOf(face.a2) + h * meanOf(face.gCentre));
  for (let k = 0; k < 3; k++) room = Math.min(room, side * (3 * face.a2[k] + 2 * h * face.gCentre[k]));
  return (-side * room) / (h * h);
}
