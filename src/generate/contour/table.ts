/** A hash table from three whole numbers to one that is not negative, on a flat array. */
export class Table {
  /** Each slot has the key, then the value plus one. */
  private slots: Int32Array;
  private count = 0;

  /** It holds `room` keys before it has to grow. */
  constructor(room = 16) {
    this.slots = new Int32Array(4 << Math.ceil(Math.log2(1.5 * room)));
  }

  /** The value under a key. If there is none, `value` is put there and returned. */
  claim(i: number, j: number, k: number, value: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let hash = Math.imul(i ^ (i >>> 15), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ j ^ (j >>> 15), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15) ^ k ^ (k >>> 15), 0xc2b2ae35);
    let at = ((hash ^ (hash >>> 15)) << 2) & mask;
    for (; slots[at + 3] !== 0; at = (at + 4) & mask) {
      if (slots[at] === i && slots[at + 1] === j && slots[at + 2] === k) return slots[at + 3] - 1;
    }
    slots[at] = i;
    slots[at + 1] = j;
    slots[at + 2] = k;
    slots[at + 3] = value + 1;
    if (++this.count * 6 > slots.length) this.grow();
    return value;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.count = 0;
    for (let at = 0; at < old.length; at += 4) {
      if (old[at + 3] !== 0) this.claim(old[at], old[at + 1], old[at + 2], old[at + 3] - 1);
    }
  }
}
