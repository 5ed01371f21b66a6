import { groupByKey } from '../../math/lists.js';
import { vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Kernel } from '../../patch/kernel.js';
import { WRITES } from '../../mesh/seams.js';
import type { Surface } from '../../surface/surface.js';
import { cornerValue } from '../../sample/attributes.js';
import type { Piece } from '../../sample/piece.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import type { Buffers } from './buffers.js';
import type { Setting } from './chunk.js';
import type { Extras } from './extras.js';
import { offsetOf, type Layout } from './layout.js';
import { COPY_SRC, STORAGE } from './usage.js';

/** Items go up this many at a time, so that no second copy of them all is needed. */
const BATCH = 1024;
/** The largest offset alignment that a device may ask for. */
export const ALIGNMENT = 256;

/** The faces that one kernel evaluates. */
export interface FaceList {
  kernel: Kernel;
  count: number;
  binding: GPUBufferBinding;
}

/** Uploads the stale items of a buffer of `count` items, each run of them in one write. */
export function writeRuns(
  device: GPUDevice,
  buffer: GPUBuffer,
  count: number,
  isStale: (item: number) => boolean,
  write: (item: number, out: Float32Array, at: number) => void,
): void {
  const stride = buffer.size / 4 / count;
  let batch;
  for (let item = 0; item < count; item++) {
    if (!isStale(item)) continue;
    batch ??= new Float32Array(stride * Math.min(BATCH, count));
    const first = item;
    write(item, batch, 0);
    while (item + 1 < count && item + 1 - first < BATCH && isStale(item + 1))
      write(++item, batch, stride * (item - first));
    device.queue.writeBuffer(buffer, 4 * stride * first, batch, 0, stride * (item + 1 - first));
  }
}

/** The size of the largest buffer that a piece's patches take. */
export const patchBytes = ({ stride }: Surface, piece: Piece, layout: Layout): number =>
  4 * Math.max(stride * piece.faces.length, layout.stride * piece.vertexCorners.length);

/** What the kernels read about one piece of a surface. It follows the surface's changes in place. */
export class PatchBuffers {
  readonly records: GPUBuffer;
  readonly faces: GPUBuffer;
  /** The output vertices at the input's, ready to copy. */
  readonly corners: GPUBuffer;
  readonly originals: GPUBuffer;
  lists: FaceList[] = [];
  readonly #listBuffer: GPUBuffer;
  readonly #curvature: Extras['curvature'];
  #changedBuffer?: GPUBuffer;
  readonly #buffers: Buffers;
  readonly #device: GPUDevice;
  readonly #surface: Surface;
  readonly #piece: Piece;
  readonly #layout: Layout;
  readonly #listedKinds: Int16Array;
  #version = -1;

  constructor(buffers: Buffers, { pipelines, surface, layout }: Setting, piece: Piece) {
    if (offsetOf(layout, 'curvature') >= 0) this.#curvature = pipelines.extra('curvature');
    this.#buffers = buffers;
    this.#device = buffers.device;
    this.#surface = surface;
    this.#piece = piece;
    this.#layout = layout;
    const count = piece.faces.length;
    this.#listedKinds = new Int16Array(count).fill(-1);
    this.records = buffers.create('patch records', 4 * surface.stride * count, STORAGE);
    this.corners = buffers.create(
      'corner vertices',
      4 * layout.stride * piece.vertexCorners.length,
      STORAGE | COPY_SRC,
    );
    this.#listBuffer = buffers.create('face lists', 4 * count + ALIGNMENT * surface.kindNames.length, STORAGE);

    const faces = new Uint32Array(6 * count);
    for (let h = 0; h < 3 * count; h++) {
      faces[2 * h - (h % 3)] = piece.cornerVertices[h];
      faces[2 * h - (h % 3) + 3] = piece.sideStrips[h];
    }
    this.faces = buffers.from('faces', faces, STORAGE);
    // The strip after the last has the edge after the last.
    const originals = new Uint32Array(piece.originals.length + 1).fill(piece.edgeCount);
    originals.set(piece.originals);
    this.originals = buffers.from('strips', originals, STORAGE);
  }

  /** Uploads what has changed on the surface since the last call. */
  synchronize(): void {
    const [device, surface, version, listedKinds] = [this.#device, this.#surface, this.#version, this.#listedKinds];
    if (version === surface.version) return;
    const { faceVersions, faceKinds, table } = surface;
    const { faces, vertexCorners } = this.#piece;
    const record = new Float64Array(surface.stride);
    let isListed = true;
    const writeRecord = (i: number, out: Float32Array, at: number): void => {
      surface.expand(faces[i], record);
      out.set(record, at);
      isListed &&= listedKinds[i] === faceKinds[faces[i]];
      listedKinds[i] = faceKinds[faces[i]];
    };
    writeRuns(device, this.records, faces.length, (i) => faceVersions[faces[i]] > version, writeRecord);
    if (!isListed) this.lists = this.#listFaces(this.#listBuffer, () => true);

    const normal = vec3();
    const writeCornerVertex = (vertex: number, out: Float32Array, first: number): void => {
      const h = vertexCorners[vertex];
      for (const { name, offset } of this.#layout.attributes) {
        const at = first + offset / 4;
        if (name === 'position')
          for (let k = 0; k < 3; k++) out[at + k] = table.net.positions[3 * table.net.corners[h] + k];
        else if (name === 'normal') out.set(cornerNormal(normal, table.net, h), at);
        else if (name === 'curvature') this.#curvature!.atCorner(surface, h, record, out, at);
        else cornerValue(table, name, h, out, at);
      }
    };
    const isStale = (vertex: number): boolean => faceVersions[faceOf(vertexCorners[vertex])] > version;
    writeRuns(device, this.corners, vertexCorners.length, isStale, writeCornerVertex);
    this.#version = surface.version;
  }

  /** The lists of the faces that changed after a version of the surface. They last until the next call. */
  changedAfter(version: number): FaceList[] {
    const { faceVersions } = this.#surface;
    const { faces } = this.#piece;
    this.#changedBuffer ??= this.#buffers.create('changed faces', this.#listBuffer.size, STORAGE);
    return this.#listFaces(this.#changedBuffer, (i) => faceVersions[faces[i]] > version);
  }

  #listFaces(buffer: GPUBuffer, isListed: (i: number) => boolean): FaceList[] {
    const { kinds } = this.#surface;
    const { sideStrips } = this.#piece;
    // Invocations that run in step wait for the longest, so faces that write as many strips go together.
    const writes = (h: number): number => sideStrips[h] & WRITES;
    const keys = this.#listedKinds.map((kind, i) =>
      isListed(i) ? 4 * kind + writes(3 * i) + writes(3 * i + 1) + writes(3 * i + 2) : 4 * kinds.length,
    );
    const { starts, items } = groupByKey(keys, 4 * kinds.length + 1);
    let end = 0;
    return kinds.flatMap(({ kernel }, kind) => {
      const count = starts[4 * kind + 4] - starts[4 * kind];
      if (count === 0) return [];
      const offset = end;
      this.#device.queue.writeBuffer(buffer, offset, items, starts[4 * kind], count);
      end += Math.ceil((4 * count) / ALIGNMENT) * ALIGNMENT;
      return { kernel, count, binding: { buffer, offset, size: 4 * count } };
    });
  }
}
