import { groupByKey } from '../math/lists.js';
import { vec3 } from '../math/vec3.js';
import type { Kernel } from '../schemes/scheme.js';
import type { Surface } from '../surface/surface.js';
import { cornerNormal } from '../tessellate/wedges.js';
import { bufferOf, checkSize, createBuffer } from './buffers.js';
import type { Layout } from './layout.js';
import { COPY_DST, COPY_SRC, STORAGE } from './usage.js';

/** Records go up this many at a time, so that no second copy of them all is needed. */
const BATCH = 1024;
/** The largest offset alignment that a device may ask for. */
const ALIGNMENT = 256;

/** The faces that one kernel evaluates. */
export interface FaceList {
  kernel: Kernel;
  count: number;
  binding: GPUBufferBinding;
}

/** What the kernels read about one surface. It follows the surface's changes in place. */
export class PatchBuffers {
  readonly records: GPUBuffer;
  readonly faces: GPUBuffer;
  /** The output vertices at the input's, ready to copy. */
  readonly wedges: GPUBuffer;
  readonly copies?: GPUBuffer;
  lists: FaceList[] = [];
  private readonly listBuffer: GPUBuffer;
  private readonly device: GPUDevice;
  private readonly surface: Surface;
  private readonly layout: Layout;
  private listedKinds?: Uint8Array;
  private version = -1;

  constructor(device: GPUDevice, surface: Surface, layout: Layout) {
    this.layout = layout;
    const { net, seams } = surface.data;
    const recordBytes = 4 * surface.scheme.stride * net.faceCount;
    checkSize(device, 'patch records', recordBytes);
    this.device = device;
    this.surface = surface;
    this.records = createBuffer(device, 'patch records', recordBytes, STORAGE | COPY_DST);
    this.wedges = createBuffer(
      device,
      'wedges',
      4 * layout.stride * seams.wedgeCorners.length,
      STORAGE | COPY_SRC | COPY_DST,
    );
    const listBytes = 4 * net.faceCount + ALIGNMENT * surface.kindNames.length;
    this.listBuffer = createBuffer(device, 'face lists', listBytes, STORAGE | COPY_DST);

    const faces = new Uint32Array(6 * net.faceCount);
    for (let h = 0; h < 3 * net.faceCount; h++) {
      faces[2 * h - (h % 3)] = seams.cornerWedges[h];
      faces[2 * h - (h % 3) + 3] = seams.sideStrips[h];
    }
    this.faces = bufferOf(device, 'faces', faces, STORAGE);

    const copies = new Uint32Array(2 * (seams.stripSides.length - net.edgeCount));
    for (let i = 0; 2 * i < copies.length; i++) {
      copies[2 * i] = net.edgeCount + i;
      copies[2 * i + 1] = net.edgeOf[seams.stripSides[net.edgeCount + i]];
    }
    if (copies.length > 0) this.copies = bufferOf(device, 'strip copies', copies, STORAGE);
    this.synchronize();
  }

  /** Uploads what has changed on the surface since the last call. */
  synchronize(): void {
    const { surface } = this;
    if (this.version === surface.version) return;
    const { faceVersions } = surface;
    const { seams } = surface.data;
    const record = new Float64Array(surface.scheme.stride);
    this.writeRuns(
      this.records,
      record.length,
      faceVersions.length,
      (face) => faceVersions[face] > this.version,
      (face, out, at) => {
        surface.writeRecord(face, record);
        out.set(record, at);
      },
    );
    const { net } = surface.data;
    const normal = vec3();
    this.writeRuns(
      this.wedges,
      this.layout.stride,
      seams.wedgeCorners.length,
      (wedge) => faceVersions[(seams.wedgeCorners[wedge] / 3) | 0] > this.version,
      (wedge, out, at) => {
        const h = seams.wedgeCorners[wedge];
        cornerNormal(normal, net, h);
        for (const { name, size, offset } of this.layout.attributes) {
          for (let k = 0; k < size; k++) {
            out[at + offset / 4 + k] =
              name === 'position'
                ? net.positions[3 * net.corners[h] + k]
                : name === 'normal'
                  ? normal[k]
                  : surface.data.attributes[name].values[size * net.cornerSources[h] + k];
          }
        }
      },
    );
    this.listFaces();
    this.version = surface.version;
  }

  destroy(): void {
    for (const buffer of [this.records, this.faces, this.wedges, this.copies, this.listBuffer]) buffer?.destroy();
  }

  private writeRuns(
    buffer: GPUBuffer,
    stride: number,
    count: number,
    isStale: (item: number) => boolean,
    write: (item: number, out: Float32Array, at: number) => void,
  ): void {
    const batch = new Float32Array(stride * Math.min(BATCH, count));
    for (let item = 0; item < count;) {
      const first = item;
      for (; item < count && item - first < BATCH && isStale(item); item++) write(item, batch, stride * (item - first));
      if (item === first) item++;
      else this.device.queue.writeBuffer(buffer, 4 * stride * first, batch, 0, stride * (item - first));
    }
  }

  private listFaces(): void {
    const { faceKinds, scheme } = this.surface;
    if (this.listedKinds?.every((kind, face) => kind === faceKinds[face])) return;
    this.listedKinds = faceKinds.slice();
    const { starts, items } = groupByKey(faceKinds, scheme.kinds.length);
    this.lists = [];
    let offset = 0;
    scheme.kinds.forEach(({ kernel }, kind) => {
      const count = starts[kind + 1] - starts[kind];
      if (count === 0) return;
      this.device.queue.writeBuffer(this.listBuffer, offset, items.slice(starts[kind], starts[kind + 1]));
      this.lists.push({ kernel, count, binding: { buffer: this.listBuffer, offset, size: 4 * count } });
      offset += Math.ceil((4 * count) / ALIGNMENT) * ALIGNMENT;
    });
  }
}
