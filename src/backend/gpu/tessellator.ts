import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkKeys, show } from '../../options.js';
import { checkSurface, type Surface } from '../../surface/surface.js';
import { watch, type DeviceError } from './faults.js';
import { GpuMesh, type UploadOptions, type Workshop } from './gpu-mesh.js';
import { Pipelines } from './pipelines.js';
import { borderStage } from './stages/borders.js';
import { indicesRecipe } from './stages/indices.js';
import { splineStages } from './stages/splines.js';

export interface TessellatorOptions {
  /**
   * `'serial'` gives each face one invocation, which suits software adapters, and `'parallel'` gives it up to 32.
   * By default the adapter decides.
   */
  workLayout?: 'serial' | 'parallel';
  /** Called with each out-of-memory, validation or internal error in a mesh's work. Default: `console.error`. */
  onError?: (error: DeviceError) => void;
}

/** Holds a device's compiled kernels, for any number of surfaces. `createTessellator` makes one. */
export class Tessellator {
  readonly #workshop: Workshop;

  /** @internal */
  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  /** Makes room for a surface's patches on the device. They are sent with the first `tessellate`. */
  upload(surface: Surface, options: UploadOptions = {}): GpuMesh {
    checkSurface(surface);
    if (surface.sampler && !this.#workshop.splineStages) {
      throw new ApatchError('invalid-option', `a ${surface.schemeName} surface needs the tessellator of apatch/webgpu`);
    }
    return new GpuMesh(this.#workshop, surface, options);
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
  return new Tessellator({ ...(await prepare(device, options)), splineStages, borderStage });
}

/** The tessellator of `apatch/webgpu` for every scheme but `catmull-clark` and `loop`. */
export async function createLeanTessellator(device: GPUDevice, options: TessellatorOptions = {}): Promise<Tessellator> {
  return new Tessellator(await prepare(device, options));
}

async function prepare(device: GPUDevice, options: TessellatorOptions): Promise<Workshop> {
  if (typeof device?.createComputePipeline !== 'function') {
    throw new ApatchError('gpu-unavailable', `createTessellator needs a GPUDevice, not ${show(device)}`);
  }
  checkKeys(options, ['workLayout', 'onError']);
  const { onError = (error) => console.error(error) } = options;
  if (typeof onError !== 'function') throw badOption('onError', 'a function', onError);
  const layout = options.workLayout ?? (isSoftware(device.adapterInfo) ? 'serial' : 'parallel');
  const pipelines = new Pipelines(device, checkChoice('workLayout', layout, ['serial', 'parallel'] as const));
  // Every surface needs this pipeline, so it shows early whether the device can run compute shaders at all.
  const compile = (): unknown => pipelines.compile(indicesRecipe(false));
  const fault = (await watch(device, 'compiling the kernels', compile)) ?? pipelines.lost;
  if (fault) {
    pipelines.forget();
    throw fault;
  }
  return { pipelines, onError };
}
