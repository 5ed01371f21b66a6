// The third stage, for a camera: how far each patch bulges from its face, and what its sides need.
//
// A caller's encoder may never be submitted, so the CPU cannot know which estimates have been made. The buffer itself
// says so: the queue zeroes those of changed faces, and the kernel passes over all others.
import shader from '../../../../shaders/stages/bounds.wgsl?raw';
import { recordShader } from '../../../patch/header.js';
import { changedAfter, NEVER, writeRuns } from '../changes.js';
import type { ChunkSetting, Job } from '../job.js';
import { ESTIMATE } from '../structs.js';
import type { Topology } from '../topology.js';
import { STORAGE } from '../usage.js';
import type { Records } from './records.js';

/** The level at which a face is tried. In the parallel layout each of its triangles has an invocation. */
export const TRIAL = 4;
/** How many faces an invocation looks through in the serial layout. */
const SERIAL_FACES = 16;

export class Bounds {
  /** An `ESTIMATE` for each of `piece.faces`. */
  readonly estimates: GPUBuffer;
  readonly #setting: ChunkSetting;
  readonly #topology: Topology;
  readonly #records: Records;
  /** The versions of the surface up to which changed faces have been zeroed, and are known to have been estimated. */
  #zeroed: number;
  #estimated = NEVER;

  constructor(setting: ChunkSetting, topology: Topology, records: Records) {
    this.#setting = setting;
    this.#topology = topology;
    this.#records = records;
    this.estimates = setting.buffers.create('estimates', ESTIMATE.bytes * setting.piece.faces.length, STORAGE);
    this.#zeroed = setting.surface.version;
  }

  prepare(job: Job): void {
    const { surface, piece, buffers } = this.#setting;
    if (this.#zeroed === surface.version) return;
    writeRuns(buffers.device, this.estimates, ESTIMATE.words, changedAfter(surface, piece.faces, this.#zeroed));
    // An earlier call in this encoder will find the zeros first, and its lists have the kinds from before the change.
    if (!job.isFirst) job.encoder.clearBuffer(this.estimates);
    this.#zeroed = surface.version;
  }

  record(pass: GPUComputePassEncoder, job: Job): void {
    const { pipelines, surface } = this.#setting;
    // The surface can change again before a caller's encoder is submitted.
    if (job.isOwn && this.#estimated === surface.version) return;
    const bindings = { records: this.#records.buffer, faces: this.#topology.faces, estimates: this.estimates };
    for (const { kind, count, binding } of this.#records.lists) {
      const { kernel } = surface.kinds[kind];
      const recipe = {
        name: `${kernel.name} bounds`,
        lanes: TRIAL * TRIAL,
        values: { stride: surface.stride, trial: TRIAL },
        source: () => ESTIMATE.shader + recordShader + kernel.shader + shader,
      };
      const items = pipelines.isParallel ? count : Math.ceil(count / SERIAL_FACES);
      pipelines.dispatch(pass, recipe, items, { ...bindings, workList: binding });
    }
    if (job.isOwn) this.#estimated = surface.version;
  }
}
