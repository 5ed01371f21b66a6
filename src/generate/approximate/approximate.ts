// Mann, "Surface Approximation Using Geometric Hermite Patches", chapter 5, with a distance test added.
import { ApatchError } from '../../errors.js';
import { badOption, checkInteger, checkKeys, checkNumber } from '../../options.js';
import { showPlace } from '../../schemes/hermite/point.js';
import { finish, stage, type Steps } from '../../steps.js';
import { pace, type ProgressOptions } from '../../pace.js';
import { assemble } from './assemble.js';
import { isSingular, type Sheet } from './elements.js';
import { Network } from './network.js';
import { refine, type Goal, type Outcome } from './refine.js';
import { sheetOf } from './sources/index.js';
import type { ApproximateOptions, Approximation, SurfaceSource } from './types.js';

const MAX_PATCHES = 1_000_000;
/** As shares of the diagonal: float64 tells no finer tolerance, and a finer feature size needs millions of samples. */
const LEAST_TOLERANCE = 1e-12;
const LEAST_FEATURE_SIZE = 5e-4;

/** A length, which may be infinite but no finer than a share of the surface's size. */
function checkLength(name: string, value: unknown, size: number, leastShare: number): number {
  if (typeof value === 'number' && value >= leastShare * size) return value;
  throw badOption(name, `at least ${leastShare} of the surface's diagonal, which is ${+size.toPrecision(4)}`, value);
}

function describe(
  { angle, error, slip, worst, isOverBudget }: Outcome,
  goal: Goal,
  sheet: Sheet,
  count: number,
): string {
  const brief = (x: number): number => +x.toPrecision(3);
  const both = (degrees: number, distance: number, uvs: number): string =>
    `${brief(degrees)}°${sheet.pointOver ? ` and a distance of ${brief(distance)}` : ''}` +
    (goal.uvTolerance < Infinity ? ` with UVs within ${brief(uvs)}` : '');
  const reached = `${count} patches reach ${both(angle, error, slip)}`;
  const gaps = sheet.closedGap ? ` Gaps of up to ${brief(sheet.closedGap)} between sides were closed.` : '';
  if (!worst) return `${reached}.${gaps}`;
  const place = showPlace(worst.sites[0].position);
  const cause = isOverBudget
    ? `Stopped at the budget of ${goal.maxPatches} patches (maxPatches)`
    : sheet.maxBisections
      ? 'Stopped where the mesh is too coarse for its bends'
      : sheet.pointOver
        ? 'Stopped at the smallest patch size, as happens where a surface is not smooth'
        : 'Stopped where more estimated points no longer help';
  const fault = `${worst.isFolded ? 'a patch folds' : 'the worst place is'} near ${place}`;
  return `${cause}: ${reached}, where ${both(goal.angle, goal.tolerance, goal.uvTolerance)} were asked for; ${fault}.${gaps}`;
}

function* approximate(source: SurfaceSource, options: ApproximateOptions, otherKeys: string[]): Steps<Approximation> {
  checkKeys(options, ['angle', 'tolerance', 'uvTolerance', 'offset', 'featureSize', 'maxPatches', ...otherKeys]);
  const angle = checkNumber('angle', options.angle ?? 1, 1e-4, 180);
  const maxPatches = checkInteger('maxPatches', options.maxPatches ?? 20_000, 1, MAX_PATCHES);
  const sheet = sheetOf(source, checkNumber('offset', options.offset ?? 0, -1e30, 1e30));
  const unused = (['tolerance', 'featureSize', 'offset'] as const).find((name) => options[name] !== undefined);
  if (unused && !sheet.pointOver) {
    throw new ApatchError('invalid-option', `${unused} needs a known surface, not only a mesh and its curvatures`);
  }
  const tolerance = checkLength('tolerance', options.tolerance ?? sheet.size / 1000, sheet.size, LEAST_TOLERANCE);
  if (options.uvTolerance !== undefined && !sheet.hasOwnUvs) {
    throw new ApatchError('invalid-option', 'uvTolerance needs a source with parameters of its own, not a mesh');
  }
  const uvTolerance = checkLength('uvTolerance', options.uvTolerance ?? Infinity, sheet.size, LEAST_TOLERANCE);
  const featureSize = checkLength(
    'featureSize',
    options.featureSize ?? sheet.size / 100,
    sheet.size,
    LEAST_FEATURE_SIZE,
  );
  if (sheet.start.length > maxPatches) {
    const found = `the surface starts with ${sheet.start.length} patches`;
    throw new ApatchError('limit-exceeded', `${found}, which is more than maxPatches, ${maxPatches}`);
  }
  yield 0;

  const goal = { angle, tolerance, uvTolerance, featureSize, maxPatches };
  let network = new Network(sheet, angle);
  let outcome = yield* stage(0, 0.9, refine(network, goal));
  if (outcome.worst && outcome.bestCount < network.faces.size) {
    // Refinement is deterministic, so a smaller budget goes back to the best round.
    network = new Network(sheet, angle);
    const again = yield* stage(0.9, 0.95, refine(network, { ...goal, maxPatches: outcome.bestCount }));
    outcome = { ...again, isOverBudget: outcome.isOverBudget };
  }
  const singularSites = [...network.faces].flatMap(({ sites }) => sites.filter(isSingular));
  const singular = new Map(singularSites.map(({ vertex, position }) => [vertex, position]));
  const { surface, levels } = yield* stage(0.95, 1, assemble(network));
  return {
    surface,
    levels,
    converged: !outcome.worst,
    message: describe(outcome, goal, sheet, levels.length),
    angle: outcome.angle,
    ...(sheet.pointOver && { error: outcome.error }),
    singularPoints: [...singular.values()].map(([x, y, z]) => [x, y, z]),
  };
}

/**
 * Fits cubic patches to a known surface, and splits them until they meet within an angle and lie within a distance.
 * At the patch budget it returns what it has, with `converged` false.
 *
 * ```ts
 * const { surface, message } = approximateSurface({ equation: '4x^2 + 2y^2 + z^2 = 4', mesh }, { angle: 0.4 });
 * ```
 */
export function approximateSurface(source: SurfaceSource, options: ApproximateOptions = {}): Approximation {
  return finish(approximate(source, options, []));
}

/** `approximateSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function approximateSurfaceAsync(
  source: SurfaceSource,
  options: ApproximateOptions & ProgressOptions = {},
): Promise<Approximation> {
  return pace(approximate(source, options, ['signal', 'onProgress']), options ?? {});
}
