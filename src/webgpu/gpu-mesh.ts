import { ApatchError } from '../errors.js';
import type { Group } from '../mesh/mesh.js';
import type { Surface } from '../surface/surface.js';
import { gridAttributes, gridGroups } from '../tessellate/attributes.js';
import { gridOf, type Grid } from '../tessellate/grid.js';
import { checkSampling, type SamplingOptions } from '../tessellate/options.js';
import type { Tessellation } from '../tessellate/tessellate.js';
import { bufferOf, checkSize, createBuffer, readBuffer } from './buffers.js';
import {
  bufferLayoutOf,
  checkLayout,
  offsetOf,
  type Layout,
  type LayoutOptions,
  type VertexAttribute,
} from './layout.js';
import { PatchBuffers } from './patch-buffers.js';
import type { Pipelines } from './pipelines.js';
import { COPY_DST, COPY_SRC, INDEX, STORAGE, UNIFORM, VERTEX } from './usage.js';

export interface UploadOptions extends LayoutOptions {
  /** More `GPUBufferUsage` flags for the vertex and index buffers. */
  usage?: number;
}

export interface GpuTessellateOptions extends SamplingOptions {
  /** Record into this encoder, for the caller to submit. Without it the work is submitted at once. */
  encoder?: GPUCommandEncoder;
}

interface Output {
  grid: Grid;
  vertices: GPUBuffer;
  indices: GPUBuffer;
  /** The level whose indices the buffer is known to hold. */
  indexedLevel?: number;
}

/** A surface on a device, and the buffers it was last tessellated into. `Tessellator.upload` makes one. */
export class GpuMesh {
  /** For a render pipeline's `vertex.buffers`. */
  readonly vertexLayout: GPUVertexBufferLayout;
  /** What each vertex holds, by name. */
  readonly vertexAttributes: readonly VertexAttribute[];
  readonly #layout: Layout;
  readonly #usage: number;
  readonly #pipelines: Pipelines;
  readonly #surface: Surface;
  readonly #patches: PatchBuffers;
  /** One per level, since several levels may wait in one encoder. */
  readonly #uniforms = new Map<number, GPUBuffer>();
  /** Outgrown buffers that a caller's encoder may still use. */
  #retired: GPUBuffer[] = [];
  #output?: Output;
  #destroyed = false;

