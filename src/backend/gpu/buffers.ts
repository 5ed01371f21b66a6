import { deviceLost, watch } from './faults.js';
import { WORD } from './structs.js';
import { COPY_DST, MAP_READ, STORAGE } from './usage.js';

/** The largest offset alignment that a device may ask for. */
export const ALIGNMENT = 256;
/** The bytes of the largest struct. A binding must hold one, even if it is not used. */
const LEAST_SIZE = 144;

/** The most bytes that a kernel can write to one buffer. */
export const largestBuffer = ({ limits }: GPUDevice): number =>
  Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, 2 ** 31);

export function areSame(a: ArrayLike<unknown> | undefined, b: ArrayLike<unknown>): boolean {
  if (a?.length !== b.length) return false;
  for (let i = 0; i < b.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Buffers by name, which are freed together. */
export class Buffers {
  readonly device: GPUDevice;
  readonly #label: string;
  readonly #retired?: Buffers;
  readonly #named = new Map<unknown, GPUBuffer>();
  /** What was last written to each table, and why. */
  readonly #tables = new WeakMap<GPUBuffer, [Uint32Array, unknown]>();

  /** Those that are outgrown go to `retired`. */
  constructor(device: GPUDevice, label = 'apatch', retired?: Buffers) {
    this.device = device;
    this.#label = label;
    this.#retired = retired;
  }

  /** The buffer of this name if it has `size` bytes, and otherwise a new one of `room`. */
  reserve(name: string, size: number, usage = STORAGE, room = size): GPUBuffer {
    let buffer = this.#named.get(name);
    if (buffer && buffer.size >= size) return buffer;
    if (buffer) this.retire(name);
    const label = `${this.#label} ${name}`;
    buffer = this.device.createBuffer({ label, size: WORD * Math.ceil(room / WORD), usage: usage | COPY_DST });
    this.#named.set(name, buffer);
    return buffer;
  }

  /** A table that holds these words, with room for `length`. They go up only if they or the `reason` have changed. */
  write(name: string, words: Uint32Array, usage = STORAGE, length = words.length, reason?: unknown): GPUBuffer {
    const buffer = this.reserve(name, WORD * length, usage, 2 * WORD * length + LEAST_SIZE);
    const [last, lastReason] = this.#tables.get(buffer) ?? [];
    if (lastReason === reason && areSame(last, words)) return buffer;
    this.device.queue.writeBuffer(buffer, 0, words);
    const copy = last?.length === words.length ? last : new Uint32Array(words.length);
    copy.set(words);
    this.#tables.set(buffer, [copy, reason]);
    return buffer;
  }

  /** Gives up one buffer, or all. */
  retire(name?: string): void {
    for (const [key, buffer] of this.#named) {
      if (key !== (name ?? key)) continue;
      this.#retired!.#named.set(buffer, buffer);
      this.#named.delete(key);
    }
  }

  destroy(): void {
    for (const buffer of this.#named.values()) buffer.destroy();
    this.#named.clear();
  }
}

/** The copy is submitted at once. */
export async function readBuffer(
  device: GPUDevice,
  buffer: GPUBuffer,
  size = buffer.size,
  offset = 0,
): Promise<ArrayBuffer> {
  const buffers = new Buffers(device);
  try {
    let staging!: GPUBuffer;
    const fault = await watch(device, 'reading back', () => {
      staging = buffers.reserve('readback', size, MAP_READ);
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(buffer, offset, staging, 0, staging.size);
      device.queue.submit([encoder.finish()]);
    });
    if (fault) throw fault;
    // Nothing else keeps a valid buffer of our own from being mapped.
    await staging.mapAsync(MAP_READ).catch((error: Error) => Promise.reject(deviceLost(error)));
    return staging.getMappedRange().slice(0);
  } finally {
    buffers.destroy();
  }
}
