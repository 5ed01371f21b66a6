// From a tessellation to three.js's geometry.
import { BufferAttribute, BufferGeometry, Sphere, type InstancedBufferGeometry } from 'three';
import { seenFrom } from '../adapter/measures.js';
import type { Part } from '../adapter/scene/primitive.js';
import { NO_ORIGIN, type GpuOutput, type Smoothing } from '../adapter/smoothing.js';
import type { Group } from '../mesh/mesh.js';
import type { Surface } from '../surface/surface.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { GpuTessellateOptions } from '../backend/gpu/index.js';
import { attributesOf, boxOf, GpuGeometry, HollowGeometry, needsCpu, type Model } from './gpu-geometry.js';
import { isPerInstance } from './input.js';
import type { GpuHost } from './internals.js';

/** What one list of geometries shows of a surface. */
export interface Cut {
  /** The geometry whose per-instance attributes it shares. */
  coarse?: BufferGeometry;
  /** Default: all of it. */
  part?: Part;
}

/** A surface from a file names its materials; they are then numbered by first use. */
export function materialIndexOf({ table }: Surface, { material = 0 }: Group): number {
  return typeof material === 'number'
    ? material
    : [...new Set(table.groups.map((group) => group.material))].indexOf(material);
}

/** Materials go by which attributes a geometry has, so a part gets none that were its neighbours'. */
const keeps = ({ part }: Cut, name: string): boolean =>
  !part || name === 'position' || name === 'normal' || Object.hasOwn(part.sizes, name);

function shareInstances<G extends BufferGeometry>(geometry: G, { coarse }: Cut): G {
  const shared = Object.entries(coarse?.attributes ?? {}).filter(([, attribute]) => isPerInstance(attribute));
  for (const [name, attribute] of shared) geometry.setAttribute(name, attribute);
  if (!coarse || !('isInstancedBufferGeometry' in coarse)) return geometry;
  const instanced = coarse as InstancedBufferGeometry;
  // The default count is Infinity, which only WebGL takes to mean all that the attributes hold.
  const room = Math.min(...shared.map(([, attribute]) => attribute.count));
  return Object.defineProperties(geometry, {
    isInstancedBufferGeometry: { value: true },
    instanceCount: {
      get: () => (instanced.instanceCount === Infinity && room < Infinity ? room : instanced.instanceCount),
      set: (count: number) => (instanced.instanceCount = count),
    },
  });
}

/** The geometries that show a surface: for each cut one, unless the device's limits call for more. The first is never replaced. */
export class Geometries {
  readonly smoothing: Smoothing;
  readonly lists: BufferGeometry[][];
  /** Told of each geometry that is made. */
  onCreate?: (geometry: BufferGeometry) => void;
  private readonly host?: GpuHost;
  private readonly cuts: readonly Cut[];
  private hollow?: HollowGeometry;
  private chunkCount = 1;
  /** On the CPU: what the cuts' geometries share. */
  private arrays?: { index: BufferAttribute; attributes: Record<string, BufferAttribute> };

  constructor(smoothing: Smoothing, host: GpuHost | undefined, cuts: readonly Cut[]) {
    this.smoothing = smoothing;
    this.host = host;
    this.cuts = cuts;
    this.lists = cuts.map(() => []);
    smoothing.onFault = () => {
      for (const geometry of this.lists.flat()) (geometry as GpuGeometry).show();
    };
  }

  /** For a smooth mesh itself. Under an origin that draws nothing, since the list is in another space. */
  get own(): BufferGeometry {
    if (this.smoothing.origin === NO_ORIGIN) return this.lists[0][0];
    return (this.hollow ??= this.createHollow());
  }

  /** Whether `own` draws all of the surface. */
  get isWhole(): boolean {
    return this.smoothing.origin === NO_ORIGIN && this.chunkCount === 1;
  }

  /** It does nothing if nothing has changed, as under a camera at rest. */
  fill(detail?: GpuTessellateOptions): void {
    const output = this.smoothing.refresh(detail);
    if (!output) return;
    if ('chunks' in output) this.showChunks(output);
    else this.showArrays(output);
    if (this.hollow) this.hollow.boundingBox = this.hollow.boundingSphere = null;
    // three.js would find the sphere of an ordinary geometry from all its vertices, in every frame of an animation.
    const sphere = boxOf(this.modelAt().bounds(false)).getBoundingSphere(new Sphere());
    for (const geometry of this.lists.flat()) {
      geometry.boundingBox = null;
      geometry.boundingSphere = this.host || this.cuts[0].part ? sphere : null;
    }
  }

  dispose(): void {
    this.smoothing.destroy();
    const geometries = this.lists.flatMap((list) => list.splice(0));
    if (geometries.length === 0) return;
    for (const geometry of geometries) {
      geometry.dispose();
      if (geometry instanceof GpuGeometry) geometry.show();
    }
    this.hollow?.dispose();
  }