  /** @internal */
  constructor(pipelines: Pipelines, surface: Surface, options: UploadOptions) {
    this.#layout = checkLayout(options, surface.data.attributes);
    this.#usage = options.usage ?? 0;
    this.vertexLayout = bufferLayoutOf(this.#layout);
    this.vertexAttributes = this.#layout.attributes;
    this.#pipelines = pipelines;
    this.#surface = surface;
    this.#patches = new PatchBuffers(pipelines.device, surface, this.#layout);
  }

  /** Replaced when a higher level needs more room, so read it after each `tessellate`. */
  get vertexBuffer(): GPUBuffer {
    return this.#current().vertices;
  }

  /** 32-bit indices. Replaced like `vertexBuffer`. */
  get indexBuffer(): GPUBuffer {
    return this.#current().indices;
  }

  get vertexCount(): number {
    return this.#current().grid.vertexCount;
  }

  get indexCount(): number {
    return this.#current().grid.indexCount;
  }

  /** The input's groups as ranges of `indexBuffer`. */
  get groups(): Group[] {
    return gridGroups(this.#surface.data, this.#current().grid);
  }

  /** Fills the buffers, after uploading whatever has changed on the surface. Nothing is read back. */
  tessellate(options: GpuTessellateOptions = {}): void {
    this.#checkAlive();
    const { level, blended } = checkSampling(options, ['encoder']);
    const pipelines = this.#pipelines;
    const patches = this.#patches;
    const { net, seams } = this.#surface.data;
    const output = this.#reserve(gridOf(seams, level));
    patches.synchronize();

    const encoder = options.encoder ?? pipelines.device.createCommandEncoder({ label: 'apatch' });
    encoder.copyBufferToBuffer(patches.wedges, 0, output.vertices, 0, patches.wedges.size);
    const pass = encoder.beginComputePass({ label: 'apatch' });
    const grid = { buffer: this.#uniformFor(output.grid) };
    const faces = { buffer: patches.faces };
    const vertices = { buffer: output.vertices };
    if (level > 1) {
      const shared = { 0: { buffer: patches.records }, 1: grid, 2: faces, 4: vertices, 5: { buffer: patches.wedges } };
      for (const { kernel, count, binding } of patches.lists) {
        const pipeline = pipelines.vertices(kernel, this.#surface.scheme.stride, blended, this.#layout);
        pipelines.dispatch(pass, pipeline, { ...shared, 3: binding }, count);
      }
      if (patches.copies) {
        const bindings = { 1: grid, 3: { buffer: patches.copies }, 4: vertices };
        pipelines.dispatch(pass, pipelines.stitch(this.#layout), bindings, seams.stripSides.length - net.edgeCount);
      }
    }
    if (output.indexedLevel !== level) {
      pipelines.dispatch(
        pass,
        pipelines.indices(),
        { 1: grid, 2: faces, 3: { buffer: output.indices } },
        net.faceCount,
      );
      // The caller's encoder may never be submitted.
      output.indexedLevel = options.encoder ? undefined : level;
    }
    pass.end();
    if (!options.encoder) pipelines.device.queue.submit([encoder.finish()]);
  }

  /** Binds the buffers, the vertices to slot 0, and draws with the pipeline that the caller has set. */
  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder): void {
    const { vertices, indices, grid } = this.#current();
    pass.setVertexBuffer(0, vertices);
    pass.setIndexBuffer(indices, 'uint32');
    pass.drawIndexed(grid.indexCount);
  }

  /** Copies the last submitted tessellation to the CPU. */
  async read(): Promise<Tessellation<Float32Array>> {
    const { device } = this.#pipelines;
    const { data } = this.#surface;
    const { vertices, indices, grid } = this.#current();
    const [vertexBytes, indexBytes] = await Promise.all([
      readBuffer(device, vertices, this.vertexLayout.arrayStride * grid.vertexCount),
      readBuffer(device, indices, 4 * grid.indexCount),
    ]);
    const packed = new Float32Array(vertexBytes);
    const positions = new Float32Array(3 * grid.vertexCount);
    const normals = new Float32Array(3 * grid.vertexCount);
    for (let at = 0; at < positions.length; at += 3) {
      for (let k = 0; k < 3; k++) {
        positions[at + k] = packed[(at / 3) * this.#layout.stride + offsetOf(this.#layout, 'position') + k];
        normals[at + k] = packed[(at / 3) * this.#layout.stride + offsetOf(this.#layout, 'normal') + k];
      }
    }
    const attributes = gridAttributes(data, grid);
    return { positions, normals, indices: new Uint32Array(indexBytes), attributes, groups: gridGroups(data, grid) };
  }

  /** Frees every buffer. */
  destroy(): void {
    this.#destroyed = true;
    this.#patches.destroy();
    for (const buffer of [
      ...this.#uniforms.values(),
      ...this.#retired,
      this.#output?.vertices,
      this.#output?.indices,
    ]) {
      buffer?.destroy();
    }
    this.#retired = [];
  }

  #checkAlive(): void {
    if (this.#destroyed) throw new ApatchError('invalid-state', 'this GPU mesh has been destroyed');
  }

  #current(): Output {
    this.#checkAlive();
    if (!this.#output)
      throw new ApatchError('invalid-state', 'this GPU mesh has no buffers yet: call tessellate first');
    return this.#output;
  }

  #uniformFor({ level, interiorSize, firstStripVertex, firstInteriorVertex }: Grid): GPUBuffer {
    let buffer = this.#uniforms.get(level);
    if (!buffer) {
      const values = Uint32Array.of(level, interiorSize, firstStripVertex, firstInteriorVertex);
      buffer = bufferOf(this.#pipelines.device, 'grid', values, UNIFORM);
      this.#uniforms.set(level, buffer);
    }
    return buffer;
  }

  #reserve(grid: Grid): Output {
    const { device } = this.#pipelines;
    const old = this.#output;
    if (old && old.indices.size >= 4 * grid.indexCount) return Object.assign(old, { grid });
    checkSize(device, `vertices of level ${grid.level}`, this.vertexLayout.arrayStride * grid.vertexCount);
    checkSize(device, `indices of level ${grid.level}`, 4 * grid.indexCount);
    if (old) {
      this.#retired.push(old.vertices, old.indices);
      // An encoder is submitted in the task that recorded it, or soon after.
      setTimeout(() => this.#retired.splice(0, 2).forEach((buffer) => buffer.destroy()), 1000);
    }
    const usage = STORAGE | COPY_SRC | this.#usage;
    return (this.#output = {
      grid,
      vertices: createBuffer(
        device,
        'vertices',
        this.vertexLayout.arrayStride * grid.vertexCount,
        usage | COPY_DST | VERTEX,
      ),
      indices: createBuffer(device, 'indices', 4 * grid.indexCount, usage | INDEX),
    });
  }
}
