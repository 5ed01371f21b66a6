// One piece of a surface on the device: its output buffers, and the line of stages that fills them.
import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import { gridGroups } from '../../sample/attributes.js';
import type { Piece } from '../../sample/piece.js';
import { Buffers } from './buffers.js';
import type { BorderStage, ChunkSetting, Job, Placement, Setting, SplineStage } from './job.js';
import type { Share } from './plan.js';
import { CameraLevels } from './stages/camera-levels.js';
import { ControlPoints } from './stages/control-points.js';
import { Indices } from './stages/indices.js';
import { Levels } from './stages/levels.js';
import { Records } from './stages/records.js';
import { Vertices } from './stages/vertices.js';
import { drawOffsetOf, WORD } from './structs.js';
import { uploadTopology, type Topology } from './topology.js';
import { COPY_SRC, INDEX, STORAGE, VERTEX } from './usage.js';

/** Under a tolerance the counts drift as a surface moves, so buffers are made this much larger than needed. */
const TOLERANCE_SLACK = 1.25;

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

/** What is left of a job once its uploads are made. All chunks finish each pass before any starts the next. */
export interface Passes {
  demand(pass: GPUComputePassEncoder): void;
  refit(pass: GPUComputePassEncoder): void;
  fill(pass: GPUComputePassEncoder): void;
}

export class Chunk implements GpuChunk {
  readonly piece: Piece;
  readonly buffers: Buffers;
  share!: Share;
  vertexBuffer!: GPUBuffer;
  indexBuffer!: GPUBuffer;
  readonly #setting: ChunkSetting;
  readonly #topology: Topology;
  readonly #points: ControlPoints;
  readonly #records: Records;
  readonly #splines?: SplineStage;
  readonly #levels: Levels;
  #camera?: CameraLevels;
  readonly #vertices: Vertices;
  readonly #borders?: BorderStage;
  readonly #indices: Indices;

  constructor(shared: Setting, piece: Piece) {
    this.piece = piece;
    this.buffers = new Buffers(shared.pipelines.device);
    const setting = (this.#setting = { ...shared, piece, buffers: this.buffers });
    this.#topology = uploadTopology(setting);
    this.#points = new ControlPoints(setting);
    this.#records = new Records(setting);
    this.#splines = this.#records.splinePlan?.createStage(setting, this.#records.buffer, this.#points);
    this.#levels = new Levels(setting);
    this.#vertices = new Vertices(setting, this.#topology, this.#points, this.#records);
    this.#borders = setting.borders?.(setting);
    this.#indices = new Indices(setting, this.#topology);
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

  get starts(): GPUBuffer | undefined {
    return this.#levels.starts;
  }

  /** Does all that comes before the compute pass. A camera needs `chosenStep`, which all chunks share. */
  prepare(job: Job, share: Share, chosenStep?: GPUBuffer): Passes {
    const isRepeat = share === this.share && job.isFirst;
    this.share = share;
    const placement = this.#levels.upload(job, share);
    this.#makeRoom(job, placement, isRepeat);
    this.#points.upload();
    this.#records.upload();
    this.#splines?.upload();
    const camera = job.view && (this.#camera ??= new CameraLevels(this.#setting, this.#topology, this.#records));
    camera?.prepare(job);
    const work = this.#vertices.list(job, isRepeat);
    return {
      demand: (pass) => {
        this.#splines?.record(pass, job);
        camera?.demand(pass, job, placement, chosenStep!);
      },
      refit: (pass) => camera?.refit(pass, job, placement, chosenStep!),
      fill: (pass) => {
        camera?.place(pass, job, placement, chosenStep!);
        this.#vertices.record(pass, job, work, placement, this.vertexBuffer);
        this.#borders?.(pass, job, placement, this.vertexBuffer);
        if (this.#indices.areIn(this.indexBuffer, share.grid)) return;
        this.#indices.record(pass, job, placement, this.indexBuffer, job.isOwn ? share.grid : undefined);
      },
    };
  }

  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, group?: number): void {
    pass.setVertexBuffer(0, this.vertexBuffer);
    pass.setIndexBuffer(this.indexBuffer, 'uint32');
    const { indirectBuffer } = this;
    if (indirectBuffer) pass.drawIndexedIndirect(indirectBuffer, drawOffsetOf(group));
    else if (group === undefined) pass.drawIndexed(this.indexCount);
    else {
      const { table } = this.#setting.surface;
      const [{ start, count }] = gridGroups({ ...table, groups: [table.groups[group]] }, this.share.grid!);
      if (count > 0) pass.drawIndexed(count, 1, start);
    }
  }

  /** Makes the output buffers large enough, and writes the indices ahead of the job where that is safe. */
  #makeRoom(job: Job, placement: Placement, isRepeat: boolean): void {
    const { vertexBuffer: oldVertices, indexBuffer: oldIndices, share } = this;
    const { device } = this.buffers;
    const slack = job.adaptive && !job.view ? TOLERANCE_SLACK : 1;
    const vertexBytes = WORD * this.#setting.layout.stride;
    this.vertexBuffer = this.#reserve('vertices', oldVertices, vertexBytes, share.vertexCount, slack, VERTEX);
    this.indexBuffer = this.#reserve('indices', oldIndices, WORD, share.indexCount, slack, INDEX);

    const isUnused = this.indexBuffer !== oldIndices || isRepeat;
    if (!share.grid || !isUnused || this.#indices.areIn(this.indexBuffer, share.grid)) return;
    // Nothing can be waiting to draw other indices from it. Filled now, it is known to be right in later frames,
    // and the device has this and the clearing of new memory to do while the records are written.
    const encoder = device.createCommandEncoder({ label: 'apatch' });
    if (this.vertexBuffer !== oldVertices) encoder.clearBuffer(this.vertexBuffer);
    const pass = this.#setting.pipelines.begin(encoder);
    this.#indices.record(pass, job, placement, this.indexBuffer, share.grid);
    pass.end();
    device.queue.submit([encoder.finish()]);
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
