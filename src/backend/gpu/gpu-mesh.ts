import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import { badOption, checkInteger, checkKeys } from '../../options.js';
import type { Surface } from '../../surface/surface.js';
import { areFractional } from '../../sample/grid.js';
import { levelsWithin } from '../../sample/levels.js';
import { checkFaces, checkFlag, checkNumbers, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { pieceOf, type FaceRange, type Piece } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import { largestBuffer } from './buffers.js';
import { checkCamera, type Camera } from './camera.js';
import type { Chunk, GpuChunk } from './chunk.js';
import { Chunks } from './chunks.js';
import { Encoders } from './encoders.js';
import { FaultTracker, type DeviceError } from './faults.js';
import type { Setting, SplineStages } from './job.js';
import { bufferLayoutOf, checkLayout, offsetOf, type LayoutOptions, type VertexAttribute } from './layout.js';
import type { Pipelines } from './pipelines.js';
import { planFor, type Plan } from './plan.js';
import { readCameraStatus, readChunks, type GpuStatus } from './read.js';
import { ALL_USAGES } from './usage.js';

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
  /** Write positions relative to this point, so that they keep their digits in float32 near it. Default (0, 0, 0). */
  origin?: ArrayLike<number>;
  /** Record into this encoder, for the caller to submit. Without it the work is submitted at once. */
  encoder?: GPUCommandEncoder;
  /**
   * Evaluate only the patches that have changed since the last call, if the levels are the same. That call's work must have
   * been submitted, and nothing else may have written to the vertices. Default false.
   */
  onlyChanged?: boolean;
}

/** @internal What a tessellator gives each of its meshes. */
export interface Workshop {
  pipelines: Pipelines;
  onError: (error: DeviceError) => void;
  splineStages?: () => SplineStages;
  borderStage?: Setting['borders'];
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
  readonly #chunks: Chunks;
  readonly #encoders: Encoders;
  readonly #faults: FaultTracker;
  #plan?: Plan;
  #destroyed = false;

  /** @internal */
  constructor({ pipelines, onError, splineStages, borderStage }: Workshop, surface: Surface, options: UploadOptions) {
    checkKeys(options, ['layout', 'arrayStride', 'faces', 'usage']);
    const { device } = pipelines;
    const layout = checkLayout(options, surface);
    const usage = checkInteger('usage', options.usage ?? 0, 0, ALL_USAGES);
    this.vertexLayout = bufferLayoutOf(layout);
    this.vertexAttributes = layout.attributes.map((attribute) => ({ ...attribute }));
    this.#whole = pieceOf(surface.table, checkFaces(surface, options.faces));
    this.#encoders = new Encoders(device);
    const { retired } = this.#encoders;
    this.#setting = {
      pipelines,
      surface,
      layout,
      usage,
      limit: largestBuffer(device),
      retired,
      origin: [0, 0, 0],
      splines: surface.sampler && splineStages!(),
      borders: surface.borders && borderStage,
    };
    this.#chunks = new Chunks(this.#setting);
    // After a fault every buffer is suspect, so all are freed and the next `tessellate` starts afresh.
    this.#faults = new FaultTracker(device, (fault) => {
      this.#free();
      pipelines.forget();
      queueMicrotask(() => onError(fault));
    });
    this.#checkAlive();
    const { shares } = (this.#plan = planFor(this.#setting, this.#whole, {}));
    this.#faults.watch('uploading', () => this.#chunks.arrange(shares));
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
    const whole = this.#whole;
    const sampling = checkSampling(options, ['camera', 'encoder', 'onlyChanged', 'origin']);
    const origin = checkNumbers('origin', options.origin ?? [0, 0, 0], 3);
    const { level, tolerance, maxLevel, isFractional, blended } = sampling;
    const onlyChanged = checkFlag('onlyChanged', options.onlyChanged ?? false);
    if (options.encoder !== undefined && typeof options.encoder?.beginComputePass !== 'function') {
      throw badOption('encoder', 'a GPUCommandEncoder', options.encoder);
    }
    const view = options.camera === undefined ? undefined : checkCamera(options.camera, whole.count, origin);
    const levels = tolerance
      ? levelsWithin(this.#setting.surface, { tolerance, maxLevel, isFractional }, whole)
      : level;
    const plan = planFor(this.#setting, whole, view ? { maxTriangles: view.maxTriangles } : { levels }, this.#plan);
    const job = {
      level: view ? (maxLevel ?? CAMERA_MAX_LEVEL) : level,
      adaptive: !!(view || tolerance),
      fractional: view ? isFractional : areFractional(levels),
      blended,
      onlyChanged,
      view,
      ...this.#encoders.admit(options.encoder, view ? 'camera' : levels),
    };
    // Nothing is changed until the call is past all that can refuse it.
    this.#plan = plan;
    if (origin.join() !== this.#setting.origin.join()) {
      this.#setting.origin = origin;
      this.#chunks.retire();
    }
    this.#faults.fault = undefined;
    this.#faults.watch('tessellating', () => this.#chunks.run(job, plan.shares));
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
    await Promise.all([this.#faults.verdict, done]);
    this.#checkSound();
  }

  /** Copies the last submitted tessellation to the CPU, as one mesh. Attributes outside the layout are made there. */
  async read(): Promise<Tessellation<Float32Array>> {
    if (offsetOf(this.#setting.layout, 'normal') < 0) throw invalidState('read needs "normal" in the layout');
    return this.#faults.read(readChunks(this.#setting, this.#whole, this.#current()));
  }

  /** What the last submitted tessellation came to. With a camera it maps a few bytes, so no frame should wait for it. */
  async readStatus(): Promise<GpuStatus> {
    const status = { vertexCount: this.vertexCount, indexCount: this.indexCount, lowered: false, levelScale: 1 };
    if (!this.#plan?.maxTriangles) return this.#faults.read(Promise.resolve(status));
    return this.#faults.read(readCameraStatus(this.#setting.pipelines.device, this.#chunks));
  }

  /** Frees every buffer. */
  destroy(): void {
    this.#destroyed = true;
    this.#free();
  }

  #free(): void {
    this.#chunks.free();
    this.#encoders.reset();
    this.#plan = undefined;
  }

  #checkAlive(): void {
    if (this.#destroyed) throw invalidState('this GPU mesh has been destroyed');
    if (this.#setting.pipelines.lost) throw this.#setting.pipelines.lost;
  }

  #checkSound(): void {
    this.#checkAlive();
    if (this.#faults.fault) throw this.#faults.fault;
  }

  #current(): Chunk[] {
    this.#checkSound();
    if (!this.#plan?.levels && !this.#plan?.maxTriangles)
      throw invalidState('this GPU mesh has no buffers yet: call tessellate first');
    return this.#chunks.list;
  }

  #only(): Chunk {
    const chunks = this.#current();
    if (chunks.length === 1) return chunks[0];
    throw invalidState(
      `this GPU mesh is in ${chunks.length} chunks, as it is past the device's limits: use chunks or draw`,
    );
  }
}
