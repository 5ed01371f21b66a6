// Records one call's work. In a caller's encoder it is one compute pass. Our own work is submitted in parts, each short
// enough for a driver's watchdog.
import type { Pipelines } from './pipelines.js';
import { workgroupOf, type Recipe } from './recipes.js';
import type { Bindings } from './structs.js';

/** What one submission of ours evaluates, in plain samples. */
export const SUBMISSION_COST = 2 ** 22;

export class Recorder {
  /** Buffers whose first so many bytes are cleared after the pass. */
  readonly resets: [GPUBuffer, number][] = [];
  readonly #pipelines: Pipelines;
  readonly #isOwn: boolean;
  readonly #mostGroups: number;
  readonly #descriptor: GPUComputePassDescriptor;
  #encoder?: GPUCommandEncoder;
  #pass?: GPUComputePassEncoder;
  #spent = 0;

  constructor(pipelines: Pipelines, encoder: GPUCommandEncoder | undefined, descriptor: GPUComputePassDescriptor) {
    this.#pipelines = pipelines;
    this.#isOwn = !encoder;
    this.#encoder = encoder;
    this.#descriptor = descriptor;
    // Reading a limit costs as much as a dispatch.
    this.#mostGroups = pipelines.device.limits.maxComputeWorkgroupsPerDimension;
  }

  /** Only before the pass. */
  clear(buffer: GPUBuffer, offset?: number, size?: number): void {
    this.#open().clearBuffer(buffer, offset, size);
  }

  /** Runs a shader over `count` items, such as faces or strips, in a dispatch of some depth. */
  dispatch(recipe: Recipe, count: number, bindings: Bindings, depth = 1): void {
    if (count === 0) return;
    const { isParallel } = this.#pipelines;
    const pass = this.#begin();
    this.#pipelines.bind(pass, recipe, bindings);
    const invocations = isParallel ? count * (recipe.lanes ?? 1) : count / (recipe.serialItems ?? 1);
    const groups = Math.ceil(invocations / workgroupOf(isParallel) / depth);
    const rows = Math.ceil(groups / this.#mostGroups);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows, depth);
  }

  /** Makes room in the submission for work of some cost. */
  spend(cost: number): void {
    if (this.#isOwn && this.#spent > 0 && this.#spent + cost > SUBMISSION_COST) this.flush();
    this.#spent += cost;
  }

  /** Ends the pass, and submits an encoder of our own. */
  flush(): void {
    this.#pass?.end();
    this.#pass = undefined;
    this.#spent = 0;
    for (const [buffer, size] of this.resets.splice(0)) this.clear(buffer, 0, size);
    if (!this.#isOwn || !this.#encoder) return;
    this.#pipelines.device.queue.submit([this.#encoder.finish()]);
    this.#encoder = undefined;
  }

  /** Timestamps are written even if there was nothing to do. */
  finish(): void {
    if (this.#descriptor.timestampWrites) this.#begin();
    this.flush();
  }

  #open(): GPUCommandEncoder {
    return (this.#encoder ??= this.#pipelines.device.createCommandEncoder({ label: this.#descriptor.label }));
  }

  #begin(): GPUComputePassEncoder {
    if (this.#pass) return this.#pass;
    const descriptor = this.#descriptor;
    this.#pass = this.#open().beginComputePass({ ...descriptor });
    // The first pass marks the beginning, and each marks the end over the one before.
    const { querySet, endOfPassWriteIndex } = descriptor.timestampWrites ?? {};
    descriptor.timestampWrites =
      endOfPassWriteIndex === undefined ? undefined : { querySet: querySet!, endOfPassWriteIndex };
    return this.#pass;
  }
}
