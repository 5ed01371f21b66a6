// The nearest points to a place, by a k-d tree whose nodes are halves of one array.
import { partition } from '../../math/box-tree.js';
import { range } from '../../math/lists.js';

const LEAF_SIZE = 12;
/** The widest axis of a node is judged from about this many of its points. */
const WIDTH_PROBES = 24;

export class PointTree {
  /** The last search's points, nearest first, and the squares of their distances. */
  found = new Int32Array(0);
  squares = new Float64Array(0);
  /** The points in the tree's order, in which neighbours are near in memory. */
  readonly order: Int32Array;
  private readonly sorted: Float64Array;
  /** A node's axis and the coordinate that parts it, at the place of its middle point. */
  private readonly axes: Uint8Array;
  private readonly cuts: Float64Array;
  private readonly place = new Float64Array(3);

  constructor(points: Float64Array) {
    const count = points.length / 3;
    const order = (this.order = range(count));
    this.axes = new Uint8Array(count);
    this.cuts = new Float64Array(count);
    const columns = [0, 1, 2].map(() => new Float64Array(count));
    for (let i = 0; i < count; i++) for (let k = 0; k < 3; k++) columns[k][i] = points[3 * i + k];
    const split = (start: number, end: number): void => {
      if (end - start <= LEAF_SIZE) return;
      const [middle, stride] = [(start + end) >> 1, Math.ceil((end - start) / WIDTH_PROBES)];
      for (let axis = 0, widest = -1; axis < 3; axis++) {
        // prettier-ignore
        let low = Infinity, high = -Infinity;
        for (let i = start; i < end; i += stride) {
          low = Math.min(low, columns[axis][order[i]]);
          high = Math.max(high, columns[axis][order[i]]);
        }
        if (high - low <= widest) continue;
        widest = high - low;
        this.axes[middle] = axis;
      }
      const column = columns[this.axes[middle]];
      partition(order, column, start, middle, end);
      this.cuts[middle] = column[order[middle]];
      split(start, middle);
      split(middle, end);
    };
    split(0, count);
    this.sorted = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) for (let k = 0; k < 3; k++) this.sorted[3 * i + k] = columns[k][order[i]];
  }

  /** Finds the `count` points nearest to the three numbers at `at`. The tree must hold as many. */
  search(places: ArrayLike<number>, at: number, count: number): void {
    if (this.found.length !== count) [this.found, this.squares] = [new Int32Array(count), new Float64Array(count)];
    this.squares.fill(Infinity);
    for (let k = 0; k < 3; k++) this.place[k] = places[at + k];
    this.visit(0, this.order.length);
  }

  private visit(start: number, end: number): void {
    const { place, sorted, found, squares } = this;
    const last = squares.length - 1;
    if (end - start > LEAF_SIZE) {
      const middle = (start + end) >> 1;
      const gap = place[this.axes[middle]] - this.cuts[middle];
      if (gap < 0) this.visit(start, middle);
      if (gap >= 0 || gap * gap < squares[last]) this.visit(middle, end);
      if (gap >= 0 && gap * gap < squares[last]) this.visit(start, middle);
      return;
    }
    for (let i = start; i < end; i++) {
      // prettier-ignore
      const x = sorted[3 * i] - place[0], y = sorted[3 * i + 1] - place[1], z = sorted[3 * i + 2] - place[2];
      const square = x * x + y * y + z * z;
      if (square >= squares[last]) continue;
      let rank = last;
      for (; rank > 0 && squares[rank - 1] > square; rank--) {
        squares[rank] = squares[rank - 1];
        found[rank] = found[rank - 1];
      }
      squares[rank] = square;
      found[rank] = this.order[i];
    }
  }
}
