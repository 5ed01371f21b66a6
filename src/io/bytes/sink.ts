import { POWERS_OF_TEN } from './decimal.js';

const CHUNK_BYTES = 1 << 20;
const encoder = new TextEncoder();

/** A writer's run. It pauses whenever its sink holds a chunk. */
export type Writing = Generator<void, void>;

/** Collects a writer's output in chunks, so that no file is ever one string or one array. */
export class Sink {
  /** How many records the writer will pass to `records`, and how many it has. */
  total = 0;
  done = 0;
  littleEndian = true;
  private bytes = new Uint8Array(4096);
  private view = new DataView(this.bytes.buffer);
  private at = 0;

  *records(start: number, end: number, write: (index: number) => void): Writing {
    for (let index = start; index < end;) {
      index = this.fill(index, end, write);
      if (this.at >= CHUNK_BYTES) yield;
    }
  }

  /** Hands over what has been written since the last call. */
  take(): Uint8Array {
    const chunk = this.bytes.slice(0, this.at);
    this.at = 0;
    return chunk;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.at += encoder.encodeInto(text, this.bytes.subarray(this.at)).written;
  }

  /** Faster than `text` for a few ASCII characters. */
  ascii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.at++] = text.charCodeAt(i);
  }

  /** A whole number below 2³¹ as text, with a point before its last `decimals` digits. */
  integer(value: number, decimals = 0): void {
    let length = decimals + 1;
    while (value >= POWERS_OF_TEN[length]) length++;
    this.reserve(length + 1);
    let at = (this.at += decimals > 0 ? length + 1 : length);
    for (let i = 0; i < length; i++) {
      if (i === decimals && i > 0) this.bytes[--at] = 46;
      const rest = (value / 10) | 0;
      this.bytes[--at] = 48 + value - 10 * rest;
      value = rest;
    }
  }

  /** Row `row` as text, with a space between numbers. They read back exactly, in the precision of their array. */
  row(values: ArrayLike<number>, size: number, row: number, count = size): void {
    const isSingle = values instanceof Float32Array;
    for (let i = 0; i < count; i++) {
      if (i > 0) this.uint8(32);
      if (isSingle) this.shortFloat32(values[size * row + i]);
      else this.ascii(String(values[size * row + i]));
    }
  }

  uint8(value: number): void {
    this.reserve(1);
    this.bytes[this.at++] = value;
  }

  uint32(value: number): void {
    this.reserve(4);
    this.view.setUint32(this.at, value, this.littleEndian);
    this.at += 4;
  }

  float32(value: number): void {
    this.reserve(4);
    this.view.setFloat32(this.at, value, this.littleEndian);
    this.at += 4;
  }

  float64(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.at, value, this.littleEndian);
    this.at += 8;
  }

  private fill(start: number, end: number, write: (index: number) => void): number {
    let index = start;
    while (index < end && this.at < CHUNK_BYTES) write(index++);
    this.done += index - start;
    return index;
  }

  /** The first of 7, 8 and 9 significant digits that rounds back to the same float32, less trailing zeros. */
  private shortFloat32(value: number): void {
    const size = Math.abs(value);
    if (size === 0) return this.uint8(48);
    if (Number.isNaN(size)) return this.ascii('NaN');
    if (size < 1e-7 || size >= 1e6) return this.ascii(String(Number(value.toPrecision(9))));
    let decimals = 6 - Math.floor(Math.log10(size));
    let digits = Math.round(size * POWERS_OF_TEN[decimals]);
    while (Math.fround(digits / POWERS_OF_TEN[decimals]) !== size)
      digits = Math.round(size * POWERS_OF_TEN[++decimals]);
    for (; decimals > 0 && digits % 10 === 0; decimals--) digits /= 10;
    if (value < 0) this.uint8(45);
    this.integer(digits, decimals);
  }

  private reserve(length: number): void {
    if (this.at + length <= this.bytes.length) return;
    const bytes = new Uint8Array(2 * (this.at + length));
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
