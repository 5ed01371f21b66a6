import grid from '../../shaders/grid.wgsl?raw';
import indices from '../../shaders/indices.wgsl?raw';
import record from '../../shaders/record.wgsl?raw';
import stitch from '../../shaders/stitch.wgsl?raw';
import vertices from '../../shaders/vertices.wgsl?raw';
import type { Kernel } from '../schemes/scheme.js';
import { preprocess } from '../schemes/shader.js';
import { layoutShader, offsetOf, type Layout } from './layout.js';

const WORKGROUP = 64;

/** A device's compute pipelines, each compiled when first used. */
export class Pipelines {
  readonly device: GPUDevice;
  private readonly lanes: number;
  private readonly compiled = new Map<string, GPUComputePipeline>();

  constructor(device: GPUDevice, lanes: number) {
    this.device = device;
    this.lanes = lanes;
  }

  indices(): GPUComputePipeline {
    return this.get('indices', () => grid + indices);
  }

  stitch(layout: Layout): GPUComputePipeline {
    const values = { vertexStride: layout.stride, position: offsetOf(layout, 'position') };
    return this.get(`stitch ${JSON.stringify(values)}`, () => grid + preprocess(stitch, values));
  }

  vertices(kernel: Kernel, stride: number, blended: boolean, layout: Layout): GPUComputePipeline {
    const label = `${kernel.name}, stride ${stride}, ${blended ? 'blended' : 'exact'} normals ${JSON.stringify(layout)}`;
    const values = { stride, vertexStride: layout.stride, normal: Math.max(0, offsetOf(layout, 'normal')) };
    return this.get(label, () => record + grid + kernel.shader + preprocess(vertices, values) + layoutShader(layout), {
      BLENDED: +blended,
    });
  }

  /** Runs a pipeline over `count` faces or strips. `bindings` is indexed by binding number. */
  dispatch(
    pass: GPUComputePassEncoder,
    pipeline: GPUComputePipeline,
    bindings: Record<number, GPUBufferBinding>,
    count: number,
  ): void {
    const entries = Object.entries(bindings).map(([binding, resource]) => ({ binding: +binding, resource }));
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    const groups = Math.ceil((count * this.lanes) / WORKGROUP);
    const rows = Math.ceil(groups / this.device.limits.maxComputeWorkgroupsPerDimension);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
  }

  private get(name: string, source: () => string, constants: Record<string, number> = {}): GPUComputePipeline {
    let pipeline = this.compiled.get(name);
    if (!pipeline) {
      const label = `apatch ${name}`;
      const module = this.device.createShaderModule({ label, code: source() });
      const compute = { module, constants: { LANES: this.lanes, ...constants } };
      pipeline = this.device.createComputePipeline({ label, layout: 'auto', compute });
      this.compiled.set(name, pipeline);
    }
    return pipeline;
  }
}
