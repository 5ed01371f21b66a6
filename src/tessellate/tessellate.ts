import type { Attribute, Group } from '../mesh/mesh.js';
import { badOption, checkChoice } from '../options.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { gridAttributes, gridGroups, gridSources, type Sources } from './attributes.js';
import { gridIndices, gridOf } from './grid.js';
import { checkSampling, type SamplingOptions } from './options.js';
import { writeVertices, type FloatArray } from './vertices.js';

export interface TessellateOptions extends SamplingOptions {
  /** The type of `positions` and `normals`. The work is done in float64 either way. Default `'float64'`. */
  precision?: 'float32' | 'float64';
  /** Also return each vertex as a mix of input vertices, for data that cannot be averaged, such as joint numbers. */
  sources?: boolean;
}

/** An indexed triangle mesh. The triangles of each face are together, in the order of the faces. */
export interface Tessellation<Floats extends FloatArray = FloatArray> {
  positions: Floats;
  normals: Floats;
  indices: Uint32Array;
  attributes: Record<string, Attribute<Float32Array>>;
  groups: Group[];
  sources?: Sources;
}

/** The size of what `tessellate` would return, without making it. */
export function countTessellation(
  surface: Surface,
  options: SamplingOptions = {},
): { vertexCount: number; indexCount: number } {
  checkSurface(surface);
  const { vertexCount, indexCount } = gridOf(surface.data.seams, checkSampling(options, []).level);
  return { vertexCount, indexCount };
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
  checkSurface(surface);
  const { level, blended } = checkSampling(options, ['precision', 'sources']);
  const precision = checkChoice('precision', options.precision ?? 'float64', ['float32', 'float64']);
  if (typeof (options.sources ?? false) !== 'boolean') throw badOption('sources', 'true or false', options.sources);
  const { data } = surface;
  const grid = gridOf(data.seams, level);
  const Floats = precision === 'float32' ? Float32Array : Float64Array;
  const vertices = { positions: new Floats(3 * grid.vertexCount), normals: new Floats(3 * grid.vertexCount) };
  writeVertices(surface, grid, blended, vertices);
  return {
    ...vertices,
    indices: gridIndices(data.seams, grid),
    attributes: gridAttributes(data, grid),
    groups: gridGroups(data, grid),
    ...(options.sources && { sources: gridSources(data, grid) }),
  };
}
