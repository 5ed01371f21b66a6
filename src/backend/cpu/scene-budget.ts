// One budget of triangles for surfaces that are tessellated apart.
import { badOption, checkInteger, checkKeys } from '../../options.js';
import { fitTolerance } from '../../sample/budget.js';
import type { Displacements } from '../../sample/displace/types.js';
import { levelsWithin } from '../../sample/levels.js';
import { checkPositive, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { checkSurface, Surface } from '../../surface/surface.js';
import { displacerOf } from './displace.js';

/** A surface in a scene. */
export interface PlacedSurface {
  surface: Surface;
  /** How many times it is drawn. Default 1. */
  copies?: number;
  /** The scene's units in one of the surface's. Default 1. */
  scale?: number;
  /** What it will be tessellated with. */
  displacement?: Displacements;
}

type BudgetOptions = Pick<SamplingOptions, 'maxLevel' | 'spacing'> & { triangleBudget: number };

/** @internal `fixed` triangles count too, but are in none of the surfaces. */
export function shareBudget(surfaces: readonly PlacedSurface[], options: SamplingOptions, fixed = 0): number {
  const { triangleBudget, maxLevel, isFractional } = checkSampling(options, []);
  if (!triangleBudget) throw badOption('triangleBudget', 'a whole number', triangleBudget);
  const spenders = surfaces.map((placed) => {
    checkKeys(placed, ['surface', 'copies', 'scale', 'displacement']);
    const { surface, copies = 1, scale = 1, displacement } = placed;
    checkSurface(surface);
    return {
      surface,
      copies: checkInteger('copies', copies, 1, Number.MAX_SAFE_INTEGER),
      scale: checkPositive('scale', scale),
      within: displacerOf(surface, { displacement, triangleBudget })?.levelsWithin ?? levelsWithin,
    };
  });
  return fitTolerance(spenders, { triangleBudget, maxLevel, isFractional, fixed });
}

/**
 * The least tolerance at which several surfaces together fit a budget, in the scene's units. Divide it by a surface's
 * `scale` to tessellate that one, which then measures nothing again.
 *
 * ```ts
 * const tolerance = toleranceForBudget([body, sword], { triangleBudget: 20_000 });
 * ```
 */
export function toleranceForBudget(surfaces: readonly (Surface | PlacedSurface)[], options: BudgetOptions): number {
  const given: unknown = surfaces;
  if (!Array.isArray(given)) throw badOption('surfaces', 'an array', surfaces);
  return shareBudget(
    surfaces.map((item) => (item instanceof Surface ? { surface: item } : item)),
    options,
  );
}
