import { Buffers } from './buffers.js';
import { Chunk } from './chunk.js';
import type { Job, Setting } from './job.js';
import type { Share } from './plan.js';
import { WORD } from './structs.js';
import { COPY_SRC, STORAGE } from './usage.js';

/** The chunks of one mesh. It runs a job over them all in one compute pass. */
export class Chunks {
  list: Chunk[] = [];
  /** With a camera: how far the levels were lowered to fit, coarsely and finely. All chunks share it, so that they meet. */
  chosenStep?: GPUBuffer;
  readonly #setting: Setting;
  readonly #buffers: Buffers;

  constructor(setting: Setting) {
    this.#setting = setting;
    this.#buffers = new Buffers(setting.pipelines.device);
  }

  /** Makes the chunks match the shares. */
  arrange(shares: Share[]): void {
    if (shares.every(({ piece }, i) => piece === this.list[i]?.piece)) return;
    this.retire();
    this.list = shares.map(({ piece }) => new Chunk(this.#setting, piece));
  }

  retire(): void {
    for (const { buffers, share } of this.list) {
      if (share) buffers.handOver(this.#setting.retired);
      else buffers.destroy();
    }
    this.list = [];
  }

  run(job: Job, shares: Share[]): void {
    const { encoder } = job;
    if (job.view) encoder.clearBuffer((this.chosenStep ??= this.#buffers.create('step', 2 * WORD, STORAGE | COPY_SRC)));
    this.arrange(shares);
    const passes = this.list.map((chunk, i) => chunk.prepare(job, shares[i], this.chosenStep));
    const pass = this.#setting.pipelines.begin(encoder);
    for (const chunk of passes) chunk.demand(pass);
    for (const chunk of passes) chunk.refit(pass);
    for (const chunk of passes) chunk.fill(pass);
    pass.end();
    if (job.isOwn) this.#buffers.device.queue.submit([encoder.finish()]);
  }

  /** Frees every buffer. The next job starts afresh. */
  free(): void {
    for (const { buffers } of this.list) buffers.destroy();
    this.#buffers.destroy();
    this.list = [];
    this.chosenStep = undefined;
  }
}
