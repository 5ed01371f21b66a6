import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkKeys, show } from '../../options.js';
import { shield } from '../../proxies.js';
import { checkSurface, type Surface } from '../../surface/surface.js';
import { GpuBatch } from './extras/batch.js';
import { extras } from './extras/index.js';
import { needsExtras, watch, type DeviceError } from './faults.js';
import { GpuMesh, type UploadOptions } from './gpu-mesh.js';
import { GpuOutput } from './gpu-output.js';
import type { Workshop } from './job.js';
import type { GpuTessellateOptions, OutputOptions } from './options.js';
import { Pipelines } from './pipelines.js';
import { indicesRecipe } from './recipes.js';

export interface TessellatorOptions {
  /**
   * `'serial'` gives each face one invocation, which suits software adapters, and `'parallel'` gives it up to 32.
   * By default the adapter decides.
   */
  workLayout?: 'serial' | 'parallel' | undefined;
  /** Called with each out-of-memory, validation or internal error in a mesh's work. Default: `console.error`. */
  onError?: ((error: DeviceError) => void) | undefined;
}

/** Holds a device's compiled kernels, for any number of surfaces. `createTessellator` makes one. */
export class Tessellator {
  readonly #workshop: Workshop;
  readonly #Batch?: typeof GpuBatch;

  /** @internal */
  constructor(workshop: Workshop, Batch?: typeof GpuBatch) {
    shield(this, Tessellator);
    this.#Batch = Batch;
    this.#workshop = workshop;
  }

  /** Takes a surface to the device. Its patches are sent with the first `tessellate`. */
  upload(surface: Surface, options: UploadOptions = {}): GpuMesh {
    checkSurface(surface);
    if (surface.sampler && !this.#workshop.extras) throw needsExtras(`a ${surface.schemeName} surface`);
    return new GpuMesh(this.#workshop, surface, options);
  }

  /** An empty batch, for many surfaces and instances that are tessellated in one call. */
  createBatch(options: OutputOptions = {}): GpuBatch {
    if (!this.#Batch) throw needsExtras('a batch');
    return new this.#Batch(this.#workshop, options);
  }

  /**
   * Compiles, without blocking, all that `target.tessellate(options)` may run. That covers every kind of patch that the
   * target's surfaces can have, and all options that differ from these only in their numbers. Whole and fractional
   * values of `level` count as different.
   */
  async prepare(target: GpuMesh | GpuBatch, options: GpuTessellateOptions = {}): Promise<void> {
    if (!(target instanceof GpuOutput)) throw badOption('target', 'a GPU mesh or a batch', target);
    await target.prepare(options);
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
  return new Tessellator({ ...(await open(device, options)), extras }, GpuBatch);
}

/** The tessellator of `apatch/webgpu` without `catmull-clark`, `loop`, batches, and the choice of output buffers and formats. */
export async function createLeanTessellator(device: GPUDevice, options: TessellatorOptions = {}): Promise<Tessellator> {
  return new Tessellator(await open(device, options));
}

async function open(device: GPUDevice, options: TessellatorOptions): Promise<Workshop> {
  if (typeof device?.createComputePipeline !== 'function') {
    throw new ApatchError('gpu-unavailable', `createTessellator needs a GPUDevice, not ${show(device)}`);
  }
  checkKeys(options, ['workLayout', 'onError']);
  const { onError = (error) => console.error(error) } = options;
  if (typeof onError !== 'function') throw badOption('onError', 'a function', onError);
  const layout = options.workLayout ?? (isSoftware(device.adapterInfo) ? 'serial' : 'parallel');
  const pipelines = new Pipelines(device, checkChoice('workLayout', layout, ['serial', 'parallel']) === 'parallel');
  // Every surface needs this pipeline, so it shows early whether the device can run compute shaders at all.
  const compile = (): unknown => pipelines.compile(indicesRecipe({}, {}));
  const fault = (await watch(device, 'compiling the kernels', compile)) ?? pipelines.lost;
  if (fault) {
    pipelines.forget();
    throw fault;
  }
  return { pipelines, onError };
}
