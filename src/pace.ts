import { badOption } from './options.js';
import type { Steps } from './steps.js';

/** Milliseconds of work between pauses. */
const TURN = 10;

export interface ProgressOptions {
  /** Stops the work at its next pause. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called at each pause with an estimate of the share done, which rises from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** Lets other tasks run. A timer would wait 4 ms each time, and a whole second in a background tab. */
function pause(): Promise<void> {
  return new Promise((resolve) => {
    const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => void };
    if (setImmediate) return setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** @internal */
export function checkProgress({ signal, onProgress }: ProgressOptions): void {
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw badOption('signal', 'an AbortSignal', signal);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw badOption('onProgress', 'a function', onProgress);
  }
  signal?.throwIfAborted();
}

/** Runs steps in short turns. The first is taken before this returns, so that it can copy the caller's input. */
export async function pace<Result>(steps: Steps<Result>, { signal, onProgress }: ProgressOptions): Promise<Result> {
  checkProgress({ signal, onProgress });
  for (;;) {
    const deadline = performance.now() + TURN;
    let step = steps.next();
    while (!step.done && performance.now() < deadline) step = steps.next();
    onProgress?.(step.done ? 1 : step.value);
    if (!step.done) await pause();
    signal?.throwIfAborted();
    if (step.done) return step.value;
  }
}
