import type { Topology } from '../../mesh/net.js';
import type { ShapeEdits } from '../scheme.js';

export const FAIRINGS = ['none', 'local', 'global'] as const;
export type FairingMode = (typeof FAIRINGS)[number];

/** The gradient at each sector, and the twist of each edge: its gradient's middle component across it. */
export interface Layer {
  gradients: Float64Array;
  twists: Float64Array;
}

/**
 * Fairing is a few Jacobi sweeps, each from one layer to the next. All layers are kept, so that a change can be followed
 * ring by ring and give the same bits as a fresh build. They are the net's own normals, the relaxed ones, the polished
 * ones, and last those of a global minimisation.
 */
export interface Fairing {
  mode: FairingMode;
  layers: Layer[];
  /** Per sector: the Hessian of the quadric that its edges lie on (xx, yy, zz, xy, yz, zx), if it has any trust. */
  sectorQuadrics: Float64Array;
  /** Per sector: from 0 off any quadric to 1 on one. */
  sectorTrusts: Float64Array;
  /** Per sector: about the largest angle between its first normal and its faces'. */
  sectorTilts: Float64Array;
  /** Room for the normal equations of one sweep. */
  sectorSums: Float64Array;
  edgeSums: Float64Array;
}

export const QUADRIC_STRIDE = 6;

// The normal equations of a sector's step in u, v and s: the matrix, in which s stands apart, and the energy's derivatives.
export const UU = 0;
export const UV = 1;
export const VV = 2;
export const SS = 3;
export const BY_U = 4;
export const BY_V = 5;
export const BY_S = 6;
export const SUMS_STRIDE = 7;

const LAYER_COUNTS = { none: 1, local: 3, global: 4 };

export const createLayer = (net: Topology, twists = new Float64Array(net.edgeCount)): Layer => ({
  gradients: new Float64Array(3 * net.sectorCount),
  twists,
});

export function createFairing(net: Topology, mode: FairingMode): Fairing {
  const noTwists = new Float64Array(net.edgeCount);
  const isOn = +(mode !== 'none');
  return {
    mode,
    layers: Array.from({ length: LAYER_COUNTS[mode] }, (_, i) => createLayer(net, i < 2 ? noTwists : undefined)),
    sectorQuadrics: new Float64Array(QUADRIC_STRIDE * net.sectorCount),
    sectorTrusts: new Float64Array(net.sectorCount),
    sectorTilts: new Float64Array(isOn * net.sectorCount),
    sectorSums: new Float64Array(isOn * SUMS_STRIDE * net.sectorCount),
    edgeSums: new Float64Array(isOn * 2 * net.edgeCount),
  };
}

export const lastLayer = ({ layers }: Fairing): Layer => layers[layers.length - 1];

/** A sector's edits are its two tilts, in degrees, and then its flatness. */
export const FLATNESS = 2;
export const SECTOR_EDIT_STRIDE = 3;

/** The factor by which shape control has lengthened a sector's gradient. */
export const stretchOf = (edits: ShapeEdits | undefined, sector: number): number =>
  edits ? 2 ** edits.sectors[SECTOR_EDIT_STRIDE * sector + FLATNESS] : 1;
