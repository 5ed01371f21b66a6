import { withRoom } from '../../math/lists.js';

/** Numbers triples of integers, in the order in which they are added. */
export class CellTable {
  count = 0;
  /** Three integers for each cell. */
  keys = new Int32Array(3 * 256);
  /** A cell's number plus one, or 0 where free. */
  private slots = new Int32Array(1024);

  /** The cell's number, or −1. */
  find(i: number, j: number, k: number): number {
    return this.slots[this.slotOf(i, j, k)] - 1;
  }

  /** The cell's number, which is the next free one if the cell is new. */
  add(i: number, j: number, k: number): number {
    const slot = this.slotOf(i, j, k);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const keys = (this.keys = withRoom(this.keys, 3 * this.count + 3));
    keys[3 * this.count] = i;
    keys[3 * this.count + 1] = j;
    keys[3 * this.count + 2] = k;
    this.slots[slot] = ++this.count;
    if (2 * this.count > this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let n = 0; n < this.count; n++)
        this.slots[this.slotOf(keys[3 * n], keys[3 * n + 1], keys[3 * n + 2])] = n + 1;
    }
    return this.count - 1;
  }

  private slotOf(i: number, j: number, k: number): number {
    const { slots, keys } = this;
    let hash = Math.imul(i, 0x9e3779b1) ^ Math.imul(j, 0x85ebca6b) ^ Math.imul(k, 0xc2b2ae35);
    hash = Math.imul(hash ^ (hash >>> 15), 0x27d4eb2f);
    for (hash ^= hash >>> 15; ; hash++) {
      const slot = hash & (slots.length - 1);
      const at = 3 * slots[slot] - 3;
      if (at < 0 || (keys[at] === i && keys[at + 1] === j && keys[at + 2] === k)) return slot;
    }
  }
}

/** Numbers the cubes that hold points, with `scale` of them to a unit of length, and gives each point's. */
export function cellsOf(points: Float64Array, scale: number): { cells: Int32Array; table: CellTable } {
  const table = new CellTable();
  const cells = new Int32Array(points.length / 3);
  for (let i = 0, at = 0; i < cells.length; i++, at += 3) {
    cells[i] = table.add(
      Math.floor(points[at] * scale),
      Math.floor(points[at + 1] * scale),
      Math.floor(points[at + 2] * scale),
    );
  }
  return { cells, table };
}
