import { defaultPrograms, otherPrograms } from 'virtual:simd-programs';
import { ApatchError } from '../../errors.js';
import { checkChoice } from '../../options.js';
import { checkSurface, type Surface } from '../../surface/surface.js';
import { gridAttribute, gridGroups, gridSources } from '../../sample/attributes.js';
import { chooseLevels } from '../../sample/choose.js';
import { gridCurvature } from '../../sample/curvature.js';
import type { Displacements } from '../../sample/displace/types.js';
import { gridOf, type Levels } from '../../sample/grid.js';
import { displacerOf, type Displacer } from './displace.js';
import { gridIndices } from './indices.js';
import { levelsWithin } from '../../sample/levels.js';
import { checkFaces, checkFlag, checkNumbers, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { pieceOf, type FaceRange } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import type { Programs } from './simd/program.js';
import { writeVertices, type VertexJob, type Vertices } from './vertices.js';

export interface TessellateOptions extends SamplingOptions {
  /** The type of `positions` and `normals`. With `'float32'` large jobs are also computed in it, as on a GPU. Default `'float64'`. */
  precision?: 'float32' | 'float64';
  /** Also return each vertex as a mix of input vertices, for data that cannot be averaged, such as joint numbers. */
  sources?: boolean;
  /** Also return `attributes.curvature`: Gaussian, then mean curvature, which is positive where the surface is convex. */
  curvature?: boolean;
  /** Tessellate only these faces. Pieces made with the same options meet bit for bit. Default: all. */
  faces?: FaceRange;
  /** Write positions relative to this point, so that they keep their digits in float32 near it. Default (0, 0, 0). */
  origin?: ArrayLike<number>;
  /** Move the vertices along their normals, by one map or function, or by one for each group. */
  displacement?: Displacements;
}

/** Triangles. Fewer would not repay the starting of the kernels' WebAssembly. */
const LEAST_FOR_SIMD = 2 ** 16;

interface Job extends VertexJob {
  precision: string;
  sources: boolean;
  curvature: boolean;
  levels: Levels;
  displacer?: Displacer;
}

/** apatch/lean has no `displace`. */
function plan(surface: Surface, options: TessellateOptions, displace?: typeof displacerOf): Job {
  checkSurface(surface);
  const { table } = surface;
  const sampling = checkSampling(options, ['precision', 'sources', 'curvature', 'faces', 'origin', 'displacement']);
  if (options.displacement && !displace)
    throw new ApatchError('invalid-option', 'displacement needs apatch, not apatch/lean');
  const displacer = displace?.(surface, options);
  const origin = checkNumbers('origin', options.origin ?? [0, 0, 0], 3);
  const precision = checkChoice('precision', options.precision ?? 'float64', ['float32', 'float64']);
  const sources = checkFlag('sources', options.sources ?? false);
  const curvature = checkFlag('curvature', options.curvature ?? false);
  if (curvature && Object.hasOwn(table.attributes, 'curvature')) {
    throw new ApatchError('invalid-option', 'the mesh has an attribute named "curvature" already: rename it');
  }
  const faces = checkFaces(surface, options.faces);
  const { level } = sampling;
  const within = displacer?.levelsWithin ?? levelsWithin;
  const [levels] = chooseLevels([{ surface, piece: faces, copies: 1 }], sampling, within);
  const grid = gridOf(table.net, pieceOf(table, faces), levels);
  // The range of faces has no say, so that pieces still meet bit for bit.
  const isLarge = table.net.faceCount * level ** 2 >= LEAST_FOR_SIMD;
  const method = sampling.blended ? 'blended' : precision === 'float32' && isLarge ? 'simd' : 'exact';
  return { grid, method, origin, precision, sources, curvature, levels, displacer };
}

/** The size of what `tessellate` would return, without making it. */
export function countTessellation(
  surface: Surface,
  options: TessellateOptions = {},
): { vertexCount: number; indexCount: number } {
  const { vertexCount, indexCount } = plan(surface, options, displacerOf).grid;
  return { vertexCount, indexCount };
}

/**
 * Returns a function that writes the same vertices again for the surface as it then is, whatever a tolerance would say.
 * A displacement counts for the levels alone, so that the vertices stay linear in a cage.
 */
export function vertexWriter(surface: Surface, options: TessellateOptions): () => Vertices {
  const job = plan(surface, { ...options, precision: 'float64' }, displacerOf);
  const { grid } = job;
  const out = { positions: new Float64Array(3 * grid.vertexCount), normals: new Float64Array(3 * grid.vertexCount) };
  return () => {
    writeVertices(surface, job, {}, out);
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
  return tessellateWith({ ...defaultPrograms, ...otherPrograms }, surface, options, displacerOf);
}

/** `tessellate` for apatch/lean, which carries WebAssembly for the default scheme's kernels alone. */
export const tessellateLean = ((surface: Surface, options: TessellateOptions = {}) =>
  tessellateWith(defaultPrograms, surface, options)) as typeof tessellate;

function tessellateWith(
  programs: Programs,
  surface: Surface,
  options: TessellateOptions,
  displace?: typeof displacerOf,
): Tessellation {
  const job = plan(surface, options, displace);
  const { grid, precision, sources, curvature } = job;
  const { table } = surface;
  const Floats = precision === 'float32' ? Float32Array : Float64Array;
  const vertices = { positions: new Floats(3 * grid.vertexCount), normals: new Floats(3 * grid.vertexCount) };
  writeVertices(surface, job, programs, vertices);
  const attributes = Object.fromEntries(
    Object.keys(table.attributes).map((name) => [name, gridAttribute(surface, name, grid, vertices.normals)]),
  );
  job.displacer?.move(job, job.levels, vertices, attributes.tangent);
  if (curvature) attributes.curvature = { size: 2, values: gridCurvature(surface, grid) };
  return {
    ...vertices,
    indices: gridIndices(grid),
    attributes,
    groups: gridGroups(table, grid),
    ...(sources && { sources: gridSources(surface, grid) }),
  };
}
