// Hands slices to workers as they finish earlier ones, so that a slow or late worker holds nobody up.
import { ApatchError } from '../errors.js';
import type { ProgressOptions } from '../pace.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { Reply, Request, Slice } from './messages.js';
import { unwrap } from './parcel.js';

/** A `Worker` of the web or of Node, or a `MessagePort`, on whose other side `serveTessellation` has been called. */
export interface TessellationWorker {
  postMessage(message: unknown, transfer: never[]): void;
}

/** Slices that a worker holds, so that it has the next while its reply is on the way. */
const AHEAD = 2;
/** Seconds with no word from any worker. A page is not told when its worker is terminated. */
const PATIENCE = 60;

export function spread(
  workers: readonly TessellationWorker[],
  request: Omit<Request, 'port'>,
  slices: readonly Slice[],
  out: Tessellation,
  { signal, onProgress }: ProgressOptions,
): Promise<void> {
  const undo: (() => void)[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let [given, done] = [0, 0];

  return new Promise<void>((resolve, reject) => {
    const fail = (message: string): void => reject(new ApatchError('invalid-state', message));
    const listen = (target: Partial<EventTarget> | undefined, type: string, listener: () => void): void => {
      target?.addEventListener?.(type, listener);
      undo.push(() => target?.removeEventListener?.(type, listener));
    };
    const wait = (): void => {
      clearTimeout(timer);
      const message = `no worker has answered for ${PATIENCE} s; each must be running, and call serveTessellation`;
      timer = setTimeout(fail, 1000 * PATIENCE, message);
    };

    function take(port: MessagePort, isReady: boolean, { parcel, error }: Reply): void {
      if (error) throw error.code ? new ApatchError(error.code, error.message) : new Error(error.message);
      for (let i = 0; i < (isReady ? 1 : AHEAD) && given < slices.length; i++) port.postMessage(slices[given++]);
      if (parcel) unwrap(parcel, out);
      wait();
      if (isReady && ++done === slices.length) resolve();
      else onProgress?.(done / slices.length);
    }

    listen(signal, 'abort', () => reject(signal?.reason as Error));
    workers.forEach((worker, i) => {
      const { port1: port, port2 } = new MessageChannel();
      let isReady = false;
      port.onmessage = ({ data }: MessageEvent<Reply>) => {
        try {
          take(port, isReady, data);
          isReady = true;
        } catch (error) {
          const reason = error as Error;
          reject(reason);
        }
      };
      listen(port, 'close', () => fail(`workers[${i}] stopped before the tessellation was done`));
      listen(worker as Partial<EventTarget>, 'error', () => fail(`workers[${i}] failed, or its script did not load`));
      undo.push(() => {
        port.onmessage = null;
        port.postMessage(null);
        port.close();
      });
      worker.postMessage({ ...request, port: port2 } satisfies Request, [port2 as never]);
    });
    wait();
  }).finally(() => {
    clearTimeout(timer);
    for (const step of undo) step();
  });
}
