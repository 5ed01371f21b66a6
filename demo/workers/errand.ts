import type { Context } from '../page/context.js';
import type { Controls } from '../page/controls.js';
import { enqueue, track } from '../page/work.js';
import type { Reply } from './serve.js';

/** Work in a worker, with a Cancel button and a line of progress. A new request replaces one under way. */
export class Errand<Request, Result> {
  readonly #spawn: () => Worker;
  readonly #signal: AbortSignal;
  readonly #button: HTMLButtonElement;
  readonly #status: HTMLElement;
  /** Kept between requests, with its compiled code. */
  #worker?: Worker;
  #abandon?: () => void;

  constructor({ signal }: Context, controls: Controls, spawn: () => Worker) {
    this.#spawn = spawn;
    this.#signal = signal;
    this.#button = controls.cancelButton(() => {
      this.#stop();
      this.#status.textContent = 'Cancelled.';
    });
    this.#status = Object.assign(controls.note(), { role: 'status' });
    signal.addEventListener('abort', () => this.#stop());
  }

  /** Returns at once, so that the controls stay live, and queues `finish` when the result is in. */
  start(request: Request, finish: (result: Result) => unknown): void {
    if (this.#signal.aborted) return;
    if (this.#abandon) this.#stop();
    const worker = (this.#worker ??= this.#spawn());
    this.#button.disabled = false;
    this.#status.textContent = 'Starting…';
    const done = new Promise<void>((resolve, reject) => {
      const end = (error?: string): void => {
        this.#abandon = undefined;
        this.#button.disabled = true;
        this.#status.textContent = '';
        if (error === undefined) resolve();
        else reject(new Error(error));
      };
      this.#abandon = end;
      worker.onerror = ({ message }) => {
        end(message ?? 'The worker could not be loaded.');
        this.#stop();
      };
      worker.onmessage = ({ data }: MessageEvent<Reply<Result>>) => {
        if ('progress' in data) this.#status.textContent = `${data.progress}…`;
        else if ('error' in data) end(data.error);
        else {
          enqueue(() => finish(data.result));
          end();
        }
      };
      worker.postMessage(request);
    });
    void track(done);
  }

  #stop(): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#abandon?.();
  }
}
