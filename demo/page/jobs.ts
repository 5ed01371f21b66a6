// The one way to run work, and to hold what it makes.
import { element, find } from './dom.js';
import { Job } from './job.js';
import { messageOf, setStanding } from './notice.js';
import type { Describe, Result } from './result.js';
import { enqueue, isWorkWaiting } from './work.js';

type State = 'pending' | 'ready' | 'failed' | 'cancelled';

interface Watcher {
  /** Gets none while there is no result that matches the controls. */
  changed(results: Result[]): void;
  /** No work waits, and there is a result. */
  settled(): void;
  /** A job has failed or was cancelled. */
  lost(): void;
}

/** A scene's work and its result. From the moment that a job is asked for, the earlier result is gone. */
export class Jobs {
  readonly #visit: AbortSignal;
  readonly #watcher: Watcher;
  #state: State = 'pending';
  #describe?: Describe;
  #warnings: string[] = [];
  /** Of the newest job, whether it waits or runs. */
  #newest?: AbortController;
  #again?: () => void;

  constructor(visit: AbortSignal, watcher: Watcher) {
    this.#visit = visit;
    this.#watcher = watcher;
    this.#publish('pending');
  }

  get results(): Result[] {
    return this.#state === 'ready' ? [this.#describe!()].flat() : [];
  }

  get hasResult(): boolean {
    return this.#state === 'ready';
  }

  job(label: string, make: (job: Job) => Describe | Promise<Describe>): () => void {
    const start = (): void => {
      if (this.#visit.aborted) return;
      this.#newest?.abort();
      const own = (this.#newest = new AbortController());
      [this.#describe, this.#again] = [undefined, start];
      this.#publish('pending');
      enqueue(async () => {
        if (this.#newest !== own) return;
        try {
          await this.#run(label, own, async (job) => {
            const describe = await make(job);
            job.signal.throwIfAborted();
            [this.#describe, this.#warnings] = [describe, [...job.warnings]];
          });
          if (this.#newest === own) this.#publish('ready');
        } catch (error) {
          if (this.#newest === own) this.#publish(own.signal.aborted ? 'cancelled' : 'failed', messageOf(error));
        }
      });
    };
    return start;
  }

  step(change: () => unknown): () => void {
    const run = async (): Promise<void> => {
      const describe = this.#describe;
      if (!describe || this.#visit.aborted) return;
      try {
        await change();
        if (this.#describe === describe) this.#publish('ready');
      } catch (error) {
        if (this.#describe === describe) this.#publish('failed', messageOf(error));
      }
    };
    return () => enqueue(run);
  }

  cancel(): void {
    if (this.#state === 'pending') this.#newest?.abort();
  }

  task(label: string, work: (job: Job) => unknown): void {
    enqueue(() => this.#run(label, new AbortController(), work));
  }

  async #run(label: string, own: AbortController, work: (job: Job) => unknown): Promise<void> {
    const signal = AbortSignal.any([own.signal, this.#visit]);
    signal.throwIfAborted();
    const bar = find('#job');
    const onKey = ({ key, defaultPrevented }: KeyboardEvent): unknown =>
      key === 'Escape' && !defaultPrevented && own.abort();
    find('#job button').onclick = () => own.abort();
    addEventListener('keydown', onKey);
    bar.hidden = false;
    try {
      await work(new Job(label, signal));
    } finally {
      if (bar.contains(document.activeElement)) find('canvas').focus();
      bar.hidden = true;
      removeEventListener('keydown', onKey);
    }
  }

  #publish(state: State, error?: string): void {
    if (this.#visit.aborted) return;
    find('main').dataset.result = this.#state = state;
    const { results } = this;
    const warnings = results.flatMap(({ input, warnings }) => [...(input?.warnings ?? []), ...(warnings ?? [])]);
    if (state === 'failed') setStanding({ error });
    else setStanding({ warnings: state === 'ready' ? [...new Set([...this.#warnings, ...warnings])] : [] });
    const again = element('button', { name: 'Start again', onclick: this.#again }, 'Start again');
    if (find('#cancelled').contains(document.activeElement)) find('canvas').focus();
    find('#cancelled').replaceChildren(...(state === 'cancelled' ? ['Cancelled.', again] : []));
    this.#watcher.changed(results);
    if (state === 'failed' || state === 'cancelled') this.#watcher.lost();
    if (state === 'ready' && !isWorkWaiting()) this.#watcher.settled();
  }
}
