// The simplicial hull of one face: an apex on each side that the surface goes to, on an axis through the centroid.
// Between a face tetrahedron and each edge's plane stands an edge tetrahedron, whose fourth corner is in that plane,
// over the edge's middle and level with the apex.
import { meanOf, NEXT, PREVIOUS, type FaceField } from './face.js';

/** Coefficients this small are rounding, and need no tetrahedron. */
const ZERO = 1e-13;
/** An apex stays this share below the point where it would leave the edge planes. */
const CEILING = 0.9;
/** ∂F/∂z may not fall below this, or the axis runs too nearly along the surface. */
const LEAST_RISE = 0.1;

/** Whether F has that sign opposite to `side` anywhere on the edges, so that the surface is on that side of them. */
export function edgesReach({ edges }: FaceField, side: number): boolean {
  for (let k = 0; k < 3; k++) if (side * edges[k].c0 < -ZERO || side * edges[k].c1 < -ZERO) return true;
  return false;
}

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
    if (((3 * c0) / (g0 * rise)) * (lean[NEXT[k]] - lean[PREVIOUS[k]]) > 0.95) return false;
    if (((3 * c1) / (g1 * rise)) * (lean[k] - lean[PREVIOUS[k]]) > 0.95) return false;
  }
  return true;
}

/**
 * The z of the apex on one side, or NaN if there is no room for it. It must clear the tangent planes, which makes the
 * shooting cubics' second coefficients positive, and stay between the edge planes.
 */
export function apexHeight(face: FaceField, side: number, margin: number): number {
  let floor = 0;
  let largest = 0;
  let ceiling = Infinity;
  for (let k = 0; k < 3; k++) {
    const { c0, c1, g0, g1 } = face.edges[k];
    const corner = (-3 * side * face.a1[k]) / face.gCorner[k];
    const middle = (-3 * side * face.midCentre[k]) / face.gEdge[k];
    const inPlane = (-side / face.rises[k]) * 1.5;
    floor = Math.max(floor, corner, middle, (inPlane * c0) / g0, (inPlane * c1) / g1);
    floor = Math.max(floor, (2 * inPlane * (c0 + c1)) / (g0 + g1));
    largest = Math.max(largest, Math.abs(corner), Math.abs(middle));
    const inward = side * face.leans[k][PREVIOUS[k]];
    if (inward > 0) ceiling = Math.min(ceiling, CEILING / (3 * inward));
  }
  const height = Math.min(floor + margin * Math.max(floor, largest) + 1e-3, ceiling);
  return height > 1.03 * floor ? side * height : NaN;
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
