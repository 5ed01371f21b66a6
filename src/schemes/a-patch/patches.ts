import type { Net, Topology } from '../../mesh/net.js';
import type { Kernel } from '../../patch/kernel.js';
import type { Patches, PatchKind } from '../../patch/table.js';
import type { Steps } from '../../steps.js';
import { TUNING_STRIDE } from '../bridge/tuning.js';
import type { Fairing } from '../fair/state.js';
import type { ShapeEdits } from '../scheme.js';

/** A face with one tetrahedron on each side: a rational patch, or in the polynomial scheme one cubic. */
export const WHOLE = 0;
export const SPLIT = 1;
export const PLANAR = 2;
export const BRIDGED = 3;
export const PROJECTED = 4;

// An edge's weights, in its owner's direction: see edge.ts. TWIST and LIFT move its gradient's middle coefficient.
// On a fine mesh most are 0, and memory that is never written costs nothing.
export const KAPPA = 0;
export const NU = 1;
export const TWIST = 2;
export const LIFT = 3;
export const EDGE_STRIDE = 4;

// A face's hull, in the record's frame: the axis's skew, the heights of the two apexes, and the free weight κ.
export const SKEW = 0;
export const UPPER = 1;
export const LOWER = 2;
export const FREE_KAPPA = 3;
export const HULL_STRIDE = 4;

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
  /** By face: tunings that were found at rest, and stay. */
  keptTunings?: Map<number, Int8Array>;
  /** Per edge: whether its edge function's contour is a sound graph over its chord. */
  graphEdges: Uint8Array;
  /** Per edge: whether that contour is its curve. If not it is a cubic, and its faces are bridged. */
  implicitEdges: Uint8Array;
  edgeWeights: Float64Array;
  faceHulls: Float64Array;
  /** Those of the last pose. */
  edits?: ShapeEdits;
}

export const createPatches = (net: Topology, fairing: Fairing): APatches => ({
  faceKinds: new Uint8Array(net.faceCount),
  fairing,
  edits: undefined,
  keptTunings: undefined,
  plannedKinds: new Uint8Array(net.faceCount),
  faceDemands: new Uint8Array(net.faceCount),
  bridgeTunings: new Int8Array(TUNING_STRIDE * net.faceCount),
  graphEdges: new Uint8Array(net.edgeCount),
  implicitEdges: new Uint8Array(net.edgeCount),
  edgeWeights: new Float64Array(EDGE_STRIDE * net.edgeCount),
  faceHulls: new Float64Array(HULL_STRIDE * net.faceCount),
});

/** A bit for each side of a face whose edge is a cubic. */
export function cubicSidesOf({ edgeOf }: Net, { implicitEdges }: APatches, face: number): number {
  let sides = 0;
  for (let k = 0; k < 3; k++) if (!implicitEdges[edgeOf[3 * face + k]]) sides |= 1 << k;
  return sides;
}

export const editOf = ({ edits }: APatches, face: number, control: number): number =>
  edits ? edits.faces[EDIT_STRIDE * face + control] : 0;

/** What the two kinds of A-patch do differently. `schemeOf` makes a scheme of it. */
export interface Family<P extends APatches = APatches, Rules = object> {
  name: string;
  options: readonly string[];
  /** The first two kinds, WHOLE and SPLIT. */
  implicitKinds: readonly Omit<PatchKind<P>, 'expand'>[];
  bridgeKernel: Kernel;
  exactKind?: PatchKind<P>;
  classify(options: Record<string, unknown>): Rules;
  extend(topology: Topology, patches: APatches, rules: Rules): P;
  /** Plans the edges and faces that depend on some vertices. Returns the vertices around which anything may differ. */
  plan(net: Net, patches: P, vertices: Int32Array): Steps<Int32Array>;
  /** Completes the record of a face that is neither planar nor bridged. */
  writePatch(this: void, net: Net, patches: P, face: number, record: Float64Array): void;
  /** Completes a bridge's record. `cubicSides` has a bit for each side that is a cubic. */
  writeBridge(net: Net, patches: P, face: number, record: Float64Array, cubicSides: number): void;
}
