// What the engine adapters share: a surface, its detail, and its tessellation on either backend.
import { ApatchError } from '../errors.js';
import type { Group } from '../mesh/mesh.js';
import type { Surface } from '../surface/surface.js';
import type { SurfaceUpdate } from '../surface/update.js';
import type { SamplingOptions } from '../tessellate/options.js';
import { tessellate, type Tessellation } from '../tessellate/tessellate.js';
import { createTessellator, type GpuMesh, type Tessellator, type VertexAttribute } from '../webgpu/index.js';

export interface Chunk {
  vertexBuffer: GPUBuffer;
  indexBuffer: GPUBuffer;
  vertexCount: number;
  indexCount: number;
  groups: readonly Group[];
}

/** Interleaved float32 vertices and 32-bit indices, in as many chunks as the device's limits call for. */
export interface GpuOutput {
  chunks: readonly Chunk[];
  attributes: readonly VertexAttribute[];
  arrayStride: number;
}

export type Output = GpuOutput | Tessellation<Float32Array>;

/** Meshes on one device share its compiled kernels. */
const tessellators = new WeakMap<GPUDevice, Promise<Tessellator>>();

export class Smoothing {
  readonly surface: Surface;
  private detail: SamplingOptions;
  private gpuMesh?: GpuMesh;
  private isDestroyed = false;
  /** Normals that the surface ignored, such as one for each face, must not come back with a pose. */
  readonly takesNormals: boolean;

  constructor(surface: Surface, detail: SamplingOptions) {
    this.surface = surface;
    this.detail = detail;
    this.takesNormals = surface.report.normals === 'given';
  }

  get backend(): 'gpu' | 'cpu' {
    return this.gpuMesh ? 'gpu' : 'cpu';
  }

  /** Tessellates on this device from now on. */
  async moveTo(device: GPUDevice): Promise<void> {
    if (!tessellators.has(device)) tessellators.set(device, createTessellator(device));
    const tessellator = await tessellators.get(device)!;
    if (this.isDestroyed) return;
    this.gpuMesh?.destroy();
    const layout = ['position', 'normal', ...Object.keys(this.surface.data.attributes)];
    this.gpuMesh = tessellator.upload(this.surface, { layout });
  }

  /** A detail that is refused is not kept. */
  tessellate(detail = this.detail): Output {
    this.checkAlive();
    const { gpuMesh } = this;
    gpuMesh?.tessellate(detail);
    const output = gpuMesh
      ? { chunks: [gpuMesh], attributes: gpuMesh.vertexAttributes, arrayStride: gpuMesh.vertexLayout.arrayStride }
      : tessellate(this.surface, { ...detail, precision: 'float32' });
    this.detail = { ...detail };
    return output;
  }

  update(change: SurfaceUpdate): void {
    this.checkAlive();
    this.surface.update(change);
  }

  destroy(): void {
    this.isDestroyed = true;
    this.gpuMesh?.destroy();
  }

  private checkAlive(): void {
    if (this.isDestroyed) throw new ApatchError('invalid-state', 'this smooth mesh has been disposed of');
  }
}

export const unsupported = (engine: string, reason: string): ApatchError =>
  new ApatchError('gpu-unavailable', `${engine} is not supported: ${reason}. Pass backend: 'cpu' to use it anyway`);
