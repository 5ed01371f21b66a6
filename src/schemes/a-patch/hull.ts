// The simplicial hull of one face: an apex on each side that the surface goes to, on an axis through the centroid.
// Between a face tetrahedron and each edge's plane stands an edge tetrahedron, whose fourth corner is in that plane,
// over the edge's middle and level with the apex.
import { larger, smaller } from '../../math/floats.js';
import type { EdgeFunction } from './edge.js';
import type { FaceField } from './face.js';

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

// The sides of a face, as bits.
export const ABOVE = 1;
export const BELOW = 2;

export function isPlanar({ sides }: FaceField): boolean {
  for (let k = 0; k < 3; k++) {
    const { c0, length, g0, twist, twistMid, sine, cosine } = sides[k];
    // The gradient's part in the face's plane.
    const square = ((3 * c0) / length || 0) ** 2 + (g0 * sine + twist * cosine) ** 2;
    if (square > (FLAT * g0) ** 2 || Math.abs(twistMid) > FLAT * g0) return false;
  }
  return true;
}

/** Whether F has the sign opposite to `side` anywhere on an edge, so that the surface is on that side of it. */
export const edgeReaches = ({ c0, c1 }: EdgeFunction, side: number): boolean => side * c0 < -ZERO || side * c1 < -ZERO;

/** The side to which a coefficient could take the surface, if any. */
const reachOf = (coefficient: number): number => ABOVE * +(coefficient < -ZERO) + BELOW * +(coefficient > ZERO);

/** The sides that the edges reach. */
export function reachOfEdges({ sides }: FaceField): number {
  let reach = 0;
  for (let k = 0; k < 3; k++) reach |= reachOf(sides[k].c0) | reachOf(sides[k].c1);
  return reach;
}

/** The sides to which the centre coefficients could take a whole or a split face. */
export function reachOfCentre({ sides }: FaceField, isWhole: boolean): number {
  let reach = 0;
  for (let k = 0; k < 3; k++) reach |= reachOf(isWhole ? sides[k].midFar : sides[k].midCentre);
  return reach;
}

/**
 * Sets the heights of the apexes on the sides in `reach`, and returns whether there is room for them. The axis and the edge
 * planes must stand up from the face, and each edge's curve must start in its own third. An apex must clear the tangent
 * planes, which makes the shooting cubics' second coefficients positive, and stay between the edge planes.
 */
export function fitHull({ sides, heights }: FaceField, reach: number): boolean {
  // The range of the tangent planes' heights at the apex and over the edges, and of how the edge planes lean in.
  // prettier-ignore
  let top = 0, bottom = 0, largest = 0, inward = 0, outward = 0;
  for (let k = 0; k < 3; k++) {
    const side = sides[k];
    const { c0, c1, g0, cosine, gCorner, gEdge, leanFar } = side;
    if (!(cosine > LEAST_RISE && gCorner > LEAST_RISE * g0 && gEdge > LEAST_RISE * g0)) return false;
    // prettier-ignore
    const start = (cosine * c0) / g0, end = (cosine * c1) / side.g1, both = (cosine * (c0 + c1)) / side.gMid,
      corner = (-3 * side.a1) / gCorner, middle = (-3 * side.midCentre) / gEdge;
    if (3 * start * (side.leanEnd - leanFar) > FARTHEST_START) return false;
    if (3 * end * (side.leanStart - leanFar) > FARTHEST_START) return false;
    const high = larger(corner, middle);
    const low = smaller(corner, middle);
    top = larger(top, larger(high, -HALF_DEGREE * smaller(smaller(start, end), both)));
    bottom = larger(bottom, larger(-low, HALF_DEGREE * larger(larger(start, end), both)));
    largest = larger(largest, larger(high, -low));
    inward = larger(inward, leanFar);
    outward = larger(outward, -leanFar);
  }
  for (let slot = 0; slot < 2; slot++) {
    const isAbove = slot ? !(reach & BELOW) : reach !== BELOW;
    const floor = isAbove ? top : bottom;
    const ceiling = CEILING / 3 / Math.abs(isAbove ? inward : outward);
    const height = Math.min(floor + MARGIN * larger(floor, largest) + LEAST_HEIGHT, ceiling);
    if (!(height > LEAST_CLEARANCE * floor)) return false;
    heights[slot] = isAbove ? height : -height;
  }
  return true;
}

/**
 * The free weight κ nearest to this one that stays a share inside its bounds: a lower bound for an upper apex, and the
 * reverse. Within them the last two coefficients of every shooting cubic have the sign of the second, so the cubic has one
 * root in the hull.
 */
export function boundWeight({ sides, heights, value, rise }: FaceField, kappa: number, share: number): number {
  let bounded = kappa;
  for (let slot = 0; slot < 2; slot++) {
    const h = heights[slot];
    let room = h * (value + h * rise);
    for (let k = 0; k < 3; k++) room = smaller(room, h * (3 * sides[k].a2 + 2 * h * sides[k].gCentre));
    if (h * h * h * bounded < -share * room) bounded = (-share * room) / (h * h * h);
  }
  return bounded;
}
