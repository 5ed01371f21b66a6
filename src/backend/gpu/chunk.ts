// One piece of a surface on the device: its patches, its output buffers, and the passes that fill them.
import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import type { Surface } from '../../surface/surface.js';
import { gridGroups } from '../../sample/attributes.js';
import { countStarts, type Grid } from '../../sample/grid.js';
import type { Piece } from '../../sample/piece.js';
import { Buffers } from './buffers.js';
import { blockSizeOf, DRAW_BYTES, type CameraPasses } from './camera-passes.js';
import type { View } from './camera.js';
import type { Layout } from './layout.js';
import type { Share } from './partition.js';
import { ALIGNMENT, PatchBuffers, type FaceList } from './patch-buffers.js';
import type { Bindings, Pipelines } from './pipelines.js';
import { COPY_SRC, INDEX, STORAGE, UNIFORM, VERTEX } from './usage.js';

/** How many tessellations can wait in callers' encoders. Each has its own uniforms, and slot 0 is for our own. */
export const MAX_PENDING = 16;

/** Buffers that can be drawn. Output that is too large for one pair of buffers comes in several chunks. */
export interface GpuChunk {
  readonly vertexBuffer: GPUBuffer;
  /** 32-bit indices. */
  readonly indexBuffer: GPUBuffer;
  /** With a camera these two are the room in the buffers, and the true counts are in `indirectBuffer`. */
  readonly vertexCount: number;
  readonly indexCount: number;
  /** The input's groups as ranges of `indexBuffer`. With a camera they are in `indirectBuffer` instead. */
  readonly groups: Group[];
  /** With a camera: the arguments of `drawIndexedIndirect`, for all faces at byte 0 and for group i at 32 (i + 1). */
  readonly indirectBuffer: GPUBuffer | undefined;
}

/** What the chunks of a mesh share. */
export interface Setting {
  pipelines: Pipelines;
  surface: Surface;
  layout: Layout;
  usage: number;
  /** The bytes of the largest buffer. */
  limit: number;
  /** Outgrown buffers, which a caller's encoder may still use. */
  retired: Buffers;
}

/** One call of `tessellate`. */
export interface Job {
  encoder: GPUCommandEncoder;
  /** Above 0 if the encoder is the caller's. */
  slot: number;
  /** Whether no call for this mesh waits in the encoder yet. */
  isFirst: boolean;
  /** With a camera, the highest. */
  level: number;
  adaptive: boolean;
  blended: boolean;
  onlyChanged: boolean;
  view?: View;
  chosenStep?: GPUBuffer;
}

export class Chunk implements GpuChunk {
  readonly piece: Piece;
  readonly buffers: Buffers;
  share!: Share;
  vertexBuffer!: GPUBuffer;
  indexBuffer!: GPUBuffer;
  starts?: GPUBuffer;
  readonly #setting: Setting;
  readonly #patches: PatchBuffers;
  readonly #uniforms: GPUBuffer;
  #camera?: CameraPasses;
  #bindings: Bindings = {};
  /** The grids that `indexBuffer` and `starts` are known to hold. */
  #indexed?: Grid;
  #placed?: Grid;
  /** What the last call filled `vertexBuffer` with, and the faces that this one evaluates. */
  #filled?: { version: number; blended: boolean };
  #lists: FaceList[] = [];

  constructor(setting: Setting, piece: Piece) {
    this.#setting = setting;
    this.piece = piece;
    this.buffers = new Buffers(setting.pipelines.device);
    this.#patches = new PatchBuffers(this.buffers, setting, piece);
    this.#uniforms = this.buffers.create('grids', ALIGNMENT * (MAX_PENDING + 1), UNIFORM);
  }

  get vertexCount(): number {
    return this.share.vertexCount;
  }

  get indexCount(): number {
    return this.share.indexCount;
  }

  get groups(): Group[] {
    const { table } = this.#setting.surface;
    if (this.share.grid) return gridGroups(table, this.share.grid);
    if (table.groups.length === 0) return [];
    throw new ApatchError('invalid-state', 'with a camera only the GPU has the groups: use draw or indirectBuffer');
  }

  get indirectBuffer(): GPUBuffer | undefined {
    return this.share.grid ? undefined : this.#camera?.draws;
  }

