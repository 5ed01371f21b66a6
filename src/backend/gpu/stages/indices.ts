// The last stage: each face's triangles. They depend on the levels alone, so they are written only when those change.
import fractionalShader from '../../../../shaders/stages/fractional-indices.wgsl?raw';
import shader from '../../../../shaders/stages/indices.wgsl?raw';
import type { Grid } from '../../../sample/grid.js';
import type { ChunkSetting, Job, Placement } from '../job.js';
import type { Recipe } from '../pipelines.js';
import type { Topology } from '../topology.js';

/** Invocations that share a face in the parallel layout. */
const LANES = 8;

export const indicesRecipe = (adaptive: boolean, fractional = false): Recipe => ({
  name: 'indices',
  lanes: LANES,
  values: { adaptive, fractional },
  source: () => (fractional ? fractionalShader : shader),
});

export class Indices {
  readonly #setting: ChunkSetting;
  readonly #topology: Topology;
  #known?: { buffer: GPUBuffer; grid: Grid };

  constructor(setting: ChunkSetting, topology: Topology) {
    this.#setting = setting;
    this.#topology = topology;
  }

  /** Whether a buffer is known to hold a grid's triangles. Those of a camera, which has no grid, never are. */
  areIn(buffer: GPUBuffer, grid: Grid | undefined): boolean {
    return this.#known?.buffer === buffer && this.#known.grid === grid;
  }

  /** Give `grid` only if the pass is sure to be submitted. */
  record(pass: GPUComputePassEncoder, job: Job, placement: Placement, buffer: GPUBuffer, grid: Grid | undefined): void {
    const { pipelines, piece } = this.#setting;
    const bindings = { ...placement, faces: this.#topology.faces, indices: buffer };
    // One fractional level for all edges has the triangles of the next whole one.
    pipelines.dispatch(pass, indicesRecipe(job.adaptive, job.adaptive && job.fractional), piece.count, bindings);
    this.#known = grid && { buffer, grid };
  }
}
