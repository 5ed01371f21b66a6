// All use of Babylon.js's private API: it has no public way to reach its device, or to draw a GPUBuffer it did not make.
import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js';
import { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';
import { WebGPUDataBuffer } from '@babylonjs/core/Meshes/WebGPU/webgpuDataBuffer.js';
import { unsupported } from '../adapter/smoothing.js';

const [MAJOR, FIRST_MINOR] = [9, 37];

/** The wrapper counts no references, so Babylon.js never destroys the buffer. */
export const wrapBuffer = (buffer: GPUBuffer): DataBuffer => new WebGPUDataBuffer(buffer, buffer.size);

/** Undefined for the WebGL engine. */
export function deviceOf(engine: AbstractEngine): GPUDevice | undefined {
  if (!engine.isWebGPU) return undefined;
  const name = `Babylon.js ${AbstractEngine.Version}`;
  const [major, minor] = AbstractEngine.Version.split('.').map(Number);
  if (major !== MAJOR || minor < FIRST_MINOR) {
    throw unsupported(name, `drawing from the GPU needs ${MAJOR}.${FIRST_MINOR} or a later ${MAJOR}.x`);
  }
  const device = (engine as { _device?: GPUDevice })._device;
  if (typeof device?.createBuffer !== 'function') {
    throw unsupported(name, 'its engine shows no device, which it also lacks until initAsync has finished');
  }
  return device;
}
