import type { GLTF } from '@gltf-transform/core';
import { show } from '../../options.js';
import { fileLimits } from '../limits.js';
import { formatCount, type Source } from '../source.js';

export const MESHOPT = 'EXT_meshopt_compression';
export const DRACO = 'KHR_draco_mesh_compression';

const LISTS = [
  ...(['accessors', 'animations', 'buffers', 'bufferViews', 'cameras', 'images', 'materials'] as const),
  ...(['meshes', 'nodes', 'samplers', 'scenes', 'skins', 'textures'] as const),
];
const COMPONENT_BYTES: Record<number, number> = {
  5120: 1,
  5121: 1,
  5122: 2,
  5123: 2,
  5125: 4,
  5126: 4,
  5130: 8,
  5131: 2,
};
const TYPE_SIZES = new Map(Object.entries({ SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 }));
const NODE_VECTORS = { matrix: 16, translation: 3, rotation: 4, scale: 3 };

type Span = Pick<GLTF.IBufferView, 'buffer' | 'byteOffset' | 'byteLength'>;

/**
 * What glTF-Transform takes on trust: without these checks a wrong offset reads other data, a wrong index drops a
 * mesh in silence, and a wrong count allocates gigabytes.
 */
class Checker {
  private readonly json: GLTF.IGLTF;
  private readonly source: Source;
  private decodedBytes = 0;

  constructor(json: GLTF.IGLTF, source: Source) {
    this.json = json;
    this.source = source;
  }

  checkData(bufferLengths: readonly number[]): void {
    const { bufferViews = [], accessors = [] } = this.json;
    for (const [i, view] of bufferViews.entries()) {
      const path = `bufferViews[${i}]`;
      const packed = view.extensions?.[MESHOPT] as (Span & { count: number; byteStride: number }) | undefined;
      const { buffer, byteOffset = 0, byteLength } = packed ?? view;
      const end = this.whole(`${path}.byteOffset`, byteOffset) + this.whole(`${path}.byteLength`, byteLength);
      this.within(path, end, `buffers[${buffer}]`, bufferLengths[this.index(`${path}.buffer`, buffer, 'buffers')]);
      if (!packed) continue;
      const unpacked = this.whole(`${path}'s count`, packed.count) * this.whole(`${path}'s stride`, packed.byteStride);
      this.within(path, view.byteLength, 'its compressed data', unpacked);
      this.spend(path, unpacked);
    }
    for (const [i, accessor] of accessors.entries()) {
      const path = `accessors[${i}]`;
      const size = TYPE_SIZES.get(accessor.type);
      if (!size) throw this.source.error(`${path}.type is ${show(accessor.type)}, which is no glTF type`);
      const itemBytes = size * this.componentBytes(path, accessor);
      const count = this.whole(`${path}.count`, accessor.count);
      this.spend(path, count * itemBytes);
      if (accessor.bufferView !== undefined) this.checkItems(path, accessor, count, itemBytes);
      if (!accessor.sparse) continue;
      const { indices, values } = accessor.sparse;
      const sparseCount = this.whole(`${path}.sparse.count`, accessor.sparse.count);
      // The reader would otherwise take the accessor's own offset for these.
      for (const part of [indices, values]) part.byteOffset ??= 0;
      this.checkItems(`${path}.sparse.indices`, indices, sparseCount, this.componentBytes(path, indices));
      this.checkItems(`${path}.sparse.values`, values, sparseCount, itemBytes);
    }
  }

  checkReferences(): void {
    const { meshes = [], images = [], skins = [], scenes = [], scene, animations = [] } = this.json;
    for (const [i, { primitives = [] }] of meshes.entries()) {
      for (const [k, { attributes, targets = [], indices, material }] of primitives.entries()) {
        const path = `meshes[${i}].primitives[${k}]`;
        for (const [name, accessor] of [attributes ?? {}, ...targets].flatMap((set) => Object.entries(set))) {
          this.index(`${path}'s ${name}`, accessor, 'accessors');
        }
        this.optionalIndex(`${path}.indices`, indices, 'accessors');
        this.optionalIndex(`${path}.material`, material, 'materials');
      }
    }
    for (const [i, { bufferView }] of images.entries()) {
      if (bufferView === undefined) continue;
      const view = this.json.bufferViews?.[this.index(`images[${i}].bufferView`, bufferView, 'bufferViews')];
      this.spend(`images[${i}]`, view?.byteLength ?? 0);
    }
    for (const [i, { joints, inverseBindMatrices }] of skins.entries()) {
      for (const joint of joints) this.index(`skins[${i}].joints`, joint, 'nodes');
      this.optionalIndex(`skins[${i}].inverseBindMatrices`, inverseBindMatrices, 'accessors');
    }
    for (const [i, { samplers = [], channels = [] }] of animations.entries()) {
      for (const accessor of samplers.flatMap(({ input, output }) => [input, output])) {
        this.index(`animations[${i}].samplers`, accessor, 'accessors');
      }
      for (const { target } of channels) this.optionalIndex(`animations[${i}].channels`, target.node, 'nodes');
    }
    for (const [i, { nodes = [] }] of scenes.entries())
      for (const node of nodes) this.index(`scenes[${i}].nodes`, node, 'nodes');
    this.optionalIndex('scene', scene, 'scenes');
  }

