// Uploads reach the queue at once, but a caller's encoder only later, or never. So calls that wait in one need tables
// of their own, and the buffers that they use must outlive them.
import { ApatchError } from '../../errors.js';
import { areSame, Buffers } from './buffers.js';

/** How many tessellations can wait in a caller's encoder. */
const MAX_PENDING = 16;

/** A call's place in an encoder. */
export interface Turn {
  /** The caller's. Only without one is the work sure to be done. */
  encoder?: GPUCommandEncoder;
  /** How many calls for this mesh wait in it already. Each has its own tables. */
  slot: number;
}

/** Follows the encoders that one mesh is tessellated into. */
export class Encoders {
  /** Outgrown buffers, which a caller's encoder may still use. */
  readonly retired: Buffers;
  /** The caller's last encoder, the calls recorded in it, and what the last adaptive levels that they read came from. */
  #recording?: { encoder?: GPUCommandEncoder; calls: number; levels?: unknown[] };

  constructor(device: GPUDevice) {
    this.retired = new Buffers(device);
  }

  /** `levels` tell one tolerance's from another's. A camera, whose levels are not uploaded, has an empty list. */
  admit(encoder: GPUCommandEncoder | undefined, levels?: unknown[]): Turn {
    // Whatever was recorded in another encoder has been submitted by now.
    if (!encoder || encoder !== this.#recording?.encoder) this.reset();
    const recording = (this.#recording ??= { encoder, calls: 0 });
    if (recording.calls === MAX_PENDING) {
      const message = `one encoder takes ${MAX_PENDING} tessellations of a mesh: submit it first`;
      throw new ApatchError('limit-exceeded', message);
    }
    if (levels?.length && !areSame(recording.levels ?? levels, levels)) {
      const message = 'a tolerance cannot follow another tolerance or a camera in one encoder: submit it first';
      throw new ApatchError('invalid-state', message);
    }
    if (levels) recording.levels = levels;
    return { encoder, slot: recording.calls++ };
  }

  /** Frees the retired buffers and forgets the caller's encoder. */
  reset(): void {
    this.retired.destroy();
    this.#recording = undefined;
  }
}

/** Follows work on the device whose result lasts from call to call. */
export class Lasting {
  #goal?: unknown;
  #encoder?: GPUCommandEncoder;

  /**
   * Whether a call must record it, to reach a goal. A caller's encoder may never be submitted, so its work counts as
   * done only in that encoder, or when `onlyChanged` says that it was submitted.
   */
  isDue({ encoder, onlyChanged }: Turn & { onlyChanged: boolean }, goal: unknown): boolean {
    if (goal === this.#goal && (onlyChanged || !this.#encoder || encoder === this.#encoder)) return false;
    this.#goal = goal;
    this.#encoder = encoder;
    return true;
  }
}
