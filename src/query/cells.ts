// Encloses a patch of any scheme in ever smaller cells, knowing only its kernel.
//
// A cell is a triangle of the patch's domain, sampled at its corners and the middles of its sides. The quadratic through
// those six points lies in the hull of its Bézier points. How far the patch strays from that quadratic is taken from
// the cell's parent, where it was measured at nine more points and is about eight times larger.
import { ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';

/** Kernels blend their three sides, and so are undefined at a corner itself. */
const NUDGE = 1e-13;
/** A quadratic can pass through the nine points by luck, so a cell inherits this share of its parent's slack. */
const INHERITED = 1 / 16;
/** No continuous patch has this much slack for a cell's width in the domain. */
const TORN = 8;

// A split works on fifteen nodes: the parent's corners (0 to 2), its middles (3 to 5), and the middles of these pairs.
const PAIRS = [0, 1, 1, 2, 2, 0, 0, 3, 3, 1, 1, 4, 4, 2, 2, 5, 5, 0, 3, 4, 4, 5, 5, 3];
/** The corners and the middles of each quarter. */
const QUARTERS = [0, 3, 5, 6, 14, 11, 3, 1, 4, 7, 8, 12, 5, 4, 2, 13, 9, 10, 4, 5, 3, 13, 14, 12];
/** The parent's quadratic at the nine new nodes, as eighths of its six points. */
// prettier-ignore
const PREDICTIONS = [
  3, -1, 0, 6, 0, 0,   -1, 3, 0, 6, 0, 0,   0, 3, -1, 0, 6, 0,
  0, -1, 3, 0, 6, 0,   -1, 0, 3, 0, 0, 6,   3, 0, -1, 0, 0, 6,
  -1, 0, -1, 4, 4, 2,  -1, -1, 0, 2, 4, 4,  0, -1, -1, 4, 2, 4,
];

export class Cell {
  /** u and v of the corners. */
  readonly domain = new Float64Array(6);
  /** The corners, then the middles of the sides that start at them. */
  readonly points = new Float64Array(18);
  /** How far the patch may be from the quadratic through `points`. */
  slack = 0;
  /** The same by direction, as the xx, yy, zz, xy, yz and zx of its square. A long thin patch strays mostly along itself. */
  readonly strays = new Float64Array(6);
  /** For the search that holds the cell: the best value that it may have, and the best that it probably has. */
  bound = 0;
  estimate = 0;

  /** No point of the cell has a lower dot product with this unit vector. */
  least(x: number, y: number, z: number, slack = this.slack): number {
    const p = this.points;
    const a = x * p[0] + y * p[1] + z * p[2];
    const b = x * p[3] + y * p[4] + z * p[5];
    const c = x * p[6] + y * p[7] + z * p[8];
    const ab = 2 * (x * p[9] + y * p[10] + z * p[11]) - (a + b) / 2;
    const bc = 2 * (x * p[12] + y * p[13] + z * p[14]) - (b + c) / 2;
    const ca = 2 * (x * p[15] + y * p[16] + z * p[17]) - (c + a) / 2;
    return Math.min(a, b, c, ab, bc, ca) - slack;
  }

  /** The part of `slack` that lies along a unit vector. */
  slackAlong(x: number, y: number, z: number): number {
    const s = this.strays;
    const square = x * (s[0] * x + 2 * s[3] * y) + y * (s[1] * y + 2 * s[4] * z) + z * (s[2] * z + 2 * s[5] * x);
    return Math.min(this.slack, Math.sqrt(Math.abs(square)));
  }

  /** How far the cell may be from the flat triangle of its corners. */
  sag(): number {
    const p = this.points;
    let square = 0;
    for (let i = 0; i < 9; i += 3) {
      const j = (i + 3) % 9;
      const x = 2 * p[9 + i] - p[i] - p[j];
      const y = 2 * p[10 + i] - p[i + 1] - p[j + 1];
      const z = 2 * p[11 + i] - p[i + 2] - p[j + 2];
      square = Math.max(square, x * x + y * y + z * z);
    }
    return Math.sqrt(square) + this.slack;
  }

  /** Whether splitting has stopped helping, as it does across a jump in the patch's parameters. */
  isTorn(): boolean {
    const { domain } = this;
    return this.slack > TORN * Math.abs(domain[2] - domain[0]);
  }

  /** Coordinate k of the quadratic at barycentric weights of the cell. */
  coordinate(k: number, weights: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < 3; i++) {
      const w = weights[i];
      sum += w * ((2 * w - 1) * this.points[3 * i + k] + 4 * weights[(i + 1) % 3] * this.points[9 + 3 * i + k]);
    }
    return sum;
  }

  /** u (0) or v (1) at barycentric weights of the cell. */
  parameter(k: number, weights: Float64Array): number {
    return weights[0] * this.domain[k] + weights[1] * this.domain[2 + k] + weights[2] * this.domain[4 + k];
  }
}

const nodeDomain = new Float64Array(30);
const nodePoints = new Float64Array(45);
const strays = new Float64Array(6);
const weights = new Float64Array(27);
const samples = new Float64Array(54);