  checkNodes(): void {
    const { nodes = [] } = this.json;
    const hasParent = new Set<number>();
    for (const [i, node] of nodes.entries()) {
      for (const [key, length] of Object.entries(NODE_VECTORS)) {
        const vector = node[key as keyof typeof NODE_VECTORS];
        if (vector === undefined || (vector?.length === length && vector.every(Number.isFinite))) continue;
        const hint = vector?.length > length ? '; decimal commas would explain the surplus' : '';
        throw this.source.error(`nodes[${i}].${key} must be ${length} finite numbers${hint}`);
      }
      this.optionalIndex(`nodes[${i}].mesh`, node.mesh, 'meshes');
      this.optionalIndex(`nodes[${i}].skin`, node.skin, 'skins');
      for (const child of node.children ?? []) {
        if (hasParent.has(child)) throw this.source.error(`nodes[${child}] has two parents`);
        hasParent.add(this.index(`nodes[${i}].children`, child, 'nodes'));
      }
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
    const { bufferView, byteOffset = 0 } = items;
    const view = this.json.bufferViews?.[
      this.index(`${path}.bufferView`, bufferView, 'bufferViews')
    ] as GLTF.IBufferView;
    // Old exporters write 0 for "tightly packed".
    if (view.byteStride === 0) delete view.byteStride;
    const stride = this.whole(`bufferViews[${bufferView}].byteStride`, view.byteStride ?? itemBytes);
    if (stride < itemBytes)
      throw this.source.error(`${path} has items of ${itemBytes} bytes, but a stride of ${stride}`);
    const end = this.whole(`${path}.byteOffset`, byteOffset) + (count - 1) * stride + itemBytes;
    this.within(path, end, `bufferViews[${bufferView}]`, view.byteLength);
  }

  private componentBytes(path: string, { componentType }: { componentType: number }): number {
    if (typeof componentType === 'number' && COMPONENT_BYTES[componentType]) return COMPONENT_BYTES[componentType];
    throw this.source.error(`${path}.componentType is ${show(componentType)}, which is no glTF type`);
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

  private whole(path: string, value: unknown): number {
    if (Number.isInteger(value) && (value as number) >= 0) return value as number;
    throw this.source.error(`${path} must be a whole number, not ${show(value)}`);
  }

  private index(path: string, value: unknown, list: (typeof LISTS)[number]): number {
    const length = this.json[list]?.length ?? 0;
    if (this.whole(path, value) < length) return value as number;
    throw this.source.error(`${path} refers to ${list}[${show(value)}], but the file has ${length}`);
  }

  private optionalIndex(path: string, value: unknown, list: (typeof LISTS)[number]): void {
    if (value !== undefined) this.index(path, value, list);
  }
}

/** Enough of the shape to look for the file's buffers and images. */
export function checkOutline(json: GLTF.IGLTF, source: Source): void {
  const version = (json as GLTF.IGLTF | null)?.asset?.version;
  if (version === undefined) throw source.error('the JSON is not glTF: it has no asset.version');
  if (!/^2(?:\.|$)/.test(String(version))) throw source.error(`glTF version ${show(version)} is not supported, only 2`);
  json.asset.version = '2.0';
  for (const name of LISTS) {
    const list: unknown = json[name];
    if (list === undefined || (Array.isArray(list) && list.every((item) => typeof item === 'object' && item))) continue;
    throw source.error(`${name} must be a list of objects`);
  }
}

export function checkContent(json: GLTF.IGLTF, bufferLengths: readonly number[], source: Source): void {
  const checker = new Checker(json, source);
  checker.checkData(bufferLengths);
  checker.checkReferences();
  checker.checkNodes();
}
