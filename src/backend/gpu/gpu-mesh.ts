import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import { badOption, checkInteger, checkKeys } from '../../options.js';
import type { Surface } from '../../surface/surface.js';
import type { Levels } from '../../sample/grid.js';
import { checkFaces, checkFlag, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { pieceOf, type FaceRange, type Piece } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import { Buffers, largestBuffer } from './buffers.js';
import type { Camera } from './camera.js';
import { Chunk, MAX_PENDING, type GpuChunk, type Job, type Setting } from './chunk.js';
import { watch, type DeviceError } from './faults.js';
import { bufferLayoutOf, checkLayout, offsetOf, type LayoutOptions, type VertexAttribute } from './layout.js';
import { partition, shareAt, type Share } from './partition.js';
import type { Pipelines } from './pipelines.js';
import { COPY_SRC, STORAGE } from './usage.js';

const CAMERA_MAX_LEVEL = 64;

export interface UploadOptions extends LayoutOptions {
  /** Take only these faces. Pieces made with the same options meet bit for bit. Default: all. */
  faces?: FaceRange;
  /** More `GPUBufferUsage` flags for the vertex and index buffers. */
  usage?: number;
}

export interface GpuTessellateOptions extends SamplingOptions {
  /** In place of `level`: choose the levels on the GPU, for this view. `maxLevel` is then 64 by default. */
  camera?: Camera;
  /** Record into this encoder, for the caller to submit. Without it the work is submitted at once. */
  encoder?: GPUCommandEncoder;
  /**
   * Evaluate only the patches that have changed since the last call, if the levels are the same. That call's work must have
   * been submitted, and nothing else may have written to the vertices. Default false.
   */
  onlyChanged?: boolean;
}

/** What a tessellation came to. */
export interface GpuStatus {
  vertexCount: number;
  indexCount: number;
  /** Whether a camera asked for more than `maxTriangles` holds. */
  lowered: boolean;
  /** What every level was multiplied by to fit: 1 unless `lowered`. */
  levelScale: number;
}

const invalidState = (message: string): ApatchError => new ApatchError('invalid-state', message);

/** A surface on a device, and the buffers it was last tessellated into. `Tessellator.upload` makes one. */
export class GpuMesh implements GpuChunk {
  /** For a render pipeline's `vertex.buffers`. */
  readonly vertexLayout: GPUVertexBufferLayout;
  /** What each vertex holds, by name. */
  readonly vertexAttributes: readonly VertexAttribute[];
  readonly #setting: Setting;
  readonly #whole: Piece;
  readonly #buffers: Buffers;
  readonly #onError: (error: DeviceError) => void;
  #chunks: Chunk[] = [];
  /** The last call's shares, and the levels or the camera's budget that they are for. */
  #plan?: { key: Levels | string; shares: Share[] };
  #chosenStep?: GPUBuffer;
  #slot = 0;
  /** The caller's last encoder, the calls recorded in it, and the adaptive levels that they read. */
  #recording?: { encoder: GPUCommandEncoder; calls: number; key?: Levels | string };
  #fault?: DeviceError;
  #faultCount = 0;
  #verdict: Promise<void> = Promise.resolve();
  #destroyed = false;

  /** @internal */
  constructor(pipelines: Pipelines, surface: Surface, options: UploadOptions, onError: (error: DeviceError) => void) {
    checkKeys(options, ['layout', 'arrayStride', 'faces', 'usage']);
    const { device } = pipelines;
    const layout = checkLayout(options, surface.table.attributes);
    const usage = checkInteger('usage', options.usage ?? 0, 0, 0xffff);
    this.vertexLayout = bufferLayoutOf(layout);
    this.vertexAttributes = layout.attributes.map((attribute) => ({ ...attribute }));
    this.#setting = { pipelines, surface, layout, usage, limit: largestBuffer(device), retired: new Buffers(device) };
    this.#whole = pieceOf(surface.table, checkFaces(surface, options.faces));
    this.#buffers = new Buffers(device);
    this.#onError = onError;
    this.#checkAlive();
    const shares = partition(this.#setting, this.#whole, [], (piece) => ({ piece, vertexCount: 0, indexCount: 0 }));
    this.#watch('uploading', () => this.#arrange(shares));
  }

  /** One, unless the output is past the device's limits. They may be replaced, so read this after each `tessellate`. */
  get chunks(): readonly GpuChunk[] {
    return this.#current();
  }

  /** Replaced when more room is needed, so read it after each `tessellate`. With several chunks it throws. */
  get vertexBuffer(): GPUBuffer {
    return this.#only().vertexBuffer;
  }

  /** 32-bit indices. Replaced like `vertexBuffer`. */
  get indexBuffer(): GPUBuffer {
    return this.#only().indexBuffer;
  }

  /** With a camera: the arguments of `drawIndexedIndirect`, for all faces at byte 0 and for group i at 32 (i + 1). */
  get indirectBuffer(): GPUBuffer | undefined {
    return this.#only().indirectBuffer;
  }

  /** Over all chunks. With a camera it is the room in the buffers, and `readStatus` has the true count. */
  get vertexCount(): number {
    return this.#current().reduce((sum, chunk) => sum + chunk.vertexCount, 0);
  }

  /** Like `vertexCount`. */
  get indexCount(): number {
    return this.#current().reduce((sum, chunk) => sum + chunk.indexCount, 0);
  }

  /** The input's groups as ranges of `indexBuffer`. With a camera they are in `indirectBuffer` instead. */
  get groups(): Group[] {
    return this.#only().groups;
  }

  /** Fills the buffers, after uploading whatever has changed on the surface. Nothing is read back. */
  tessellate(options: GpuTessellateOptions = {}): void {
    this.#checkAlive();
    const { pipelines, surface } = this.#setting;
    const whole = this.#whole;
    const sampling = checkSampling(options, ['camera', 'encoder', 'onlyChanged']);
    const onlyChanged = checkFlag('onlyChanged', options.onlyChanged ?? false);
    if (options.encoder !== undefined && typeof options.encoder?.beginComputePass !== 'function') {
      throw badOption('encoder', 'a GPUCommandEncoder', options.encoder);
    }
    const view =
      options.camera === undefined ? undefined : pipelines.extra('camera').check(options.camera, whole.count);
    const { tolerance, maxLevel } = sampling;
    const levels = tolerance ? pipelines.extra('tolerance')(surface, { tolerance, maxLevel }, whole) : sampling.level;
    const key = view ? `camera ${view.maxTriangles}` : levels;
    const shareOf = (piece: Piece): Share =>
      typeof key === 'string'
        ? pipelines.extra('camera').shareOfBudget(piece, whole, view!.maxTriangles)
        : shareAt(surface, piece, key);
    const pieces = this.#chunks.map(({ piece }) => piece);
    const shares = this.#plan?.key === key ? this.#plan.shares : partition(this.#setting, whole, pieces, shareOf);
    const slot = this.#takeSlot(options.encoder, key);
    this.#plan = { key, shares };
    this.#fault = undefined;

    this.#watch('tessellating', () => {
      const encoder = options.encoder ?? pipelines.device.createCommandEncoder({ label: 'apatch' });
      const level = view ? (maxLevel ?? CAMERA_MAX_LEVEL) : sampling.level;
      const isFirst = (this.#recording?.calls ?? 1) === 1;
      const job: Job = {
        encoder,
        slot,
        isFirst,
        level,
        adaptive: typeof key !== 'number',
        blended: sampling.blended,
        onlyChanged,
        view,
      };
      if (view)
        encoder.clearBuffer(
          (job.chosenStep = this.#chosenStep ??= this.#buffers.create('step', 4, STORAGE | COPY_SRC)),
        );
      this.#arrange(shares);
      this.#chunks.forEach((chunk, i) => chunk.prepare(job, shares[i]));
      const pass = encoder.beginComputePass({ label: 'apatch' });
      if (view) for (const chunk of this.#chunks) chunk.demand(pass);
      for (const chunk of this.#chunks) chunk.fill(pass, job);
      pass.end();
      if (!options.encoder) pipelines.device.queue.submit([encoder.finish()]);
    });
  }

  /**
   * Binds the buffers, the vertices to slot 0, and draws with the pipeline that the caller has set.
   * With `group`, an index into the mesh's `groups`, it draws only that one.
   */
  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, group?: number): void {
    const { groups } = this.#setting.surface.table;
    if (group !== undefined && !(typeof group === 'number' && groups[group])) {
      throw badOption('group', `an index into the mesh's ${groups.length} groups`, group);
    }
    for (const chunk of this.#current()) chunk.draw(pass, group);
  }

  /** Waits for the submitted work. Rejects with a `DeviceError` if it failed. */
  async finished(): Promise<void> {
    // Some implementations reject when the device is lost, which the check below reports.
    const done = this.#setting.pipelines.device.queue.onSubmittedWorkDone().catch(() => {});
    await Promise.all([this.#verdict, done]);
    this.#checkSound();
  }

  /** Copies the last submitted tessellation to the CPU, as one mesh. Attributes outside the layout are made there. */
  async read(): Promise<Tessellation<Float32Array>> {
    if (offsetOf(this.#setting.layout, 'normal') < 0) throw invalidState('read needs "normal" in the layout');
    return this.#readSoundly(this.#setting.pipelines.extra('read')(this.#setting, this.#whole, this.#current()));
  }

  /** What the last submitted tessellation came to. With a camera it maps a few bytes, so no frame should wait for it. */
  async readStatus(): Promise<GpuStatus> {
    const status = { vertexCount: this.vertexCount, indexCount: this.indexCount, lowered: false, levelScale: 1 };
    if (typeof this.#plan?.key !== 'string') return this.#readSoundly(Promise.resolve(status));
    const { pipelines } = this.#setting;
    return this.#readSoundly(pipelines.extra('camera').readStatus(pipelines.device, this.#chunks, this.#chosenStep!));
  }

  /** Frees every buffer. */
  destroy(): void {
    this.#destroyed = true;
    this.#free();
  }

  #free(): void {
    for (const { buffers } of this.#chunks) buffers.destroy();
    this.#buffers.destroy();
    this.#setting.retired.destroy();
    this.#chunks = [];
    this.#plan = this.#chosenStep = this.#recording = undefined;
  }

  /** Makes the chunks match the shares. */
  #arrange(shares: Share[]): void {
    if (shares.every(({ piece }, i) => piece === this.#chunks[i]?.piece)) return;
    for (const { buffers, share } of this.#chunks) {
      if (share) buffers.handOver(this.#setting.retired);
      else buffers.destroy();
    }
    this.#chunks = shares.map(({ piece }) => new Chunk(this.#setting, piece));
  }

  /** Uploads reach the queue at once but a caller's encoder only later, so calls that wait in one need their own uniforms. */
  #takeSlot(encoder: GPUCommandEncoder | undefined, key: Levels | string): number {
    if (!encoder || encoder !== this.#recording?.encoder) {
      // Whatever was recorded before the last call has been submitted by now.
      this.#setting.retired.destroy();
      this.#recording = encoder && { encoder, calls: 0 };
    }
    const recording = this.#recording;
    if (!recording) return 0;
    if (recording.calls === MAX_PENDING) {
      throw new ApatchError(
        'limit-exceeded',
        `one encoder takes ${MAX_PENDING} tessellations of a mesh: submit it first`,
      );
    }
    if (typeof key === 'object' && (recording.key ?? key) !== key) {
      throw invalidState('a tolerance cannot follow another tolerance or a camera in one encoder: submit it first');
    }
    recording.calls++;
    if (typeof key !== 'number') recording.key = key;
    return (this.#slot = (this.#slot % MAX_PENDING) + 1);
  }

  /** After a fault every buffer is suspect, so all are freed and the next `tessellate` starts afresh. */
  #watch(what: string, work: () => void): void {
    const { pipelines } = this.#setting;
    const faultCount = this.#faultCount;
    const verdict = watch(pipelines.device, what, work);
    // In order, so that the first fault is reported and not those that follow from it.
    this.#verdict = Promise.all([verdict, this.#verdict]).then(([fault]) => {
      if (!fault || faultCount !== this.#faultCount) return;
      this.#faultCount++;
      this.#fault = fault;
      this.#free();
      pipelines.forget();
      queueMicrotask(() => this.#onError(fault));
    });
  }

  /** A fault in the work itself explains more than the failure to read it. */
  async #readSoundly<T>(reading: Promise<T>): Promise<T> {
    await Promise.allSettled([this.#verdict, reading]);
    if (this.#fault) throw this.#fault;
    return reading;
  }

  #checkAlive(): void {
    if (this.#destroyed) throw invalidState('this GPU mesh has been destroyed');
    if (this.#setting.pipelines.lost) throw this.#setting.pipelines.lost;
  }

  #checkSound(): void {
    this.#checkAlive();
    if (this.#fault) throw this.#fault;
  }

  #current(): Chunk[] {
    this.#checkSound();
    if (!this.#plan) throw invalidState('this GPU mesh has no buffers yet: call tessellate first');
    return this.#chunks;
  }

  #only(): Chunk {
    const chunks = this.#current();
    if (chunks.length === 1) return chunks[0];
    throw invalidState(
      `this GPU mesh is in ${chunks.length} chunks, as it is past the device's limits: use chunks or draw`,
    );
  }
}
