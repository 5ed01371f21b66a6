// What a lone mesh and a batch have in common, which is all but who their instances are.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys } from '../../options.js';
import { shield } from '../../proxies.js';
import { levelsFor, levelsWithin } from '../../sample/levels.js';
import { checkFlag, checkNumbers, checkSampling, type Sampling } from '../../sample/options.js';
import { MAX_LEVEL } from '../../sample/pattern.js';
import { areSame, Buffers, largestBuffer } from './buffers.js';
import { budgetOf, checkCameras } from './camera.js';
import { Chunk } from './chunk.js';
import { Encoders } from './encoders.js';
import type { Heap } from './heap.js';
import { FaultTracker, needsExtras } from './faults.js';
import type { Job, Setting, Workshop } from './job.js';
import { bufferLayoutOf, checkLayout, type Sizes, type VertexAttribute } from './layout.js';
import { CALL_OPTIONS, type GpuTessellateOptions, type OutputOptions } from './options.js';
import { SLACK, sumOver, type Need, type Roster, type Share } from './plan.js';
import { readCameraStatus, type GpuStatus } from './read.js';
import { recipesOf, type Mode } from './recipes.js';
import { Recorder } from './recorder.js';
import { WORD } from './structs.js';
import { ALL_USAGES, COPY_SRC, STORAGE } from './usage.js';

const CAMERA_MAX_LEVEL = 64;

export const invalidState = (message: string): ApatchError => new ApatchError('invalid-state', message);

function checkLabel(label: unknown): string {
  if (typeof label !== 'string') throw badOption('label', 'a string', label);
  return label;
}

const hasSelection = ({ residents }: Roster): boolean =>
  residents.some(({ surface }) => surface.table.net.settings.selection);

function modeOf(sampling: Sampling, options: GpuTessellateOptions, setting: Setting, roster: Roster): Mode {
  const { level, tolerance, triangleBudget, isFractional, blended } = sampling;
  const isCamera = options.camera !== undefined;
  const isChosen = isCamera || !!(tolerance ?? triangleBudget);
  // Equal whole levels have one pattern for both spacings.
  const fractional = isChosen ? isFractional : !Number.isInteger(level);
  const solo = setting.extras?.isSolo(setting, options) ?? true;
  return { isCamera, adaptive: isChosen || hasSelection(roster), fractional, blended, solo };
}

/** Buffers on a device that surfaces are tessellated into: a `GpuMesh` or a `GpuBatch`. */
export abstract class GpuOutput {
  /** For a render pipeline's `vertex.buffers`. */
  readonly vertexLayout: GPUVertexBufferLayout;
  /** What each vertex holds, by name. */
  readonly vertexAttributes: readonly VertexAttribute[];
  /** @internal */
  protected readonly setting: Setting;
  /** @internal */
  protected readonly faults: FaultTracker;
  readonly #encoders: Encoders;
  readonly #buffers: Buffers;
  #chunks: Chunk[] = [];
  /** With a camera: how far the levels were lowered to fit, coarsely and finely. All chunks share it, so that they meet. */
  #chosenStep?: GPUBuffer;
  /** What the chunks' shares were planned for, and all that the last call's output depends on. */
  #planned?: unknown[];
  #shown?: unknown[];
  #destroyed = false;

