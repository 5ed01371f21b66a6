import type { Net } from '../../mesh/net.js';
import type { Fairing } from '../fair/state.js';
import type { Patches } from '../scheme.js';

export const RATIONAL = 0;
export const SPLIT = 1;
export const PLANAR = 2;
export const BRIDGED = 3;

/** The choices behind a surface's A-patches. Coefficients follow from them, and are made when a record is written. */
export interface APatches extends Patches {
  fairing: Fairing;
  /** Per face: the kind that its own data allow, whatever it was before and whatever its neighbours are. */
  plannedKinds: Uint8Array;
  /** Per face: a bit for each side that it wants as a cubic, in each round of mending. */
  faceDemands: Uint8Array;
  /** Per edge: whether its curve could be a contour of an edge function. */
  tameEdges: Uint8Array;
  /** Per edge: whether its curve is a contour of an edge function. If not it is a cubic, and its faces are bridged. */
  implicitEdges: Uint8Array;
  /** Per edge, in its owner's direction: κ, ν and the gradient's middle component across the edge. */
  edgeWeights: Float64Array;
  /** Per face: the axis's skew, the upper and lower apex heights, and the free weight κ, in the record's frame. */
  faceHulls: Float64Array;
}

export const createPatches = (net: Net, fairing: Fairing): APatches => ({
  faceKinds: new Uint8Array(net.faceCount),
  fairing,
  plannedKinds: new Uint8Array(net.faceCount),
  faceDemands: new Uint8Array(net.faceCount),
  tameEdges: new Uint8Array(net.edgeCount),
  implicitEdges: new Uint8Array(net.edgeCount),
  edgeWeights: new Float64Array(3 * net.edgeCount),
  faceHulls: new Float64Array(4 * net.faceCount),
});
