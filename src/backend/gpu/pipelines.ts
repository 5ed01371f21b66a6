import { DeviceError, deviceLost } from './faults.js';
import { shaderOf, type Recipe } from './recipes.js';
import { type Bindings, type BufferName } from './structs.js';

/** `GPUShaderStage.COMPUTE`. */
const COMPUTE = 4;

interface Pipeline {
  compiled: GPUComputePipeline;
  layout: GPUBindGroupLayout;
  names: BufferName[];
  groups: Remembered;
}

/** Bind groups by the buffers that they bind, one a step, and then by their ranges. One goes when any of its buffers does. */
interface Remembered {
  next: WeakMap<GPUBuffer, Remembered>;
  byRanges: Record<string, GPUBindGroup>;
}

/** What all the tessellators of a device share. */
interface Shared {
  pipelines: Map<string, Pipeline>;
  lost?: DeviceError;
}

const devices = new WeakMap<GPUDevice, Shared>();

const remembered = (): Remembered => ({ next: new WeakMap(), byRanges: {} });

/** A device's compute pipelines, each compiled when it is prepared or first used. */
export class Pipelines {
  readonly device: GPUDevice;
  readonly isParallel: boolean;
  readonly #shared: Shared;

  constructor(device: GPUDevice, isParallel: boolean) {
    this.device = device;
    this.isParallel = isParallel;
    if (!devices.has(device)) {
      const shared: Shared = { pipelines: new Map() };
      devices.set(device, shared);
      void device.lost.then((info) => (shared.lost = deviceLost(info)));
    }
    this.#shared = devices.get(device)!;
  }

  get lost(): DeviceError | undefined {
    return this.#shared.lost;
  }

  compile(recipe: Recipe): Pipeline {
    const { pipelines } = this.#shared;
    const key = this.#keyOf(recipe);
    if (!pipelines.has(key)) {
      const [descriptor, rest] = this.#describe(recipe);
      pipelines.set(key, { compiled: this.device.createComputePipeline(descriptor), ...rest });
    }
    return pipelines.get(key)!;
  }

  async prepare(recipes: Recipe[]): Promise<void> {
    const { pipelines } = this.#shared;
    const distinct = new Map(recipes.map((recipe) => [this.#keyOf(recipe), recipe]));
    const compiling = [...distinct].map(async ([key, recipe]) => {
      if (pipelines.has(key)) return;
      const [descriptor, rest] = this.#describe(recipe);
      const compiled = await this.device.createComputePipelineAsync(descriptor);
      // A call may have needed it meanwhile, and has bind groups for its own.
      if (!pipelines.has(key)) pipelines.set(key, { compiled, ...rest });
    });
    await Promise.all(compiling).catch((error: GPUPipelineError) => {
      throw this.lost ?? new DeviceError(error.reason, `compiling the kernels failed: ${error.message}`, error);
    });
  }

  bind(pass: GPUComputePassEncoder, recipe: Recipe, bindings: Bindings): void {
    const { compiled, layout, names, groups } = this.compile(recipe);
    let [known, ranges] = [groups, ''];
    const entries = names.map((name, binding) => {
      const resource = asBinding(bindings[name]!);
      if (!known.next.has(resource.buffer)) known.next.set(resource.buffer, remembered());
      known = known.next.get(resource.buffer)!;
      ranges += [resource.offset, resource.size, ''].join();
      return { binding, resource };
    });
    pass.setPipeline(compiled);
    pass.setBindGroup(0, (known.byRanges[ranges] ??= this.device.createBindGroup({ layout, entries })));
  }

  /** After a fault, since one of them may be invalid. */
  forget(): void {
    this.#shared.pipelines.clear();
  }

  #keyOf({ name, entryPoint, values, variant }: Recipe): string {
    return [name, entryPoint, this.isParallel, ...Object.values(values), variant].join();
  }

  /** A pipeline binds all that its shader declares, since implementations differ on what counts as used. */
  #describe(recipe: Recipe): [GPUComputePipelineDescriptor, Omit<Pipeline, 'compiled'>] {
    const { device } = this;
    const label = `apatch ${recipe.name}`;
    const [code, buffers] = shaderOf(recipe, this.isParallel);
    const entries = buffers.map(([, type], binding) => ({ binding, visibility: COMPUTE, buffer: { type } }));
    const layout = device.createBindGroupLayout({ entries });
    const compute = { module: device.createShaderModule({ label, code }), entryPoint: recipe.entryPoint };
    return [
      { label, layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }), compute },
      { layout, names: buffers.map(([name]) => name), groups: remembered() },
    ];
  }
}

export const asBinding = (bound: GPUBuffer | GPUBufferBinding): GPUBufferBinding =>
  'buffer' in bound ? bound : { buffer: bound };