  /** All that comes before the compute pass. */
  prepare(job: Job, share: Share): void {
    const { pipelines, surface, layout } = this.#setting;
    const { device } = pipelines;
    const { piece } = this;
    const patches = this.#patches;
    const isRepeat = share === this.share && job.isFirst;
    this.share = share;
    const { vertexBuffer: oldVertices, indexBuffer: outgrown } = this;
    // Under a tolerance the counts drift as a surface moves.
    const slack = job.adaptive && !job.view ? 1.25 : 1;
    this.vertexBuffer = this.#reserve('vertices', oldVertices, 4 * layout.stride, share.vertexCount, slack, VERTEX);
    this.indexBuffer = this.#reserve('indices', outgrown, 4, share.indexCount, slack, INDEX);

    const uniforms = new Uint32Array(44);
    uniforms.set([job.level, piece.cornerVertexCount, piece.edgeCount, piece.stripSides.length, piece.count]);
    uniforms.set([share.vertexCount, share.indexCount / 3, blockSizeOf(piece)], 5);
    new Float32Array(uniforms.buffer).set(job.view?.planes ?? [], 8);
    const grid = { buffer: this.#uniforms, offset: ALIGNMENT * job.slot, size: uniforms.byteLength };
    device.queue.writeBuffer(grid.buffer, grid.offset, uniforms);

    if (job.adaptive) {
      this.starts ??= this.buffers.create('starts', 4 * countStarts(piece), STORAGE | COPY_SRC);
      if (share.grid && share.grid !== this.#placed) device.queue.writeBuffer(this.starts, 0, share.grid.starts);
      this.#placed = share.grid;
    }
    const { records, faces, originals, corners } = patches;
    const starts = job.adaptive ? this.starts : undefined;
    this.#bindings = { grid, records, faces, originals, starts, chosenStep: job.chosenStep };

    const isNew = this.indexBuffer !== outgrown;
    if (isNew) this.#indexed = undefined;
    if (share.grid && share.grid !== this.#indexed && (isNew || isRepeat)) {
      // Nothing can be waiting to draw other indices from it. Filled now, it is known to be right in later frames,
      // and the device has this and the clearing of new memory to do while the records are written.
      const encoder = device.createCommandEncoder({ label: 'apatch' });
      if (this.vertexBuffer !== oldVertices) encoder.clearBuffer(this.vertexBuffer);
      const pass = encoder.beginComputePass();
      this.#writeIndices(pass, { ...job, slot: 0 });
      pass.end();
      device.queue.submit([encoder.finish()]);
    }

    patches.synchronize();
    const isKept = job.onlyChanged && isRepeat && !job.view && this.#filled?.blended === job.blended;
    this.#lists = isKept ? patches.changedAfter(this.#filled!.version) : patches.lists;
    this.#filled = { version: surface.version, blended: job.blended };
    if (job.view) {
      const { Passes } = pipelines.extra('camera');
      (this.#camera ??= new Passes(pipelines, this.buffers, surface, piece)).prepare(job.encoder);
    }
    job.encoder.copyBufferToBuffer(corners, 0, this.vertexBuffer, 0, 4 * layout.stride * piece.cornerVertexCount);
  }

  demand(pass: GPUComputePassEncoder): void {
    this.#camera!.demand(pass, this.#bindings);
  }

  fill(pass: GPUComputePassEncoder, job: Job): void {
    const { pipelines, surface, layout } = this.#setting;
    const { grid, records, faces, originals, starts } = this.#bindings;
    const { piece, vertexBuffer: vertices } = this;
    if (job.view) this.#camera!.place(pass, this.#bindings);
    if (job.adaptive || job.level > 1) {
      const shared = { grid, records, faces, starts, vertices, corners: this.#patches.corners };
      for (const { kernel, count, binding } of this.#lists) {
        const pipeline = pipelines.vertices(kernel, surface.stride, job.adaptive, job.blended, layout);
        pipelines.dispatch(pass, pipeline, count, { ...shared, faceList: binding });
      }
      const copies = piece.stripSides.length - piece.edgeCount;
      if (copies > 0)
        pipelines.dispatch(pass, pipelines.stitch(job.adaptive, layout), copies, { grid, starts, originals, vertices });
    }
    if (job.view || this.#indexed !== this.share.grid) this.#writeIndices(pass, job);
  }

  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, group?: number): void {
    pass.setVertexBuffer(0, this.vertexBuffer);
    pass.setIndexBuffer(this.indexBuffer, 'uint32');
    const { indirectBuffer } = this;
    if (indirectBuffer) pass.drawIndexedIndirect(indirectBuffer, DRAW_BYTES * ((group ?? -1) + 1));
    else if (group === undefined) pass.drawIndexed(this.indexCount);
    else {
      const { table } = this.#setting.surface;
      const [{ start, count }] = gridGroups({ ...table, groups: [table.groups[group]] }, this.share.grid!);
      if (count > 0) pass.drawIndexed(count, 1, start);
    }
  }

  #writeIndices(pass: GPUComputePassEncoder, job: Job): void {
    const { pipelines } = this.#setting;
    const { grid, faces, starts } = this.#bindings;
    pipelines.dispatch(pass, pipelines.indices(job.adaptive), this.piece.count, {
      grid,
      faces,
      starts,
      indices: this.indexBuffer,
    });
    // The caller's encoder may never be submitted.
    this.#indexed = job.slot > 0 ? undefined : this.share.grid;
  }

  #reserve(
    what: string,
    old: GPUBuffer | undefined,
    itemBytes: number,
    count: number,
    slack: number,
    usage: number,
  ): GPUBuffer {
    if (old && old.size >= itemBytes * count) return old;
    const { limit, retired } = this.#setting;
    if (old) this.buffers.handOver(retired, [old]);
    const size = itemBytes * Math.floor(Math.min(slack * count, limit / itemBytes));
    return this.buffers.create(what, size, STORAGE | COPY_SRC | usage | this.#setting.usage);
  }
}
