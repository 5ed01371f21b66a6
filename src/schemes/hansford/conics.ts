// An edge is a conic if it lies in a plane and does not inflect. The table keeps the cubic with the conic's tangents and
// middle, which takes its place beside a bridge.
import { cross, dot, length, load, normalize, add, vec3 } from '../../math/vec3.js';
import { ownerOf, sideCount } from '../../mesh/edges.js';
import { endNormal, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import type { Patches } from '../../patch/table.js';
import { LEAST_SINE, quadraticCurve } from '../hermite/curves.js';
import { isFilled } from '../hermite/smooth.js';

/** An edge that turns by a smaller sine has no plane to speak of, and its cubic is the conic but for rounding. */
const LEAST_TURN = 1e-3;

const first = vec3();
const second = vec3();
const plane = vec3();
const normal = vec3();
const spare = new Float64Array(6);

/** A conic's cubic has legs of this share of the way to the point where its tangents meet. */
export const legShare = (weight: number): number => (4 * weight) / (3 * (1 + weight));

/** Stores an edge's cubic, and returns the middle weight of its conic: that of a circle, if it can be one. 1 if it has none. */
export function conicCurve(legs: Float64Array, at: number, net: Net, edge: number): number {
  if (!quadraticCurve(legs, at, net, edge) || sideCount(net, edge) > 2) return 1;
  const [a, b] = [length(load(first, legs, at)), length(load(second, legs, at + 3))];
  if (!(normalize(cross(plane, first, second)) > LEAST_TURN * a * b)) return 1;
  for (let end = 0; end < 2 && isSmoothEdge(net, edge); end++) {
    // The surface must cross the conic's plane.
    if (dot(plane, endNormal(normal, net, ownerOf(net, edge), end)) ** 2 > 1 - LEAST_SINE ** 2) return 1;
  }
  const weight = length(add(first, first, second)) / (a + b);
  for (let i = at; i < at + 6; i++) legs[i] *= legShare(weight) / legShare(1);
  return weight;
}

/** The middle weight of the conic that an edge's faces share, or 1 if they share its cubic. */
export function weightOf(net: Net, patches: Patches, edge: number): number {
  const { starts, items } = net.edgeSides;
  const isFree = isFilled(patches, items[starts[edge]]) && isFilled(patches, items[starts[edge + 1] - 1]);
  return isFree ? conicCurve(spare, 0, net, edge) : 1;
}
