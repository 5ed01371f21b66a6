// A triquadratic spline on an octree over the unit cube. Each block has 4³ pieces. A child starts as its parent with the
// knots halved, and a B-spline is added to every block that it touches, so the whole stays C¹ where sizes differ.
import { withRoom } from '../../math/lists.js';
import type { Vec3 } from '../../math/vec3.js';
import { clearSlopes, mayVanish } from '../volume/hull.js';
import { evaluate, type Lattice } from '../volume/spline.js';
import { CellTable } from './cells.js';

const PIECES = 4;
const SIDE = PIECES + 2;
const SIZE = SIDE ** 3;
/** From a block's first coefficient to that of its first piece. */
const FIRST = 1 + SIDE + SIDE * SIDE;
/** The level of the root, which has 2 to this power pieces along each axis. */
const ROOT_LEVEL = 2;

const [wide, narrow] = [new Float32Array(SIZE), new Float32Array(SIZE)];

/** Chaikin's rule along the axis with this step: one half of each line becomes a whole line. */
function halve(from: Float32Array, to: Float32Array, step: number, half: number): void {
  for (let outer = 0; outer < SIZE; outer += SIDE * step) {
    for (let start = outer; start < outer + step; start++) {
      for (let i = 0; i < SIDE; i += 2) {
        const at = start + (2 * half + i / 2) * step;
        to[start + i * step] = 0.75 * from[at] + 0.25 * from[at + step];
        to[start + (i + 1) * step] = 0.25 * from[at] + 0.75 * from[at + step];
      }
    }
  }
}

export class SplineOctree implements Lattice {
  readonly row = SIDE;
  readonly layer = SIDE * SIDE;
  coefficients = new Float32Array(64 * SIZE);
  /** The finest level so far. */
  depth = ROOT_LEVEL;
  private count = 1;
  /** Eight for each block, with 0 for none. */
  private children = new Int32Array(8 * 64);
  /** The blocks of the finest level by their place. */
  private places = new CellTable();
  private blocks: number[] = [];
  private readonly box = new Float64Array(6);
  private readonly scales = new Float64Array(3);

  /** Starts a finer level, to which `coefficientAt` and `add` then refer. */
  deepen(level: number): void {
    this.depth = level;
    this.places = new CellTable();
    this.blocks = [];
  }

  /** Indices run from −1 to the number of pieces. */
  coefficientAt(i: number, j: number, k: number): number {
    const last = (1 << (this.depth - ROOT_LEVEL)) - 1;
    const x = Math.max(0, Math.min(last, i >> 2));
    const y = Math.max(0, Math.min(last, j >> 2));
    const z = Math.max(0, Math.min(last, k >> 2));
    const at = this.indexOf(x, y, z, i, j, k);
    return this.coefficients[at];
  }

  add(i: number, j: number, k: number, change: number): void {
    const last = (1 << (this.depth - ROOT_LEVEL)) - 1;
    for (let z = Math.max(0, (k - 1) >> 2); z <= Math.min(last, (k + 1) >> 2); z++) {
      for (let y = Math.max(0, (j - 1) >> 2); y <= Math.min(last, (j + 1) >> 2); y++) {
        for (let x = Math.max(0, (i - 1) >> 2); x <= Math.min(last, (i + 1) >> 2); x++) {
          const at = this.indexOf(x, y, z, i, j, k);
          this.coefficients[at] += change;
        }
      }
    }
  }

