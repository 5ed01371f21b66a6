import uniformGrid from '../../../shaders/stages/grid-uniform.wgsl?raw';
import grid from '../../../shaders/stages/grid.wgsl?raw';
import indices from '../../../shaders/stages/indices.wgsl?raw';
import { recordShader } from '../../patch/header.js';
import stitch from '../../../shaders/stages/stitch.wgsl?raw';
import vertices from '../../../shaders/stages/vertices.wgsl?raw';
import { ApatchError } from '../../errors.js';
import type { Kernel } from '../../patch/kernel.js';
import { preprocess } from '../../patch/shader.js';
import type { Extras } from './extras.js';
import { deviceLost, type DeviceError } from './faults.js';
import { layoutShader, offsetOf, type Layout } from './layout.js';

/** The shaders' binding numbers. */
// prettier-ignore
const SLOTS = {
  records: 0, grid: 1, faces: 2, faceList: 3, indices: 3, vertices: 4, corners: 5, starts: 6, originals: 7,
  estimates: 8, work: 9, chosenStep: 10, draws: 11,
};

export type Bindings = { [name in keyof typeof SLOTS]?: GPUBuffer | GPUBufferBinding };

export interface Pipeline {
  compiled: GPUComputePipeline;
  bindings: GPUBindGroupLayout;
  /** Invocations per face or strip. */
  lanes: number;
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
  readonly #isParallel: boolean;
  /** A software adapter gives each workgroup to one thread, so small ones keep all its cores busy. */
  readonly #workgroup: number;
  readonly #shared: Shared;
  readonly #extras: Extras;

  constructor(device: GPUDevice, isParallel: boolean, extras: Extras) {
    this.#extras = extras;
    this.device = device;
    this.#isParallel = isParallel;
    this.#workgroup = isParallel ? 64 : 16;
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

  extra<Name extends keyof Extras>(name: Name): NonNullable<Extras[Name]> {
    const extra = this.#extras[name];
    if (extra) return extra;
    throw new ApatchError('invalid-option', `${name} needs the tessellator of apatch/webgpu, not that of apatch/lean`);
  }

  indices(adaptive: boolean): Pipeline {
    return this.get('indices', { adaptive, lanes: this.#isParallel ? 8 : 1 }, () => indices);
  }

  stitch(adaptive: boolean, layout: Layout): Pipeline {
    const values = {
      adaptive,
      lanes: this.#isParallel ? 8 : 1,
      vertexStride: layout.stride,
      position: offsetOf(layout, 'position'),
    };
    return this.get('stitch', values, () => stitch);
  }

  vertices(kernel: Kernel, stride: number, adaptive: boolean, blended: boolean, layout: Layout): Pipeline {
    const normal = offsetOf(layout, 'normal');
    const values = {
      adaptive,
      // Most faces of an adaptive tessellation have few samples.
      lanes: this.#isParallel ? (adaptive ? 8 : 32) : 1,
      sidesApart: !this.#isParallel && !adaptive && !!kernel.hasQuickSides,
      stride,
      vertexStride: layout.stride,
      normal,
      blended: blended && normal >= 0,
      curvature: offsetOf(layout, 'curvature') >= 0,
    };
    const curvature = values.curvature ? this.extra('curvature').shader : '';
    const source = (): string => recordShader + kernel.shader + curvature + vertices + layoutShader(layout);
    return this.get(kernel.name, values, source, 'main', layout.key);
  }

  /** Runs a pipeline over `count` faces or strips. It must use each of the bindings that are defined. */
  dispatch(pass: GPUComputePassEncoder, pipeline: Pipeline, count: number, bindings: Bindings): void {
    if (count === 0) return;
    const entries = Object.entries(bindings).flatMap(([name, bound]) =>
      bound ? { binding: SLOTS[name as keyof Bindings], resource: 'buffer' in bound ? bound : { buffer: bound } } : [],
    );
    pass.setPipeline(pipeline.compiled);
    pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.bindings, entries }));
    const groups = Math.ceil((count * pipeline.lanes) / this.#workgroup);
    const rows = Math.ceil(groups / this.device.limits.maxComputeWorkgroupsPerDimension);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
  }

  /** After a fault, since one of them may be invalid. */
  forget(): void {
    this.#shared.pipelines.clear();
  }

  /** Compiles the source after shaders/stages/grid.wgsl, unless that has been done with the same values. */
  get(
    name: string,
    values: { lanes: number; adaptive: boolean } & Record<string, number | boolean>,
    source: () => string,
    entryPoint = 'main',
    variant = '',
  ): Pipeline {
    const constants = { ...values, workgroup: this.#workgroup };
    const key = [name, ...Object.values(constants), variant].join();
    let pipeline = this.#shared.pipelines.get(key);
    if (!pipeline) {
      const label = `apatch ${name}`;
      const code = grid + (values.adaptive ? this.extra('adaptiveGrid') : uniformGrid) + source();
      const module = this.device.createShaderModule({ label, code: preprocess(code, constants) });
      const compiled = this.device.createComputePipeline({ label, layout: 'auto', compute: { module, entryPoint } });
      pipeline = { compiled, bindings: compiled.getBindGroupLayout(0), lanes: values.lanes };
      this.#shared.pipelines.set(key, pipeline);
    }
    return pipeline;
  }
}
