import type { Steps } from '../../steps.js';

/** A range of this many points or fewer is not split. */
const LEAF = 8;
/** Splitting a range of fewer points takes too little time to yield for. */
const LONG = 4096;

/** The middles of ranges larger than a leaf are at least four apart. */
const boxAt = (middle: number): number => 6 * (middle >> 2);

/** A k-d tree that is only an order of its points: the middle one of each range splits the rest. */
export class PointTree {
  readonly #positions: Float64Array;
  readonly #points: Int32Array;
  /** The box of each range that is split: its least corner, then its greatest. */
  readonly #boxes: Float64Array;
  #from = 0;
  #to = 0;
  #reach = 0;
  readonly #found: number[] = [];

  /** It takes over `points`, which `sort` has yet to order. */
  constructor(positions: Float64Array, points: Int32Array) {
    this.#positions = positions;
    this.#points = points;
    this.#boxes = new Float64Array(boxAt(points.length));
  }

  *sort(): Steps {
    for (const ranges = [0, this.#points.length]; ranges.length > 0;) {
      const [high, low] = [ranges.pop()!, ranges.pop()!];
      if (high - low <= LEAF) continue;
      const middle = (low + high) >> 1;
      this.#select(low, high - 1, middle, this.#measure(low, high, boxAt(middle)));
      ranges.push(middle + 1, high, low, middle);
      if (high - low > LONG) yield low / this.#points.length;
    }
  }

  /** Every point within `reach` of the segment between two vertices, and some others. The next call writes over them. */
  near(from: number, to: number, reach: number): readonly number[] {
    [this.#from, this.#to, this.#reach] = [from, to, reach];
    this.#found.length = 0;
    this.#search(0, this.#points.length, 0, 1);
    return this.#found;
  }

  #at(i: number, axis: number): number {
    return this.#positions[3 * this.#points[i] + axis];
  }

  /** Writes the box of a range, and returns its widest axis. */
  #measure(low: number, high: number, at: number): number {
    let [widest, width] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [min, max] = [Infinity, -Infinity];
      for (let i = low; i < high; i++) {
        min = Math.min(min, this.#at(i, axis));
        max = Math.max(max, this.#at(i, axis));
      }
      this.#boxes[at + axis] = min;
      this.#boxes[at + 3 + axis] = max;
      if (max - min > width) [widest, width] = [axis, max - min];
    }
    return widest;
  }

  /** Hoare's selection. The pivots are scattered, since a border's points come in orders that defeat any fixed place. */
  #select(first: number, last: number, wanted: number, axis: number): void {
    const points = this.#points;
    for (let seed = wanted; first < last;) {
      seed = Math.imul(seed + 1, 0x9e3779b1) >>> 4;
      const pivot = this.#at(first + (seed % (last - first + 1)), axis);
      let [i, j] = [first, last];
      while (i <= j) {
        while (this.#at(i, axis) < pivot) i++;
        while (this.#at(j, axis) > pivot) j--;
        if (i > j) break;
        const point = points[i];
        points[i++] = points[j];
        points[j--] = point;
      }
      if (wanted > j) first = i;
      if (wanted < i) last = j;
    }
  }

  /** Only the part of the segment from `start` to `end`, as shares of it, comes near the range. */
  #search(low: number, high: number, start: number, end: number): void {
    if (high - low <= LEAF) {
      for (let i = low; i < high; i++) this.#found.push(this.#points[i]);
      return;
    }
    const middle = (low + high) >> 1;
    for (let axis = 0, at = boxAt(middle); axis < 3; axis++, at++) {
      const from = this.#positions[3 * this.#from + axis];
      const rise = this.#positions[3 * this.#to + axis] - from;
      const least = this.#boxes[at] - this.#reach - from;
      const greatest = this.#boxes[at + 3] + this.#reach - from;
      if (rise === 0) {
        if (least > 0 || greatest < 0) return;
        continue;
      }
      start = Math.max(start, (rise > 0 ? least : greatest) / rise);
      end = Math.min(end, (rise > 0 ? greatest : least) / rise);
      if (start > end) return;
    }
    this.#found.push(this.#points[middle]);
    this.#search(low, middle, start, end);
    this.#search(middle + 1, high, start, end);
  }
}
