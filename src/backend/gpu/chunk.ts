// Some instances of surfaces on the device: their heap, their output, and the line of stages from one to the other.
import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import { shield } from '../../proxies.js';
import { gridGroups } from '../../sample/attributes.js';
import { areSame, Buffers } from './buffers.js';
import { VIEW_WORDS } from './camera.js';
import { Lasting } from './encoders.js';
import type { Heap } from './heap.js';
import type { Job, Motion, Setting, Target } from './job.js';
import { FIRST_MARK } from './lowering.js';
import { bytesOf, SLACK, type Share } from './plan.js';
import type { Recorder } from './recorder.js';
import { stagesOf } from './stages.js';
import { drawOffsetOf, WORD, type Bindings } from './structs.js';
import { gridTable, MEMBER_WORDS, memberTable, startTable, viewTable } from './tables.js';
import { COPY_SRC, INDEX, INDIRECT, STORAGE, UNIFORM, VERTEX } from './usage.js';

const OUTPUTS = [
  ['vertices', VERTEX],
  ['indices', INDEX],
] as const;

/** Buffers that can be drawn. Output that is too large for one pair of buffers comes in several chunks. */
export interface GpuChunk {
  readonly vertexBuffer: GPUBuffer;
  /** 32-bit indices, unless `indexFormat` was given. */
  readonly indexBuffer: GPUBuffer;
  /** With a camera these two are the room in the buffers, and the true counts are in `indirectBuffer`. */
  readonly vertexCount: number;
  readonly indexCount: number;
  /** The input's groups as ranges of `indexBuffer`. With a camera they are in `indirectBuffer` instead. */
  readonly groups: Group[];
  /** With a camera: the arguments of `drawIndexedIndirect`, for all faces at byte 0 and for group i at 32 (i + 1). */
  readonly indirectBuffer: GPUBuffer | undefined;
}

export class Chunk implements GpuChunk {
  share!: Share;
  /** Where the vertices and the indices are. */
  outputs!: Target[];
  indirectBuffer: GPUBuffer | undefined;
  /** The last adaptive job's, and whether it has levels in it. */
  starts?: GPUBuffer;
  isFractional = false;
  readonly #setting: Setting;
  readonly #buffers: Buffers;
  readonly #heap: Heap;
  readonly #motion?: Motion;
  /** The tables of work for a camera, which hold while the share and the residents' lists do. */
  readonly #kept = new Map<string, Uint32Array>();
  readonly #indexed = new Lasting();
  /** The share and the outputs. It is the same array for as long as they are the same. */
  #numbering?: unknown[];
  /** What else the last job's vertices depended on. */
  #look?: unknown[];
  /** The table of the share's members. */
  #members!: Uint32Array;
  /** What the last job left the residents ready for. */
  #pose?: unknown[];
  /** The share that `starts` is known to hold, and that buffer. */
  #placed?: unknown[];

  constructor(setting: Setting, createHeap: (buffers: Buffers) => Heap) {
    shield(this, Chunk);
    this.#setting = setting;
    this.#buffers = new Buffers(setting.pipelines.device, setting.label, setting.retired);
    this.#heap = createHeap(this.#buffers);
    this.#motion = setting.extras?.motionFor(setting);
  }

  get vertexBuffer(): GPUBuffer {
    return this.outputs[0].buffer;
  }

  get indexBuffer(): GPUBuffer {
    return this.outputs[1].buffer;
  }

  get vertexCount(): number {
    return this.share.counts[0];
  }

  get indexCount(): number {
    return this.share.counts[1];
  }

  get groups(): Group[] {
    const { grids, residents } = this.share;
    const { table } = residents[0].surface;
    if (grids) return gridGroups(table, grids[0]);
    if (table.groups.length === 0) return [];
    throw new ApatchError('invalid-state', 'with a camera only the GPU has the groups: use draw or indirectBuffer');
  }

