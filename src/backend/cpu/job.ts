// A tessellation in three steps: plan it, allocate its arrays, and fill them, whole or a slice at a time.
import { ApatchError } from '../../errors.js';
import { checkChoice } from '../../options.js';
import { gridAttribute, gridGroups, gridSources } from '../../sample/attributes.js';
import { chooseLevels } from '../../sample/choose.js';
import { gridCurvature } from '../../sample/curvature.js';
import type { Displacements } from '../../sample/displace/types.js';
import { gridOf, type Levels } from '../../sample/grid.js';
import { levelsWithin } from '../../sample/levels.js';
import { checkFaces, checkFlag, checkNumbers, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { pieceOf, type FaceRange } from '../../sample/piece.js';
import type { FloatArray, Tessellation } from '../../sample/tessellation.js';
import { checkSurface, type Surface } from '../../surface/surface.js';
import type { displacerOf, Displacer } from './displace.js';
import { gridIndices } from './indices.js';
import type { partWriterOf } from './parts.js';
import type { Programs } from './simd/program.js';
import { writeVertices, type VertexJob } from './vertices.js';

export interface TessellateOptions extends SamplingOptions {
  /**
   * The type of `positions` and `normals`. With `'float32'` large jobs are also computed in it, as on a GPU. Default
   * `'float64'`. A job is large if faces × level² is 65,536 or more.
   */
  precision?: 'float32' | 'float64';
  /** Also return each vertex as a mix of input vertices, for data that cannot be averaged, such as joint numbers. */
  sources?: boolean;
  /**
   * Also return `attributes.curvature`: Gaussian, then mean curvature, which is positive where the surface is convex.
   * It can jump between patches, and a shared vertex has the value of one of them.
   */
  curvature?: boolean;
  /**
   * Tessellate only these faces. Pieces made with the same options meet bit for bit. Default: all. Faces are numbered
   * as in `faceKinds`, each piece numbers its own vertices, and a budget is still the whole surface's.
   */
  faces?: FaceRange;
  /** Write positions relative to this point, so that they keep their digits in float32 near it. Default (0, 0, 0). */
  origin?: ArrayLike<number>;
  /**
   * Move the vertices along their normals, by one map or function, or by one for each group. A group with `null` stays.
   */
  displacement?: Displacements;
}

/** @internal */
export const CPU_OPTIONS = ['precision', 'sources', 'curvature', 'faces', 'origin', 'displacement'];

/** Triangles. Fewer take so little time that they may as well have all their digits. */
const LEAST_FOR_FLOAT32 = 2 ** 16;

export interface Job extends VertexJob {
  precision: string;
  sources: boolean;
  curvature: boolean;
  levels: Levels;
  displacer?: Displacer;
}

/** What apatch/lean does without. */
export interface Extras {
  displacerOf: typeof displacerOf;
  partWriterOf: typeof partWriterOf;
}

/** A worker is given the levels that were `chosen` for it. */
export function plan(surface: Surface, options: TessellateOptions, extras?: Extras, chosen?: Levels): Job {
  checkSurface(surface);
  const { table } = surface;
  const sampling = checkSampling(options, CPU_OPTIONS);
  if (options.displacement && !extras)
    throw new ApatchError('invalid-option', 'displacement needs apatch, not apatch/lean');
  const displacer = extras?.displacerOf(surface, options);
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
  const levels = chosen ?? chooseLevels([{ surface, piece: faces, copies: 1 }], sampling, within)[0];
  const grid = gridOf(table.net, pieceOf(table, faces), levels);
  // The range of faces has no say, so that pieces still meet bit for bit.
  const isLarge = table.net.faceCount * level ** 2 >= LEAST_FOR_FLOAT32;
  const arithmetic = isLarge ? precision : 'float64';
  return {
    grid,
    arithmetic,
    blended: sampling.blended,
    origin,
    precision,
    sources,
    curvature,
    levels,
    displacer,
    partWriterOf: extras?.partWriterOf,
  };
}

/** @internal */
export function allocate(
  { table }: Surface,
  { grid, precision, sources, curvature }: Job,
  Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer,
): Tessellation {
  const arrayOf = <T>(
    Type: { new (memory: ArrayBufferLike): T; BYTES_PER_ELEMENT: number },
    size: number,
    count = grid.vertexCount,
  ): T => new Type(new Memory(Type.BYTES_PER_ELEMENT * size * count));
  const Floats = precision === 'float32' ? Float32Array : Float64Array;
  const sizes = Object.entries({ ...table.attributes, ...(curvature && { curvature: { size: 2 } }) });
  return {
    positions: arrayOf<FloatArray>(Floats, 3),
    normals: arrayOf<FloatArray>(Floats, 3),
    indices: arrayOf(Uint32Array, 1, grid.indexCount),
    attributes: Object.fromEntries(
      sizes.map(([name, { size }]) => [name, { size, values: arrayOf(Float32Array, size) }]),
    ),
    groups: gridGroups(table, grid),
    ...(sources && { sources: { vertices: arrayOf(Uint32Array, 3), weights: arrayOf(Float32Array, 3) } }),
  };
}

/** Writes the slice of the job's grid. `copyStrips` must follow, once all are written. */
export function fill(surface: Surface, job: Job, programs: Programs, out: Tessellation): void {
  const { grid } = job;
  const { attributes } = out;
  writeVertices(surface, job, programs, out);
  for (const name of Object.keys(surface.table.attributes))
    gridAttribute(surface, name, grid, out.normals, attributes[name].values);
  job.displacer?.move(job, job.levels, out, attributes.tangent);
  if (job.curvature) gridCurvature(surface, grid, attributes.curvature.values);
  if (out.sources) gridSources(surface, grid, out.sources);
  gridIndices(grid, out.indices);
}
