import { badOption, checkChoice } from '../options.js';
import type { BuildOptions } from '../build/build.js';
import type { Mesh } from '../mesh/mesh.js';
import type { ProgressOptions } from '../pace.js';
import type { Displacements } from '../sample/displace/types.js';
import type { SamplingOptions } from '../sample/options.js';

/** The options of `buildSurfaceAsync`, those of `tessellate` that set the detail, a mesh's marks, and three more. */
export interface SmoothMeshOptions
  extends BuildOptions, ProgressOptions, SamplingOptions, Pick<Mesh, 'creases' | 'corners'> {
  /**
   * Estimate normals even though the mesh has its own. Estimated normals follow the positions in an update. For a
   * subdivision scheme, split normals then make no creases.
   */
  ignoreNormals?: boolean;
  /**
   * `'auto'` tessellates on the engine's WebGPU device if it has one. `'cpu'` gives ordinary geometry in the
   * mesh's own coordinates, which wireframes, exporters and physics can read. Default `'auto'`.
   */
  backend?: 'auto' | 'cpu';
  /** As for `tessellate`. In three.js, `'material'` takes over each material's `displacementMap`. */
  displacement?: Displacements | 'material';
}

export interface Settings {
  build: BuildOptions & ProgressOptions;
  detail: SamplingOptions;
  marks: Pick<Mesh, 'creases' | 'corners'>;
  displacement?: Displacements | 'material';
  ignoreNormals: boolean;
  wantsGpu: boolean;
}

export function splitOptions(options: SmoothMeshOptions): Settings {
  if (typeof options !== 'object' || options === null) throw badOption('options', 'an object', options);
  const {
    level,
    tolerance,
    triangleBudget,
    maxLevel,
    spacing,
    normals,
    creases,
    corners,
    displacement,
    ignoreNormals = false,
    backend = 'auto',
    ...build
  } = options;
  if (typeof ignoreNormals !== 'boolean') throw badOption('ignoreNormals', 'true or false', ignoreNormals);
  const wantsGpu = checkChoice('backend', backend, ['auto', 'cpu']) === 'auto';
  return {
    build,
    detail: { level, tolerance, triangleBudget, maxLevel, spacing, normals },
    marks: { creases, corners },
    displacement,
    ignoreNormals,
    wantsGpu,
  };
}
