import type { Mesh } from 'apatch';
import type { GpuMesh } from 'apatch/webgpu';

/** Triangles on the device, with a position, a normal and perhaps a curvature to each vertex. */
export type Drawable = Pick<GpuMesh, 'vertexBuffer' | 'indexBuffer' | 'indexCount' | 'draw'> &
  Partial<Pick<GpuMesh, 'vertexLayout' | 'indirectBuffer' | 'chunks'>>;

export function bufferOf(
  device: GPUDevice,
  values: Float32Array | Uint32Array,
  usage = GPUBufferUsage.STORAGE,
): GPUBuffer {
  const buffer = device.createBuffer({ size: Math.max(16, values.byteLength), usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, values.buffer, values.byteOffset, values.byteLength);
  return buffer;
}

function interleave(positions: ArrayLike<number>, normals?: ArrayLike<number>): Float32Array<ArrayBuffer> {
  const vertices = new Float32Array(2 * positions.length);
  for (let at = 0; at < positions.length; at++) {
    vertices[2 * at - (at % 3)] = positions[at];
    vertices[2 * at - (at % 3) + 3] = normals?.[at] ?? 0;
  }
  return vertices;
}

/** A mesh from the CPU, uploaded as it is. Without normals, draw it faceted. */
export class PlainMesh implements Drawable {
  readonly vertexBuffer: GPUBuffer;
  readonly indexBuffer: GPUBuffer;
  readonly indexCount: number;
  readonly #queue: GPUQueue;

  constructor(device: GPUDevice, { positions, normals, indices }: Mesh) {
    this.#queue = device.queue;
    const vertices = interleave(positions, normals);
    const corners = indices ? Uint32Array.from(indices) : new Uint32Array(positions.length / 3).map((_, v) => v);
    this.vertexBuffer = bufferOf(device, vertices, GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX);
    this.indexBuffer = bufferOf(device, corners, GPUBufferUsage.STORAGE | GPUBufferUsage.INDEX);
    this.indexCount = corners.length;
  }

  /** Gives a faceted mesh new positions. */
  move(positions: ArrayLike<number>): void {
    this.#queue.writeBuffer(this.vertexBuffer, 0, interleave(positions));
  }

  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder): void {
    pass.setVertexBuffer(0, this.vertexBuffer);
    pass.setIndexBuffer(this.indexBuffer, 'uint32');
    pass.drawIndexed(this.indexCount);
  }

  destroy(): void {
    this.vertexBuffer.destroy();
    this.indexBuffer.destroy();
  }
}
