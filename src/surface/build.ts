import type { Mesh } from '../mesh/mesh.js';
import { checkChoice } from '../options.js';
import { schemeNames, schemes, type SchemeOptions } from '../schemes/index.js';
import { createSurface, type NetOptions } from './create.js';
import type { Surface } from './surface.js';

export interface BuildOptions extends NetOptions, SchemeOptions {}

/**
 * Mends a mesh and puts a smooth patch over each of its faces. The mesh is copied, not changed.
 *
 * ```ts
 * const surface = buildSurface({ positions, indices }, { creaseAngle: 45 });
 * ```
 */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemes[checkChoice('scheme', options?.scheme ?? 'a-patch', schemeNames)], mesh, options);
}
