// The meshers work in a space where the box is about one unit wide, so that their thresholds suit every scale.
import { ApatchError } from '../../errors.js';
import type { Bounds } from '../../math/bounds.js';
import { axes, dot, scale, sub, vec3, vector, type Vec3 } from '../../math/vec3.js';
import { badOption, checkInteger, show } from '../../options.js';
import type { Goal, Plane } from './mesh/vertex.js';

export interface EquationOptions {
  /**
   * The region to mesh: `h` for the cube from −h to h, six numbers (the lowest x, y and z, then the highest), or
   * `{ min, max }`. A Bernstein or B-spline patch needs none.
   */
  box?: number | ArrayLike<number> | Bounds;
  /** How far a triangle may be from the surface. The default is a thousandth of the box's longest side. */
  tolerance?: number;
  /** The most triangles to hold at any stage, 1,000,000 by default. A surface that needs more is refused. */
  maxTriangles?: number;
  /** Values for the names in the text, such as `{ R: 2, φ: '(1 + √5)/2' }`. */
  constants?: Readonly<Record<string, number | string>>;
}

export const OPTION_NAMES = ['box', 'tolerance', 'maxTriangles', 'constants'];

/** The box's longest side over the least tolerance, and over its own least side. */
const MAX_RATIO = 1e7;
/** Beyond this many box sizes from the origin, floats cannot hold a vertex to 1e-9 of the box. */
const FARTHEST = 1e6;
/** Sizes between these leave floats room for their powers. */
const [LEAST_SIZE, MOST_SIZE] = [1e-30, 1e30];
/** The default tolerance is the box's longest side over this. */
const DEFAULT_RATIO = 1000;
/** The highest `maxTriangles` that a caller may give. */
const MAX_TRIANGLES = 20_000_000;

function readBox(box: EquationOptions['box']): Bounds {
  const expected = 'a number above 0, six numbers, or { min, max }';
  const isList = (value: unknown): value is ArrayLike<number> => Array.isArray(value) || ArrayBuffer.isView(value);
  let values: number[] = [];
  if (typeof box === 'number' && box > 0) values = [-box, -box, -box, box, box, box];
  else if (isList(box)) values = Array.from(box);
  else if (typeof box === 'object' && isList(box?.min) && isList(box.max) && box.min.length === 3) {
    values = [...box.min, ...box.max];
  }
  if (values.length !== 6 || !values.every(Number.isFinite)) throw badOption('box', expected, box);
  const [min, max] = [values.slice(0, 3), values.slice(3)] as Bounds['min'][];
  const size = Math.max(...max.map((high, k) => high - min[k]));
  const refuse = (problem: string): ApatchError => new ApatchError('invalid-option', `box ${problem}`);
  max.forEach((high, k) => {
    const range = `runs from ${min[k]} to ${high} in ${'xyz'[k]}`;
    if (high <= min[k]) throw refuse(`${range}; give the lowest x, y and z, then the highest`);
    if (high - min[k] < size / MAX_RATIO) throw refuse(`${range}, which is too thin beside its other sides`);
  });
  if (!(size > LEAST_SIZE && size < MOST_SIZE)) throw refuse(`must be from 1e-30 to 1e30 wide, not ${size}`);
  if (values.some((x) => Math.abs(x) > FARTHEST * size)) throw refuse('is over a million widths from the origin');
  return { min, max };
}

export class Space {
  /** The box as given. */
  readonly world: Bounds;
  readonly origin: Vec3;
  /** A unit here is 2 to this power in the world. */
  readonly exponent: number;
  readonly scale: number;
  readonly box: Bounds;
  readonly goal: Goal;

  /** `walls` are further planes, in the world, that bound the region. */
  constructor({ box, tolerance, maxTriangles = 1_000_000 }: EquationOptions, walls: readonly Plane[] = []) {
    const { min, max } = (this.world = readBox(box));
    const size = Math.max(...max.map((high, k) => high - min[k]));
    // Equations are mostly written about the origin, and evaluate best there.
    const origin = min.map((low, k) => (low <= 0 && max[k] >= 0 ? 0 : (low + max[k]) / 2));
    this.origin = vector(origin[0], origin[1], origin[2]);
    this.exponent = Math.floor(Math.log2(size));
    this.scale = 2 ** this.exponent;
    const local = (p: number[]): Bounds['min'] => p.map((x, k) => (x - origin[k]) / this.scale) as Bounds['min'];
    this.box = { min: local(min), max: local(max) };
    if (tolerance === undefined) tolerance = size / DEFAULT_RATIO;
    if (!Number.isFinite(tolerance) || tolerance <= 0) throw badOption('tolerance', 'a number above 0', tolerance);
    if (tolerance < size / MAX_RATIO) {
      const problem = `tolerance ${show(tolerance)} is below the limit of ${size / MAX_RATIO} for this box`;
      throw new ApatchError('limit-exceeded', problem);
    }
    const planes = axes().flatMap((axis, k) => [
      { normal: axis, offset: this.box.max[k] },
      { normal: scale(vec3(), axis, -1), offset: -this.box.min[k] },
    ]);
    for (const { normal, offset } of walls) {
      planes.push({ normal, offset: (offset - dot(normal, this.origin)) / this.scale });
    }
    this.goal = {
      planes,
      size: size / this.scale,
      tolerance: Math.min(tolerance, size) / this.scale,
      maxTriangles: checkInteger('maxTriangles', maxTriangles, 1, MAX_TRIANGLES),
    };
  }

  /** The point in the world, moved into the box if rounding left it outside. */
  toWorld(p: Vec3): [number, number, number] {
    const { min, max } = this.world;
    const along = (k: number): number => Math.min(max[k], Math.max(min[k], this.origin[k] + this.scale * p[k])) + 0;
    return [along(0), along(1), along(2)];
  }

  toLocal(p: ArrayLike<number>): Vec3 {
    const local = vector(p[0], p[1], p[2]);
    return scale(local, sub(local, local, this.origin), 1 / this.scale);
  }
}

/** Where to mesh, and how finely. */
export type Region = Pick<Space, 'box' | 'goal'>;

export function distanceOutside({ box: { min, max } }: Region, p: Vec3): number {
  let gap = 0;
  for (let k = 0; k < 3; k++) gap = Math.max(gap, min[k] - p[k], p[k] - max[k]);
  return gap;
}
