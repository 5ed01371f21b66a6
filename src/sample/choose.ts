// The levels of surfaces that are tessellated in one call, where they take more than a level or a tolerance.
import { faceOf } from '../mesh/edges.js';
import { isKept } from '../mesh/selection.js';
import type { Surface } from '../surface/surface.js';
import { countWithin, fitTolerance, type Budget, type Spender } from './budget.js';
import type { EdgeLevels, Levels } from './grid.js';
import { GRAIN, levelsFor, type levelsWithin } from './levels.js';
import type { Sampling } from './options.js';
import type { FaceRange } from './piece.js';

/** While surfaces change, a budget keeps its tolerance as long as that uses this share of it, so that levels do not flicker. */
const STILL_FULL = 0.9;

export interface Subject {
  surface: Surface;
  piece: FaceRange;
  copies: number;
}

/** By the first of the surfaces: the last budget that they had, and what came of it. */
const fits = new WeakMap<Surface, { key: string; tolerance: number; count: number }>();

function toleranceOf(spenders: Spender[], budget: Budget): number {
  const { triangleBudget, maxLevel, isFractional } = budget;
  const key = [triangleBudget, maxLevel, isFractional, spenders.length].join();
  const last = fits.get(spenders[0].surface);
  if (last?.key === key) {
    const count = countWithin(spenders, { ...budget, tolerance: last.tolerance });
    if (count <= triangleBudget && count >= Math.min(last.count, STILL_FULL * triangleBudget)) return last.tolerance;
  }
  const tolerance = fitTolerance(spenders, budget);
  fits.set(spenders[0].surface, { key, tolerance, count: countWithin(spenders, { ...budget, tolerance }) });
  return tolerance;
}

const evens = new WeakMap<Surface, { level: number; levels: EdgeLevels }>();

/** The level on every edge of a face that is smoothed, and 1 on the rest. */
function evenLevels(surface: Surface, level: number): EdgeLevels {
  const last = evens.get(surface);
  if (last?.level === level) return last.levels;
  const { net } = surface.table;
  const levels = new (Number.isInteger(level) ? Uint16Array : Float32Array)(net.edgeCount).fill(1);
  for (let h = 0; h < net.edgeOf.length; h++) {
    if (!isKept(net, faceOf(h))) levels[net.edgeOf[h]] = GRAIN * Math.ceil(level / GRAIN);
  }
  evens.set(surface, { level, levels });
  return levels;
}

/** A budget is for whole surfaces, so that their pieces meet. If any surface has a selection, all get a level for each edge. */
export function chooseLevels(subjects: Subject[], sampling: Sampling, within: typeof levelsWithin): Levels[] {
  const { triangleBudget, maxLevel, isFractional } = sampling;
  let { tolerance } = sampling;
  if (triangleBudget && subjects.length > 0) {
    const spenders = subjects.map(({ surface, copies }) => ({ surface, copies, scale: 1, within }));
    tolerance = toleranceOf(spenders, { triangleBudget, maxLevel, isFractional });
  }
  const isUneven = !tolerance && subjects.some(({ surface }) => surface.table.net.settings.selection);
  const settled = { ...sampling, tolerance };
  return subjects.map(({ surface, piece }) =>
    isUneven ? evenLevels(surface, sampling.level) : levelsFor(surface, settled, piece, within),
  );
}
