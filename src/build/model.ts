// What a surface is built from. The patch table follows from a classification and a pose, and from nothing else.
import type { Topology } from '../mesh/net.js';
import type { Survey } from '../mesh/survey.js';
import type { PoseState, Scheme } from '../schemes/scheme.js';
import type { Fit } from './fit.js';

/** The code that builds one surface. */
export interface Method {
  scheme: Scheme;
  fit?: Fit;
  survey?: Survey;
}

/** The one-time decisions, made at rest. */
export interface Classification {
  topology: Topology;
  /** The scheme's and the fit's. */
  rules: object;
  cage?: unknown;
}

/** All that may change afterwards. */
export interface Pose {
  /** Per mended vertex. */
  positions: Float64Array;
  /** Per input vertex, if any are given. */
  normals?: Float64Array;
  state: PoseState;
}