/** One patch at a time, seen from a query: points are measured from its centre, along its axes, in the face's size. */
export class PatchCells {
  /** Three orthonormal rows. */
  readonly axes = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  /** The face's longest edge. */
  size = 1;
  /** How far rounding may move a point: here, or where it or the query was put in the model's coordinates. */
  noise = 0;
  private readonly offset = new Float64Array(3);
  private readonly surface: Surface;
  private readonly record: Float64Array;
  private readonly whole = new Cell();
  private kernel!: Kernel;

  constructor(surface: Surface) {
    this.surface = surface;
    this.record = new Float64Array(surface.stride);
  }

  /** Turns to a face, and writes the four quarters of its patch to `out`, from `at` on. */
  load(face: number, centre: Float64Array, out: Cell[], at: number): void {
    const { record, offset, whole } = this;
    this.kernel = this.surface.expand(face, record);
    this.size = record[SIZE];
    this.noise = 0;
    for (let k = 0; k < 3; k++) {
      offset[k] = (record[ORIGIN + k] - centre[k] + record[ORIGIN_REST + k]) / this.size;
      this.noise += Number.EPSILON * (32 * Math.abs(offset[k]) + (4 * Math.abs(record[ORIGIN + k])) / this.size);
    }
    nodeDomain.fill(0, 0, 6);
    nodeDomain[2] = nodeDomain[5] = 1;
    for (let i = 0; i < 6; i++) whole.domain[i] = nodeDomain[i];
    placeMiddles(nodeDomain, 6);
    this.sample(nodeDomain, 0, 6, whole.points, 0);
    this.split(whole, out, at);
  }

  /** Writes a cell's four quarters to `out`, from `at` on. The cell may be among those overwritten. */
  split(cell: Cell, out: Cell[], at: number): void {
    for (let i = 0; i < 6; i++) nodeDomain[i] = cell.domain[i];
    for (let i = 0; i < 18; i++) nodePoints[i] = cell.points[i];
    placeMiddles(nodeDomain, 15);
    this.sample(nodeDomain, 6, 9, nodePoints, 18);
    for (let i = 0; i < 6; i++) strays[i] = INHERITED ** 2 * cell.strays[i];
    const slack = Math.max(INHERITED * cell.slack, strayFromQuadratic(nodePoints, strays));
    for (let quarter = 0; quarter < 4; quarter++) {
      const child = (out[at + quarter] ??= new Cell());
      child.slack = slack;
      for (let i = 0; i < 6; i++) {
        child.strays[i] = strays[i];
        const node = QUARTERS[6 * quarter + i];
        for (let k = 0; k < 3; k++) child.points[3 * i + k] = nodePoints[3 * node + k];
        for (let k = 0; k < 2 && i < 3; k++) child.domain[2 * i + k] = nodeDomain[2 * node + k];
      }
    }
  }

  pointAt(out: Float64Array, u: number, v: number): Float64Array {
    nodeDomain[0] = u;
    nodeDomain[1] = v;
    this.sample(nodeDomain, 0, 1, out, 0);
    return out;
  }

  private sample(domain: Float64Array, firstNode: number, count: number, out: Float64Array, at: number): void {
    const { axes, offset } = this;
    for (let i = 0; i < count; i++) {
      const u = domain[2 * (firstNode + i)];
      const v = domain[2 * (firstNode + i) + 1];
      const w = Math.max(0, 1 - u - v);
      const nudge = Math.max(w, u, v) > 1 - NUDGE ? NUDGE : 0;
      weights[3 * i] = w + nudge * (1 - 3 * w);
      weights[3 * i + 1] = u + nudge * (1 - 3 * u);
      weights[3 * i + 2] = v + nudge * (1 - 3 * v);
    }
    this.kernel.evaluate(this.record, weights, count, samples);
    for (let i = 0; i < count; i++) {
      const x = samples[6 * i] + offset[0];
      const y = samples[6 * i + 1] + offset[1];
      const z = samples[6 * i + 2] + offset[2];
      for (let k = 0; k < 3; k++) out[at + 3 * i + k] = axes[3 * k] * x + axes[3 * k + 1] * y + axes[3 * k + 2] * z;
    }
  }
}

function placeMiddles(domain: Float64Array, nodeCount: number): void {
  for (let node = 3; node < nodeCount; node++) {
    const a = PAIRS[2 * node - 6];
    const b = PAIRS[2 * node - 5];
    for (let k = 0; k < 2; k++) domain[2 * node + k] = (domain[2 * a + k] + domain[2 * b + k]) / 2;
  }
}

/** Also adds each stray's square, by direction, to `squares`. */
function strayFromQuadratic(points: Float64Array, squares: Float64Array): number {
  let square = 0;
  for (let node = 0; node < 9; node++) {
    let x = 8 * points[18 + 3 * node];
    let y = 8 * points[19 + 3 * node];
    let z = 8 * points[20 + 3 * node];
    for (let i = 0; i < 6; i++) {
      const share = PREDICTIONS[6 * node + i];
      x -= share * points[3 * i];
      y -= share * points[3 * i + 1];
      z -= share * points[3 * i + 2];
    }
    square = Math.max(square, x * x + y * y + z * z);
    squares[0] += (x * x) / 64;
    squares[1] += (y * y) / 64;
    squares[2] += (z * z) / 64;
    squares[3] += (x * y) / 64;
    squares[4] += (y * z) / 64;
    squares[5] += (z * x) / 64;
  }
  return Math.sqrt(square) / 8;
}
