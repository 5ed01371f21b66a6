type Items = Float64Array | Uint32Array | Int32Array;

/** A typed array that grows by doubling, so memory follows what a file holds and never what it claims. */
export class List<T extends Items> {
  items: T;
  length = 0;
  private readonly Type: new (length: number) => T;

  constructor(Type: new (length: number) => T) {
    this.Type = Type;
    this.items = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const items = new this.Type(2 * this.length);
      items.set(this.items);
      this.items = items;
    }
    this.items[this.length++] = value;
  }

  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  /** The items so far, sharing their memory. */
  view(): T {
    return this.items.subarray(0, this.length) as T;
  }

  toArray(): T {
    return this.items.slice(0, this.length) as T;
  }
}
