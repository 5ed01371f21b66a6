import { classifyCage, poseCage, type Cage } from '../mesh/cage.js';
import type { Net } from '../mesh/net.js';
import type { Steps } from '../steps.js';

/** A way to put the net's vertices elsewhere than the mesh's. Without one the surface passes through those. */
export interface Fit<Decided = unknown> {
  name: string;
  /** The default, in degrees. */
  creaseAngle: number;
  classify(rest: Net): Decided;
  /** Follows a change of the mesh's positions, and returns the net's vertices that may have moved. */
  pose(net: Net, decided: Decided, positions: Float64Array, changed: Int32Array): Steps<Int32Array>;
}

export const approximate: Fit<Cage> = { name: 'approximate', creaseAngle: 180, classify: classifyCage, pose: poseCage };
