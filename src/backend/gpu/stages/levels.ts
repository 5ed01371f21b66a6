// The fourth stage: where each strip and face goes in the output. One level for all edges needs only the uniforms. A
// tolerance's levels are chosen on the CPU, as for its own backend, and uploaded. A camera's are chosen on the GPU.
import { countStarts, type Grid } from '../../../sample/grid.js';
import { ALIGNMENT } from '../buffers.js';
import { SLOT_COUNT } from '../encoders.js';
import type { ChunkSetting, Job, Placement } from '../job.js';
import type { Share } from '../plan.js';
import { GRID, WORD } from '../structs.js';
import { COPY_SRC, STORAGE, UNIFORM } from '../usage.js';
import { tallyOf } from './camera-levels.js';

export class Levels {
  /** That of the last adaptive job. */
  starts?: GPUBuffer;
  /** For whole and for fractional spacing, each made by the first job that needs it. */
  readonly #starts: GPUBuffer[] = [];
  readonly #setting: ChunkSetting;
  readonly #uniforms: GPUBuffer;
  /** The same objects in every frame, so that their bind groups last. */
  readonly #slots: GPUBufferBinding[] = [];
  /** The grid that `starts` is known to hold. */
  #placed?: Grid;

  constructor(setting: ChunkSetting) {
    this.#setting = setting;
    this.#uniforms = setting.buffers.create('grids', ALIGNMENT * SLOT_COUNT, UNIFORM);
  }

  /** With a camera, `CameraLevels` has yet to fill the starts. */
  upload(job: Job, share: Share): Placement {
    const { buffers, piece } = this.#setting;
    const { queue } = buffers.device;
    const grid = (this.#slots[job.slot] ??= { buffer: this.#uniforms, offset: ALIGNMENT * job.slot, size: GRID.bytes });
    queue.writeBuffer(grid.buffer, grid.offset!, uniformsOf(job, share));
    if (!job.adaptive) return { grid };
    const bytes = WORD * (countStarts(piece) + (job.fractional ? piece.stripSides.length : 0));
    const starts =
      (this.starts =
      this.#starts[+job.fractional] ??=
        buffers.create('starts', bytes, STORAGE | COPY_SRC));
    if (share.grid && share.grid !== this.#placed) {
      const levels = share.grid.rulers?.levels;
      queue.writeBuffer(starts, 0, share.grid.starts);
      if (typeof levels === 'object') queue.writeBuffer(starts, WORD * countStarts(piece), levels);
    }
    this.#placed = share.grid;
    return { grid, starts };
  }
}

function uniformsOf({ level, view }: Job, { piece, vertexCount, indexCount }: Share): Uint32Array {
  const { at } = GRID;
  const words = new Uint32Array(GRID.words);
  const floats = new Float32Array(words.buffer);
  words[at.level] = Math.ceil(level);
  floats[at.realLevel] = level;
  words[at.cornerVertexCount] = piece.cornerVertexCount;
  words[at.edgeCount] = piece.edgeCount;
  words[at.stripCount] = piece.stripSides.length;
  words[at.faceCount] = piece.count;
  if (!view) return words;
  const tally = tallyOf(piece);
  words[at.vertexRoom] = vertexCount;
  words[at.triangleRoom] = indexCount / 3;
  words[at.blockSize] = tally.blockSize;
  words[at.firstDemand] = tally.firstDemand;
  words[at.firstBlockSum] = tally.firstBlockSum;
  floats.set(view.reaches, at.reaches);
  floats.set(view.planes, at.planes);
  return words;
}
