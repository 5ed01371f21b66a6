import bindings from './bindings.wgsl?raw';
import { Copies, type Draw, type Painter, type Picture } from './painter.js';
import surface from './surface.wgsl?raw';

const SAMPLES = 4;
const DEPTH = 'depth32float';
const OVER: GPUBlendComponent = { operation: 'add', srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };
/** From one of the library's indirect draws to the next. */
const INDIRECT_BYTES = 32;
/** A binding that the shader will not read still needs something. */
const NO_PICTURE: Picture = [];

function bindGroupLayoutOf(device: GPUDevice): GPUBindGroupLayout {
  const { VERTEX, FRAGMENT } = GPUShaderStage;
  const array = { visibility: VERTEX, buffer: { type: 'read-only-storage' as const } };
  const map = { visibility: FRAGMENT, texture: {} };
  const [look, sampler] = [
    { visibility: VERTEX | FRAGMENT, buffer: {} },
    { visibility: FRAGMENT, sampler: {} },
  ];
  const entries = [look, array, array, array, map, map, map, sampler].map((entry, binding) => ({ binding, ...entry }));
  return device.createBindGroupLayout({ entries });
}

/** Draws with WebGPU, straight from the library's buffers. */
export class WebGpuPainter implements Painter {
  readonly canvas: HTMLCanvasElement;
  readonly maxSide: number;
  readonly #device: GPUDevice;
  readonly #context: GPUCanvasContext;
  readonly #format = navigator.gpu.getPreferredCanvasFormat();
  readonly #module: GPUShaderModule;
  readonly #layout: GPUBindGroupLayout;
  readonly #sampler: GPUSampler;
  readonly #pipelines = new Map<string, GPURenderPipeline>();
  /** One for each draw of a frame. */
  readonly #looks: GPUBuffer[] = [];
  readonly #buffers = new Copies<GPUBuffer>((buffer) => buffer.destroy());
  readonly #textures = new Copies<GPUTexture>((texture) => texture.destroy());
  #targets: GPUTexture[] = [];

  constructor(device: GPUDevice, canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    this.maxSide = device.limits.maxTextureDimension2D;
    this.#device = device;
    this.#context = canvas.getContext('webgpu')!;
    this.#context.configure({ device, format: this.#format, alphaMode: 'premultiplied' });
    this.#module = device.createShaderModule({ code: surface + bindings });
    this.#layout = bindGroupLayoutOf(device);
    const [linear, repeat] = ['linear', 'repeat'] as const;
    this.#sampler = device.createSampler({
      magFilter: linear,
      minFilter: linear,
      mipmapFilter: linear,
      addressModeU: repeat,
      addressModeV: repeat,
    });
  }

  async paint(draws: Draw[]): Promise<void> {
    const device = this.#device;
    const [colour, depth] = this.#fitTargets().map((texture) => texture.createView());
    const resolveTarget = this.#context.getCurrentTexture().createView();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: colour, resolveTarget, loadOp: 'clear', storeOp: 'discard' }],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
    draws.forEach((draw, i) => this.#draw(pass, draw, i));
    pass.end();
    device.queue.submit([encoder.finish()]);
    this.#buffers.endFrame();
    this.#textures.endFrame();
    // A lost device is reported elsewhere.
    await device.queue.onSubmittedWorkDone().catch(() => undefined);
  }

  #draw(pass: GPURenderPassEncoder, draw: Draw, number: number): void {
    const { viewport, switches, look, chunk, start, count, faceColours, maps } = draw;
    const device = this.#device;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    const uniforms = (this.#looks[number] ??= device.createBuffer({ size: look.byteLength, usage }));
    device.queue.writeBuffer(uniforms, 0, look);
    const [vertices, indices] = [this.#buffer(chunk.vertices, chunk.version), this.#buffer(chunk.indices)];
    const resources = [
      ...[uniforms, vertices, indices, this.#buffer(faceColours ?? indices)].map((buffer) => ({ buffer })),
      ...[0, 1, 2].map((i) => this.#texture(maps[i] ?? NO_PICTURE).createView()),
      this.#sampler,
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    pass.setViewport(viewport[0], viewport[1], viewport[2], viewport[3], 0, draw.farthest);
    pass.setPipeline(this.#pipeline(switches));
    pass.setBindGroup(0, device.createBindGroup({ layout: this.#layout, entries }));
    pass.setIndexBuffer(indices, 'uint32');
    // With no base vertex, the arguments of an indexed draw begin with those of a plain one.
    const offset = INDIRECT_BYTES * draw.indirect;
    if (chunk.indirect) pass[switches.PULLED ? 'drawIndirect' : 'drawIndexedIndirect'](chunk.indirect, offset);
    else pass[switches.PULLED ? 'draw' : 'drawIndexed'](count, 1, start);
  }

  #buffer(values: GPUBuffer | Float32Array | Uint32Array, version?: number): GPUBuffer {
    if (!ArrayBuffer.isView(values)) return values;
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.INDEX | GPUBufferUsage.COPY_DST;
    const write = (buffer = this.#device.createBuffer({ size: Math.max(16, values.byteLength), usage })): GPUBuffer => {
      this.#device.queue.writeBuffer(buffer, 0, values.buffer, values.byteOffset, values.byteLength);
      return buffer;
    };
    return this.#buffers.of(values, write, version);
  }

  #texture(picture: Picture): GPUTexture {
    return this.#textures.of(picture, () => {
      const { TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT } = GPUTextureUsage;
      const texture = this.#device.createTexture({
        size: [picture[0]?.width ?? 1, picture[0]?.height ?? 1],
        format: 'rgba8unorm',
        mipLevelCount: picture.length || 1,
        usage: TEXTURE_BINDING | COPY_DST | RENDER_ATTACHMENT,
      });
      picture.forEach((source, mipLevel) =>
        this.#device.queue.copyExternalImageToTexture({ source }, { texture, mipLevel }, [source.width, source.height]),
      );
      return texture;
    });
  }

  #pipeline(constants: Record<string, number>): GPURenderPipeline {
    const key = Object.values(constants).join('');
    const [device, module] = [this.#device, this.#module];
    const blend = constants.BLENDED ? { color: OVER, alpha: OVER } : undefined;
    const pipeline =
      this.#pipelines.get(key) ??
      device.createRenderPipeline({
        layout: device.createPipelineLayout({ bindGroupLayouts: [this.#layout] }),
        vertex: { module, constants },
        fragment: { module, constants, targets: [{ format: this.#format, blend }] },
        depthStencil: { format: DEPTH, depthWriteEnabled: !blend, depthCompare: 'less' },
        multisample: { count: SAMPLES },
      });
    this.#pipelines.set(key, pipeline);
    return pipeline;
  }

  #fitTargets(): GPUTexture[] {
    const { width, height } = this.canvas;
    if (this.#targets[0]?.width === width && this.#targets[0].height === height) return this.#targets;
    for (const texture of this.#targets) texture.destroy();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT;
    return (this.#targets = [this.#format, DEPTH as GPUTextureFormat].map((format) =>
      this.#device.createTexture({ size: [width, height], format, sampleCount: SAMPLES, usage }),
    ));
  }
}