  /** @internal `own` are the attributes that the layout may name. A batch has a `placement`. */
  constructor(workshop: Workshop, options: OutputOptions, own: Sizes, placement?: string) {
    shield(this, GpuOutput);
    checkKeys(options, ['layout', 'arrayStride', 'indexFormat', 'usage', 'label', ...(placement ? [] : ['faces'])]);
    const { pipelines, onError, extras } = workshop;
    const { device, isParallel } = pipelines;
    const layout = checkLayout(options, own, extras?.formatsFor(own));
    const label = checkLabel(options.label ?? 'apatch');
    const { retired } = (this.#encoders = new Encoders(device));
    this.#buffers = new Buffers(device, label, retired);
    this.vertexLayout = bufferLayoutOf(layout);
    this.vertexAttributes = layout.attributes.map((attribute) => ({ ...attribute }));
    this.setting = {
      ...workshop,
      layout,
      isParallel,
      placement,
      isNarrow: checkChoice('indexFormat', options.indexFormat ?? 'uint32', ['uint32', 'uint16']) === 'uint16',
      label,
      usage: checkInteger('usage', options.usage ?? 0, 0, ALL_USAGES),
      limit: largestBuffer(device),
      retired,
    };
    if (this.setting.isNarrow && !extras) throw needsExtras('indexFormat');
    // After a fault every buffer is suspect, so all are freed and the next `tessellate` starts afresh.
    this.faults = new FaultTracker(device, (fault) => {
      this.#free();
      pipelines.forget();
      queueMicrotask(() => onError(fault));
    });
    this.checkAlive();
  }

  /** Replaced when more room is needed, so read it after each `tessellate`. With several chunks it throws. */
  get vertexBuffer(): GPUBuffer {
    return this.only().vertexBuffer;
  }

  /** 32-bit indices, unless `indexFormat` was given. Replaced like `vertexBuffer`. */
  get indexBuffer(): GPUBuffer {
    return this.only().indexBuffer;
  }

  /**
   * In a batch, or with a camera: the arguments of `drawIndexedIndirect`, for all faces at byte 0, and for a batch's
   * material i or a mesh's group i at 32 (i + 1).
   */
  get indirectBuffer(): GPUBuffer | undefined {
    return this.only().indirectBuffer;
  }

  /** Over all chunks. With a camera it is the room in the buffers, and `readStatus` has the true count. */
  get vertexCount(): number {
    return sumOver(this.current(), (chunk) => chunk.vertexCount);
  }

  /** Like `vertexCount`. */
  get indexCount(): number {
    return sumOver(this.current(), (chunk) => chunk.indexCount);
  }

  /** Fills the buffers, after uploading whatever has changed. Nothing is read back. */
  tessellate(options: GpuTessellateOptions = {}): void {
    this.checkAlive();
    const { setting } = this;
    const sampling = checkSampling(options, CALL_OPTIONS);
    const { level, tolerance, maxLevel, isFractional } = sampling;
    const { encoder, timestampWrites } = options;
    const origin = checkNumbers('origin', options.origin ?? [0, 0, 0], 3);
    const onlyChanged = checkFlag('onlyChanged', options.onlyChanged ?? !!setting.placement);
    const descriptor = { label: checkLabel(options.label ?? setting.label), timestampWrites };
    if (encoder !== undefined && typeof encoder?.beginComputePass !== 'function') {
      throw badOption('encoder', 'a GPUCommandEncoder', encoder);
    }
    if (timestampWrites !== undefined && timestampWrites?.querySet?.type !== 'timestamp') {
      throw badOption('timestampWrites', 'an object with a querySet of timestamps', timestampWrites);
    }
    const roster = this.roster(options);
    const { residents, faceCount } = roster;
    const views = checkCameras(options.camera, faceCount);
    const mode = modeOf(sampling, options, setting, roster);
    const displacing = this.#displace(roster, mode, options);
    const within = displacing?.levelsWithin ?? levelsWithin;
    const highest = mode.adaptive ? (maxLevel ?? (mode.isCamera ? CAMERA_MAX_LEVEL : MAX_LEVEL)) : level;
    if (mode.adaptive && !mode.isCamera && !tolerance && !setting.extras) throw needsExtras('a budget or a selection');
    const need: Need = {
      levels: mode.isCamera
        ? undefined
        : (setting.extras?.chooseLevels(roster, sampling, within) ??
          residents.map(({ surface, piece }) => levelsFor(surface, sampling, piece, within))),
      budget: mode.isCamera ? budgetOf(views, faceCount) : 0,
      faceCount,
      // A face whose fractional levels differ has at least the inner vertex of level 3.
      rows: !mode.adaptive ? MAX_LEVEL : isFractional && highest === 2 ? 3 : highest,
      slack: mode.adaptive || setting.placement ? SLACK : 1,
    };
    const source = need.levels ? [roster, ...need.levels] : [];
    const planned = [roster, need.budget, need.rows, ...source];
    const last = this.#chunks.map(({ share }) => share);
    const shares = areSame(this.#planned, planned) ? last : this.divide(roster, need, last);
    if ((options.vertexBuffer ?? options.indexBuffer) && !setting.extras) throw needsExtras('a buffer of your own');
    const targets = setting.extras?.checkTargets(setting, options, shares) ?? [];
    const versions = sumOver(roster.leaders, ({ resident }) => resident.surface.version);
    const shown = [
      ...shares,
      ...targets.flatMap((target) => [target?.buffer, target?.offset]),
      JSON.stringify([sampling, views, origin]),
      versions,
      displacing?.key,
    ];
    const isIdle = onlyChanged && areSame(this.#shown, shown) && !roster.shown.some(({ isMoved }) => isMoved);
    if (isIdle && !timestampWrites) return;
    const turn = this.#encoders.admit(encoder, mode.adaptive ? source : undefined);
    // Nothing is changed until the call is past all that can refuse it.
    this.#planned = planned;
    this.#shown = shown;
    this.faults.fault = undefined;
    this.faults.watch('tessellating', () => {
      const recorder = new Recorder(setting.pipelines, encoder, descriptor);
      const job = { ...turn, ...mode, level: highest, onlyChanged, versions, origin, views, targets, displacing };
      try {
        if (!isIdle) this.#run(job, shares, recorder);
      } catch (error) {
        // A stage's own tables may be past the device's limit, which leaves the chunks half made.
        this.#free();
        throw error;
      }
      recorder.finish();
    });
  }

  /** Waits for the submitted work. Rejects with a `DeviceError` if it failed. */
  async finished(): Promise<void> {
    // Some implementations reject when the device is lost, which the check below reports.
    const done = this.setting.pipelines.device.queue.onSubmittedWorkDone().catch(() => {});
    await Promise.all([this.faults.verdict, done]);
    this.#checkSound();
  }

  /** What the last submitted tessellation came to. With a camera it maps a few bytes, so no frame should wait for it. */
  async readStatus(): Promise<GpuStatus> {
    const status = { vertexCount: this.vertexCount, indexCount: this.indexCount, lowered: false, levelScale: 1 };
    if (this.#chunks[0].share.grids) return this.faults.read(Promise.resolve(status));
    return this.faults.read(readCameraStatus(this.setting.pipelines.device, this.#chunks, this.#chosenStep!));
  }

  /** Frees every buffer but the caller's own. */
  destroy(): void {
    this.#destroyed = true;
    this.#free();
  }

  /** @internal */
  async prepare(options: GpuTessellateOptions): Promise<void> {
    this.checkAlive();
    const { setting } = this;
    const roster = this.roster(options);
    const mode = modeOf(checkSampling(options, CALL_OPTIONS), options, setting, roster);
    const displaced = this.#displace(roster, mode, options)?.prepare() ?? [];
    const more = setting.extras?.recipesFor(setting, mode, roster) ?? [];
    await setting.pipelines.prepare([...recipesOf(setting, mode, roster.programs), ...more, ...displaced]);
  }

  /** @internal Its instances as they are now. */
  protected abstract roster(options: GpuTessellateOptions): Roster;

  /** @internal */
  protected abstract createHeap(buffers: Buffers): Heap;

  /** @internal Shares the output out among chunks whose buffers are within the device's limits. */
  protected abstract divide(roster: Roster, need: Need, last: Share[]): Share[];

  /** @internal */
  protected checkAlive(): void {
    if (this.#destroyed) throw invalidState('this GPU mesh has been destroyed');
    if (this.setting.pipelines.lost) throw this.setting.pipelines.lost;
  }

  /** @internal */
  protected current(): Chunk[] {
    this.#checkSound();
    if (!this.#planned) throw invalidState('this GPU mesh has no buffers yet: call tessellate first');
    return this.#chunks;
  }

  /** @internal */
  protected only(): Chunk {
    const chunks = this.current();
    if (chunks.length === 1) return chunks[0];
    throw invalidState(
      `this GPU mesh is in ${chunks.length} chunks, as it is past the device's limits: use chunks or draw`,
    );
  }

  #displace(roster: Roster, mode: Mode, { displacement }: GpuTessellateOptions): Job['displacing'] {
    const { setting } = this;
    if (displacement && !setting.extras) throw needsExtras('displacement');
    return setting.extras?.displace(setting, this.#buffers, roster, mode, displacement);
  }

  #run(job: Job, shares: Share[], recorder: Recorder): void {
    // A batch has one chunk for good. A mesh's go with their pieces.
    const isKept = ({ residents }: Share, i: number): boolean =>
      this.#chunks[i] && (!!this.setting.placement || residents === this.#chunks[i].share.residents);
    if (!shares.every(isKept)) {
      for (const chunk of this.#chunks) chunk.retire();
      this.#chunks = shares.map(() => new Chunk(this.setting, (buffers) => this.createHeap(buffers)));
    }
    if (job.isCamera) recorder.clear((this.#chosenStep = this.#buffers.reserve('step', 2 * WORD, STORAGE | COPY_SRC)));
    let runs = this.#chunks.map((chunk, i) => chunk.run(job, shares[i], recorder, this.#chosenStep));
    while (runs.length > 0) runs = runs.filter((run) => !run.next().done);
  }

  #free(): void {
    for (const chunk of this.#chunks) chunk.retire();
    this.#chunks = [];
    this.#buffers.destroy();
    this.#encoders.reset();
    this.#planned = this.#shown = undefined;
  }

  #checkSound(): void {
    this.checkAlive();
    if (this.faults.fault) throw this.faults.fault;
  }
}
