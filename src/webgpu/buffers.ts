import { ApatchError } from '../errors.js';
import { COPY_DST, MAP_READ, STORAGE } from './usage.js';

/** Refuses at once what the device would refuse later and without a word. */
export function checkSize(device: GPUDevice, what: string, bytes: number): void {
  const limit = Math.min(device.limits.maxBufferSize, device.limits.maxStorageBufferBindingSize);
  if (bytes > limit) {
    throw new ApatchError('limit-exceeded', `the ${what} need ${bytes} bytes, and this device's limit is ${limit}`);
  }
}

export function createBuffer(device: GPUDevice, what: string, size: number, usage: number): GPUBuffer {
  if (usage & STORAGE) checkSize(device, what, size);
  return device.createBuffer({ label: `apatch ${what}`, size, usage });
}

export function bufferOf(
  device: GPUDevice,
  what: string,
  data: ArrayBufferView<ArrayBuffer>,
  usage: number,
): GPUBuffer {
  const buffer = createBuffer(device, what, data.byteLength, usage | COPY_DST);
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

export async function readBuffer(device: GPUDevice, buffer: GPUBuffer, size: number): Promise<ArrayBuffer> {
  const staging = createBuffer(device, 'readback', size, MAP_READ | COPY_DST);
  try {
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(MAP_READ);
    return staging.getMappedRange().slice(0);
  } finally {
    staging.destroy();
  }
}