  private modelAt(origin?: readonly number[]): Model {
    const { smoothing } = this;
    return {
      bounds: (isClose) => seenFrom(origin ?? smoothing.origin, smoothing.bounds(isClose)),
      onCpu: () => {
        if (this.chunkCount === 1) return smoothing.onCpu();
        throw needsCpu("this geometry is past the device's limits, so its vertices cannot be read");
      },
    };
  }

  private setGroups(geometry: BufferGeometry, { part }: Cut, all: readonly Group[]): void {
    const first = part?.firstGroup ?? 0;
    const groups = all.slice(first, first + (part?.groupCount ?? all.length));
    const isShared = this.cuts.length > 1 && groups.length > 0;
    // A renderer holds on to the groups of the frame that it is drawing.
    geometry.groups.length = groups.length;
    groups.forEach((group, i) => {
      const own = {
        start: group.start,
        count: group.count,
        materialIndex: materialIndexOf(this.smoothing.surface, group),
      };
      geometry.groups[i] = Object.assign(geometry.groups[i] ?? {}, own);
    });
    if (isShared) {
      const start = groups.reduce((least, group) => Math.min(least, group.start), Infinity);
      geometry.setDrawRange(start, groups.reduce((end, group) => Math.max(end, group.start + group.count), 0) - start);
    }
    if (!(geometry instanceof GpuGeometry)) return;
    const slots = groups.map((_, i) => first + i);
    geometry.slots = { groups: slots, whole: isShared ? slots : [-1] };
  }

  private showChunks({ chunks, attributes, arrayStride }: GpuOutput): void {
    this.chunkCount = chunks.length;
    // With a camera only the GPU knows the counts and the ranges.
    const outline = chunks[0].indirectBuffer && this.smoothing.outline();
    for (const [c, cut] of this.cuts.entries()) {
      const list = this.lists[c];
      while (list.length < chunks.length) {
        const kept = attributes.filter(({ name }) => keeps(cut, name));
        const geometry = shareInstances(new GpuGeometry(this.host!, this.modelAt(), kept, arrayStride), cut);
        // The renderer destroys the buffers of a geometry that is disposed of, so the rest must go too.
        geometry.addEventListener('dispose', () => this.dispose());
        this.add(list, geometry);
      }
      for (const [i, geometry] of (list as GpuGeometry[]).entries()) {
        const chunk = chunks.at(i);
        const { vertexCount = 0, indexCount = 0, groups = [] } = (chunk && outline) || chunk || {};
        geometry.show(
          chunk && {
            vertexBuffer: chunk.vertexBuffer,
            indexBuffer: chunk.indexBuffer,
            indirectBuffer: chunk.indirectBuffer,
            vertexCount,
            indexCount,
          },
        );
        this.setGroups(geometry, cut, groups);
      }
    }
  }

  private showArrays(fine: Tessellation<Float32Array>): void {
    const { arrays, cuts, lists } = this;
    const given = Object.entries(attributesOf(fine));
    if (
      arrays?.index.count === fine.indices.length &&
      arrays.attributes.position.array.length === fine.positions.length
    ) {
      arrays.index.copyArray(fine.indices).needsUpdate = true;
      for (const [name, { values }] of given) arrays.attributes[name].copyArray(values).needsUpdate = true;
    } else {
      const attributes = given.map(([name, { size, values }]) => [name, new BufferAttribute(values, size)] as const);
      this.arrays = { index: new BufferAttribute(fine.indices, 1), attributes: Object.fromEntries(attributes) };
      for (const [c, cut] of cuts.entries()) {
        const geometry = lists[c].at(0) ?? this.add(lists[c], new BufferGeometry());
        // A renderer cannot resize its buffers. This frees them, and it makes new ones when it next draws.
        geometry.dispose();
        geometry.setIndex(this.arrays.index);
        for (const [name, attribute] of attributes) if (keeps(cut, name)) geometry.setAttribute(name, attribute);
        if (!arrays) shareInstances(geometry, cut);
      }
    }
    cuts.forEach((cut, c) => this.setGroups(lists[c][0], cut, fine.groups));
  }

  private add(list: BufferGeometry[], geometry: BufferGeometry): BufferGeometry {
    list.push(geometry);
    this.onCreate?.(geometry);
    return geometry;
  }

  private createHollow(): HollowGeometry {
    const geometry = new HollowGeometry(this.modelAt(NO_ORIGIN));
    // A renderer objects to a geometry that lacks what its material reads.
    for (const [name, { itemSize }] of Object.entries(this.lists[0][0].attributes)) {
      geometry.setAttribute(name, new BufferAttribute(new Float32Array(0), itemSize));
    }
    geometry.setDrawRange(0, 0);
    geometry.addEventListener('dispose', () => (this.host ? this.dispose() : this.lists[0][0]?.dispose()));
    this.onCreate?.(geometry);
    return geometry;
  }
}
