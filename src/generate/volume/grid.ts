// A volume as a spline with one piece for each voxel.
import type { Vec3 } from '../../math/vec3.js';
import { Verdict, type ScalarField } from '../contour/field.js';
import { clearSlopes, MAX_PIECES, mayVanish } from './hull.js';
import { evaluate, type Lattice } from './spline.js';

/** Voxels added on every side, so that those at the border have neighbours. */
export const PAD = 3;

export class Grid implements Lattice {
  /** The voxels along each axis, with the padding. */
  readonly size: readonly number[];
  readonly row: number;
  readonly layer: number;
  /** From a voxel to the next along each axis. */
  readonly steps: readonly number[];
  readonly coefficients: Float32Array;

  constructor(size: readonly number[]) {
    this.size = size.map((count) => count + 2 * PAD);
    this.row = this.size[0];
    this.layer = this.row * this.size[1];
    this.steps = [1, this.row, this.layer];
    this.coefficients = new Float32Array(this.layer * this.size[2]);
  }

  /** Calls `visit` with the first voxel of each line along an axis, neighbours in memory one after another. */
  forEachLine(axis: number, visit: (start: number) => void): void {
    const [a, b] = [0, 1, 2].filter((other) => other !== axis);
    for (let j = 0; j < this.size[b]; j++) {
      for (let i = 0; i < this.size[a]; i++) visit(i * this.steps[a] + j * this.steps[b]);
    }
  }

  /** Fills the grid from a volume's samples, and the padding from the nearest of them. */
  load(values: ArrayLike<number>, convert: (value: number) => number): void {
    const { coefficients, row, layer } = this;
    const [nx, ny, nz] = this.size.map((count) => count - 2 * PAD);
    const nearest = (i: number, count: number): number => Math.min(count - 1, Math.max(0, i - PAD));
    this.forEachLine(0, (start) => {
      const from = nx * (nearest((start % layer) / row, ny) + ny * nearest(Math.floor(start / layer), nz));
      for (let i = 0; i < row; i++) coefficients[start + i] = convert(values[from + nearest(i, nx)]);
    });
  }

  /** Calls `visit` with each voxel that differs in sign from the next along an axis, in the order of memory. */
  forEachCrossing(visit: (at: number, axis: number) => void): void {
    const { coefficients: c, row, layer, size } = this;
    this.forEachLine(0, (start) => {
      const up = (start % layer) + row < layer ? row : 0;
      const back = start + layer < layer * size[2] ? layer : 0;
      for (let at = start, last = start + row - 1; at <= last; at++) {
        const isInside = c[at] < 0;
        if (at < last && c[at + 1] < 0 !== isInside) visit(at, 0);
        if (c[at + up] < 0 !== isInside) visit(at, 1);
        if (c[at + back] < 0 !== isInside) visit(at, 2);
      }
    });
  }
}

/** Where sheets nearly touch, the mesher's cells may get this small a share of a piece. Larger ones leave folds. */
export const FINEST_CELL = 1 / 32;

export class GridField implements ScalarField {
  readonly spacing: number;
  private readonly grid: Grid;
  private readonly origin: readonly number[];
  /** Voxels to a unit of length, along each axis. */
  private readonly scales: Float64Array;
  private readonly box = new Float64Array(6);
  private readonly jet = new Float64Array(4);

  constructor(grid: Grid, origin: readonly number[], spacing: readonly number[]) {
    this.grid = grid;
    this.origin = origin;
    this.scales = Float64Array.from(spacing, (step) => 1 / step);
    this.spacing = FINEST_CELL * Math.min(...spacing);
  }

  valueAt(p: Vec3): number {
    this.gradientAt(p, this.jet);
    return this.jet[0];
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const { grid, scales } = this;
    // prettier-ignore
    const x = this.along(p, 0), y = this.along(p, 1), z = this.along(p, 2);
    // prettier-ignore
    const i = Math.round(x), j = Math.round(y), k = Math.round(z);
    evaluate(grid, i + j * grid.row + k * grid.layer, x - i, y - j, z - k, out);
    for (let axis = 0; axis < 3; axis++) out[1 + axis] *= scales[axis];
  }

  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const { box } = this;
    let width = 0;
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = this.along(min, axis);
      box[3 + axis] = this.along(max, axis);
      width = Math.max(width, box[3 + axis] - box[axis]);
    }
    // A wide box gets no slopes, so that the first triangles lie near enough for Newton's method.
    if (width > MAX_PIECES - 1.5) return this.hasOneSign() ? Verdict.empty : Verdict.smooth;
    clearSlopes(slopes);
    return mayVanish(this.grid, 0, box, this.scales, slopes) ? Verdict.smooth : Verdict.empty;
  }

  /** A coordinate in voxels. Beyond the padding the field stays as it is. */
  private along(p: Vec3, axis: number): number {
    return Math.min(this.grid.size[axis] - 2, Math.max(1, (p[axis] - this.origin[axis]) * this.scales[axis] + PAD));
  }

  private hasOneSign(): boolean {
    const { coefficients, row, layer } = this.grid;
    const [i0, j0, k0, i1, j1, k1] = Array.from(this.box, (x, i) => Math.round(x) + (i < 3 ? -1 : 1));
    const isInside = coefficients[i0 + j0 * row + k0 * layer] < 0;
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        const start = j * row + k * layer;
        for (let at = start + i0; at <= start + i1; at++) if (coefficients[at] < 0 !== isInside) return false;
      }
    }
    return true;
  }
}
