// One buffer holds all that a chunk's shaders read of its surfaces, so that one dispatch can serve them all.
import type { Buffers } from './buffers.js';
import type { Resident } from './resident.js';
import { WORD } from './structs.js';
import { STORAGE } from './usage.js';

export class Heap {
  buffer!: GPUBuffer;
  readonly #buffers: Buffers;
  /** By address. */
  #placed: Resident[] = [];

  constructor(buffers: Buffers) {
    this.#buffers = buffers;
  }

  /**
   * Gives each resident the last gap that holds it. If one finds none, all move to a new buffer of `room` bytes.
   * While `isInUse`, by a call that waits in an encoder, no place is taken twice.
   */
  arrange(residents: Resident[], room: number, isInUse: boolean): void {
    const newcomers = new Set(residents);
    this.#placed = this.#placed.filter((resident) => newcomers.delete(resident) || isInUse || resident.leave());
    if (this.buffer && [...newcomers].every((resident) => this.#place(resident))) return;
    this.clear(true, residents);
    this.buffer = this.#buffers.reserve('surfaces', room, STORAGE);
    for (const resident of residents) this.#place(resident);
  }

  /** Forgets every place, and if asked the buffer too. Residents that are not `staying` free their own buffers. */
  clear(withBuffer: boolean, staying: Resident[] = []): void {
    const kept = new Set(staying);
    for (const resident of this.#placed.splice(0)) if (!kept.has(resident)) resident.leave();
    if (!withBuffer) return;
    this.#buffers.retire('surfaces');
    this.buffer = undefined!;
  }

  #place(resident: Resident): boolean {
    const placed = this.#placed;
    const endOf = (i: number): number => (i < 0 ? 0 : placed[i].at + placed[i].size);
    const fitsAfter = (i: number): boolean =>
      endOf(i) + resident.size <= (placed[i + 1]?.at ?? this.buffer.size / WORD);
    // The end is tried first, which is quick while nothing has left.
    let i = placed.length - 1;
    while (i >= -1 && !fitsAfter(i)) i--;
    if (i < -1) return false;
    resident.settle(this.buffer, endOf(i));
    placed.splice(i + 1, 0, resident);
    return true;
  }
}
