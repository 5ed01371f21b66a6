// Uploads reach the queue at once, but a caller's encoder only later, or never. So calls that wait in one need uniforms
// of their own, and the buffers that they use must outlive them.
import { ApatchError } from '../../errors.js';
import type { Levels } from '../../sample/grid.js';
import { Buffers } from './buffers.js';

/** How many tessellations can wait in a caller's encoder. */
const MAX_PENDING = 16;
/** The uniforms of work that is submitted at once. Those of waiting calls follow. */
const OWN_SLOT = 0;
export const SLOT_COUNT = MAX_PENDING + 1;

/** A call's place in an encoder. */
export interface Turn {
  encoder: GPUCommandEncoder;
  /** Whether the encoder is ours. Only then is its work sure to be done. */
  isOwn: boolean;
  /** Whether no call for this mesh waits in the encoder yet. */
  isFirst: boolean;
  /** Which uniforms it has. */
  slot: number;
}

/** Where a call's levels come from: uniforms, an array that is uploaded, or the GPU's own passes. */
type LevelSource = Levels | 'camera';

/** Follows the encoders that one mesh is tessellated into. */
export class Encoders {
  /** Outgrown buffers, which a caller's encoder may still use. */
  readonly retired: Buffers;
  #slot = OWN_SLOT;
  /** The caller's last encoder, the calls recorded in it, and the last adaptive levels that they read. */
  #recording?: { encoder: GPUCommandEncoder; calls: number; levels?: LevelSource };

  constructor(device: GPUDevice) {
    this.retired = new Buffers(device);
  }

  /** Admits a call to the caller's encoder, or without one to a new encoder that we submit. */
  admit(encoder: GPUCommandEncoder | undefined, levels: LevelSource): Turn {
    // Whatever was recorded in another encoder has been submitted by now.
    if (!encoder || encoder !== this.#recording?.encoder) this.reset();
    if (!encoder) {
      const own = this.retired.device.createCommandEncoder({ label: 'apatch' });
      return { encoder: own, isOwn: true, isFirst: true, slot: OWN_SLOT };
    }
    const recording = (this.#recording ??= { encoder, calls: 0 });
    if (recording.calls === MAX_PENDING) {
      const message = `one encoder takes ${MAX_PENDING} tessellations of a mesh: submit it first`;
      throw new ApatchError('limit-exceeded', message);
    }
    if (typeof levels === 'object' && (recording.levels ?? levels) !== levels) {
      const message = 'a tolerance cannot follow another tolerance or a camera in one encoder: submit it first';
      throw new ApatchError('invalid-state', message);
    }
    if (typeof levels !== 'number') recording.levels = levels;
    this.#slot = (this.#slot % MAX_PENDING) + 1;
    return { encoder, isOwn: false, isFirst: recording.calls++ === 0, slot: this.#slot };
  }

  /** Frees the retired buffers and forgets the caller's encoder. */
  reset(): void {
    this.retired.destroy();
    this.#recording = undefined;
  }
}