  /** Writes the value and the gradient. Outside the cube, they are those at its nearest point. */
  gradientAt(x: number, y: number, z: number, out: Float64Array): void {
    const { children } = this;
    x = Math.max(0, Math.min(1 - Number.EPSILON, x));
    y = Math.max(0, Math.min(1 - Number.EPSILON, y));
    z = Math.max(0, Math.min(1 - Number.EPSILON, z));
    // prettier-ignore
    let block = 0, scale = PIECES;
    for (;;) {
      // prettier-ignore
      const i = (2 * x) | 0, j = (2 * y) | 0, k = (2 * z) | 0;
      const child = children[8 * block + i + 2 * j + 4 * k];
      if (child === 0) break;
      block = child;
      scale *= 2;
      x = 2 * x - i;
      y = 2 * y - j;
      z = 2 * z - k;
    }
    // prettier-ignore
    const i = (PIECES * x) | 0, j = (PIECES * y) | 0, k = (PIECES * z) | 0;
    const at = SIZE * block + FIRST + i + SIDE * (j + SIDE * k);
    evaluate(this, at, PIECES * x - i - 0.5, PIECES * y - j - 0.5, PIECES * z - k - 0.5, out);
    for (let axis = 1; axis <= 3; axis++) out[axis] *= scale;
  }

  /** Whether the spline may be zero in a box. If that is no wider than the blocks in which it is, `slopes` is narrowed. */
  mayVanishIn(min: Vec3, max: Vec3, slopes: Float64Array): boolean {
    const width = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
    const { box, scales, children } = this;
    // prettier-ignore
    let isCrossed = false, isWide = false;
    const visit = (block: number, side: number, x: number, y: number, z: number): void => {
      const half = side / 2;
      for (let octant = 0; octant < 8 && !isWide; octant++) {
        // prettier-ignore
        const a = x + (octant & 1) * half, b = y + ((octant >> 1) & 1) * half, c = z + (octant >> 2) * half;
        if (a > max[0] || b > max[1] || c > max[2] || a + half < min[0] || b + half < min[1] || c + half < min[2])
          continue;
        if (children[8 * block + octant] > 0) {
          visit(children[8 * block + octant], half, a, b, c);
          continue;
        }
        for (let axis = 0; axis < 3; axis++) {
          const [start, corner] = axis === 0 ? [x, a] : axis === 1 ? [y, b] : [z, c];
          scales[axis] = PIECES / side;
          box[axis] = Math.min(PIECES - 0.501, (Math.max(min[axis], corner) - start) * scales[axis] - 0.5);
          box[3 + axis] = (Math.min(max[axis], corner + half) - start) * scales[axis] - 0.5;
        }
        if (!mayVanish(this, SIZE * block + FIRST, box, scales, slopes)) continue;
        isCrossed = true;
        isWide = width > side;
      }
    };
    clearSlopes(slopes);
    visit(0, 1, 0, 0, 0);
    if (isWide) for (let i = 0; i < 6; i++) slopes[i] = i % 2 === 0 ? -Infinity : Infinity;
    return isCrossed;
  }

  /** Where block (x, y, z) of the finest level keeps coefficient (i, j, k). The block is made if need be. */
  private indexOf(x: number, y: number, z: number, i: number, j: number, k: number): number {
    const block = (this.blocks[this.places.add(x, y, z)] ??= this.descend(x, y, z));
    return SIZE * block + FIRST + i - PIECES * x + SIDE * (j - PIECES * y + SIDE * (k - PIECES * z));
  }

  private descend(x: number, y: number, z: number): number {
    let block = 0;
    for (let shift = this.depth - ROOT_LEVEL - 1; shift >= 0; shift--) {
      const octant = ((x >> shift) & 1) + 2 * ((y >> shift) & 1) + 4 * ((z >> shift) & 1);
      block = this.children[8 * block + octant] || this.divide(block, octant);
    }
    return block;
  }

  private divide(parent: number, octant: number): number {
    const child = this.count++;
    this.children = withRoom(this.children, 8 * this.count);
    this.children[8 * parent + octant] = child;
    this.coefficients = withRoom(this.coefficients, SIZE * this.count);
    halve(this.coefficients.subarray(SIZE * parent), narrow, 1, octant & 1);
    halve(narrow, wide, SIDE, (octant >> 1) & 1);
    halve(wide, this.coefficients.subarray(SIZE * child), SIDE * SIDE, octant >> 2);
    return child;
  }
}
