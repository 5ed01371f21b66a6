import { allocate, CPU_OPTIONS, fill, plan, type Job, type TessellateOptions } from '../backend/cpu/job.js';
import { allPrograms, EXTRAS } from '../backend/cpu/tessellate.js';
import { copyStrips } from '../backend/cpu/vertices.js';
import { messageOf } from '../build/transfer.js';
import { ApatchError } from '../errors.js';
import { badOption, checkKeys } from '../options.js';
import { checkProgress, pace, type ProgressOptions } from '../pace.js';
import { SAMPLING_OPTIONS } from '../sample/options.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { Steps } from '../steps.js';
import type { Surface } from '../surface/surface.js';
import { REQUEST, sliceOf, type Request, type Slice } from './messages.js';
import { spread, type TessellationWorker } from './spread.js';

export interface TessellateAsyncOptions extends TessellateOptions, ProgressOptions {
  /** Workers that have called `serveTessellation`. They stay yours. Default: none, and this thread works in short turns. */
  workers?: readonly TessellationWorker[];
}

/** A few milliseconds' work, in vertices. */
const SLICE = 2 ** 15;
/** A face's record costs as much as this many vertices. */
const FACE_COST = 10;

function slicesOf({ grid: { vertexCount, piece } }: Job): Slice[] {
  const count = Math.min(piece.count, Math.ceil((vertexCount + FACE_COST * piece.count) / SLICE));
  return Array.from({ length: count }, (_, i) => [i / count, (i + 1) / count]);
}

function* fillHere(surface: Surface, job: Job, out: Tessellation): Steps {
  const { version } = surface;
  const programs = allPrograms();
  for (const slice of slicesOf(job)) {
    if (surface.version !== version)
      throw new ApatchError('invalid-state', 'the surface changed during tessellateAsync');
    fill(surface, sliceOf(job, slice), programs, out);
    if (slice[1] < 1) yield slice[1];
  }
}

/** Nothing if the work cannot be posted, as a shell or a function cannot. */
function requestFor(surface: Surface, job: Job, options: TessellateOptions): Omit<Request, 'port'> | undefined {
  const {
    origin,
    levels,
    grid: {
      piece: { start, count },
    },
  } = job;
  try {
    const plain = structuredClone({ ...options, origin, faces: { start, count } });
    return { format: REQUEST, packed: messageOf(surface), options: plain, levels };
  } catch (error) {
    if (error instanceof ApatchError || (error as Error).name === 'DataCloneError') return undefined;
    throw error;
  }
}

function checkWorkers(workers: readonly TessellationWorker[]): void {
  if (!Array.isArray(workers)) throw badOption('workers', 'an array of workers', workers);
  workers.forEach((worker: TessellationWorker, i) => {
    if (typeof worker?.postMessage !== 'function')
      throw badOption(`workers[${i}]`, 'a Worker or a MessagePort', worker);
  });
}

/**
 * `tessellate` that lets other tasks run, or spreads its work over your workers. It gives the same bits. Where memory
 * can be shared, as in Node, workers write straight into the result, whose arrays are then views of
 * `SharedArrayBuffer`s. It rejects if a worker fails or none answers for a minute, and without workers if the surface
 * changes meanwhile.
 *
 * ```ts
 * const { positions, normals, indices } = await tessellateAsync(surface, { level: 32, workers, signal });
 * ```
 */
export function tessellateAsync(
  surface: Surface,
  options: TessellateAsyncOptions & { precision: 'float32' },
): Promise<Tessellation<Float32Array>>;
export function tessellateAsync(
  surface: Surface,
  options?: TessellateAsyncOptions & { precision?: 'float64' },
): Promise<Tessellation<Float64Array>>;
export function tessellateAsync(surface: Surface, options?: TessellateAsyncOptions): Promise<Tessellation>;
export async function tessellateAsync(surface: Surface, options: TessellateAsyncOptions = {}): Promise<Tessellation> {
  checkKeys(options, [...SAMPLING_OPTIONS, ...CPU_OPTIONS, 'workers', 'signal', 'onProgress']);
  const { workers = [], signal, onProgress, ...sampling } = options;
  checkWorkers(workers);
  checkProgress(options);
  const job = plan(surface, sampling, EXTRAS);
  const request = workers.length > 0 ? requestFor(surface, job, sampling) : undefined;
  const { crossOriginIsolated = true } = globalThis as { crossOriginIsolated?: boolean };
  const isShared = request && crossOriginIsolated && typeof SharedArrayBuffer === 'function';
  const out = allocate(surface, job, isShared ? SharedArrayBuffer : ArrayBuffer);
  if (request) {
    await spread(workers, isShared ? { ...request, out } : request, slicesOf(job), out, options);
    onProgress?.(1);
  } else await pace(fillHere(surface, job, out), { signal, onProgress });
  copyStrips(job.grid, out.positions);
  return out;
}
