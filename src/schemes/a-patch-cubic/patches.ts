import type { Topology } from '../../mesh/net.js';
import { EDGE_STRIDE, type APatches } from '../a-patch/patches.js';

export const DEFAULT_WEIGHTS = ['edge-first', 'closest-quadric'] as const;
export type DefaultWeights = (typeof DEFAULT_WEIGHTS)[number];

/** Each stage of the plan has arrays of its own, so that a change can be followed ring by ring. */
export interface CubicAPatches extends APatches {
  defaults: DefaultWeights;
  /** The edge weights that the rational scheme would use. `edgeWeights` depart from them to keep faces whole. */
  idealWeights: Float64Array;
  /** Per face: the centre weight a₁₁₁₀ that it has if it stays whole, in the mesh's units. */
  faceCentres: Float64Array;
  flatFaces: Uint8Array;
  /** Per edge: whether it can give both its faces their centre weights. */
  yieldingEdges: Uint8Array;
  /** Per face: its kind if all its neighbours were bridges. */
  loneKinds: Uint8Array;
  /** Per face and side: the free weights at its corners and its apex, in the record's frame. */
  faceWeights: Float64Array;
  /** Per half-edge and side, in the mesh's units: `up`, `across` and the two demands of its wedge. */
  sideDemands: Float64Array;
  /** Per edge and side, in the mesh's units and its owner's direction: κ and ν at both ends. */
  edgeBends: Float64Array;
}

export const extendPatches = (net: Topology, patches: APatches, defaults: DefaultWeights): CubicAPatches => ({
  defaults,
  ...patches,
  idealWeights: new Float64Array(EDGE_STRIDE * net.edgeCount),
  faceCentres: new Float64Array(net.faceCount),
  flatFaces: new Uint8Array(net.faceCount),
  yieldingEdges: new Uint8Array(net.edgeCount),
  loneKinds: new Uint8Array(net.faceCount),
  faceWeights: new Float64Array(8 * net.faceCount),
  sideDemands: new Float64Array(24 * net.faceCount),
  edgeBends: new Float64Array(8 * net.edgeCount),
});

/** Sides are numbered 0 above a face and 1 below it. */
export const sideOf = (height: number): number => +(height < 0);
export const signOf = (side: number): number => 1 - 2 * side;
