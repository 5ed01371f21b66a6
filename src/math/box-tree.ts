// A binary tree of axis-aligned boxes, split at medians. A box is six numbers: its least corner, then its greatest.
import { range } from './lists.js';

/** Refitting keeps the tree's shape, which is given up once a search would cost this many times more. */
const DECAY = 2;

/** What a search of the tree is after: the item with the lowest value, or all below a limit. */
export interface TreeSearch {
  /** Boxes whose bound is above this are passed over. `visit` may lower it. */
  limit: number;
  /** No item in the box that starts at `at` has a lower value. Infinity if none counts. */
  bound(boxes: Float64Array, at: number): number;
  visit(item: number): void;
}

export function distanceToBox(point: Float64Array, boxes: Float64Array, at: number): number {
  let square = 0;
  for (let k = 0; k < 3; k++) {
    const gap = Math.max(0, boxes[at + k] - point[k], point[k] - boxes[at + 3 + k]);
    square += gap * gap;
  }
  return Math.sqrt(square);
}

/** Reorders `items` from `start` up to `end` so that none before `middle` has a greater key than any from there on. */
export function partition(items: Int32Array, keys: Float64Array, start: number, middle: number, end: number): void {
  for (let low = start, high = end - 1, seed = 1; low < high;) {
    // Meshes come in regular orders, which defeat a fixed pivot.
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const pivot = keys[items[low + Math.floor((seed / 2 ** 32) * (high - low + 1))]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[items[i]] < pivot) i++;
      while (keys[items[j]] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

/** Nodes 0 up to `count` are the items. The branches follow, each after its children, so the root is last. */
export class BoxTree {
  readonly boxes: Float64Array;
  readonly root: number;
  readonly count: number;
  /** Two for each branch. */
  readonly children: Int32Array;
  private readonly parents: Int32Array;
  private builtCost = 0;
  private refits = 0;

  /** Write the items' boxes, then call `build`. */
  constructor(count: number) {
    this.count = count;
    this.root = 2 * count - 2;
    this.boxes = new Float64Array(6 * (this.root + 1));
    this.children = new Int32Array(2 * (count - 1));
    this.parents = new Int32Array(this.root + 1);
  }

  build(): void {
    const { boxes, count, children, parents } = this;
    const items = range(count);
    const centres = [0, 1, 2].map((k) => {
      const sums = new Float64Array(count);
      for (let item = 0; item < count; item++) sums[item] = boxes[6 * item + k] + boxes[6 * item + 3 + k];
      return sums;
    });
    let nextNode = count;
    const grow = (start: number, end: number): number => {
      if (end - start === 1) return items[start];
      const middle = (start + end) >> 1;
      if (end - start > 2) partition(items, widest(centres, items, start, end), start, middle, end);
      const left = grow(start, middle);
      const right = grow(middle, end);
      const node = nextNode++;
      children[2 * (node - count)] = left;
      children[2 * (node - count) + 1] = right;
      parents[left] = parents[right] = node;
      this.enclose(node);
      return node;
    };
    grow(0, count);
    this.builtCost = this.cost();
    this.refits = 0;
  }

  /** Follows a change in some items' boxes. */
  refit(items: readonly number[]): void {
    const { count, parents, root } = this;
    if (items.length > count / 16) for (let node = count; node <= root; node++) this.enclose(node);
    else for (const item of items) for (let node = item; node !== root;) this.enclose((node = parents[node]));
    this.refits += items.length;
    if (this.refits < count / 4) return;
    this.refits = 0;
    if (this.cost() > DECAY * this.builtCost) this.build();
  }

  /** Visits the items that may matter, the more promising first. */
  search(search: TreeSearch, node = this.root, bound = search.bound(this.boxes, 6 * node)): void {
    if (!(bound <= search.limit) || bound === Infinity) return;
    if (node < this.count) return search.visit(node);
    const left = this.children[2 * (node - this.count)];
    const right = this.children[2 * (node - this.count) + 1];
    const leftBound = search.bound(this.boxes, 6 * left);
    const rightBound = search.bound(this.boxes, 6 * right);
    if (leftBound <= rightBound) this.search(search, left, leftBound);
    this.search(search, right, rightBound);
    if (leftBound > rightBound) this.search(search, left, leftBound);
  }

  private enclose(node: number): void {
    const { boxes } = this;
    const left = 6 * this.children[2 * (node - this.count)];
    const right = 6 * this.children[2 * (node - this.count) + 1];
    for (let k = 0; k < 3; k++) {
      boxes[6 * node + k] = Math.min(boxes[left + k], boxes[right + k]);
      boxes[6 * node + 3 + k] = Math.max(boxes[left + 3 + k], boxes[right + 3 + k]);
    }
  }

  /** The area of all boxes over that of the items' own. */
  private cost(): number {
    const { boxes } = this;
    let total = 0;
    let ofItems = 0;
    for (let at = 0; at < boxes.length; at += 6) {
      const x = boxes[at + 3] - boxes[at];
      const y = boxes[at + 4] - boxes[at + 1];
      const z = boxes[at + 5] - boxes[at + 2];
      total += x * y + y * z + z * x;
      if (at < 6 * this.count) ofItems = total;
    }
    return total / ofItems;
  }
}

/** Of three lists of coordinates, the one in which some items spread most. */
function widest(coordinates: Float64Array[], items: Int32Array, start: number, end: number): Float64Array {
  let best = coordinates[0];
  let bestSpread = 0;
  for (const values of coordinates) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = start; i < end; i++) {
      const value = values[items[i]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low <= bestSpread) continue;
    bestSpread = high - low;
    best = values;
  }
  return best;
}
