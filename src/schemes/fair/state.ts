import type { Net } from '../../mesh/net.js';

export const FAIRINGS = ['none', 'local', 'global'] as const;
export type FairingMode = (typeof FAIRINGS)[number];

/** The gradient at each sector, and the twist of each edge: its gradient's middle component across it. */
export interface Layer {
  gradients: Float64Array;
  twists: Float64Array;
}

/**
 * Fairing is a few Jacobi sweeps, each from one layer to the next. All layers are kept, so that a change can be followed
 * ring by ring and give the same bits as a fresh build. The first layer holds the net's own normals.
 */
export interface Fairing {
  mode: FairingMode;
  layers: Layer[];
  /** Per sector: the Hessian of the quadric that its edges lie on (xx, yy, zz, xy, yz, zx), and the trust in it. */
  sectorQuadrics: Float64Array;
  /** Per sector, from 0 to 1: how much of a polishing step it takes. */
  sectorEfforts: Float64Array;
  /** Room for the normal equations of one sweep. */
  sectorSums: Float64Array;
  edgeSums: Float64Array;
}

export const QUADRIC_STRIDE = 7;
/** A symmetric matrix (xx, yy, zz, xy, yz, zx) and a right-hand side. */
export const SUMS_STRIDE = 9;

export function createFairing(net: Net, mode: FairingMode, sweeps: number, twistFrom: number): Fairing {
  const noTwists = new Float64Array(net.edgeCount);
  const isOn = +(mode !== 'none');
  return {
    mode,
    layers: Array.from({ length: 1 + isOn * sweeps }, (_, i) => ({
      gradients: new Float64Array(3 * net.sectorCount),
      twists: i < twistFrom ? noTwists : new Float64Array(net.edgeCount),
    })),
    sectorQuadrics: new Float64Array(QUADRIC_STRIDE * net.sectorCount),
    sectorEfforts: new Float64Array(isOn * net.sectorCount),
    sectorSums: new Float64Array(isOn * SUMS_STRIDE * net.sectorCount),
    edgeSums: new Float64Array(isOn * 2 * net.edgeCount),
  };
}

export const lastLayer = ({ layers }: Fairing): Layer => layers[layers.length - 1];
