// A three.js geometry whose vertices are in a tessellation's buffers on the device.
import { Box3, BufferAttribute, BufferGeometry, InterleavedBuffer, InterleavedBufferAttribute } from 'three';
import { Sphere, Vector3, type InstancedBufferGeometry, type Object3D } from 'three';
import type { Bounds } from '../math/bounds.js';
import { ApatchError } from '../errors.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { GpuChunk, VertexAttribute } from '../backend/gpu/index.js';
import { drawOffsetOf, WORD } from '../backend/gpu/structs.js';
import { COPY_DST, INDIRECT } from '../backend/gpu/usage.js';
import type { GpuHost } from './internals.js';

/** What a geometry with no arrays asks, in place of reading them. */
export interface Model {
  /** A close box, or one that is cheap enough for every frame. */
  bounds(isClose: boolean): Bounds;
  /** The triangles, made on the CPU. */
  onCpu(): Tessellation<Float32Array>;
}

export const boxOf = ({ min, max }: Bounds): Box3 => new Box3(new Vector3(...min), new Vector3(...max));

export const needsCpu = (reason: string): ApatchError =>
  new ApatchError('invalid-state', `${reason}; create it with backend: 'cpu' to have ordinary geometry`);

export const attributesOf = ({ positions, normals, attributes }: Tessellation<Float32Array>): typeof attributes => ({
  position: { size: 3, values: positions },
  normal: { size: 3, values: normals },
  ...attributes,
});

export class HollowGeometry extends BufferGeometry {
  protected readonly model: Model;

  constructor(model: Model) {
    super();
    this.model = model;
  }

  override computeBoundingBox(): void {
    this.boundingBox = boxOf(this.model.bounds(true));
  }

  override computeBoundingSphere(): void {
    this.boundingSphere = boxOf(this.model.bounds(false)).getBoundingSphere(new Sphere());
  }
}

const SETTERS = ['setX', 'setY', 'setZ', 'setW', 'setXY', 'setXYZ', 'setXYZW', 'setComponent'];

function refuseToWrite(): never {
  throw needsCpu("this geometry's vertices are on the GPU, and cannot be changed");
}

/** A renderer reads only an attribute's array. Rays, `BatchedMesh` and exporters call its methods, and so get the CPU's copy. */
function readThrough<A extends BufferAttribute | InterleavedBufferAttribute>(
  attribute: A,
  read: () => Float32Array | Uint32Array,
): A {
  const getComponent = (i: number, k: number): number => read()[attribute.itemSize * i + k];
  const [getX, getY, getZ, getW] = [0, 1, 2, 3].map((k) => (i: number) => getComponent(i, k));
  const setters = Object.fromEntries(SETTERS.map((name) => [name, refuseToWrite]));
  const clone = (): BufferAttribute => new BufferAttribute(read().slice(), attribute.itemSize);
  return Object.assign(attribute, setters, { clone, getComponent, getX, getY, getZ, getW });
}

function instanceCountOf(object: Object3D, geometry: BufferGeometry): number {
  const { isInstancedBufferGeometry, instanceCount } = geometry as Partial<InstancedBufferGeometry>;
  return isInstancedBufferGeometry ? instanceCount! : Math.max(0, (object as { count?: number }).count ?? 1);
}

/** A copy of the indirect draws with an object's count of instances, where the tessellator has written 1. */
interface Repeat {
  buffer: GPUBuffer;
  /** What it was last filled for. */
  state?: string;
}

export class GpuGeometry extends HollowGeometry {
  /** Of indirect draws, as the tessellator numbers them: that of each group, and those that make up the whole. */
  slots = { groups: [] as number[], whole: [-1] };
  private readonly host: GpuHost;
  private readonly vertices: InterleavedBuffer;
  /** The array's type sets the index format. */
  private readonly indices = readThrough(new BufferAttribute(new Uint32Array(0), 1), () => this.model.onCpu().indices);
  private readonly draws = new BufferAttribute(new Uint32Array(0), 1);
  private drawBuffer?: GPUBuffer;
  /** Each object's are its own, since all of a frame's draws run after all of its writes. */
  private readonly repeats = new Map<number, Repeat>();
  private showings = 0;

  constructor(host: GpuHost, model: Model, attributes: readonly VertexAttribute[], arrayStride: number) {
    super(model);
    this.host = host;
    this.vertices = new InterleavedBuffer(new Float32Array(0), arrayStride / WORD);
    for (const { name, size, offset } of attributes) {
      const read = (): Float32Array => {
        const fine = model.onCpu();
        return name === 'position' ? fine.positions : name === 'normal' ? fine.normals : fine.attributes[name].values;
      };
      this.setAttribute(name, readThrough(new InterleavedBufferAttribute(this.vertices, size, offset / WORD), read));
    }
    this.setIndex(this.indices);
  }

  /** Without buffers it draws nothing. With indirect draws, the counts are only for those who read the CPU's copy. */
  show(buffers?: Omit<GpuChunk, 'groups'>): void {
    this.host.lend(this.vertices, buffers?.vertexBuffer, buffers?.vertexCount ?? 0);
    this.host.lend(this.indices, buffers?.indexBuffer, buffers?.indexCount ?? 0);
    this.drawBuffer = buffers?.indirectBuffer;
    this.host.lend(this.draws, this.drawBuffer, 0);
    this.setIndirect(this.drawBuffer ? (this.draws as never) : null);
    this.showings++;
    if (this.drawBuffer) return;
    for (const { buffer } of this.repeats.values()) buffer.destroy();
    this.repeats.clear();
  }

  /** Sets which indirect draw comes next: that of a group, or with null that of all faces, for an object's instances. */
  chooseDraw(object: Object3D, group: unknown): void {
    if (!this.drawBuffer) return;
    const slot = this.slots.groups[(this.groups as unknown[]).indexOf(group)] as number | undefined;
    const offsets = (slot === undefined ? this.slots.whole : [slot]).map((one) => drawOffsetOf(one));
    this.indirectOffset = offsets.length === 1 ? offsets[0] : offsets;
    const count = instanceCountOf(object, this);
    this.host.lend(this.draws, count === 1 ? this.drawBuffer : this.repeat(this.drawBuffer, object.id, count), 0);
  }

  /** Ordinary geometry, with the CPU's copy of the triangles. */
  override clone(): this {
    return new BufferGeometry().copy(this) as this;
  }

  override toNonIndexed(): BufferGeometry {
    return this.clone().toNonIndexed();
  }

  override toJSON(): ReturnType<BufferGeometry['toJSON']> {
    return { ...this.clone().toJSON(), uuid: this.uuid };
  }

  private repeat(draws: GPUBuffer, id: number, count: number): GPUBuffer {
    const { device } = this.host;
    const { size } = draws;
    let repeat = this.repeats.get(id);
    if (repeat?.buffer.size !== size) {
      repeat?.buffer.destroy();
      repeat = { buffer: device.createBuffer({ label: 'apatch instances', size, usage: INDIRECT | COPY_DST }) };
      this.repeats.set(id, repeat);
    }
    const state = `${this.showings} ${count}`;
    if (repeat.state === state) return repeat.buffer;
    repeat.state = state;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(draws, 0, repeat.buffer, 0, size);
    device.queue.submit([encoder.finish()]);
    for (const slot of new Set([...this.slots.whole, ...this.slots.groups])) {
      device.queue.writeBuffer(repeat.buffer, drawOffsetOf(slot) + WORD, Uint32Array.of(count));
    }
    return repeat.buffer;
  }
}
