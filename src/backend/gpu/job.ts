// What the parts of a GPU mesh or a batch hand to each other.
import type { Surface } from '../../surface/surface.js';
import type { levelsWithin } from '../../sample/levels.js';
import type { Piece, withBorder } from '../../sample/piece.js';
import type { Sampling } from '../../sample/options.js';
import type { Levels } from '../../sample/grid.js';
import type { Buffers } from './buffers.js';
import type { View } from './camera.js';
import type { Turn } from './encoders.js';
import type { DeviceError } from './faults.js';
import type { Formats, Sizes } from './layout.js';
import type { GpuTessellateOptions } from './options.js';
import type { Pipelines } from './pipelines.js';
import type { ExtraShaders, Mode, Recipe, Style } from './recipes.js';
import type { Recorder } from './recorder.js';
import type { Bindings } from './structs.js';

/** What a tessellator gives each of its meshes and batches. */
export interface Workshop {
  pipelines: Pipelines;
  onError: (error: DeviceError) => void;
  extras?: Extras;
}

/** What a choice of levels needs of a roster. */
interface Members {
  residents: { surface: Surface; piece: Piece }[];
  all: { resident: object }[];
}

/** What apatch/lean does without. */
export interface Extras extends ExtraShaders {
  /** What a subdivision surface has in place of records and control points from the CPU. `faces` are those that have a record. */
  planSplines(setting: Setting, surface: Surface, piece: Piece, faces: Int32Array): SplinePlan;
  /** For the boundary that a surface shares with other tiles. */
  planBorders(device: GPUDevice, surface: Surface, piece: Piece): BorderPlan;
  /** Completes a chunk's table of `members`, and returns the buffers that they add or replace. */
  bind(
    setting: Setting,
    job: Job,
    share: object,
    buffers: Buffers,
    members: Uint32Array,
    indices: GPUBuffer | GPUBufferBinding,
    reserve: (name: string, words: number) => GPUBuffer,
  ): Bindings;
  /** Their stages after the vertices, and after the indices. */
  writeBorders(style: Style, mode: Mode, share: object, run: object, listsOf: object): void;
  narrow(style: Style, share: object, run: object): void;
  /** The faces that a piece keeps beside its own, so that it can be displaced. */
  withRings: typeof withBorder;
  /** Undefined if neither the call nor a member displaces anything. `buffers` are the mesh's or the batch's. */
  displace(setting: Setting, buffers: Buffers, roster: object, mode: Mode, given: unknown): Displacing | undefined;
  /** As `Mode.solo`. */
  isSolo(style: Style, options: GpuTessellateOptions): boolean;
  /** All of theirs that a call may run. */
  recipesFor(style: Style, mode: Mode, roster: Members): Recipe[];
  /** For each resident. Those of a budget or a selection depend on all. */
  chooseLevels(roster: Members, sampling: Sampling, within: typeof levelsWithin): Levels[];
  formatsFor(own: Sizes): Formats;
  /** One for each chunk, if the layout has `previousPosition`. */
  motionFor(setting: Setting): Motion | undefined;
  /** Also checks that 16-bit indices are enough. */
  checkTargets(setting: Setting, options: GpuTessellateOptions, shares: { counts: number[] }[]): (Target | undefined)[];
}

/** Where vertices or indices are written. */
export interface Target {
  buffer: GPUBuffer;
  offset?: number;
  /** A binding starts at a multiple of the alignment, so it may have some words before the offset, which the shaders skip. */
  binding?: GPUBufferBinding;
  shift?: number;
}

/** What the chunks of a mesh share. */
export interface Setting extends Workshop, Style {
  extras?: Extras;
  label: string;
  /** The caller's flags for the output buffers. */
  usage: number;
  /** The bytes of the largest buffer. */
  limit: number;
  /** Outgrown buffers, which a caller's encoder may still use. */
  retired: Buffers;
}

/** One call of `tessellate`. */
export interface Job extends Turn, Mode {
  /** With a camera or a tolerance, the highest. */
  level: number;
  onlyChanged: boolean;
  /** The sum of the versions of the surfaces that are shown. */
  versions: number;
  origin: number[];
  views: View[];
  /** The caller's buffers for the vertices and for the indices. */
  targets: (Target | undefined)[];
  displacing?: Displacing;
}

/** A call's displacement, whose stages take the place of the plain ones for the instances that it `has`. */
export interface Displacing {
  /** Stands for all that it does to the output. */
  key: string;
  levelsWithin: typeof levelsWithin;
  demand: Recipe;
  has(instance: object): boolean;
  /** All that it may run. */
  prepare(): Recipe[];
  /** Fills its buffers for a chunk, and returns them by name. */
  bind(job: Job, share: object, buffers: Buffers): object;
  writeVertices(job: Job, share: object, run: object): void;
}

/** A piece's borders in the heap: the address of each, and then their curves. */
export interface BorderPlan {
  count: number;
  at?: number;
  size: number;
  /** They end at word `end`. */
  upload(heap: GPUBuffer, end: number, anchor: number[]): void;
}

/** How a piece of a subdivision surface lies in the heap, and the stage that fills it there. */
export interface SplinePlan {
  /** In words. */
  size: number;
  /** Faces of one shape take the same turns through their patches. */
  shapeCount: number;
  shapeOf(record: number): number;
  createStage(buffers: Buffers, pointsAt: number): SplineStage;
}

export interface SplineStage {
  /** Takes a new place in a heap. */
  settle(records: GPUBufferBinding): void;
  upload(anchor: number[]): void;
  record(recorder: Recorder, job: Job): void;
  /** For a pose on the device, which writes the cage and its origin here, and then has the patches made. */
  readonly cage: GPUBuffer;
  refine(recorder: Recorder): void;
}

/** What writes a chunk's vertices with their previous positions. */
export interface Motion {
  /** `members` is the table that is bound. It returns those of the share's instances that have moved. */
  writeVertices(job: Job, share: object, recorder: Recorder, bindings: Bindings, members: Uint32Array): Set<object>;
  retire(): void;
}
