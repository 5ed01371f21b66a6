import { vec3 } from 'gl-matrix';
import type { Camera } from './camera.js';
import type { Drawable } from './drawable.js';
import { channels, CLAY, DIVERGING, MARK } from './palette.js';
import surfaceShader from './surface.wgsl?raw';

const SAMPLES = 4;
const DEPTH = 'depth32float';
const LOOK_BYTES = 304;
const RAMP = DIVERGING.flatMap((colour) => [...channels(colour), 1]);
const OVER: GPUBlendComponent = { operation: 'add', srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** A mesh and how to draw it. */
export interface Item {
  mesh: Drawable;
  colour?: string;
  /** Each level² triangles make one patch, for `faceColours` and `patchLines`. */
  level?: number;
  /** A packed colour per patch. */
  faceColours?: GPUBuffer;
  /** Colours by the vertices' curvature. A value of `typical` gets half the colour. */
  curvature?: { kind: 'gaussian' | 'mean'; typical: number };
  /** The number of a patch to tint. */
  marked?: number;
  faceted?: boolean;
  isophotes?: boolean;
  /** Mirrors parallel strips of light. */
  reflections?: boolean;
  patchLines?: boolean;
  triangleLines?: boolean;
  /** For the backs of triangles. Default: the same as their fronts. */
  backColour?: string;
  /** A plane a, b, c, d in the model's coordinates. Whatever has ax + by + cz > d is cut away. */
  cut?: readonly number[];
  /** Draws it as tinted glass with bright lines. List it after the solid items. */
  glass?: boolean;
  /** Nothing hides it. */
  inFront?: boolean;
}

/** In CSS pixels. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Draws items into rectangles of a canvas, straight from their buffers. */
export class Renderer {
  readonly device: GPUDevice;
  readonly canvas: HTMLCanvasElement;
  readonly #context: GPUCanvasContext;
  readonly #format = navigator.gpu.getPreferredCanvasFormat();
  readonly #module: GPUShaderModule;
  readonly #pipelines = new Map<string, GPURenderPipeline>();
  /** One for each draw of a frame. */
  readonly #looks: GPUBuffer[] = [];
  #targets: GPUTexture[] = [];

  constructor(device: GPUDevice, canvas: HTMLCanvasElement) {
    this.device = device;
    this.canvas = canvas;
    this.#context = canvas.getContext('webgpu')!;
    this.#context.configure({ device, format: this.#format, alphaMode: 'premultiplied' });
    this.#module = device.createShaderModule({ code: surfaceShader });
  }

  render(views: { camera: Camera; rectangle: Rectangle; items: Item[] }[]): void {
    const ratio = this.#resize();
    const [colour, depth] = this.#targets.map((texture) => texture.createView());
    const resolveTarget = this.#context.getCurrentTexture().createView();
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: colour, resolveTarget, loadOp: 'clear', storeOp: 'discard' }],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
    let draws = 0;
    for (const { camera, rectangle, items } of views) {
      const { x, y, width, height } = rectangle;
      const [left, top, across, down] = [x, y, width, height].map((length) => Math.floor(length * ratio));
      if (across < 1 || down < 1) continue;
      const eye = [...camera.view(), ...camera.projection(width / height), ...camera.centre];
      for (const item of items) {
        pass.setViewport(left, top, across, down, 0, item.inFront ? 0.01 : 1);
        const mark = [...channels(MARK), item.marked ?? -1];
        const [a, b, c, d] = item.cut ?? [0, 0, 0, 0];
        const cut = [a, b, c, d - vec3.dot([a, b, c], camera.centre)];
        const colours = [
          ...channels(item.colour ?? CLAY),
          ratio,
          ...channels(item.backColour ?? CLAY),
          item.curvature?.typical ?? 1,
        ];
        this.#draw(pass, item, (firstPatch) =>
          this.#look(draws++, [...eye, item.level ?? 1, ...colours, ...cut, ...RAMP, ...mark, firstPatch]),
        );
      }
    }
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }

  #draw(pass: GPURenderPassEncoder, item: Item, lookFrom: (firstPatch: number) => GPUBuffer): void {
    const { mesh, faceColours, curvature, level = 1 } = item;
    const isMarked = item.marked !== undefined;
    const pulls = !!(faceColours ?? curvature ?? (isMarked || item.patchLines || item.triangleLines || item.glass));
    const pipeline = this.#pipeline(pulls, {
      STRIDE: (mesh.vertexLayout?.arrayStride ?? 24) / 4,
      CURVATURE: curvature ? 1 + +(curvature.kind === 'mean') : 0,
      FACETED: +!!item.faceted,
      ISOPHOTES: +!!item.isophotes,
      REFLECTIONS: +!!item.reflections,
      FACE_COLOURS: +!!faceColours,
      MARKED: +isMarked,
      PATCH_LINES: +!!item.patchLines,
      TRIANGLE_LINES: +!!item.triangleLines,
      BACK_COLOUR: +!!item.backColour,
      CUT: +!!item.cut,
      GLASS: +!!item.glass,
    });
    const bind = (...buffers: GPUBuffer[]): void => {
      const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
      pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    };
    pass.setPipeline(pipeline);
    if (!pulls) {
      bind(lookFrom(0));
      return mesh.draw(pass);
    }
    let firstPatch = 0;
    for (const { vertexBuffer, indexBuffer, indexCount, indirectBuffer } of mesh.chunks ?? [mesh]) {
      // A binding that the shader will not read still needs some buffer.
      bind(lookFrom(firstPatch), vertexBuffer, indexBuffer, faceColours ?? indexBuffer);
      // With no base vertex, the arguments of an indexed draw begin with those of a plain one.
      if (indirectBuffer) pass.drawIndirect(indirectBuffer, 0);
      else pass.draw(indexCount);
      firstPatch += indexCount / 3 / level ** 2;
    }
  }

  #look(draw: number, values: number[]): GPUBuffer {
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    const buffer = (this.#looks[draw] ??= this.device.createBuffer({ size: LOOK_BYTES, usage }));
    this.device.queue.writeBuffer(buffer, 0, Float32Array.from(values));
    return buffer;
  }

  #pipeline(pulls: boolean, constants: Record<string, number>): GPURenderPipeline {
    const key = Object.values(constants).join('');
    const module = this.#module;
    const attributes = [0, 1].map((k) => ({ shaderLocation: k, offset: 12 * k, format: 'float32x3' as const }));
    const pipeline =
      this.#pipelines.get(key) ??
      this.device.createRenderPipeline({
        layout: 'auto',
        vertex: pulls
          ? { module, constants, entryPoint: 'pulled' }
          : { module, constants, entryPoint: 'indexed', buffers: [{ arrayStride: 4 * constants.STRIDE, attributes }] },
        fragment: {
          module,
          constants,
          targets: [{ format: this.#format, blend: constants.GLASS ? { color: OVER, alpha: OVER } : undefined }],
        },
        depthStencil: { format: DEPTH, depthWriteEnabled: !constants.GLASS, depthCompare: 'less' },
        multisample: { count: SAMPLES },
      });
    this.#pipelines.set(key, pipeline);
    return pipeline;
  }

  /** Matches the canvas to its size on the page, and returns its pixels per CSS pixel. */
  #resize(): number {
    const { canvas, device } = this;
    const sides = [canvas.clientWidth, canvas.clientHeight];
    const ratio = Math.min(devicePixelRatio, 2, device.limits.maxTextureDimension2D / Math.max(...sides));
    const size = sides.map((side) => Math.max(1, Math.floor(side * ratio)));
    if (this.#targets[0]?.width !== size[0] || this.#targets[0].height !== size[1]) {
      [canvas.width, canvas.height] = size;
      for (const texture of this.#targets) texture.destroy();
      this.#targets = [this.#format, DEPTH as GPUTextureFormat].map((format) =>
        device.createTexture({ size, format, sampleCount: SAMPLES, usage: GPUTextureUsage.RENDER_ATTACHMENT }),
      );
    }
    return ratio;
  }
}
