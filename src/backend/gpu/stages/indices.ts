// The last stage: each face's triangles. They depend on the levels alone, so they are written only when those change.
import shader from '../../../../shaders/stages/indices.wgsl?raw';
import type { Grid } from '../../../sample/grid.js';
import type { ChunkSetting, Placement } from '../job.js';
import type { Recipe } from '../pipelines.js';
import type { Topology } from '../topology.js';

/** Invocations that share a face in the parallel layout. */
const LANES = 8;

export const indicesRecipe = (adaptive: boolean): Recipe => ({
  name: 'indices',
  lanes: LANES,
  values: { adaptive },
  source: () => shader,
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
  record(pass: GPUComputePassEncoder, placement: Placement, buffer: GPUBuffer, grid: Grid | undefined): void {
    const { pipelines, piece } = this.#setting;
    const bindings = { ...placement, faces: this.#topology.faces, indices: buffer };
    pipelines.dispatch(pass, indicesRecipe(!!placement.starts), piece.count, bindings);
    this.#known = grid && { buffer, grid };
  }
}
