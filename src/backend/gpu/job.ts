// What the parts of a GPU mesh or a batch hand to each other.
import type { Surface } from '../../surface/surface.js';
import type { Piece } from '../../sample/piece.js';
import type { Buffers } from './buffers.js';
import type { View } from './camera.js';
import type { Turn } from './encoders.js';
import type { DeviceError } from './faults.js';
import type { Pipelines } from './pipelines.js';
import type { Mode, Recipe, Style } from './recipes.js';
import type { Recorder } from './recorder.js';

/** What a tessellator gives each of its meshes and batches. */
export interface Workshop {
  pipelines: Pipelines;
  onError: (error: DeviceError) => void;
  /** apatch/lean does without these. */
  splines?: Splines;
  borders?: Borders;
}

/** What the chunks of a mesh share. */
export interface Setting extends Workshop, Style {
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
  origin: number[];
  views: View[];
  /** The caller's buffers for the vertices and for the indices. */
  targets: (GPUBufferBinding | undefined)[];
}

/** What writes the positions along the boundary that a surface shares with other tiles. */
export interface Borders {
  plan(surface: Surface, piece: Piece): BorderPlan;
  recipe(style: Style, mode: Mode): Recipe;
}

/** A piece's borders in the heap: the address of each, and then their curves. */
export interface BorderPlan {
  count: number;
  size: number;
  pack(address: number, anchor: number[]): Uint32Array;
}

/** What a subdivision surface has in place of records and control points from the CPU. */
export interface Splines {
  /** `faces` are those that have a record. */
  plan(setting: Setting, surface: Surface, piece: Piece, faces: Int32Array): SplinePlan;
  recipes(surface: Surface): Recipe[];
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
}
