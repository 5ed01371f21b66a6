// What glTF-Transform takes on trust, beyond the fields' types: without these checks a wrong offset reads other data,
// and a wrong count allocates gigabytes.
import type { GLTF } from '@gltf-transform/core';
import { fileLimits } from '../limits.js';
import { formatCount, quote, type Source } from '../source.js';

export const MESHOPT = 'EXT_meshopt_compression';
/** The same bitstream as the EXT extension, with additions that the decoder knows. */
export const KHR_MESHOPT = 'KHR_meshopt_compression';
export const DRACO = 'KHR_draco_mesh_compression';

export const COMPONENT_BYTES: Record<number, number> = {
  5120: 1,
  5121: 1,
  5122: 2,
  5123: 2,
  5125: 4,
  5126: 4,
  5130: 8,
  5131: 2,
};
export const TYPE_SIZES = new Map(Object.entries({ SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 }));
const INSTANCE_TYPES = new Map(Object.entries({ TRANSLATION: 'VEC3', ROTATION: 'VEC4', SCALE: 'VEC3' }));

type Span = Pick<GLTF.IBufferView, 'buffer' | 'byteOffset' | 'byteLength'>;

const attributesOf = ({ extensions }: GLTF.IProperty, name: string): Record<string, number> =>
  (extensions?.[name] as { attributes: Record<string, number> } | undefined)?.attributes ?? {};

class Checker {
  private readonly json: GLTF.IGLTF;
  private readonly source: Source;
  private decodedBytes = 0;

  constructor(json: GLTF.IGLTF, source: Source) {
    this.json = json;
    this.source = source;
  }

  checkData(bufferLengths: readonly number[]): void {
    const { bufferViews = [], accessors = [], images = [] } = this.json;
    for (const [i, view] of bufferViews.entries()) {
      const path = `bufferViews[${i}]`;
      const packed = view.extensions?.[MESHOPT] as (Span & { count: number; byteStride: number }) | undefined;
      const { buffer, byteOffset = 0, byteLength } = packed ?? view;
      this.within(path, byteOffset + byteLength, `buffers[${buffer}]`, bufferLengths[buffer]);
      if (!packed) continue;
      this.within(path, view.byteLength, 'its compressed data', packed.count * packed.byteStride);
      this.spend(path, packed.count * packed.byteStride);
    }
    for (const [i, accessor] of accessors.entries()) {
      const path = `accessors[${i}]`;
      const itemBytes = (TYPE_SIZES.get(accessor.type) as number) * COMPONENT_BYTES[accessor.componentType];
      this.spend(path, accessor.count * itemBytes);
      if (accessor.bufferView !== undefined) this.checkItems(path, accessor, accessor.count, itemBytes);
      if (!accessor.sparse) continue;
      const { indices, values, count } = accessor.sparse;
      // The reader would otherwise take the accessor's own offset for these.
      for (const part of [indices, values]) part.byteOffset ??= 0;
      this.checkItems(`${path}.sparse.indices`, indices, count, COMPONENT_BYTES[indices.componentType]);
      this.checkItems(`${path}.sparse.values`, values, count, itemBytes);
    }
    for (const [i, { bufferView, uri }] of images.entries()) {
      if (bufferView === undefined && uri === undefined)
        throw this.source.error(`images[${i}] has neither a uri nor a bufferView`);
      if (bufferView !== undefined) this.spend(`images[${i}]`, bufferViews[bufferView].byteLength);
    }
  }

  /** That accessors suit their uses. Those of primitives are checked as they are read. */
  checkUses(): void {
    const { meshes = [], nodes = [], skins = [], accessors = [] } = this.json;
    const need = (path: string, accessor: number, type: string | undefined, count: number): void => {
      const given = accessors[accessor];
      if ((type ?? given.type) === given.type && given.count >= count) return;
      throw this.source.error(
        `${path} needs ${count} of ${type ?? given.type}, but accessors[${accessor}] has ${given.count} of ${given.type}`,
      );
    };
    for (const [i, { primitives = [] }] of meshes.entries()) {
      for (const [k, primitive] of primitives.entries()) {
        const stray = Object.keys(attributesOf(primitive, DRACO)).find(
          (name) => primitive.attributes?.[name] === undefined,
        );
        if (stray === undefined) continue;
        throw this.source.error(
          `meshes[${i}].primitives[${k}].attributes lacks ${quote(stray)}, which its Draco data has`,
        );
      }
    }
    for (const [i, { joints, inverseBindMatrices: matrices }] of skins.entries()) {
      if (matrices !== undefined) need(`skins[${i}].inverseBindMatrices`, matrices, 'MAT4', joints.length);
    }
    for (const [i, node] of nodes.entries()) {
      const given = Object.entries(attributesOf(node, 'EXT_mesh_gpu_instancing'));
      for (const [name, accessor] of given) {
        need(
          `${quote(name)} of the instances of nodes[${i}]`,
          accessor,
          INSTANCE_TYPES.get(name),
          accessors[given[0][1]].count,
        );
      }
    }
  }

  checkTree(): void {
    const { nodes = [] } = this.json;
    const hasParent = new Set<number>();
    for (const child of nodes.flatMap(({ children = [] }) => children)) {
      if (hasParent.has(child)) throw this.source.error(`nodes[${child}] has two parents`);
      hasParent.add(child);
    }
    const reached = new Set([...nodes.keys()].filter((i) => !hasParent.has(i)));
    for (const i of reached) for (const child of nodes[i].children ?? []) reached.add(child);
    const lost = nodes.findIndex((_, i) => !reached.has(i));
    if (lost >= 0) throw this.source.error(`the ancestors of nodes[${lost}] form a cycle`);
  }

  private checkItems(
    path: string,
    items: { bufferView?: number; byteOffset?: number },
    count: number,
    itemBytes: number,
  ): void {
    const { bufferView = 0, byteOffset = 0 } = items;
    const view = this.json.bufferViews?.[bufferView] as GLTF.IBufferView;
    // Old exporters write 0 for "tightly packed".
    if (view.byteStride === 0) delete view.byteStride;
    const stride = view.byteStride ?? itemBytes;
    if (stride < itemBytes)
      throw this.source.error(`${path} has items of ${itemBytes} bytes, but a stride of ${stride}`);
    this.within(
      path,
      byteOffset + (count > 0 ? (count - 1) * stride + itemBytes : 0),
      `bufferViews[${bufferView}]`,
      view.byteLength,
    );
  }

  private within(path: string, end: number, container: string, length: number): void {
    if (end <= length) return;
    throw this.source.error(
      `${path} ends at byte ${formatCount(end)}, but ${container} has only ${formatCount(length)}`,
    );
  }

  private spend(path: string, bytes: number): void {
    this.decodedBytes += bytes;
    if (this.decodedBytes <= fileLimits.bytes) return;
    const message = `${path} brings the data to ${formatCount(this.decodedBytes)} bytes, more than the limit of ${formatCount(fileLimits.bytes)}`;
    throw this.source.error(message, undefined, 'limit-exceeded');
  }
}

/** The fields' types must have been checked. */
export function checkContent(json: GLTF.IGLTF, bufferLengths: readonly number[], source: Source): void {
  const checker = new Checker(json, source);
  checker.checkData(bufferLengths);
  checker.checkUses();
  checker.checkTree();
}
