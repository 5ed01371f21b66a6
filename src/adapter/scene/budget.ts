// One fixed detail for all the surfaces of a scene.
import { shareBudget, type PlacedSurface } from '../../backend/cpu/scene-budget.js';
import type { SamplingOptions } from '../../sample/options.js';

/** Each surface's own detail. They share a budget, as one tolerance in the world's units. */
export function shareDetail(detail: SamplingOptions, placed: readonly PlacedSurface[]): SamplingOptions[] {
  const { triangleBudget, maxLevel, spacing } = detail;
  if (triangleBudget === undefined) return placed.map(() => detail);
  const tolerance = shareBudget(placed, { triangleBudget, maxLevel, spacing });
  return placed.map(({ scale = 1 }) => ({ ...detail, triangleBudget: undefined, tolerance: tolerance / scale }));
}
