// A batch's heap, which its surfaces enter and leave.
import { ALIGNMENT, type Buffers } from '../buffers.js';
import type { Heap } from '../heap.js';
import type { Job } from '../job.js';
import type { Roster } from '../plan.js';
import type { Resident } from '../resident.js';
import { WORD } from '../structs.js';

/** It is made this much larger than needed. When it is outgrown, all its surfaces are uploaded again. */
const SLACK = 1.5;

export class SharedHeap implements Heap {
  readonly #buffers: Buffers;
  readonly #limit: number;
  #buffer?: GPUBuffer;
  /** By address. */
  #placed: Resident[] = [];
  /** Those that were last asked for, if no others are placed. */
  #exactly?: Resident[];

  constructor(buffers: Buffers, limit: number) {
    this.#buffers = buffers;
    this.#limit = limit;
  }

  /** Gives each newcomer the last gap that holds it. If one finds none, all move to a new buffer. */
  arrange({ slot }: Job, { residents, heapSize }: Roster): GPUBuffer {
    if (residents === this.#exactly) return this.#buffer!;
    this.#exactly = slot === 0 ? residents : undefined;
    const newcomers = new Set(residents);
    const gone = new Set(this.#placed.filter((resident) => !newcomers.delete(resident)));
    for (const resident of gone) resident.leave();
    // A call that waits in the encoder still reads the places of those that have gone.
    if (slot === 0) this.#placed = this.#placed.filter((resident) => !gone.has(resident));
    if (this.#buffer && [...newcomers].every((resident) => this.#place(resident))) return this.#buffer;
    this.#buffers.retire('surfaces');
    this.#buffer = this.#buffers.reserve('surfaces', Math.min(this.#limit, SLACK * WORD * heapSize) || ALIGNMENT);
    this.#placed = [];
    for (const resident of residents) this.#place(resident);
    return this.#buffer;
  }

  #place(resident: Resident): boolean {
    const [placed, buffer] = [this.#placed, this.#buffer!];
    const endOf = (i: number): number => (i < 0 ? 0 : placed[i].at + placed[i].size);
    const fitsAfter = (i: number): boolean => endOf(i) + resident.size <= (placed[i + 1]?.at ?? buffer.size / WORD);
    // The end is tried first, which is quick while nothing has left.
    let i = placed.length - 1;
    while (i >= -1 && !fitsAfter(i)) i--;
    if (i < -1) return false;
    resident.settle(buffer, endOf(i));
    placed.splice(i + 1, 0, resident);
    return true;
  }
}
