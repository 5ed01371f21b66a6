import type { Schema } from './schema.js';

/**
 * One way of turning a patch's record into points, written twice: in float64 and in WGSL.
 * Positions are in the record's own frame (see header.ts), and normals may have any length.
 */
export interface Kernel {
  name: string;
  /** The fields of its records. */
  schema: Schema;
  /**
   * Declares the schema's constants, `struct Patch`, `fn loadPatch(at: u32) -> Patch` and `fn evaluate(p: Patch, w: vec3f) -> Sample`.
   * It reads the record that starts at `at` with the functions of `recordShader`.
   */
  shader: string;
  /** Whether a face has many patches. The shader then also declares what stages/parts.wgsl needs, as cover.wgsl does. */
  hasParts?: boolean;
  /** Reads `count` barycentric triples from `weights`, and writes a position and a normal for each to `out`. */
  evaluate(record: Float64Array, weights: Float64Array, count: number, out: Float64Array): void;
}
