import { find } from './dom.js';
import { showError } from './notice.js';

/** What a control does. */
export type Action = () => unknown;

const waiting = new Set<Action>();
let last: Promise<void> = Promise.resolve();
let unfinished = 0;

/** Marks the page busy until a promise settles, and shows its error. */
export async function track(promise: Promise<unknown>): Promise<void> {
  unfinished++;
  find('main').ariaBusy = 'true';
  await promise.catch(showError);
  if (--unfinished === 0) find('main').ariaBusy = 'false';
}

/** Runs actions one at a time. One already waiting is not added again, so a dragged slider builds no backlog. */
export function enqueue(action: Action): void {
  if (waiting.has(action)) return;
  waiting.add(action);
  last = track(last.then(() => waiting.delete(action) && action()));
}

export const isWorkWaiting = (): boolean => waiting.size > 0;

export const dropWaitingWork = (): void => waiting.clear();

/** Lets the browser paint and take input, between steps of a long job. */
export const breathe = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
