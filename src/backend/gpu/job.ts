// What the parts of a GPU mesh hand to each other.
import type { Piece } from '../../sample/piece.js';
import type { Surface } from '../../surface/surface.js';
import type { Buffers } from './buffers.js';
import type { View } from './camera.js';
import type { Turn } from './encoders.js';
import type { Layout } from './layout.js';
import type { Pipelines } from './pipelines.js';
import type { SplineLayout } from './stages/spline-layout.js';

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
  splineLayouts: WeakMap<Piece, SplineLayout>;
}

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
