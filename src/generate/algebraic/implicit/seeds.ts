// A point on every component, by Bernstein subdivision. Where f is monotone along an axis, every part of its zero set
// reaches the cell's boundary, so the search goes on in the faces, and from there in the edges.
import { ApatchError } from '../../../errors.js';
import type { Vec3 } from '../../../math/vec3.js';
import { countOf, isMonotone, monotoneRoot, shapeOf, slice, split, toBernstein } from '../../polynomial/tensor.js';
import type { Shape } from '../../polynomial/tensor.js';
import type { Piece } from './field.js';
import { ROUNDING, singularPointNear, termSizes, type SingularSet } from './singular.js';

/** Off centre, so that cuts miss the tangencies and singular points of symmetric surfaces. */
const CUT = 0.4871;
/** A solid cell that is still undecided at this width is taken for a singular point. */
const LEAST_WIDTH = 2 ** -20;
/** Coefficients that span fewer rounding errors than this are made afresh, if that gains the factor below. */
const FADED = 1e4;
const REFRESH_GAIN = 16;
/** Those that span no more than this many say nothing. */
const LOST = 4;
/** A face that is still undecided at this share of its cell is tangent to the surface. */
const TANGENT = 2 ** -7;
/** Arrays in use at once: one for each cut down to those widths, and for each face. */
const DEPTH = 128;

const sizes = new Float64Array(4);

export interface Budget {
  limit: number;
  spent: number;
}

class Search {
  private readonly piece: Piece;
  private readonly singular: SingularSet;
  private readonly budget: Budget;
  private readonly seeds: Vec3[];
  private readonly stack: Float64Array;
  private readonly low: number[];
  private readonly high: number[];

  constructor(piece: Piece, singular: SingularSet, budget: Budget, seeds: Vec3[], stack: Float64Array) {
    this.piece = piece;
    this.singular = singular;
    this.budget = budget;
    this.seeds = seeds;
    this.stack = stack;
    const origin = piece.origin;
    this.low = piece.bounds.min.map((x, k) => x - origin[k]);
    this.high = piece.bounds.max.map((x, k) => x - origin[k]);
  }

  run(shape: Shape): void {
    toBernstein(this.piece.f, this.low, this.high, shape, this.stack, 0);
    this.visit(0, shape, this.noise(), this.singular.width, true);
  }

  /** The rounding error of coefficients made afresh for this cell. */
  private noise(): number {
    const [x, y, z] = this.low.map((low, k) => Math.abs(low) + this.high[k] - low);
    return ROUNDING * termSizes(this.piece, x, y, z, sizes)[0];
  }

  private pointAt(t: number): Vec3 {
    const { low, high } = this;
    return this.piece.origin.map((x, k) => x + low[k] + t * (high[k] - low[k]));
  }

  /** Below the width `patience`, a solid cell is searched for a singular point, and a face or an edge is settled. */
  private visit(at: number, shape: Shape, noise: number, patience: number, isSolid: boolean): void {
    const { stack, low, high, budget } = this;
    if (++budget.spent > budget.limit) {
      const cause =
        'sheets that lie very close do this; write the equation as a product, shrink the box or raise the limit';
      throw new ApatchError(
        'limit-exceeded',
        `the search for components needs more than ${budget.limit} cells: ${cause}`,
      );
    }
    const end = at + countOf(shape);
    let least = Infinity;
    let most = -Infinity;
    for (let i = at; i < end; i++) {
      if (stack[i] < least) least = stack[i];
      if (stack[i] > most) most = stack[i];
    }
    if (least > noise || most < -noise) return;
    if (most - least < FADED * noise && this.noise() < noise / REFRESH_GAIN) {
      toBernstein(this.piece.f, low, high, shape, stack, at);
      return this.visit(at, shape, this.noise(), patience, isSolid);
    }
    let axis = 0;
    for (let k = 1; k < 3; k++) if (high[k] - low[k] > high[axis] - low[axis]) axis = k;
    const [from, to] = [low[axis], high[axis]];
    const width = to - from;
    for (let k = 0; k < 3; k++) {
      if (isMonotone(stack, at, shape, k, noise)) return this.visitFaces(at, shape, noise, TANGENT * width);
    }
    const isLost = most - least <= LOST * noise;
    if (!isSolid && (isLost || width <= patience)) return void this.seeds.push(this.pointAt(0.5));
    if (isSolid && (width <= patience || isLost)) {
      const centre = this.pointAt(0.5);
      const found = singularPointNear(this.piece, centre, 2 * this.singular.width);
      if (found || (isLost && width <= this.singular.width) || width <= LEAST_WIDTH)
        return this.singular.add(found ?? centre);
      patience = width / 2;
    }
    split(stack, at, shape, axis, CUT, end);
    high[axis] = from + CUT * width;
    this.visit(end, shape, noise, patience, isSolid);
    [low[axis], high[axis]] = [high[axis], to];
    this.visit(at, shape, noise, patience, isSolid);
    low[axis] = from;
  }

  private visitFaces(at: number, shape: Shape, noise: number, patience: number): void {
    const { stack, low, high } = this;
    const count = countOf(shape);
    if (shape.includes(count)) return void this.seeds.push(this.pointAt(monotoneRoot(stack, at, count)));
    for (let axis = 0; axis < 3; axis++) {
      if (shape[axis] === 1) continue;
      const [from, to] = [low[axis], high[axis]];
      const face = shape.map((n, k) => (k === axis ? 1 : n));
      for (let side = 0; side < 2; side++) {
        low[axis] = high[axis] = side === 0 ? from : to;
        slice(stack, at, shape, axis, side, at + count);
        this.visit(at + count, face, noise, patience, false);
      }
      [low[axis], high[axis]] = [from, to];
    }
  }
}

/** Points on or very near the surface, at least one for each component. Singular points go to `singular`. */
export function findSeeds(pieces: readonly Piece[], singular: SingularSet, budget: Budget): Vec3[] {
  const seeds: Vec3[] = [];
  let stack = new Float64Array(0);
  for (const piece of pieces) {
    const shape = shapeOf(piece.f);
    if (stack.length < DEPTH * countOf(shape)) stack = new Float64Array(DEPTH * countOf(shape));
    new Search(piece, singular, budget, seeds, stack).run(shape);
  }
  return seeds;
}
