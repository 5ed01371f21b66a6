// All use of three.js's private API: it has no public way to draw a GPUBuffer that it did not make.
import { BufferAttribute, InterleavedBuffer, REVISION } from 'three';
import { unsupported } from '../adapter/smoothing.js';

const FIRST_REVISION = 187;

interface Backend {
  isWebGPUBackend?: boolean;
  device: GPUDevice;
  get(key: object): { buffer?: GPUBuffer };
  createAttribute(attribute: BufferAttribute): void;
  destroyAttribute(attribute: BufferAttribute): void;
}

export interface GpuHost {
  device: GPUDevice;
  /** Makes the renderer draw `count` items of the buffer wherever it meets the stand-in, whose own array is empty. */
  lend(standIn: BufferAttribute | InterleavedBuffer, buffer: GPUBuffer | undefined, count: number): void;
}

/** Tries out what `lend` relies on: the backend keeps a buffer under its attribute, and never replaces it. */
function keepsBuffers(backend: Backend): boolean {
  const probe = new BufferAttribute(new Float32Array(1), 1);
  try {
    backend.createAttribute(probe);
    const { buffer } = backend.get(probe);
    backend.createAttribute(probe);
    const isKept = typeof buffer?.mapAsync === 'function' && backend.get(probe).buffer === buffer;
    backend.destroyAttribute(probe);
    return isKept && typeof backend.device.createBuffer === 'function';
  } catch {
    return false;
  }
}

/** Undefined for `WebGLRenderer`, and for a `WebGPURenderer` that has fallen back to WebGL. */
export async function gpuHostOf(renderer: object): Promise<GpuHost | undefined> {
  const inside = renderer as { init?(): Promise<unknown>; backend?: Backend };
  await inside.init?.();
  const { backend } = inside;
  if (!backend?.isWebGPUBackend) return undefined;
  const name = `three.js r${REVISION}`;
  if (parseInt(REVISION) < FIRST_REVISION) throw unsupported(name, `drawing from the GPU needs r${FIRST_REVISION}`);
  if (!keepsBuffers(backend)) throw unsupported(name, 'its WebGPU backend keeps buffers in a way that is unknown');
  return {
    device: backend.device,
    lend(standIn, buffer, count) {
      if (buffer) backend.get(standIn).buffer = buffer;
      Object.assign(standIn, { count });
    },
  };
}
