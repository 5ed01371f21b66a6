// An octree in which cells that share a face or an edge differ by at most one level, unless one is empty.
import { ApatchError } from '../../errors.js';
import { withRoom } from '../../math/lists.js';
import { ROOT_WIDTH, type Domain } from './domain.js';

/** What a leaf holds. The last three are undecided. */
export const EMPTY = 0;
/** No surface, but it lies on a wall, where it may carry a cap. */
export const CAPPED = 1;
/** At most one sheet, which the signs at its corners describe. */
export const PLAIN = 2;
/** A smooth field whose gradient turns too far. */
export const KNOTTED = 3;
/** A crease, or a wall that the surface may touch. */
export const CREASED = 4;
export const BROKEN = 5;

/** A cell's numbers. The first three are its lowest grid point. */
export const LEVEL = 3;
export const STATE = 4;
/** The first of eight, or 0 in a leaf. */
export const CHILDREN = 5;
/** A bit for each of its 27 points that is the middle of an edge that a neighbour has halved. */
export const HALVED = 6;
export const CELL = 7;

/** The points of a cell are numbered x + 3y + 9z, with each from 0 to 2. */
export const POINTS = /* @__PURE__ */ Array.from({ length: 27 }, (_, n) => [n % 3, ((n / 3) | 0) % 3, (n / 9) | 0]);

/** For the neighbour beyond each point, the middles of the edges that it shares with the cell, as its own points. */
const SHARED = /* @__PURE__ */ POINTS.map((beyond) =>
  POINTS.reduce((bits, point, n) => {
    const isShared = beyond.every((x, k) => x === 1 || point[k] === 2 - x);
    const isMiddle = point.filter((x) => x === 1).length === 1;
    return isShared && isMiddle && beyond.some((x) => x !== 1) ? bits | (1 << n) : bits;
  }, 0),
);

export class Octree {
  /** Cells are named by their offsets here. */
  cells = new Int32Array(CELL << 12);
  end = 0;
  readonly domain: Domain;
  private readonly maxCells: number;

  constructor(domain: Domain, maxCells: number) {
    this.domain = domain;
    this.maxCells = maxCells;
    const [nx, ny, nz] = domain.roots;
    for (let n = 0; n < nx * ny * nz; n++) {
      this.add((n % nx) * ROOT_WIDTH, (((n / nx) | 0) % ny) * ROOT_WIDTH, ((n / nx / ny) | 0) * ROOT_WIDTH, 0, PLAIN);
    }
  }

  private add(i: number, j: number, k: number, level: number, state: number): void {
    const at = this.end;
    if (at >= CELL * this.maxCells) {
      const cause = 'fine detail and sheets that lie very close do this; shrink the box or raise maxCells';
      throw new ApatchError('limit-exceeded', `the search for parts needs more than ${this.maxCells} cells: ${cause}`);
    }
    const cells = (this.cells = withRoom(this.cells, (this.end += CELL)));
    cells[at] = i;
    cells[at + 1] = j;
    cells[at + 2] = k;
    cells[at + LEVEL] = level;
    cells[at + STATE] = state === CAPPED && !this.domain.wallsAt(i, j, k, ROOT_WIDTH >> level) ? EMPTY : state;
  }

  /** Gives a leaf children in its own state, and returns the first. */
  divide(cell: number): number {
    const { cells, end } = this;
    const level = cells[cell + LEVEL] + 1;
    const half = ROOT_WIDTH >> level;
    cells[cell + CHILDREN] = end;
    for (let n = 0; n < 8; n++) {
      const i = cells[cell] + (n & 1) * half;
      const j = cells[cell + 1] + ((n >> 1) & 1) * half;
      this.add(i, j, cells[cell + 2] + (n >> 2) * half, level, cells[cell + STATE]);
    }
    return end;
  }

  /** Tells the neighbours of a cell that is divided, and divides those that are too large to be told. */
  balance(cell: number): void {
    const { cells } = this;
    const level = cells[cell + LEVEL];
    const width = ROOT_WIDTH >> level;
    for (let n = 0; n < 27; n++) {
      if (SHARED[n] === 0) continue;
      const other = this.beyond(cell, n, width, level, true);
      if (other >= 0) this.cells[other + HALVED] |= SHARED[n];
    }
  }

  /** The cell of the same level beyond one of a cell's points, or −1. */
  neighbour(cell: number, point: number): number {
    const level = this.cells[cell + LEVEL];
    return this.beyond(cell, point, ROOT_WIDTH >> level, level, false);
  }

  private beyond(from: number, point: number, width: number, level: number, mayDivide: boolean): number {
    const { roots } = this.domain;
    const step = POINTS[point];
    const i = this.cells[from] + (step[0] - 1) * width;
    const j = this.cells[from + 1] + (step[1] - 1) * width;
    const k = this.cells[from + 2] + (step[2] - 1) * width;
    const x = (i / ROOT_WIDTH) | 0;
    const y = (j / ROOT_WIDTH) | 0;
    const z = (k / ROOT_WIDTH) | 0;
    if ((i | j | k) < 0 || x >= roots[0] || y >= roots[1] || z >= roots[2]) return -1;
    let cell = CELL * (x + roots[0] * (y + roots[1] * z));
    for (let depth = 0, bit = ROOT_WIDTH >> 1; depth < level; depth++, bit >>= 1) {
      if (this.cells[cell + CHILDREN] === 0) {
        if (!mayDivide || this.cells[cell + STATE] === EMPTY) return -1;
        this.divide(cell);
        this.balance(cell);
      }
      cell = this.cells[cell + CHILDREN] + CELL * ((i & bit ? 1 : 0) + (j & bit ? 2 : 0) + (k & bit ? 4 : 0));
    }
    return cell;
  }
}