  /** It yields where every chunk must have come as far, since they lower their levels alike, by `chosenStep`. */
  *run(job: Job, share: Share, recorder: Recorder, chosenStep?: GPUBuffer): Generator<void> {
    const isNew = !this.share;
    const isNewShare = share !== this.share;
    const displacement = job.displacing?.key;
    if (isNewShare || displacement !== this.#look?.[0]) this.#kept.clear();
    this.share = share;
    const bindings = { ...this.#bind(job, recorder, isNewShare), chosenSteps: chosenStep };
    const stages = stagesOf(this.#setting, job, share, this.#buffers, recorder, bindings, this.#kept);

    const numbering = [share, ...this.outputs.flatMap(({ buffer, offset }) => [buffer, offset])];
    // Anything may have written to a caller's buffer.
    const isUnknown = job.isCamera || (job.targets[1] && !job.onlyChanged);
    if (isUnknown || !areSame(this.#numbering, numbering)) this.#numbering = numbering;
    const look = [displacement, this.#numbering, job.blended, ...job.origin];
    const isRepeat = job.onlyChanged && job.slot === 0 && areSame(this.#look, look);
    this.#look = look;
    // From one camera's job to the next, surfaces that stand still need no visit.
    const pose = [share, job.isCamera, job.versions, ...job.origin];
    const leaders = job.isCamera && job.onlyChanged && areSame(this.#pose, pose) ? [] : share.leaders;
    this.#pose = pose;
    const index = (): unknown => this.#indexed.isDue(job, this.#numbering) && stages.writeIndices(this.#numbering);
    if (isNew && !job.encoder && !job.isCamera) {
      // The device has this and the clearing of new memory to do while the records are written.
      if (!job.targets[0]) recorder.clear(this.vertexBuffer);
      index();
      recorder.flush();
    }
    for (const { resident } of leaders) if (resident.upload(isRepeat)) this.#kept.clear();
    const unknown = job.isCamera ? leaders.filter(({ resident }) => resident.needsEstimates(job, recorder)) : [];
    yield;
    for (const { resident } of leaders) (resident.posing ?? resident.splines)?.record(recorder, job);
    if (job.isCamera) yield* stages.chooseLevels(unknown);
    const moved = this.#motion?.writeVertices(job, share, recorder, bindings, this.#members);
    if (!moved) stages.writeVertices();
    index();
    // The next call must bring a previous position up to date, even if nothing else changes.
    for (const instance of share.shown) instance.isMoved = !!moved?.has(instance);
  }

  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, group?: number): void {
    const [vertices, indices] = this.outputs;
    const { indirectBuffer, share } = this;
    pass.setVertexBuffer(0, vertices.buffer, vertices.offset);
    pass.setIndexBuffer(indices.buffer, this.#setting.isNarrow ? 'uint16' : 'uint32', indices.offset);
    if (indirectBuffer) {
      if (drawOffsetOf(group) < indirectBuffer.size) pass.drawIndexedIndirect(indirectBuffer, drawOffsetOf(group));
    } else if (group === undefined) pass.drawIndexed(this.indexCount);
    else {
      const { table } = share.residents[0].surface;
      const [{ start, count }] = gridGroups({ ...table, groups: [table.groups[group]] }, share.grids![0]);
      if (count > 0) pass.drawIndexed(count, 1, start);
    }
  }

  /** Gives up every buffer. */
  retire(): void {
    for (const resident of this.share?.residents ?? []) resident.leave();
    this.#buffers.retire();
    this.#motion?.retire();
  }

  /** Makes every buffer large enough, and uploads the job's tables. */
  #bind(job: Job, recorder: Recorder, isNewShare: boolean): Bindings {
    const [setting, buffers, share] = [this.#setting, this.#buffers, this.share];
    const { limit, placement } = setting;
    const reserve = (name: string, words: number, usage?: number): GPUBuffer =>
      buffers.reserve(name, WORD * words, usage, Math.min(limit, WORD * words * (placement ? SLACK : 1)));
    const write = (name: string, words: Uint32Array, wordsEach: number, usage?: number): GPUBuffer =>
      buffers.write(`${name} ${job.slot}`, words, usage, Math.max(words.length, wordsEach * share.all.length));

    const [sizes, rooms] = [share.counts, share.rooms].map((counts) => bytesOf(setting, counts));
    this.outputs = OUTPUTS.map(([name, usage], i) => {
      const all = STORAGE | COPY_SRC | usage | setting.usage;
      return job.targets[i] ?? { buffer: buffers.reserve(name, sizes[i], all, Math.min(limit, rooms[i] || WORD)) };
    });
    const shifts = this.outputs.map(({ shift = 0 }) => shift);
    const [vertices, indices] = this.outputs.map(({ buffer, binding }) => binding ?? buffer);
    const records = this.#heap.arrange(job, share);
    if (isNewShare) this.#members = memberTable(job, share);
    const more = setting.extras?.bind(setting, job, share, buffers, this.#members, indices, reserve);
    const bindings: Bindings = {
      records,
      grid: write('grid', gridTable(job, share, shifts), 0, UNIFORM),
      members: write('members', this.#members, MEMBER_WORDS),
      vertices,
      indices,
      ...more,
    };
    this.indirectBuffer = undefined;
    if (placement || job.isCamera) {
      bindings.ranges = write('ranges', share.ranges, 0);
      const size = drawOffsetOf(share.ranges.length / 2 - 1);
      bindings.draws = this.indirectBuffer = buffers.reserve('draws', size, STORAGE | INDIRECT | COPY_SRC);
    }
    if (job.adaptive) {
      this.isFractional = job.fractional;
      const words = share.startCount + (job.fractional ? share.firstTriangles : 0);
      const buffer = (bindings.starts = this.starts = reserve('starts', words, STORAGE | COPY_SRC));
      if (!areSame(this.#placed, (this.#placed = [share, buffer])) && share.grids) {
        buffers.device.queue.writeBuffer(buffer, 0, startTable(share, job.fractional));
      }
    }
    if (job.isCamera) {
      bindings.views = write('views', viewTable(job, share), VIEW_WORDS * job.views.length);
      recorder.clear(
        (bindings.tally = reserve('tally', FIRST_MARK + 2 * (share.firstTriangles + 1) + share.blockSize)),
      );
    }
    return bindings;
  }
}
