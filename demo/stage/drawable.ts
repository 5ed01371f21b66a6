import type { Group } from 'apatch';
import type { Material, Model } from 'apatch/io';
import type { GpuBatch, GpuMesh } from 'apatch/webgpu';

/** What the stage reads of a vertex, beside its position and normal. */
const SHOWN_ATTRIBUTES = ['uv', 'color', 'curvature'] as const;

/** In floats: from one vertex to the next, and to each attribute that follows the position and the normal. */
export type Layout = { stride: number } & Partial<Record<(typeof SHOWN_ATTRIBUTES)[number], number>>;

/** Interleaved vertices and their triangles, on the device or not. */
export interface Chunk {
  vertices: Float32Array | GPUBuffer;
  indices: Uint32Array | GPUBuffer;
  indexCount: number;
  /** As ranges of the indices. */
  groups: readonly Group[];
  /** The draw of all triangles, and then that of each group, where only the device knows them. */
  indirect?: GPUBuffer;
  /** Changes when an array of vertices does. */
  version?: number;
}

export interface Geometry {
  layout: Layout;
  chunks: Chunk[];
  isFaceted?: boolean;
}

/** What the stage draws. It asks for the geometry in each frame, and keeps nothing that it is no longer shown. */
export interface Drawable {
  readonly geometry: Geometry;
  readonly materials?: readonly Material[];
}

/** The library's own buffers, as they are. A batch has no groups, so give it one for each material. */
export function geometryOf(output: GpuMesh | GpuBatch, groups?: readonly Group[]): Geometry {
  const offsets = Object.fromEntries(output.vertexAttributes.map(({ name, offset }) => [name, offset / 4]));
  const chunks = ('chunks' in output ? output.chunks : [output]).map((chunk) => ({
    vertices: chunk.vertexBuffer,
    indices: chunk.indexBuffer,
    indexCount: chunk.indexCount,
    groups: groups ?? ('groups' in chunk ? chunk.groups : []),
    indirect: chunk.indirectBuffer,
  }));
  return { layout: { ...offsets, stride: output.vertexLayout.arrayStride / 4 }, chunks };
}

/** A mesh from the CPU. Without normals it is drawn faceted. */
export class PlainMesh implements Drawable {
  readonly geometry: Geometry;
  readonly materials?: readonly Material[];
  readonly triangles: number;
  readonly #vertices: Float32Array;

  constructor({ positions, normals, indices, attributes = {}, groups = [], materials }: Model) {
    const layout: Layout = { stride: 6 };
    const names = SHOWN_ATTRIBUTES.filter((name) => attributes[name]);
    for (const name of names) [layout[name], layout.stride] = [layout.stride, layout.stride + attributes[name].size];
    const count = positions.length / 3;
    const corners = indices ? Uint32Array.from(indices) : new Uint32Array(count).map((_, v) => v);
    this.#vertices = new Float32Array(count * layout.stride);
    this.materials = materials;
    this.triangles = corners.length / 3;
    this.geometry = {
      layout,
      chunks: [{ vertices: this.#vertices, indices: corners, indexCount: corners.length, groups, version: 0 }],
      isFaceted: !normals,
    };
    this.move(positions, normals);
    for (const name of names) this.#write(layout[name]!, attributes[name].size, attributes[name].values);
  }

  move(positions: ArrayLike<number>, normals?: ArrayLike<number>): void {
    this.#write(0, 3, positions);
    if (normals) this.#write(3, 3, normals);
    this.geometry.chunks[0].version!++;
  }

  #write(offset: number, size: number, values: ArrayLike<number>): void {
    const [vertices, { stride }] = [this.#vertices, this.geometry.layout];
    for (let from = 0, to = offset; from < values.length; from += size, to += stride) {
      for (let k = 0; k < size; k++) vertices[to + k] = values[from + k];
    }
  }
}
