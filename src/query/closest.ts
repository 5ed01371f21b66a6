// Branch and bound, a level of cells at a time. A cell stays while it may hold a point nearer than the best one seen.
import { length, normalize, vec3, type Vec3 } from '../math/vec3.js';
import { checkKeys, checkNumber } from '../options.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { distanceToBox, type TreeSearch } from '../math/box-tree.js';
import { PatchCells, type Cell } from './cells.js';
import { hierarchyOf } from './hierarchy.js';
import { checkVector, describePoint, type SurfacePoint, type VectorLike } from './point.js';
import { nearestToOrigin } from './triangle.js';

/** Of the face's size: a cell must promise to be this much nearer. */
const TOLERANCE = 1e-11;
/** From the centre of a sphere every cell is as near as any. After so many splits a coarse tolerance ends the search. */
const PATIENCE = 20_000;
const COARSE_TOLERANCE = 1e-4;
/** The most cells kept on a level. */
const BEAM = 64;
/** Where some must be left out, their likeliest points are corrected so many times. */
const CORRECTIONS = 2;
/** Past this, u and v have no digits left. */
const MAX_DEPTH = 44;

export interface ClosestPointOptions {
  /** Look no farther than this. Default `Infinity`. */
  maxDistance?: number;
}

const levels: [Cell[], Cell[]] = [[], []];
const shifted = new Float64Array(9);
const [nearest, weights] = [vec3(), vec3()];

/**
 * A cell's point at `weights` is not where its flat triangle has it. In a long thin cell it is off by more than the width,
 * which would hide which of the cells side by side is nearest. So the triangle is moved there, and searched again.
 */
function correctWeights(cell: Cell): void {
  const { points } = cell;
  for (let k = 0; k < 3; k++) {
    const flat = weights[0] * points[k] + weights[1] * points[3 + k] + weights[2] * points[6 + k];
    const shift = cell.coordinate(k, weights) - flat;
    for (let i = k; i < 9; i += 3) shifted[i] = points[i] + shift;
  }
  nearestToOrigin(nearest, weights, shifted);
}

class ClosestSearch implements TreeSearch {
  limit: number;
  face = -1;
  u = 0;
  v = 0;
  private splits = 0;
  private readonly target: Vec3;
  private readonly patch: PatchCells;

  constructor(surface: Surface, target: Vec3, limit: number) {
    this.target = target;
    this.limit = limit;
    this.patch = new PatchCells(surface);
  }

  bound(boxes: Float64Array, at: number): number {
    return distanceToBox(this.target, boxes, at);
  }

  visit(face: number): void {
    const { patch } = this;
    patch.load(face, this.target, levels[0], 0);
    for (let depth = 0, count = 4; count > 0 && depth < MAX_DEPTH; depth++) {
      const cells = levels[depth % 2];
      this.rank(face, cells, count);
      const tolerance = (this.splits < PATIENCE ? TOLERANCE : COARSE_TOLERANCE) + patch.noise;
      // Until there is a point, a cell at the limit itself is worth a look.
      const kept = keepLowest(cells, count, this.limit / patch.size + (this.face < 0 ? 0 : -tolerance));
      for (let i = 0; i < kept; i++) patch.split(cells[i], levels[1 - (depth % 2)], 4 * i);
      this.splits += kept;
      count = 4 * kept;
    }
  }

  /** Bounds and estimates the distance of each cell, and tries the most likely point among them. */
  private rank(face: number, cells: Cell[], count: number): void {
    let least = Infinity;
    let u = 0;
    let v = 0;
    for (let i = 0; i < count; i++) {
      const cell = cells[i];
      normalize(nearestToOrigin(nearest, weights, cell.points));
      // prettier-ignore
      const x = nearest[0], y = nearest[1], z = nearest[2];
      cell.bound = Math.max(0, cell.least(x, y, z, cell.slackAlong(x, y, z)));
      for (let round = 0; round < CORRECTIONS && count > BEAM; round++) correctWeights(cell);
      for (let k = 0; k < 3; k++) nearest[k] = cell.coordinate(k, weights);
      cell.estimate = length(nearest);
      if (!(cell.estimate < least)) continue;
      least = cell.estimate;
      u = cell.parameter(0, weights);
      v = cell.parameter(1, weights);
    }
    const distance = this.patch.size * length(this.patch.pointAt(nearest, u, v));
    if (!(distance <= this.limit)) return;
    this.limit = distance;
    this.face = face;
    this.u = u;
    this.v = v;
  }
}

/** Moves the cells with a bound below `limit` to the front, the likeliest first, and returns how many of them to keep. */
function keepLowest(cells: Cell[], count: number, limit: number): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const cell = cells[i];
    if (!(cell.bound < limit)) continue;
    cells[i] = cells[kept];
    let place = kept++;
    for (; place > 0 && cells[place - 1].estimate > cell.estimate; place--) cells[place] = cells[place - 1];
    cells[place] = cell;
  }
  return Math.min(kept, BEAM);
}

/** A point of a patch, and how far it is from the point asked about. */
export interface Foot {
  face: number;
  u: number;
  v: number;
  distance: number;
}

export function searchClosest(surface: Surface, point: Vec3, limit: number): Foot | undefined {
  const search = new ClosestSearch(surface, point, limit);
  hierarchyOf(surface).search(search);
  return search.face < 0 ? undefined : { face: search.face, u: search.u, v: search.v, distance: search.limit };
}

/**
 * The point of the smooth surface nearest to `point`. It is null only if none lies within `maxDistance`. The distance
 * is right to about 10⁻⁹ of the face's longest edge, and the point to 10⁻⁴. Where very many points are equally near, as
 * from a sphere's centre, the distance too is right only to 10⁻⁴. Far from (0, 0, 0) the errors of all queries grow by
 * 10⁻¹⁵ of the coordinates.
 */
export function closestPoint(surface: Surface, point: VectorLike): SurfacePoint;
export function closestPoint(surface: Surface, point: VectorLike, options: ClosestPointOptions): SurfacePoint | null;
export function closestPoint(
  surface: Surface,
  point: VectorLike,
  options: ClosestPointOptions = {},
): SurfacePoint | null {
  checkSurface(surface);
  checkKeys(options, ['maxDistance']);
  const limit = checkNumber('maxDistance', options.maxDistance ?? Infinity, 0, Infinity);
  const foot = searchClosest(surface, checkVector('point', point), limit);
  return foot ? describePoint(surface, foot.face, foot.u, foot.v, foot.distance) : null;
}
