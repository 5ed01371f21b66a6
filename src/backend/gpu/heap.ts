// One buffer holds all that a chunk's shaders read of its surfaces, so that one dispatch can serve them all.
import { areSame, type Buffers } from './buffers.js';
import type { Job } from './job.js';
import type { Roster } from './plan.js';
import { WORD } from './structs.js';

export interface Heap {
  /** Settles each resident that has no place yet, and returns the buffer. */
  arrange(job: Job, roster: Roster): GPUBuffer;
}

/** That of a lone mesh. With no matrix to move them, its records are measured from the origin itself. */
export function loneHeap(buffers: Buffers): Heap {
  let anchor: number[] | undefined;
  return {
    arrange({ origin, slot }, { all: [{ resident, matrix }] }) {
      const isStale = !areSame(anchor, origin);
      // A call that waits in the encoder has the old origin.
      if (isStale && slot > 0) buffers.retire('surfaces');
      const buffer = buffers.reserve('surfaces', WORD * resident.size);
      resident.anchor = anchor = origin;
      matrix.splice(12, 3, ...origin);
      if (isStale) resident.settle(buffer, 0);
      return buffer;
    },
  };
}
