// Points where a polynomial and its gradient both vanish.
import { absolute, gradientAt, jetAt, SECOND, type Dense } from '../../polynomial/dense.js';
import { dampedStep } from '../damped.js';
import { Octree, type Ball } from '../mesh/octree.js';
import { along, distance, distanceSquared, minus, point, type Goal, type Point } from '../mesh/vertex.js';
import type { Piece } from './field.js';

/** Bounds the rounding error of a polynomial, as a share of the sum of its terms' sizes. */
export const ROUNDING = 8 * Number.EPSILON;

const jet = new Float64Array(10);
const sizes = new Float64Array(4);
const absolutes = new WeakMap<Dense, Dense>();

/** The sum of the sizes of the terms of f, and of its derivatives. */
export function termSizes(f: Dense, x: number, y: number, z: number): Float64Array {
  const positive = absolutes.get(f) ?? absolute(f);
  absolutes.set(f, positive);
  gradientAt(positive, x, y, z, sizes);
  return sizes;
}

/** Follows the gradient to zero, for at most `reach`, and gives the point if f is zero there too. */
export function singularPointNear({ f, origin }: Piece, start: Point, reach: number): Point | undefined {
  const first = minus(start, origin);
  let p = first;
  for (let count = 0; count < 60; count++) {
    jetAt(f, p.x, p.y, p.z, jet);
    const rows = SECOND.map(([x, y, z], i) => [jet[x], jet[y], jet[z], jet[i + 1]]);
    const [x, y, z] = dampedStep(rows, reach);
    p = point(p.x + x, p.y + y, p.z + z);
    if (!(distance(p, first) <= reach)) return undefined;
    if (Math.hypot(x, y, z) < 1e-14) break;
  }
  gradientAt(f, p.x, p.y, p.z, jet);
  const blur = 1e-3 * reach;
  const [value, dx, dy, dz] = termSizes(f, Math.abs(p.x) + blur, Math.abs(p.y) + blur, Math.abs(p.z) + blur);
  const isFlat = Math.hypot(jet[1], jet[2], jet[3]) <= 1e-9 * (dx + dy + dz);
  return isFlat && Math.abs(jet[0]) <= ROUNDING * value ? along(p, origin, 1) : undefined;
}

/** Samples of the singular points and curves. */
export class SingularSet {
  /** Detail nearer than this to a singular point is not resolved. */
  readonly width: number;
  readonly samples: Ball[] = [];
  private readonly tree: Octree<Ball>;

  constructor({ size, tolerance }: Goal) {
    this.width = Math.min(size / 64, Math.max(8 * tolerance, size / 1024));
    this.tree = new Octree(point(0, 0, 0), 2 * size);
  }

  add(centre: Point): void {
    if (this.nearest(centre, this.width / 2)) return;
    const sample = { centre, radius: 2 * this.width };
    this.samples.push(sample);
    this.tree.add(sample);
  }

  nearest(p: Point, within: number): Point | undefined {
    let [best, least]: [Point | undefined, number] = [undefined, within * within];
    for (const { centre } of this.tree.near(p, Math.max(0, within - 2 * this.width))) {
      if (distanceSquared(centre, p) <= least) [best, least] = [centre, distanceSquared(centre, p)];
    }
    return best;
  }

  isIsolated(sample: Point): boolean {
    return this.tree.near(sample, 0).length === 1;
  }
}
