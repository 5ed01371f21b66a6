// From a tessellation to three.js's geometry.
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  Sphere,
  Vector3,
} from 'three';
import type { IndirectStorageBufferAttribute } from 'three/webgpu';
import { looseBounds, seenFrom } from '../adapter/measures.js';
import { NO_ORIGIN, type GpuOutput, type Smoothing } from '../adapter/smoothing.js';
import type { Bounds } from '../math/bounds.js';
import type { Group } from '../mesh/mesh.js';
import { patchBounds } from '../query/hierarchy.js';
import type { Surface } from '../surface/surface.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { GpuChunk, GpuTessellateOptions } from '../backend/gpu/index.js';
import { drawOffsetOf } from '../backend/gpu/structs.js';
import type { GpuHost } from './internals.js';

const boxOf = ({ min, max }: Bounds): Box3 => new Box3(new Vector3(...min), new Vector3(...max));

/** A surface from a file names its materials; they are then numbered by first use. */
export function materialIndexOf({ table }: Surface, { material = 0 }: Group): number {
  return typeof material === 'number'
    ? material
    : [...new Set(table.groups.map((group) => group.material))].indexOf(material);
}

function setGroups(geometry: BufferGeometry, surface: Surface, groups: readonly Group[]): void {
  geometry.clearGroups();
  for (const group of groups) geometry.addGroup(group.start, group.count, materialIndexOf(surface, group));
}

/** A geometry with no arrays to measure. Its bounds are the surface's, from an origin that may move. */
class HollowGeometry extends BufferGeometry {
  protected readonly place: Pick<Smoothing, 'surface' | 'origin'>;

  constructor(place: HollowGeometry['place']) {
    super();
    this.place = place;
  }

  override computeBoundingBox(): void {
    this.boundingBox = boxOf(seenFrom(this.place.origin, patchBounds(this.place.surface)));
  }

  override computeBoundingSphere(): void {
    const box = boxOf(seenFrom(this.place.origin, looseBounds(this.place.surface)));
    this.boundingSphere = box.getBoundingSphere(new Sphere());
  }
}

/** Empty attributes that stand for a chunk's buffers. */
class GpuGeometry extends HollowGeometry {
  private readonly host: GpuHost;
  private readonly vertices: InterleavedBuffer;
  /** The array's type sets the index format. */
  private readonly indices = new BufferAttribute(new Uint32Array(0), 1);
  private readonly draws = new BufferAttribute(new Uint32Array(0), 1);

  constructor(host: GpuHost, smoothing: Smoothing, { attributes, arrayStride }: GpuOutput) {
    super(smoothing);
    this.host = host;
    this.vertices = new InterleavedBuffer(new Float32Array(0), arrayStride / 4);
    for (const { name, size, offset } of attributes) {
      this.setAttribute(name, new InterleavedBufferAttribute(this.vertices, size, offset / 4));
    }
    this.setIndex(this.indices);
  }

  /** Without a chunk it draws nothing. */
  show(chunk?: GpuChunk): void {
    this.host.lend(this.vertices, chunk?.vertexBuffer, chunk?.vertexCount ?? 0);
    this.host.lend(this.indices, chunk?.indexBuffer, chunk?.indexCount ?? 0);
    const draws = chunk?.indirectBuffer;
    this.host.lend(this.draws, draws, 0);
    this.setIndirect(draws ? (this.draws as IndirectStorageBufferAttribute) : null);
    // With a camera only the GPU knows the ranges, and `chooseDraw` points at them.
    const { surface } = this.place;
    setGroups(this, surface, draws ? surface.table.groups : (chunk?.groups ?? []));
  }
}

/** Sets which indirect draw comes next: that of a group, or with null that of all faces. */
export function chooseDraw(geometry: BufferGeometry, group: unknown): void {
  if (geometry.indirect) geometry.indirectOffset = drawOffsetOf((geometry.groups as unknown[]).indexOf(group));
}

function fillGeometry(geometry: BufferGeometry, fine: Tessellation<Float32Array>): void {
  const { positions, normals, indices } = fine;
  const attributes = {
    position: { size: 3, values: positions },
    normal: { size: 3, values: normals },
    ...fine.attributes,
  };
  if (geometry.index?.count === indices.length && geometry.attributes.position.array.length === positions.length) {
    geometry.index.copyArray(indices).needsUpdate = true;
    for (const [name, { values }] of Object.entries(attributes)) {
      (geometry.attributes[name] as BufferAttribute).copyArray(values).needsUpdate = true;
    }
    return;
  }
  // A renderer cannot resize its buffers. This frees them, and it makes new ones when it next draws.
  geometry.dispose();
  geometry.setIndex(new BufferAttribute(indices, 1));
  for (const [name, { size, values }] of Object.entries(attributes))
    geometry.setAttribute(name, new BufferAttribute(values, size));
}

/** The geometries that show a surface: one, unless the device's limits call for more. The first is never replaced. */
export class Geometries {
  readonly smoothing: Smoothing;
  readonly list: BufferGeometry[] = [];
  private readonly host?: GpuHost;
  private hollow?: HollowGeometry;
  /** The surface's version that the bounds are for. */
  private version = -1;

  constructor(smoothing: Smoothing, host?: GpuHost) {
    this.smoothing = smoothing;
    this.host = host;
    smoothing.onFault = () => {
      for (const geometry of this.list) (geometry as GpuGeometry).show();
    };
  }

  /** For the smooth mesh itself. Under an origin that draws nothing, since the list is in another space. */
  get own(): BufferGeometry {
    if (this.smoothing.origin === NO_ORIGIN) return this.list[0];
    return (this.hollow ??= this.createHollow());
  }

  /** It does nothing if nothing has changed, as under a camera at rest. */
  fill(detail?: GpuTessellateOptions): void {
    const { list, smoothing } = this;
    const output = smoothing.refresh(detail);
    if (!output) return;
    if ('chunks' in output) {
      while (list.length < output.chunks.length) list.push(this.createGpuGeometry(output));
      list.forEach((geometry, i) => (geometry as GpuGeometry).show(output.chunks[i]));
    } else {
      fillGeometry((list[0] ??= new BufferGeometry()), output);
      setGroups(list[0], smoothing.surface, output.groups);
    }
    if (this.version === smoothing.surface.version) return;
    this.version = smoothing.surface.version;
    for (const geometry of [...list, this.hollow]) if (geometry) geometry.boundingBox = geometry.boundingSphere = null;
  }

  dispose(): void {
    this.smoothing.destroy();
    if (this.list.length === 0) return;
    for (const geometry of this.list.splice(0)) {
      geometry.dispose();
      if (geometry instanceof GpuGeometry) geometry.show();
    }
    this.hollow?.dispose();
  }

  private createHollow(): HollowGeometry {
    const geometry = new HollowGeometry({ surface: this.smoothing.surface, origin: NO_ORIGIN });
    // A renderer objects to a geometry that lacks what its material reads.
    for (const [name, { itemSize }] of Object.entries(this.list[0].attributes)) {
      geometry.setAttribute(name, new BufferAttribute(new Float32Array(0), itemSize));
    }
    geometry.setDrawRange(0, 0);
    geometry.addEventListener('dispose', () => (this.host ? this.dispose() : this.list[0]?.dispose()));
    return geometry;
  }

  private createGpuGeometry(output: GpuOutput): GpuGeometry {
    const geometry = new GpuGeometry(this.host!, this.smoothing, output);
    // The renderer destroys the buffers of a geometry that is disposed of, so the rest must go too.
    geometry.addEventListener('dispose', () => this.dispose());
    return geometry;
  }
}
