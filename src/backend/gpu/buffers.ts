import { deviceLost, watch } from './faults.js';
import { COPY_DST, MAP_READ } from './usage.js';

/** The largest offset alignment that a device may ask for. */
export const ALIGNMENT = 256;

/** The most bytes that a kernel can write to one buffer. */
export const largestBuffer = ({ limits }: GPUDevice): number =>
  Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, 2 ** 31);

/** Buffers that are freed together. */
export class Buffers {
  readonly device: GPUDevice;
  readonly #owned = new Set<GPUBuffer>();

  constructor(device: GPUDevice) {
    this.device = device;
  }

  create(what: string, size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ label: `apatch ${what}`, size, usage: usage | COPY_DST });
    this.#owned.add(buffer);
    return buffer;
  }

  from(what: string, data: Uint32Array, usage: number): GPUBuffer {
    const buffer = this.create(what, data.byteLength, usage);
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  /** Passes some buffers, or all, to another owner. */
  handOver(owner: Buffers, buffers: Iterable<GPUBuffer> = this.#owned): void {
    for (const buffer of buffers) if (this.#owned.delete(buffer)) owner.#owned.add(buffer);
  }

  destroy(): void {
    for (const buffer of this.#owned) buffer.destroy();
    this.#owned.clear();
  }
}

/** The copy is submitted at once. */
export async function readBuffer(device: GPUDevice, buffer: GPUBuffer, size = buffer.size): Promise<ArrayBuffer> {
  if (size === 0) return new ArrayBuffer(0);
  const buffers = new Buffers(device);
  try {
    let staging!: GPUBuffer;
    const fault = await watch(device, 'reading back', () => {
      staging = buffers.create('readback', size, MAP_READ);
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(buffer, 0, staging, 0, size);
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
