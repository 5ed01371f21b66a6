import type { Reply } from '../workers/serve.js';
import { find } from './dom.js';

/** One run of long work. */
export class Job {
  /** Aborts on Cancel, when a newer run takes its place, and when the user leaves the scene. */
  readonly signal: AbortSignal;
  readonly warnings = new Set<string>();
  readonly #label: string;

  constructor(label: string, signal: AbortSignal) {
    this.#label = label;
    this.signal = signal;
    this.progress(label);
  }

  /** Takes the share done, or words for the present stage. */
  readonly progress = (done: number | string): void => {
    if (this.signal.aborted) return;
    const isShare = typeof done === 'number';
    find('#job span').textContent = isShare ? `${this.#label}, ${Math.round(100 * done)}%` : `${done}…`;
    if (isShare) find<HTMLProgressElement>('#job progress').value = done;
    else find('#job progress').removeAttribute('value');
  };

  /** Adds a warning to the result. */
  readonly warn = (message: string): void => void this.warnings.add(message);

  /** For the library's functions whose names end in Async. */
  get pace(): { signal: AbortSignal; onProgress: (share: number) => void } {
    return { signal: this.signal, onProgress: this.progress };
  }
}

/** A worker that answers with `serve`. It is kept between requests with its compiled code, and ended to stop one. */
export class Errand<Request, Answer, Part = never> {
  readonly #spawn: () => Worker;
  #worker?: Worker;

  constructor(spawn: () => Worker, until?: AbortSignal) {
    this.#spawn = spawn;
    until?.addEventListener('abort', () => this.#stop());
  }

  /** `onPart` gets what the worker has finished so far. */
  async run({ signal, progress }: Job, request: Request, onPart?: (part: Part) => void): Promise<Answer> {
    signal.throwIfAborted();
    const worker = (this.#worker ??= this.#spawn());
    const listening = new AbortController();
    return new Promise<Answer>((resolve, reject) => {
      const stop = (reason: Error): void => {
        this.#stop();
        reject(reason);
      };
      signal.addEventListener('abort', () => stop(signal.reason as Error), { signal: listening.signal });
      worker.onerror = ({ message }) => stop(new Error(message ?? 'The worker could not be loaded.'));
      worker.onmessage = ({ data }: MessageEvent<Reply<Answer, Part>>) => {
        if ('progress' in data) progress(data.progress);
        else if ('part' in data) onPart?.(data.part);
        else if ('error' in data) reject(new Error(data.error));
        else resolve(data.result);
      };
      worker.postMessage(request);
    }).finally(() => listening.abort());
  }

  #stop(): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}
