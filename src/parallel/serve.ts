import { allocate, fill, plan } from '../backend/cpu/job.js';
import { allPrograms, EXTRAS } from '../backend/cpu/tessellate.js';
import { unpackSurface } from '../build/build.js';
import { ApatchError } from '../errors.js';
import { badOption } from '../options.js';
import { REQUEST, sliceOf, type Reply, type Request, type Slice } from './messages.js';
import { wrap } from './parcel.js';

/** A Web Worker's `self`, the `parentPort` of a thread in Node, or a `MessagePort`. */
export interface WorkerScope {
  addEventListener(type: 'message', listener: (event: object) => void): void;
  start?: () => void;
}

function serve({ port, packed, options, levels, out: shared }: Request): void {
  const answer = (work: () => Reply): void => {
    try {
      const reply = work();
      port.postMessage(reply, reply.parcel?.arrays.map(({ buffer }) => buffer) ?? []);
    } catch (error) {
      // An error would lose its class and code on the way.
      const code = error instanceof ApatchError ? error.code : undefined;
      port.postMessage({ error: { code, message: (error as Error).message } } satisfies Reply);
    }
  };
  answer(() => {
    const surface = unpackSurface(packed);
    const job = plan(surface, options, EXTRAS, levels);
    // Memory that is never written costs nothing, so a worker's own output is as large as its slices.
    const out = shared ?? allocate(surface, job);
    const programs = allPrograms();
    port.onmessage = ({ data: slice }: MessageEvent<Slice | null>) => {
      if (!slice) return port.close();
      answer(() => {
        const part = sliceOf(job, slice);
        fill(surface, part, programs, out);
        return shared ? {} : { parcel: wrap(part.grid, out) };
      });
    };
    return {};
  });
}

/**
 * Lets a worker take part in `tessellateAsync`. Call it before you listen for messages of your own, and you will see only those.
 *
 * ```ts
 * serveTessellation(self); // In Node: serveTessellation(parentPort)
 * ```
 */
export function serveTessellation(scope: WorkerScope | null): void {
  if (typeof scope?.addEventListener !== 'function') throw badOption('scope', "a worker's self or parentPort", scope);
  scope.addEventListener('message', (event) => {
    const { data } = event as MessageEvent<Request | undefined>;
    if (data?.format !== REQUEST) return;
    (event as Event).stopImmediatePropagation();
    serve(data);
  });
  scope.start?.();
}
