// When a camera's output would not fit, every level is lowered in steps. shaders/stages/camera.wgsl finds the step.
import { MAX_LEVEL } from '../../sample/pattern.js';

export const STEPS_TO_HALVE = 4;
/** From no lowering to that which takes the highest level to 1. */
export const STEPS = 1 + STEPS_TO_HALVE * /* @__PURE__ */ Math.log2(MAX_LEVEL);
/** With fractional spacing, a second search divides the last step into this many fine ones. */
export const FINE_STEPS = 32;

/**
 * The tally is cleared for each call. It holds the number of visible faces, and each step's vertices and triangles. From
 * this word on it has a mark and a demand for each item of vertices in `starts`, and then the sum of each block of `starts`.
 */
export const FIRST_MARK = 1 + 2 * (STEPS + FINE_STEPS);

/** What every level is multiplied by at a fine step. */
export function levelScaleAt(fineStep: number): number {
  const step = Math.floor(fineStep / FINE_STEPS);
  const share = fineStep / FINE_STEPS - step;
  return 2 ** (-step / STEPS_TO_HALVE) * (1 - share + share * 2 ** (-1 / STEPS_TO_HALVE));
}
