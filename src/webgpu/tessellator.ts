import { ApatchError } from '../errors.js';
import { checkChoice, checkKeys, show } from '../options.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { GpuMesh, type UploadOptions } from './gpu-mesh.js';
import { Pipelines } from './pipelines.js';

const LANES = { serial: 1, parallel: 32 };

export interface TessellatorOptions {
  /**
   * `'serial'` gives each face one invocation, which suits software adapters, and `'parallel'` gives it 32. The results
   * are the same. By default the adapter decides.
   */
  workLayout?: keyof typeof LANES;
}

/** Holds a device's compiled kernels, for any number of surfaces. `createTessellator` makes one. */
export class Tessellator {
  readonly #pipelines: Pipelines;

  /** @internal */
  constructor(pipelines: Pipelines) {
    this.#pipelines = pipelines;
  }

  /** Sends a surface's patches to the device. */
  upload(surface: Surface, options: UploadOptions = {}): GpuMesh {
    checkSurface(surface);
    checkKeys(options, ['layout', 'arrayStride', 'usage']);
    return new GpuMesh(this.#pipelines, surface, options);
  }
}

function isSoftware(info: GPUAdapterInfo | undefined): boolean {
  return !!info && (info.isFallbackAdapter || /swiftshader|llvmpipe|warp/i.test(info.architecture + info.description));
}

/**
 * Prepares the caller's device for tessellation.
 *
 * ```ts
 * const gpuMesh = (await createTessellator(device)).upload(surface);
 * gpuMesh.tessellate({ level: 8 });
 * gpuMesh.draw(pass);
 * ```
 */
export async function createTessellator(device: GPUDevice, options: TessellatorOptions = {}): Promise<Tessellator> {
  if (typeof device?.createComputePipeline !== 'function') {
    throw new ApatchError('gpu-unavailable', `createTessellator needs a GPUDevice, not ${show(device)}`);
  }
  checkKeys(options, ['workLayout']);
  const layout = options.workLayout ?? (isSoftware(device.adapterInfo) ? 'serial' : 'parallel');
  const pipelines = new Pipelines(device, LANES[checkChoice('workLayout', layout, ['serial', 'parallel'])]);
  // Every surface needs this pipeline, so it shows early whether the device can run compute shaders at all.
  device.pushErrorScope('validation');
  pipelines.indices();
  const error = await device.popErrorScope();
  if (error) throw new ApatchError('gpu-unavailable', `this device cannot compile the kernels: ${error.message}`);
  return new Tessellator(pipelines);
}
