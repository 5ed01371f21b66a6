// The least tolerance at which some surfaces together fit a number of triangles.
//
// The count is nearly a power of the tolerance, so a few secant steps find it. They come from below, where they are cheap,
// and a face that has passed with room to spare is not measured again at the same levels.
import { ApatchError } from '../errors.js';
import { diagonalOf } from '../math/bounds.js';
import type { Surface } from '../surface/surface.js';
import { Deviation } from './deviation.js';
import type { EdgeLevels } from './grid.js';
import type { levelsWithin, Tolerance } from './levels.js';
import { countTriangles, type Descents } from './pattern.js';

/** The search aims at this share of the budget, and ends once it has the second. */
const AIM = 0.99;
const FULL = 0.98;
/** Where the count moves in jumps, it settles for the second share after so many misses. */
const [PATIENCE, FULL_ENOUGH] = [2, 0.93];
/** On a regular mesh all edges step up together, so it also ends between two tolerances that differ by this factor. */
const RESOLUTION = 1.002;
/** A step is meant to multiply the added triangles by no more than this. */
const STRIDE = 4;
/** About how the added triangles follow the tolerance, and the least and most that two counts may suggest. */
const [USUAL_POWER, LEAST_POWER, GREATEST_POWER] = [1.15, 0.4, 2];
/** In diagonals. Float32 could not show what is below the first. At the last no face is divided. */
const [LEAST_TOLERANCE, FIRST_TOLERANCE, GREATEST_TOLERANCE] = [1e-7, 1e-2, 1e3];

/** A surface that draws on a budget. */
export interface Spender {
  surface: Surface;
  /** How many times its triangles count. */
  copies: number;
  /** The tolerance's units in one of the surface's. */
  scale: number;
  /** A displacement brings its own. */
  within: typeof levelsWithin;
}

export interface Budget extends Omit<Tolerance, 'tolerance'> {
  triangleBudget: number;
  /** Triangles that count, but are in none of the surfaces. */
  fixed?: number;
}

/** Keeps each search that passed, as a list for each face: the next entry, three levels, and the tolerance that they keep. */
class RecordedDeviation extends Deviation {
  private readonly firsts: Int32Array;
  private entries = new Float64Array(1024);
  private size = 1;

  constructor(surface: Surface, spacing?: Descents) {
    super(surface, spacing);
    this.firsts = new Int32Array(surface.table.net.faceCount);
  }

  protected override search(l0: number, l1: number, l2: number, tolerance: number): number {
    const { entries, firsts, face, size } = this;
    for (let at = firsts[face]; at; at = entries[at]) {
      const isSame = entries[at + 1] === l0 && entries[at + 2] === l1 && entries[at + 3] === l2;
      if (isSame && entries[at + 4] <= tolerance) return entries[at + 4];
    }
    const kept = super.search(l0, l1, l2, tolerance);
    if (kept > tolerance) return kept;
    this.size += 5;
    if (this.size > entries.length) this.entries = grown(entries);
    this.entries.set([firsts[face], l0, l1, l2, kept], size);
    firsts[face] = size;
    return kept;
  }
}

function grown(values: Float64Array): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(2 * values.length);
  larger.set(values);
  return larger;
}

const counts = new WeakMap<EdgeLevels, number>();

function trianglesAt({ table: { net } }: Surface, levels: EdgeLevels): number {
  let count = counts.get(levels) ?? 0;
  if (count > 0) return count;
  const { edgeOf } = net;
  const isFractional = levels instanceof Float32Array;
  for (let h = 0; h < edgeOf.length; h += 3) {
    count += countTriangles(levels[edgeOf[h]], levels[edgeOf[h + 1]], levels[edgeOf[h + 2]], isFractional);
  }
  counts.set(levels, count);
  return count;
}

/** It is infinite past the limits on levels and triangles. */
export function countWithin(spenders: readonly Spender[], settings: Tolerance & Budget): number {
  const { tolerance, maxLevel, isFractional, deviationOf } = settings;
  let total = settings.fixed ?? 0;
  try {
    for (const { surface, copies, scale, within } of spenders) {
      const own = { tolerance: tolerance / scale, maxLevel, isFractional, deviationOf };
      total += copies * trianglesAt(surface, within(surface, own, { start: 0, count: surface.table.net.faceCount }));
    }
  } catch (error) {
    if (error instanceof ApatchError && error.code === 'limit-exceeded') return Infinity;
    throw error;
  }
  return total;
}

export const overBudget = (budget: number, count: number, owner = 'the input has'): ApatchError =>
  new ApatchError('invalid-option', `the triangle budget is ${budget}, but ${owner} ${count} triangles`);

export function fitTolerance(spenders: readonly Spender[], budget: Budget): number {
  const { triangleBudget, fixed = 0 } = budget;
  const least = spenders.reduce((sum, { surface, copies }) => sum + copies * surface.table.net.faceCount, fixed);
  if (least > triangleBudget) throw overBudget(triangleBudget, least);
  const size =
    spenders.reduce((most, { surface, scale }) => Math.max(most, scale * diagonalOf(surface.bounds)), 0) || 1;
  // A surface may be in a scene both with a displacement and without.
  const deviations = new Map<Surface, Deviation[]>();
  const deviationOf = (surface: Surface, spacing?: Descents): Deviation => {
    if (!deviations.has(surface)) deviations.set(surface, []);
    return (deviations.get(surface)![spacing ?? 0] ??= new RecordedDeviation(surface, spacing));
  };

  const wanted = Math.max(AIM * triangleBudget - least, (triangleBudget - least) / 2, 0.5);
  // The greatest tolerance that is known not to fit, and the least that is known to, with its share of the budget.
  let [over, under, share] = [0, Infinity, 0];
  let tolerance = size * FIRST_TOLERANCE * Math.max(1, least / wanted) ** 0.5;
  let last = { tolerance, added: 0 };
  for (let misses = 0; ;) {
    const count = countWithin(spenders, { ...budget, tolerance, deviationOf });
    if (count <= triangleBudget) [under, share] = [tolerance, count / triangleBudget];
    else if (tolerance < size * GREATEST_TOLERANCE) over = tolerance;
    else throw overBudget(triangleBudget, count, 'even the least detail has');
    const isFull = share >= (misses < PATIENCE ? FULL : FULL_ENOUGH);
    if (isFull || under <= Math.max(RESOLUTION * over, size * LEAST_TOLERANCE)) return under;

    const added = count - least;
    const slope = Math.log(added / last.added) / Math.log(last.tolerance / tolerance);
    const power = slope > 0 && slope < Infinity ? Math.min(Math.max(slope, LEAST_POWER), GREATEST_POWER) : USUAL_POWER;
    last = { tolerance, added };
    // The last step from below is a whole stride, so that the one before it is cheap.
    const strides = Math.log(wanted / added) / Math.log(STRIDE);
    const growth = STRIDE ** (strides > 1.5 ? Math.min(strides - 1, 1.5) : Math.max(strides, -2));
    tolerance = Math.max(tolerance / growth ** (1 / power), size * LEAST_TOLERANCE);
    if (over === 0 || under === Infinity) tolerance *= count > triangleBudget ? RESOLUTION : 1 / RESOLUTION;
    // Where the count jumps, secants would creep up on the place.
    else if ((++misses > PATIENCE && misses % 2 === 1) || !(tolerance > over && tolerance < under))
      tolerance = Math.sqrt(over) * Math.sqrt(under);
  }
}
