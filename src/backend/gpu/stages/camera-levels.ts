// The buffers and passes of shaders/stages/camera.wgsl, which culls a piece's faces and chooses its levels for a view.
import shader from '../../../../shaders/stages/camera.wgsl?raw';
import { recordShader } from '../../../patch/header.js';
import { facesOfGroup } from '../../../sample/attributes.js';
import { countStarts } from '../../../sample/grid.js';
import { MAX_LEVEL } from '../../../sample/pattern.js';
import type { Piece } from '../../../sample/piece.js';
import type { ChunkSetting, Job, Placement } from '../job.js';
import type { Bindings } from '../pipelines.js';
import { DRAW, ESTIMATE, WORD } from '../structs.js';
import type { Topology } from '../topology.js';
import { COPY_SRC, INDIRECT, STORAGE } from '../usage.js';
import { Bounds, TRIAL } from './bounds.js';
import type { Records } from './records.js';

/** When the output would not fit, every level is lowered in steps, of which this many halve it. */
const STEPS_TO_HALVE = 4;
/** From no lowering to that which takes the highest level to 1. */
const STEPS = 1 + STEPS_TO_HALVE * /* @__PURE__ */ Math.log2(MAX_LEVEL);

/** With fractional spacing, a second search divides the last step into this many fine ones. */
const FINE_STEPS = 32;

/** What every level is multiplied by at a fine step. */
export function levelScaleAt(fineStep: number): number {
  const step = Math.floor(fineStep / FINE_STEPS);
  const share = fineStep / FINE_STEPS - step;
  return 2 ** (-step / STEPS_TO_HALVE) * (1 - share + share * 2 ** (-1 / STEPS_TO_HALVE));
}

// The tally is cleared for each view. It holds the number of visible faces, each step's vertices and triangles, a mark for
// each visible face, each edge's demand with a mark if it is on a visible face, and the sum of each block of `starts`.
const VISIBLE_FACES = 0;
const FIRST_TOTAL = VISIBLE_FACES + 1;
const FIRST_MARK = FIRST_TOTAL + 2 * (STEPS + FINE_STEPS);

/** The places in the tally that depend on the piece. There are as many blocks as starts in a block. */
export function tallyOf(piece: Piece): { firstDemand: number; firstBlockSum: number; blockSize: number } {
  const firstDemand = FIRST_MARK + piece.count;
  // The neighbours' sides that do not touch the piece share one more edge.
  const firstBlockSum = firstDemand + 2 * (piece.edgeCount + 1);
  return { firstDemand, firstBlockSum, blockSize: Math.ceil(Math.sqrt(countStarts(piece))) };
}

function emptyDraws({ surface, piece }: ChunkSetting): Uint32Array {
  const { net, groups } = surface.table;
  const ranges = [[0, piece.count], ...groups.map((group) => facesOfGroup(net, group, piece))];
  const draws = new Uint32Array(DRAW.words * ranges.length);
  ranges.forEach(([first, end], i) => {
    draws[DRAW.words * i + DRAW.at.instanceCount] = 1;
    draws[DRAW.words * i + DRAW.at.firstFace] = first;
    draws[DRAW.words * i + DRAW.at.endFace] = end;
  });
  return draws;
}

export class CameraLevels {
  /** The `DRAW` of all faces, then one for each group. */
  readonly draws: GPUBuffer;
  readonly #setting: ChunkSetting;
  readonly #topology: Topology;
  readonly #records: Records;
  readonly #bounds: Bounds;
  readonly #tally: GPUBuffer;

  constructor(setting: ChunkSetting, topology: Topology, records: Records) {
    const { firstBlockSum, blockSize } = tallyOf(setting.piece);
    this.#setting = setting;
    this.#topology = topology;
    this.#records = records;
    this.#bounds = new Bounds(setting, topology, records);
    this.#tally = setting.buffers.create('tally', WORD * (firstBlockSum + blockSize), STORAGE);
    this.draws = setting.buffers.from('draws', emptyDraws(setting), STORAGE | INDIRECT | COPY_SRC);
  }

  prepare(job: Job): void {
    this.#bounds.prepare(job);
    job.encoder.clearBuffer(this.#tally);
  }

  /** Finds what each edge asks for, and raises `chosenStep` until the piece fits. */
  demand(pass: GPUComputePassEncoder, job: Job, { grid }: Placement, chosenStep: GPUBuffer): void {
    const count = this.#setting.piece.faces.length;
    const shared = { ...this.#topology, grid, tally: this.#tally };
    this.#bounds.record(pass, job);
    this.#run(pass, job, 'demand', count, {
      ...shared,
      records: this.#records.buffer,
      estimates: this.#bounds.estimates,
    });
    this.#run(pass, job, 'fit', count, { ...shared, chosenStep });
  }

  /** With fractional spacing, finds the fine step at which the piece fits, once every piece has made its demand. */
  refit(pass: GPUComputePassEncoder, job: Job, { grid }: Placement, chosenStep: GPUBuffer): void {
    const bindings = { ...this.#topology, grid, tally: this.#tally, chosenStep };
    if (job.fractional) this.#run(pass, job, 'refit', this.#setting.piece.faces.length, bindings);
  }

  /** Fills `starts` and the draws, once the step is chosen. */
  place(pass: GPUComputePassEncoder, job: Job, placement: Placement, chosenStep: GPUBuffer): void {
    const { piece } = this.#setting;
    const { blockSize } = tallyOf(piece);
    const shared = { ...placement, tally: this.#tally };
    this.#run(pass, job, 'measure', piece.faces.length, { ...shared, ...this.#topology, chosenStep });
    this.#run(pass, job, 'sumBlocks', blockSize, shared);
    this.#run(pass, job, 'scanBlocks', blockSize, shared);
    this.#run(pass, job, 'writeDraws', this.draws.size / DRAW.bytes, { ...placement, draws: this.draws });
  }

  #run(pass: GPUComputePassEncoder, { fractional }: Job, entryPoint: string, count: number, bindings: Bindings): void {
    const { pipelines, surface } = this.#setting;
    const values = {
      adaptive: true,
      fractional,
      stride: surface.stride,
      trial: TRIAL,
      stepsToHalve: STEPS_TO_HALVE,
      steps: STEPS,
      fineSteps: FINE_STEPS,
      visibleFaces: VISIBLE_FACES,
      firstTotal: FIRST_TOTAL,
      firstMark: FIRST_MARK,
    };
    const source = (): string => ESTIMATE.shader + DRAW.shader + recordShader + shader;
    pipelines.dispatch(pass, { name: `camera ${entryPoint}`, entryPoint, values, source }, count, bindings);
  }
}
