// A dispatch runs one kind's kernel, so faces and corner vertices are listed by the kind of their patch.
import { groupByKey } from '../../math/lists.js';
import { ALIGNMENT } from './buffers.js';
import type { ChunkSetting } from './job.js';
import { WORD } from './structs.js';
import { STORAGE } from './usage.js';

/** The items of one kind. */
export interface WorkList {
  kind: number;
  count: number;
  binding: GPUBufferBinding;
}

export interface Listing {
  /** For the buffer's label. */
  name: string;
  /** How many items there are in all. */
  count: number;
  kindOf: (item: number) => number;
  /** Within a list, items come in order of a rank below `ranks`. */
  ranks?: number;
  rankOf?: (item: number) => number;
}

/** A buffer of lists, which is made when first written. */
export class WorkLists {
  readonly #setting: ChunkSetting;
  readonly #listing: Listing;
  #buffer?: GPUBuffer;

  constructor(setting: ChunkSetting, listing: Listing) {
    this.#setting = setting;
    this.#listing = listing;
  }

  /** Lists some of the items. The lists last until the next call. */
  write(items: Int32Array): WorkList[] {
    const { buffers, surface } = this.#setting;
    const { name, count: room, kindOf, ranks = 1, rankOf } = this.#listing;
    const kindCount = surface.kinds.length;
    const buffer = (this.#buffer ??= buffers.create(name, WORD * room + ALIGNMENT * kindCount, STORAGE));
    const keys = new Int32Array(items.length);
    for (let i = 0; i < items.length; i++) keys[i] = ranks * kindOf(items[i]) + (rankOf ? rankOf(items[i]) : 0);
    const { starts, items: sorted } = groupByKey(keys, ranks * kindCount);
    for (let i = 0; i < items.length; i++) sorted[i] = items[sorted[i]];

    const lists: WorkList[] = [];
    for (let kind = 0, offset = 0; kind < kindCount; kind++) {
      const count = starts[ranks * (kind + 1)] - starts[ranks * kind];
      if (count === 0) continue;
      buffers.device.queue.writeBuffer(buffer, offset, sorted, starts[ranks * kind], count);
      lists.push({ kind, count, binding: { buffer, offset, size: WORD * count } });
      offset += Math.ceil((WORD * count) / ALIGNMENT) * ALIGNMENT;
    }
    return lists;
  }
}
