import { find } from './dom.js';
import { showError } from './notice.js';

export type Job = () => unknown;

const waiting = new Set<Job>();
let last: Promise<void> = Promise.resolve();
let unfinished = 0;

/** Marks the page busy until a promise settles, and shows its error. */
export async function track(promise: Promise<unknown>): Promise<void> {
  unfinished++;
  find('main').ariaBusy = 'true';
  await promise.catch(showError);
  if (--unfinished === 0) find('main').ariaBusy = 'false';
}

/** Runs jobs one at a time. A job already waiting is not added again, so a dragged slider builds no backlog. */
export function enqueue(job: Job): void {
  if (waiting.has(job)) return;
  waiting.add(job);
  last = track(last.then(() => waiting.delete(job) && job()));
}

export const dropWaitingJobs = (): void => waiting.clear();

/** Lets the browser paint and take input, between steps of a long job. */
export const breathe = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
