import { Stage } from '../stage/stage.js';
import type { Address } from './address.js';
import { Controls } from './controls.js';
import { find } from './dom.js';
import { Exporter } from './export.js';
import { Figures } from './figures.js';
import type { Job } from './job.js';
import type { Gpu, Graphics } from './gpu.js';
import { Jobs } from './jobs.js';
import type { Describe } from './result.js';

/** Holds one GPU resource at a time, and destroys the one it lets go of. */
export interface Slot<Resource> {
  readonly current: Resource | undefined;
  put<Given extends Resource | undefined>(resource: Given): Given;
}

/** What a scene works with. All that it makes through this goes when the scene closes. */
export class Context {
  readonly address: Address;
  /** Aborts when the user leaves the scene. */
  readonly signal: AbortSignal;
  readonly stage: Stage;
  readonly figures = new Figures();
  readonly #graphics: Graphics;
  readonly #jobs: Jobs;
  readonly #sections: Controls[] = [];
  readonly #slots: { put(nothing: undefined): void }[] = [];

  constructor(graphics: Graphics, address: Address, signal: AbortSignal) {
    this.#graphics = graphics;
    this.address = address;
    this.signal = signal;
    this.stage = new Stage(graphics, address, signal);
    const exporter = new Exporter(() => this.#jobs);
    this.#jobs = new Jobs(signal, {
      changed: (results) => exporter.show(results),
      settled: () => this.#sections.forEach((controls) => controls.refresh()),
      lost: () => {
        this.stage.isPlaying = false;
        this.stage.hold();
      },
    });
  }

  /** Absent without WebGPU, and from the moment that the device is lost. */
  get gpu(): Gpu | undefined {
    return this.#graphics.gpu;
  }

  /** Whether the last job has finished, and no other has been asked for. */
  get hasResult(): boolean {
    return this.#jobs.hasResult;
  }

  /**
   * Returns the function that starts a job: work that makes the scene's result, with progress and Cancel. Starting it
   * stops the job before, and drops the result. `make` shows its work on the stage, and returns what describes it. If it
   * fails, the view is empty and the error stays until another job starts.
   */
  job(label: string, make: (job: Job) => Describe | Promise<Describe>): () => void {
    return this.#jobs.job(label, make);
  }

  /** Returns the function that asks for a step: a quick change to the result or its look. With no result it is skipped. */
  step(change: () => unknown): () => void {
    return this.#jobs.step(change);
  }

  /** Stops the job under way, if there is one. */
  cancel(): void {
    this.#jobs.cancel();
  }

  /** Runs long work that leaves the result as it is, such as reading a file, with progress and Cancel. */
  task(label: string, work: (job: Job) => unknown): void {
    this.#jobs.task(label, work);
  }

  section(title: string): Controls {
    const controls = new Controls(
      title,
      this.address,
      this.step(() => {}),
    );
    this.#sections.push(controls);
    find('#controls').append(controls.root);
    return controls;
  }

  slot<Resource extends { destroy(): void }>(): Slot<Resource> {
    const slot = {
      current: undefined as Resource | undefined,
      put: <Given extends Resource | undefined>(resource: Given): Given => {
        // Until the scene shows something else, the stage would draw from freed buffers.
        if (slot.current) this.stage.hold();
        slot.current?.destroy();
        return (slot.current = resource);
      },
    };
    this.#slots.push(slot);
    return slot;
  }

  close(): void {
    for (const slot of this.#slots) slot.put(undefined);
    find('#controls').replaceChildren();
    find('#overlay').replaceChildren();
    this.figures.clear();
  }
}
