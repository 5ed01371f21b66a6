// What the parts of a GPU mesh hand to each other.
import type { Piece } from '../../sample/piece.js';
import type { Surface } from '../../surface/surface.js';
import type { Buffers } from './buffers.js';
import type { View } from './camera.js';
import type { Turn } from './encoders.js';
import type { Layout } from './layout.js';
import type { Pipelines } from './pipelines.js';

/** What the chunks of a mesh share. */
export interface Setting {
  pipelines: Pipelines;
  surface: Surface;
  layout: Layout;
  /** The caller's flags for the output buffers. */
  usage: number;
  /** The bytes of the largest buffer. */
  limit: number;
  /** Outgrown buffers, which a caller's encoder may still use. */
  retired: Buffers;
  /** What is taken from every position. */
  origin: number[];
  /** For a subdivision surface. */
  splines?: SplineStages;
  /** For a surface with a shared boundary. apatch/lean does without. */
  borders?: (setting: ChunkSetting) => BorderStage;
}

/** Runs after the vertices have been written. */
export type BorderStage = (pass: GPUComputePassEncoder, job: Job, placement: Placement, vertices: GPUBuffer) => void;

/** How a piece of a subdivision surface lies in the records' buffer, and the stage that fills it there. */
export interface SplinePlan {
  /** Of the buffer. */
  bytes: number;
  /** Faces of one shape take the same turns through their patches. */
  shapeCount: number;
  shapeOf(record: number): number;
  createStage(
    setting: ChunkSetting,
    records: GPUBuffer,
    corners: Record<'positions' | 'normals', GPUBuffer>,
  ): SplineStage;
}

export interface SplineStage {
  upload(): void;
  record(pass: GPUComputePassEncoder, job: Job): void;
}

/** The first two stages for a subdivision surface, given the faces that have a record. apatch/lean does without. */
export type SplineStages = (setting: Setting, piece: Piece, faces: Int32Array) => SplinePlan;

/** What the stages of a chunk share. */
export interface ChunkSetting extends Setting {
  piece: Piece;
  buffers: Buffers;
}

/** One call of `tessellate`. */
export interface Job extends Turn {
  /** With a camera, the highest. */
  level: number;
  /** Whether each edge has a level of its own. */
  adaptive: boolean;
  /** Whether a level may be other than a whole number. */
  fractional: boolean;
  blended: boolean;
  onlyChanged: boolean;
  view?: View;
}

/** Where a job's vertices and triangles go in one chunk. */
export interface Placement {
  grid: GPUBufferBinding;
  /** If adaptive: `starts` of src/sample/grid.ts, and with fractional spacing each strip's level after them, as an f32. */
  starts?: GPUBuffer;
}
