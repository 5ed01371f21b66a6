// Follows a surface's changes into buffers. Each item of a buffer belongs to a face, and changes when that face does.
import type { Surface } from '../../surface/surface.js';
import { WORD } from './structs.js';

/** The version before a surface's first, after which every face has changed. */
export const NEVER = -1;
/** Items go up this many at a time, so that no second copy of them all is needed. */
const BATCH = 1024;

/** The places in `faces` of those that changed after a version, in rising order. */
export function changedAfter({ faceVersions }: Surface, faces: Int32Array, version: number): Int32Array {
  let count = 0;
  let changed = new Int32Array(version === NEVER ? faces.length : Math.min(BATCH, faces.length));
  for (let i = 0; i < faces.length; i++) {
    if (faceVersions[faces[i]] <= version) continue;
    if (count === changed.length) {
      const few = changed;
      (changed = new Int32Array(faces.length)).set(few);
    }
    changed[count++] = i;
  }
  return changed.subarray(0, count);
}

/** Uploads some items of `stride` floats from word `first` on, each run in one write. Without `write` they become zeros. */
export function writeRuns(
  device: GPUDevice,
  buffer: GPUBuffer,
  first: number,
  stride: number,
  items: Int32Array,
  write?: (item: number, out: Float32Array, at: number) => void,
): void {
  const batch = new Float32Array(stride * Math.min(BATCH, items.length));
  for (let i = 0, length = 0; i < items.length; i++) {
    write?.(items[i], batch, stride * length);
    length++;
    if (length < BATCH && i + 1 < items.length && items[i + 1] === items[i] + 1) continue;
    device.queue.writeBuffer(buffer, WORD * (first + stride * (items[i] + 1 - length)), batch, 0, stride * length);
    length = 0;
  }
}
