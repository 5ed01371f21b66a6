// What `tessellateAsync` and its workers say to each other. Each call has a channel of its own to each worker.
import type { Job, TessellateOptions } from '../backend/cpu/job.js';
import type { PackedSurface } from '../build/transfer.js';
import type { ApatchErrorCode } from '../errors.js';
import type { Grid, Levels } from '../sample/grid.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { Parcel } from './parcel.js';

export const REQUEST = 'apatch tessellation';

/** The one message that goes by the worker's own port. Slices follow by `port`, and then null. */
export interface Request {
  format: typeof REQUEST;
  port: MessagePort;
  packed: PackedSurface;
  options: TessellateOptions;
  levels: Levels;
  /** Where memory can be shared. Otherwise each reply has a parcel. */
  out?: Tessellation;
}

export type Slice = NonNullable<Grid['slice']>;

/** The first reply says that the worker is ready, and each further one that a slice is done. */
export interface Reply {
  parcel?: Parcel;
  error?: { code?: ApatchErrorCode; message: string };
}

export const sliceOf = (job: Job, slice: Slice): Job => ({ ...job, grid: { ...job.grid, slice } });
