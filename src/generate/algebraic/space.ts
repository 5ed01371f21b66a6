// The meshers work in a space where the box is about one unit wide, so that their thresholds suit every scale.
import { ApatchError } from '../../errors.js';
import type { Bounds } from '../../math/bounds.js';
import { badOption, checkInteger, show } from '../../options.js';
import { along, coordinatesOf, minus, point, times, type Goal, type Plane, type Point } from './mesh/vertex.js';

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
}

export const OPTION_NAMES = ['box', 'tolerance', 'maxTriangles'];

/** The box's longest side over the least tolerance, and over its own least side. */
const FINEST = 1e7;
/** Beyond this many box sizes from the origin, floats cannot hold a vertex to 1e-9 of the box. */
const FARTHEST = 1e6;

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
    if (high - min[k] < size / FINEST) throw refuse(`${range}, which is too thin beside its other sides`);
  });
  if (!(size > 1e-30 && size < 1e30)) throw refuse(`must be from 1e-30 to 1e30 wide, not ${size}`);
  if (values.some((x) => Math.abs(x) > FARTHEST * size)) throw refuse('is over a million widths from the origin');
  return { min, max };
}

export class Space {
  /** The box as given. */
  readonly world: Bounds;
  readonly origin: Point;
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
    this.origin = point(origin[0], origin[1], origin[2]);
    this.exponent = Math.floor(Math.log2(size));
    this.scale = 2 ** this.exponent;
    const local = (p: number[]): Bounds['min'] => p.map((x, k) => (x - origin[k]) / this.scale) as Bounds['min'];
    this.box = { min: local(min), max: local(max) };
    if (tolerance === undefined) tolerance = size / 1000;
    if (!Number.isFinite(tolerance) || tolerance <= 0) throw badOption('tolerance', 'a number above 0', tolerance);
    if (tolerance < size / FINEST) {
      const problem = `tolerance ${show(tolerance)} is below the limit of ${size / FINEST} for this box`;
      throw new ApatchError('limit-exceeded', problem);
    }
    const axes = [point(1, 0, 0), point(0, 1, 0), point(0, 0, 1)];
    const planes = axes.flatMap((axis, k) => [
      { normal: axis, offset: this.box.max[k] },
      { normal: times(axis, -1), offset: -this.box.min[k] },
    ]);
    for (const { normal, offset } of walls) {
      const shift = normal.x * origin[0] + normal.y * origin[1] + normal.z * origin[2];
      planes.push({ normal, offset: (offset - shift) / this.scale });
    }
    this.goal = {
      planes,
      size: size / this.scale,
      tolerance: Math.min(tolerance, size) / this.scale,
      maxTriangles: checkInteger('maxTriangles', maxTriangles, 1, 20_000_000),
    };
  }

  /** The point in the world, moved into the box if rounding left it outside. */
  toWorld(p: Point): [number, number, number] {
    const { min, max } = this.world;
    const coordinates = coordinatesOf(along(this.origin, p, this.scale));
    for (let k = 0; k < 3; k++) coordinates[k] = Math.min(max[k], Math.max(min[k], coordinates[k])) + 0;
    return coordinates;
  }

  toLocal(p: ArrayLike<number>): Point {
    return times(minus(point(p[0], p[1], p[2]), this.origin), 1 / this.scale);
  }

  /** How far a point is outside the box. */
  distanceTo({ x, y, z }: Point): number {
    const { min, max } = this.box;
    return Math.max(0, min[0] - x, x - max[0], min[1] - y, y - max[1], min[2] - z, z - max[2]);
  }
}
