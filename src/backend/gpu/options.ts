// The options of GPU meshes and batches.
import type { Displacements } from '../../sample/displace/types.js';
import type { SamplingOptions } from '../../sample/options.js';
import type { Camera } from './camera.js';
import type { LayoutOptions } from './layout.js';

/** What the buffers of a mesh or a batch are like. */
export interface OutputOptions extends LayoutOptions {
  /**
   * With `'uint16'` there is room for 65,535 vertices. Default `'uint32'`. A camera's levels are lowered to fit, and a
   * level or a tolerance that needs more is an error.
   */
  indexFormat?: GPUIndexFormat | undefined;
  /**
   * More `GPUBufferUsage` flags for the vertex and index buffers. They always have `STORAGE`, `COPY_SRC` and
   * `COPY_DST`.
   */
  usage?: number | undefined;
  /** What the labels of its buffers start with, and that of its passes. Default `'apatch'`. */
  label?: string | undefined;
}

export interface GpuTessellateOptions extends SamplingOptions {
  /**
   * In place of `level`: choose the levels on the GPU, for this view. `maxLevel` is then 64 by default. With a list of up
   * to 16 views, each edge gets the most that any needs, and a face is culled only if none sees it.
   */
  camera?: Camera | readonly Camera[] | undefined;
  /** Write positions relative to this point, so that they keep their digits in float32 near it. Default (0, 0, 0). */
  origin?: ArrayLike<number> | undefined;
  /** Move the vertices along their normals, by one map or function, or by one for each group. */
  displacement?: Displacements | undefined;
  /** Record into this encoder, for the caller to submit. Without it the work is submitted at once. */
  encoder?: GPUCommandEncoder | undefined;
  /**
   * Do no work if nothing has changed since the last call, and at the same levels evaluate only what has. That call's
   * work must have been submitted, and nothing else may have written to the output. Default: false, but true for a
   * batch. With a camera, any change writes all that is in view.
   */
  onlyChanged?: boolean | undefined;
  /**
   * Write the vertices here. It needs the usages `STORAGE` and `VERTEX`, and an offset that is a multiple of 4.
   * `countTessellation` gives the room that a level or a tolerance needs. A camera needs 0.7 vertices for each of
   * `maxTriangles`, beside those of level 1. `read` also needs the usage `COPY_SRC`.
   */
  vertexBuffer?: GPUBuffer | GPUBufferBinding | undefined;
  /** The same for the indices, with the usages `STORAGE` and `INDEX`. They count from the first vertex written. */
  indexBuffer?: GPUBuffer | GPUBufferBinding | undefined;
  /** Of the compute pass. */
  label?: string | undefined;
  /** For the compute pass. They are written even if there is nothing to do. */
  timestampWrites?: GPUComputePassTimestampWrites | undefined;
}

/** Those beside the `SamplingOptions`. */
export const CALL_OPTIONS = [
  'camera',
  'displacement',
  'encoder',
  'onlyChanged',
  'origin',
  'vertexBuffer',
  'indexBuffer',
  'label',
  'timestampWrites',
];
