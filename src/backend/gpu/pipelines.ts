import common from '../../../shaders/stages/common.wgsl?raw';
import fractional from '../../../shaders/stages/fractional.wgsl?raw';
import adaptiveGrid from '../../../shaders/stages/grid-adaptive.wgsl?raw';
import uniformGrid from '../../../shaders/stages/grid-uniform.wgsl?raw';
import grid from '../../../shaders/stages/grid.wgsl?raw';
import { preprocess } from '../../patch/shader.js';
import { deviceLost, type DeviceError } from './faults.js';
import { BUFFER_NAMES, FACE, GRID, sharedValues } from './structs.js';

/** Invocations in a workgroup. A software adapter gives each workgroup to one thread, so small ones keep all cores busy. */
const WORKGROUP = { serial: 16, parallel: 64 };

export type WorkLayout = keyof typeof WORKGROUP;

export type Bindings = { [name in (typeof BUFFER_NAMES)[number]]?: GPUBuffer | GPUBufferBinding };

/** What a pipeline is compiled from. Recipes that differ only in `source` give one pipeline. */
export interface Recipe {
  name: string;
  /** Invocations that share an item in the parallel layout. Default 1. */
  lanes?: number;
  /** The shader's `${values}`. With `adaptive`, true or false, it is given that kind of grid, and with `fractional` rulers. */
  values?: Record<string, number | boolean>;
  /** Whatever else the source depends on. */
  variant?: string;
  entryPoint?: string;
  source: () => string;
}

interface Pipeline {
  compiled: GPUComputePipeline;
  bindings: GPUBindGroupLayout;
  lanes: number;
  groups: Remembered;
}

/** Bind groups by what they bind, one resource a step. One goes when any of its resources does. */
interface Remembered {
  group?: GPUBindGroup;
  next?: WeakMap<object, Remembered>;
}

/** What all the tessellators of a device share. */
interface Shared {
  pipelines: Map<string, Pipeline>;
  lost?: DeviceError;
}

const devices = new WeakMap<GPUDevice, Shared>();

/** A device's compute pipelines, each compiled when first used. */
export class Pipelines {
  readonly device: GPUDevice;
  readonly isParallel: boolean;
  readonly #workgroup: number;
  readonly #shared: Shared;
  #mostGroups = 0;

  constructor(device: GPUDevice, workLayout: WorkLayout) {
    this.device = device;
    this.isParallel = workLayout === 'parallel';
    this.#workgroup = WORKGROUP[workLayout];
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

  compile({ name, lanes = 1, values = {}, variant, entryPoint = 'main', source }: Recipe): Pipeline {
    if (!this.isParallel) lanes = 1;
    const key = [name, entryPoint, this.#workgroup, lanes, ...Object.values(values), variant].join();
    let pipeline = this.#shared.pipelines.get(key);
    if (!pipeline) {
      const label = `apatch ${name}`;
      const grids = 'adaptive' in values ? GRID.shader + grid + (values.adaptive ? adaptiveGrid : uniformGrid) : '';
      const all = { ...sharedValues(), ...values, lanes, workgroup: this.#workgroup, parallel: this.isParallel };
      const code = preprocess(FACE.shader + common + grids + (values.fractional ? fractional : '') + source(), all);
      const module = this.device.createShaderModule({ label, code });
      const compiled = this.device.createComputePipeline({ label, layout: 'auto', compute: { module, entryPoint } });
      pipeline = { compiled, bindings: compiled.getBindGroupLayout(0), lanes, groups: {} };
      this.#shared.pipelines.set(key, pipeline);
    }
    return pipeline;
  }

  /** Reading a limit costs as much as a dispatch, so it is done here, once for all in the pass. */
  begin(encoder: GPUCommandEncoder): GPUComputePassEncoder {
    this.#mostGroups = this.device.limits.maxComputeWorkgroupsPerDimension;
    return encoder.beginComputePass({ label: 'apatch' });
  }

  /** Runs a shader over `count` items, such as faces or strips. It must use each of the bindings that are defined. */
  dispatch(pass: GPUComputePassEncoder, recipe: Recipe, count: number, bindings: Bindings): void {
    if (count === 0) return;
    const pipeline = this.compile(recipe);
    pass.setPipeline(pipeline.compiled);
    pass.setBindGroup(0, this.#groupOf(pipeline, bindings));
    const groups = Math.ceil((count * pipeline.lanes) / this.#workgroup);
    const rows = Math.ceil(groups / this.#mostGroups);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
  }

  #groupOf({ groups, bindings: layout }: Pipeline, bindings: Bindings): GPUBindGroup {
    const entries: GPUBindGroupEntry[] = [];
    let known = groups;
    BUFFER_NAMES.forEach((name, binding) => {
      const bound = bindings[name];
      if (!bound) return;
      entries.push({ binding, resource: 'buffer' in bound ? bound : { buffer: bound } });
      const next = (known.next ??= new WeakMap());
      if (!next.has(bound)) next.set(bound, {});
      known = next.get(bound)!;
    });
    return (known.group ??= this.device.createBindGroup({ layout, entries }));
  }

  /** After a fault, since one of them may be invalid. */
  forget(): void {
    this.#shared.pipelines.clear();
  }
}
