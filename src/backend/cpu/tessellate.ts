import { defaultPrograms, otherPrograms } from 'virtual:simd-programs';
import type { Tessellation } from '../../sample/tessellation.js';
import type { Surface } from '../../surface/surface.js';
import { displacerOf } from './displace.js';
import { allocate, fill, plan, type Extras, type TessellateOptions } from './job.js';
import { partWriterOf } from './parts.js';
import type { Programs } from './simd/program.js';
import { copyStrips, writeVertices, type Vertices } from './vertices.js';

export type { TessellateOptions };

/** @internal */
export const EXTRAS: Extras = { displacerOf, partWriterOf };

export const allPrograms = (): Programs => ({ ...defaultPrograms, ...otherPrograms });

/** The size of what `tessellate` would return, without making it. */
export function countTessellation(
  surface: Surface,
  options: TessellateOptions = {},
): { vertexCount: number; indexCount: number } {
  const { vertexCount, indexCount } = plan(surface, options, EXTRAS).grid;
  return { vertexCount, indexCount };
}

/**
 * Returns a function that writes the same vertices again for the surface as it then is, whatever a tolerance would say.
 * A displacement counts for the levels alone, so that the vertices stay linear in a cage.
 */
export function vertexWriter(surface: Surface, options: TessellateOptions): () => Vertices {
  const job = plan(surface, { ...options, precision: 'float64' }, EXTRAS);
  const { grid } = job;
  const out = { positions: new Float64Array(3 * grid.vertexCount), normals: new Float64Array(3 * grid.vertexCount) };
  return () => {
    writeVertices(surface, job, {}, out);
    copyStrips(grid, out.positions);
    return out;
  };
}

/**
 * Tessellates a surface on the CPU. The result is closed wherever the input is.
 *
 * ```ts
 * const { positions, normals, indices } = tessellate(surface, { level: 8 });
 * ```
 */
export function tessellate(
  surface: Surface,
  options: TessellateOptions & { precision: 'float32' },
): Tessellation<Float32Array>;
export function tessellate(
  surface: Surface,
  options?: TessellateOptions & { precision?: 'float64' },
): Tessellation<Float64Array>;
export function tessellate(surface: Surface, options?: TessellateOptions): Tessellation;
export function tessellate(surface: Surface, options: TessellateOptions = {}): Tessellation {
  return tessellateWith(allPrograms(), surface, options, EXTRAS);
}

/** `tessellate` for apatch/lean, which carries WebAssembly for the default scheme's kernels alone. */
export const tessellateLean = ((surface: Surface, options: TessellateOptions = {}) =>
  tessellateWith(defaultPrograms, surface, options)) as typeof tessellate;

function tessellateWith(
  programs: Programs,
  surface: Surface,
  options: TessellateOptions,
  extras?: Extras,
): Tessellation {
  const job = plan(surface, options, extras);
  const out = allocate(surface, job);
  fill(surface, job, programs, out);
  copyStrips(job.grid, out.positions);
  return out;
}
