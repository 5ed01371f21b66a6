// Points where a polynomial and its gradient both vanish.
import { add, copy, distance, distanceSquared, set, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { absolute, gradientAt, jetAt, HESSIAN } from '../../polynomial/dense.js';
import { dampedStep, MAX_DAMPED_STEPS } from '../damped.js';
import { Octree, type Ball } from '../mesh/octree.js';
import type { Goal } from '../mesh/vertex.js';
import type { Piece } from './field.js';

/** Bounds the rounding error of a polynomial, as a share of the sum of its terms' sizes. */
export const ROUNDING = 8 * Number.EPSILON;

/** A step this short ends the search. */
const SETTLED = 1e-14;
/** Terms are sized this share of the reach further out, since at the origin they all vanish. */
const BLUR = 1e-3;
/** A gradient under this share of its terms' sizes is zero. */
const FLAT = 1e-9;
/** The width left unresolved, in tolerances, and its bounds as shares of the box. */
const WIDTH_TOLERANCES = 8;
const LEAST_WIDTH = 1 / 1024;
const MOST_WIDTH = 1 / 64;

const jet = new Float64Array(10);
const sizes = new Float64Array(4);
const [first, here, step] = [vec3(), vec3(), vec3()];

/** Writes the sum of the sizes of the terms of a piece, and of its derivatives. */
export function termSizes(piece: Piece, x: number, y: number, z: number, out: Float64Array): Float64Array {
  gradientAt((piece.magnitudes ??= absolute(piece.f)), x, y, z, out);
  return out;
}

/** Follows the gradient to zero, for at most `reach`, and gives the point if f is zero there too. */
export function singularPointNear(piece: Piece, start: Vec3, reach: number): Vec3 | undefined {
  const { f, origin } = piece;
  const p = copy(here, sub(first, start, origin));
  for (let count = 0; count < MAX_DAMPED_STEPS; count++) {
    jetAt(f, p[0], p[1], p[2], jet);
    const rows = HESSIAN.map(([x, y, z], i) => [jet[x], jet[y], jet[z], jet[i + 1]]);
    const [x, y, z] = dampedStep(rows, reach);
    if (!(distance(add(p, p, set(step, x, y, z)), first) <= reach)) return undefined;
    if (Math.hypot(x, y, z) < SETTLED) break;
  }
  gradientAt(f, p[0], p[1], p[2], jet);
  const blur = BLUR * reach;
  termSizes(piece, Math.abs(p[0]) + blur, Math.abs(p[1]) + blur, Math.abs(p[2]) + blur, sizes);
  const isFlat = Math.hypot(jet[1], jet[2], jet[3]) <= FLAT * (sizes[1] + sizes[2] + sizes[3]);
  return isFlat && Math.abs(jet[0]) <= ROUNDING * sizes[0] ? add(vec3(), p, origin) : undefined;
}

/** Samples of the singular points and curves. */
export class SingularSet {
  /** Detail nearer than this to a singular point is not resolved. */
  readonly width: number;
  readonly samples: Ball[] = [];
  private readonly tree: Octree<Ball>;

  constructor({ size, tolerance }: Goal) {
    this.width = Math.min(MOST_WIDTH * size, Math.max(WIDTH_TOLERANCES * tolerance, LEAST_WIDTH * size));
    this.tree = new Octree(size);
  }

  add(centre: Vec3): void {
    if (this.nearest(centre, this.width / 2)) return;
    const sample = { centre, radius: 2 * this.width };
    this.samples.push(sample);
    this.tree.add(sample);
  }

  nearest(p: Vec3, within: number): Vec3 | undefined {
    let [best, least]: [Vec3 | undefined, number] = [undefined, within * within];
    for (const { centre } of this.tree.near(p, Math.max(0, within - 2 * this.width))) {
      if (distanceSquared(centre, p) <= least) [best, least] = [centre, distanceSquared(centre, p)];
    }
    return best;
  }

  isIsolated(sample: Vec3): boolean {
    return this.tree.near(sample, 0).length === 1;
  }
}
