// The buffer `heights` of a mesh or a batch, which has the pyramids of all its maps, so that one dispatch serves them all.
import pyramidShader from '../../../../../shaders/displace/displace-pyramid.wgsl?raw';
import textureShader from '../../../../../shaders/displace/displace-texture.wgsl?raw';
import { ApatchError } from '../../../../errors.js';
import type { Layer } from '../../../../sample/displace/options.js';
import { mipSizes } from '../../../../sample/displace/pyramid.js';
import { ALIGNMENT, areSame, type Buffers } from '../../buffers.js';
import { Lasting } from '../../encoders.js';
import type { Job } from '../../job.js';
import { WORD } from '../../structs.js';
import { UNIFORM } from '../../usage.js';
import { withConstants } from './recipes.js';

/** A workgroup makes a square of so many texels a side. */
const TILE = 8;
/** The bytes of a `Reduction`. */
const REDUCTION_SIZE = 24;

const pipelines = new WeakMap<GPUDevice, GPUComputePipeline>();
/** What each buffer holds, and the copying of each of its textures. */
const contents = new WeakMap<GPUBuffer, { places: unknown[]; copies: Map<object, Lasting> }>();

export function texturePipeline(device: GPUDevice): GPUComputePipeline {
  if (!pipelines.has(device)) {
    const label = 'apatch height texture';
    const module = device.createShaderModule({
      label,
      code: withConstants(pyramidShader + textureShader, { tile: TILE }),
    });
    pipelines.set(device, device.createComputePipeline({ label, layout: 'auto', compute: { module } }));
  }
  return pipelines.get(device)!;
}

export class Heights {
  /** By array or texture: a layer that has it, and where each of its mips starts. */
  readonly #places = new Map<object, { layer: Layer; starts: number[] }>();
  readonly #size: number;

  constructor(layers: Layer[], limit: number) {
    let end = 0;
    for (const layer of layers) {
      const map = layer.mips ?? layer.texture;
      if (!map || this.#places.has(map)) continue;
      const starts = mipSizes(layer.size![0], layer.size![1]).map(
        ([width, height]) => (end += width * height) - width * height,
      );
      this.#places.set(map, { layer, starts });
    }
    this.#size = WORD * (end || 1);
    if (this.#size <= limit) return;
    const found = `the displacement's maps need a buffer of ${this.#size} bytes, and this device's limit is ${limit}`;
    throw new ApatchError('limit-exceeded', `${found}: use smaller maps, or raise maxStorageBufferBindingSize`);
  }

  startsOf(layer: Layer): number[] {
    return this.#places.get(layer.mips ?? layer.texture!)?.starts ?? [];
  }

  /** Uploads the arrays and copies the textures that the buffer does not hold yet. No compute pass may be open. */
  fill(buffers: Buffers, job: Job): GPUBuffer {
    const { device } = buffers;
    const places = [...this.#places].flatMap(([map, { starts }]) => [map, starts[0]]);
    let buffer = buffers.reserve('heights', this.#size);
    // A call that waits in the encoder has the old maps.
    if (job.slot > 0 && !areSame(contents.get(buffer)?.places ?? places, places)) {
      buffers.retire('heights');
      buffer = buffers.reserve('heights', this.#size);
    }
    const held = contents.get(buffer);
    const copies = new Map<object, Lasting>();
    contents.set(buffer, { places, copies });
    for (const [map, { layer, starts }] of this.#places) {
      const isHeld = !!held && held.places.includes(map) && held.places[held.places.indexOf(map) + 1] === starts[0];
      if (!isHeld) layer.mips?.forEach(({ values }, m) => device.queue.writeBuffer(buffer, WORD * starts[m], values));
      if (!layer.texture) continue;
      copies.set(map, isHeld ? held.copies.get(map)! : new Lasting());
      if (copies.get(map)!.isDue(job, layer.version ?? job))
        copyTexture(buffers, job, buffer, map as GPUTexture, starts);
    }
    return buffer;
  }
}

function copyTexture(buffers: Buffers, job: Job, heights: GPUBuffer, texture: GPUTexture, starts: number[]): void {
  const { device } = buffers;
  const pipeline = texturePipeline(device);
  const sizes = mipSizes(texture.width, texture.height);
  const words = new Uint32Array((ALIGNMENT / WORD) * sizes.length);
  sizes.forEach((size, m) =>
    words.set([...size, ...(sizes[m - 1] ?? [0, 0]), starts[m], starts[m - 1] ?? 0], (ALIGNMENT / WORD) * m),
  );
  const table = buffers.write(`mips at ${starts[0]} ${job.slot}`, words, UNIFORM);
  const view = texture.createView({ dimension: '2d', arrayLayerCount: 1 });
  const encoder = job.encoder ?? device.createCommandEncoder();
  const pass = encoder.beginComputePass({ label: pipeline.label });
  pass.setPipeline(pipeline);
  sizes.forEach(([width, height], m) => {
    const resources = [{ buffer: heights }, { buffer: table, offset: ALIGNMENT * m, size: REDUCTION_SIZE }, view];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(Math.ceil(width / TILE), Math.ceil(height / TILE));
  });
  pass.end();
  if (!job.encoder) device.queue.submit([encoder.finish()]);
}
