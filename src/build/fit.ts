import type { Net } from '../mesh/net.js';
import type { CheckedMesh } from '../mesh/validate.js';
import { classifyLimits, poseLimits, type Cage } from '../schemes/subdivision/limits.js';
import type { Steps } from '../steps.js';

/** A way to put the net's vertices elsewhere than the mesh's. Without one the surface passes through those. */
export interface Fit<Decided = unknown> {
  name: string;
  /** The default, in degrees. */
  creaseAngle: number;
  classify(rest: Net, input: CheckedMesh): Steps<Decided>;
  /** Follows a change of the mesh's positions, and returns the net's vertices whose point or normal may differ. */
  pose(net: Net, decided: Decided, positions: Float64Array, changed: Int32Array): Steps<Int32Array>;
}

export const approximate: Fit<Cage> = {
  name: 'approximate',
  creaseAngle: 180,
  classify: classifyLimits,
  pose: poseLimits,
};
