// The box as the mesher sees it: a little wider than it was given, and ruled by a grid of whole numbers.
import type { Bounds } from '../../math/bounds.js';
import { set, vector, type Vec3 } from '../../math/vec3.js';

/** The side of a root cell in the grid's units. */
export const ROOT_WIDTH = 2 ** 25;
/** Root cells along the longest side, or up to twice as many where that fits a field's spacing better. */
const ROOTS = 4;
/** The walls are moved out by this share of the box, so that a surface that lies in one, or touches it, is inside. */
const MARGIN = 2 ** -34;
const NEAR_MARGINS = 4;
/** Lengths of fewer rounding errors than this are noise. */
const NOISE = 2;
/** The grid's lines are shifted unevenly, so that they miss the planes and corners of symmetric surfaces. */
const WARP = [0.0211, -0.0137, 0.0073];

export class Domain {
  /** The box as given. */
  readonly box: Bounds;
  /** Its longest side. */
  readonly size: number;
  readonly tolerance: number;
  /** The error in a coordinate that is not worth mending. */
  readonly precision: number;
  readonly margin: number;
  /** The widened box. Wall 2k is at `min[k]`, and wall 2k + 1 at `max[k]`. */
  readonly min: Vec3;
  readonly max: Vec3;
  /** The root cells along each axis. */
  readonly roots: number[];
  /** The level whose cells are as wide as the spacing, or Infinity. */
  readonly lastLevel: number;

  constructor(box: Bounds, tolerance: number, spacing?: number) {
    const sides = box.max.map((high, k) => high - box.min[k]);
    this.box = box;
    this.size = Math.max(...sides);
    this.tolerance = tolerance;
    const rounding = NOISE * Number.EPSILON * Math.max(...[...box.min, ...box.max].map(Math.abs));
    this.precision = Math.max(rounding, 1e-13 * this.size);
    const margin = (this.margin = Math.max(rounding, MARGIN * this.size));
    // The margins differ, so that a surface through an edge of the box crosses a wall beside it.
    this.min = vector(box.min[0] - margin, box.min[1] - 1.3 * margin, box.min[2] - 1.7 * margin);
    this.max = vector(box.max[0] + 1.9 * margin, box.max[1] + 1.2 * margin, box.max[2] + 1.55 * margin);
    this.lastLevel = spacing ? Math.max(0, Math.ceil(Math.log2(this.size / spacing / (2 * ROOTS)))) : Infinity;
    const width = spacing ? Math.min(spacing * 2 ** this.lastLevel, this.size / ROOTS) : this.size / ROOTS;
    this.roots = sides.map((side) => Math.max(1, Math.ceil(side / width - 1e-6)));
  }

  /** About the longest side of a cell. */
  widthAt(level: number): number {
    return this.size / Math.max(...this.roots) / 2 ** level;
  }

  coordinate(axis: number, i: number): number {
    const t = i / (this.roots[axis] * ROOT_WIDTH);
    if (t === 1) return this.max[axis];
    return this.min[axis] + (this.max[axis] - this.min[axis]) * t * (1 + WARP[axis] * (1 - t));
  }

  place(out: Vec3, i: number, j: number, k: number): Vec3 {
    return set(out, this.coordinate(0, i), this.coordinate(1, j), this.coordinate(2, k));
  }

  /** A bit for each wall that the cube of this width, from a grid point, touches. */
  wallsAt(i: number, j: number, k: number, width: number): number {
    const { roots } = this;
    const low = +(i === 0) | (+(j === 0) << 2) | (+(k === 0) << 4);
    const x = +(i + width === roots[0] * ROOT_WIDTH);
    const y = +(j + width === roots[1] * ROOT_WIDTH);
    const z = +(k + width === roots[2] * ROOT_WIDTH);
    return low | (x << 1) | (y << 3) | (z << 5);
  }

  /** A bit for each wall that a point is in, but for the margin. */
  wallsNear(p: Vec3): number {
    const { box, margin } = this;
    let walls = 0;
    for (let k = 0; k < 3; k++) {
      if (p[k] < box.min[k] + NEAR_MARGINS * margin) walls |= 1 << (2 * k);
      if (p[k] > box.max[k] - NEAR_MARGINS * margin) walls |= 2 << (2 * k);
    }
    return walls;
  }

  holds(p: Vec3): boolean {
    const { min, max } = this;
    return p[0] >= min[0] && p[0] <= max[0] && p[1] >= min[1] && p[1] <= max[1] && p[2] >= min[2] && p[2] <= max[2];
  }
}
