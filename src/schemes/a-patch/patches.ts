import type { Net } from '../../mesh/net.js';
import type { Steps } from '../../steps.js';
import { TUNING_STRIDE } from '../bridge/tuning.js';
import type { Fairing } from '../fair/state.js';
import type { Patches, Scheme } from '../scheme.js';

/** A face with one tetrahedron on each side: a rational patch, or in the polynomial scheme one cubic. */
export const WHOLE = 0;
export const SPLIT = 1;
export const PLANAR = 2;
export const BRIDGED = 3;

// An edge's weights, in its owner's direction: see edge.ts. TWIST and LIFT move its gradient's middle coefficient.
export const KAPPA = 0;
export const NU = 1;
export const TWIST = 2;
export const LIFT = 3;
export const EDGE_STRIDE = 4;

// A face's shape controls, 0 by default. Only polynomial patches have more than the first.
export const FULLNESS = 0;
export const CENTRE = 1;
export const TOP = 2;
export const SHOULDER = 3;
export const EDIT_STRIDE = 6;

/** The choices behind a surface's A-patches. Coefficients follow from them, and are made when a record is written. */
export interface APatches extends Patches {
  fairing: Fairing;
  /** Per face: the kind that its data allow, whatever it was before and whatever its neighbours ask for. */
  plannedKinds: Uint8Array;
  /** Per face: a bit for each side that it wants as a cubic, in each round of mending. */
  faceDemands: Uint8Array;
  /** Per face: how its speeds as a bridge are scaled. */
  bridgeTunings: Int8Array;
  /** Per edge: whether its curve could be a contour of an edge function. */
  tameEdges: Uint8Array;
  /** Per edge: whether it is. If not it is a cubic, and its faces are bridged. */
  implicitEdges: Uint8Array;
  edgeWeights: Float64Array;
  /** Per face: the axis's skew, the upper and lower apex heights, and the free weight κ, in the record's frame. */
  faceHulls: Float64Array;
  /** Made by the first use of shape control. */
  faceEdits?: Float64Array;
  edgeEdits?: Float64Array;
}

export const createPatches = (net: Net, fairing: Fairing): APatches => ({
  faceKinds: new Uint8Array(net.faceCount),
  fairing,
  plannedKinds: new Uint8Array(net.faceCount),
  faceDemands: new Uint8Array(net.faceCount),
  bridgeTunings: new Int8Array(TUNING_STRIDE * net.faceCount),
  tameEdges: new Uint8Array(net.edgeCount),
  implicitEdges: new Uint8Array(net.edgeCount),
  edgeWeights: new Float64Array(EDGE_STRIDE * net.edgeCount),
  faceHulls: new Float64Array(4 * net.faceCount),
});

/** A bit for each side of a face whose edge is a cubic. */
export function cubicSidesOf({ edgeOf }: Net, { implicitEdges }: APatches, face: number): number {
  let sides = 0;
  for (let k = 0; k < 3; k++) if (!implicitEdges[edgeOf[3 * face + k]]) sides |= 1 << k;
  return sides;
}

export const editOf = ({ faceEdits }: APatches, face: number, control: number): number =>
  faceEdits ? faceEdits[EDIT_STRIDE * face + control] : 0;

/** What the two kinds of A-patch do differently. `schemeOf` makes a scheme of it. */
export interface Family<P extends APatches = APatches> extends Pick<
  Scheme<P>,
  'name' | 'options' | 'kinds' | 'stride'
> {
  create(net: Net, patches: APatches, options: Record<string, unknown>): P;
  /** Plans the edges and faces that depend on some vertices. Returns the vertices around which anything may differ. */
  plan(net: Net, patches: P, vertices: Int32Array): Steps<Int32Array>;
  /** Completes the record of a face that is neither planar nor bridged. */
  writePatch(net: Net, patches: P, face: number, record: Float64Array): void;
  /** Completes a bridge's record. `cubicSides` has a bit for each side that is a cubic. */
  writeBridge(net: Net, patches: P, face: number, record: Float64Array, cubicSides: number): void;
}
