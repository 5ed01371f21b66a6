// What the mesher of general fields asks of a field. All lengths are the world's. Arguments are scratch: keep none.
import type { Vec3 } from '../../math/vec3.js';

/** What is known of a field over a box. */
export const Verdict = {
  /** It has no zero there. It may still have a pole, or be undefined. */
  empty: 0,
  /** It is defined throughout, with a continuous gradient. */
  smooth: 1,
  /** It is defined and continuous, but its gradient may jump, as where `min`, `max` or `abs` changes branch. */
  creased: 2,
  /** It may have a pole or a jump, or be undefined in part. */
  broken: 3,
} as const;
export type Verdict = (typeof Verdict)[keyof typeof Verdict];

/** A function of space, whose zeros are the surface. It is negative inside, and is also asked a little outside the box. */
export interface ScalarField {
  /** NaN where the field is undefined. */
  valueAt(p: Vec3): number;
  /** Writes f, fx, fy and fz. On a crease, the gradient of either side will do. */
  gradientAt(p: Vec3, out: Float64Array): unknown;
  /** Writes those, then fxx, fxy, fxz, fyy, fyz and fzz. Without it, curvatures come from differences of gradients. */
  jetAt?(p: Vec3, out: Float64Array): unknown;
  /**
   * Judges a closed box, which may be flat or a segment. Unless it is empty or broken, this may also narrow `slopes`,
   * which comes filled with −∞ and ∞, to the least and most of fx, of fy and of fz, over every branch that may be
   * active. Cells stop being divided once their gradients are within a right angle, so tight slopes save most of the
   * work. Without this method, the whole box is sampled at `spacing`.
   */
  boundsOver?(min: Vec3, max: Vec3, slopes: Float64Array): Verdict;
  /**
   * The size of the finest detail, such as a voxel. No cell is divided below it, so a smaller part may be missed. A
   * field whose bounds give no slopes needs one. With no bounds at all, the default is the box's longest side over 64.
   */
  readonly spacing?: number;
  /** Whether the gradient may jump. Edges and corners are then sought, from the gradients on either side. */
  readonly hasCreases?: boolean;
}
