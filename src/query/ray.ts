// Finds where a ray crosses a surface. Cells are seen along the ray, which is then the point x = y = 0, and those that
// may cover it are split until they are flat. No step can diverge or slip between two patches.
import { between, cross, length, perpendicular, store, vec3, type Vec3 } from '../math/vec3.js';
import type { Surface } from '../surface/surface.js';
import type { TreeSearch } from '../math/box-tree.js';
import { PatchCells, type Cell } from './cells.js';
import { hierarchyOf } from './hierarchy.js';
import { nearestToOrigin } from './triangle.js';

/** Of the face's size: cells this near their triangles are flat. */
const TOLERANCE = 1e-9;
/** A ray that skims a patch for a long way meets very many cells, so the tolerance doubles after each so many splits. */
const PATIENCE = 512;
/** A ray at a smaller sine to a flat cell runs in its plane, and does not cross it. */
const PARALLEL = 1e-10;
/** A torn cell is hit within its slack over this, and yields to a true crossing within this many times its sag. */
const TORN_REACH = 8;

export interface Crossing {
  face: number;
  u: number;
  v: number;
  distance: number;
  /** How far outside its cell the ray passes, in the face's size. */
  miss: number;
  /** How far rounding may have moved it, in the model's units. */
  noise: number;
  /** Whether the ray arrives on the side that the normal points to. */
  isFront: boolean;
  /** Whether the ray is well inside its cell. If not, a neighbouring cell may report the same crossing. */
  isClear: boolean;
  /** Whether the ray starts on the surface here. */
  isAtOrigin: boolean;
}

const stack: Cell[] = [];
const shadow = new Float64Array(9);
const [d, e, n, weights] = [vec3(), vec3(), vec3(), vec3()];

function mayCover(cell: Cell, margin: number): boolean {
  if (!(cell.least(1, 0, 0) <= margin && cell.least(-1, 0, 0) <= margin)) return false;
  if (!(cell.least(0, 1, 0) <= margin && cell.least(0, -1, 0) <= margin)) return false;
  for (let k = 0; k < 3; k++) {
    between(d, cell.points, k, (k + 1) % 3);
    const size = Math.sqrt(d[0] * d[0] + d[1] * d[1]);
    const x = d[1] / size;
    const y = -d[0] / size;
    if (cell.least(x, y, 0) > margin || cell.least(-x, -y, 0) > margin) return false;
  }
  return true;
}

/** Whether the ray is more than `margin` inside each side of a flat cell, whose shadow has twice the area `area`. */
function isWellInside(area: number, margin: number): boolean {
  for (let k = 0; k < 3; k++) {
    if (weights[(k + 2) % 3] * area <= margin * length(between(d, shadow, k, (k + 1) % 3))) return false;
  }
  return true;
}

export class RaySearch implements TreeSearch {
  /** The far end of the ray. `found` may bring it nearer. */
  limit: number;
  private readonly near: number;
  private readonly surface: Surface;
  private readonly origin: Vec3;
  private readonly direction: Vec3;
  private readonly patch: PatchCells;
  private found!: (crossing: Crossing) => void;

  /** `direction` is a unit vector. */
  constructor(surface: Surface, origin: Vec3, direction: Vec3, near: number, far: number) {
    this.surface = surface;
    this.origin = origin;
    this.direction = direction;
    this.near = near;
    this.limit = far;
    this.patch = new PatchCells(surface);
    store(this.patch.axes, 0, perpendicular(d, direction));
    store(this.patch.axes, 3, cross(e, direction, d));
    store(this.patch.axes, 6, direction);
  }

  /** Reports the crossings, in no exact order. */
  run(found: (crossing: Crossing) => void): void {
    this.found = found;
    hierarchyOf(this.surface).search(this);
  }

  bound(boxes: Float64Array, at: number): number {
    let enter = this.near;
    let leave = Infinity;
    for (let k = 0; k < 3; k++) {
      const step = this.direction[k];
      const low = boxes[at + k] - this.origin[k];
      const high = boxes[at + 3 + k] - this.origin[k];
      if (step === 0) {
        if (low > 0 || high < 0) return Infinity;
        continue;
      }
      enter = Math.max(enter, (step > 0 ? low : high) / step);
      leave = Math.min(leave, (step > 0 ? high : low) / step);
    }
    return enter <= leave * (1 + 4 * Number.EPSILON) ? enter : Infinity;
  }

  visit(face: number): void {
    const { patch } = this;
    patch.load(face, this.origin, stack, 0);
    let tolerance = TOLERANCE + patch.noise;
    const distances: number[] = [];
    let tear: { crossing: Crossing; width: number } | undefined;
    for (let top = 4, splits = 0; top > 0;) {
      const cell = stack[--top];
      if (!mayCover(cell, tolerance)) continue;
      if ((cell.least(0, 0, 1) - tolerance) * patch.size > this.limit) continue;
      if ((tolerance - cell.least(0, 0, -1)) * patch.size < this.near) continue;
      if (cell.sag() <= tolerance) {
        const crossing = this.cross(face, cell, 2 * tolerance);
        if (!crossing) continue;
        distances.push(crossing.distance);
        this.found(crossing);
      } else if (cell.isTorn()) {
        const crossing = this.cross(face, cell, cell.slack / TORN_REACH);
        if (crossing && !(tear && tear.crossing.miss <= crossing.miss)) tear = { crossing, width: cell.sag() };
      } else {
        patch.split(cell, stack, top);
        top += 4;
        if (++splits % PATIENCE === 0) tolerance *= 2;
      }
    }
    // A ray through a tear meets the triangles that span it, as it would in a tessellation.
    if (!tear || tear.crossing.distance > this.limit) return;
    const { crossing, width } = tear;
    if (distances.some((distance) => Math.abs(distance - crossing.distance) < TORN_REACH * width * patch.size)) return;
    this.found({ ...crossing, isClear: false, isAtOrigin: false });
  }

  /** Where the ray passes within `margin` of the triangle of a cell's corners. */
  private cross(face: number, cell: Cell, margin: number): Crossing | undefined {
    const { points } = cell;
    const area = cross(n, between(d, points, 0, 1), between(e, points, 0, 2))[2];
    if (Math.abs(area) <= PARALLEL * length(n)) return;
    for (let i = 0; i < 9; i++) shadow[i] = i % 3 === 2 ? 0 : points[i];
    const isAtOrigin = this.near === 0 && length(nearestToOrigin(n, weights, points)) <= margin;
    const miss = isAtOrigin ? 0 : length(nearestToOrigin(n, weights, shadow));
    const depth = isAtOrigin ? 0 : weights[0] * points[2] + weights[1] * points[5] + weights[2] * points[8];
    const distance = depth * this.patch.size;
    if (miss > margin || distance < this.near || distance > this.limit) return;
    const [u, v] = [cell.parameter(0, weights), cell.parameter(1, weights)];
    const [noise, isClear] = [this.patch.noise * this.patch.size, isWellInside(Math.abs(area), margin)];
    return { face, u, v, distance, miss, noise, isFront: area < 0, isClear, isAtOrigin };
  }
}
