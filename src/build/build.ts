import { cornerCutter } from '../mesh/cage.js';
import type { Mesh } from '../mesh/mesh.js';
import { checkChoice } from '../options.js';
import { schemeNames, schemes, type SchemeOptions } from '../schemes/index.js';
import type { Scheme } from '../schemes/scheme.js';
import { createSurface, createSurfaceAsync, type NetOptions } from './create.js';
import type { ProgressOptions } from '../pace.js';
import type { Surface } from '../surface/surface.js';
import { restoreSurface, type PackedSurface } from './transfer.js';

export interface BuildOptions extends NetOptions, SchemeOptions {}

const withCutter = (scheme: Scheme): Scheme => ({ cutter: cornerCutter, ...scheme });

const schemeOf = (options: BuildOptions): Scheme =>
  withCutter(schemes[checkChoice('scheme', options?.scheme ?? 'a-patch', schemeNames)]);

/**
 * Mends a mesh and puts a smooth patch over each of its faces. The mesh is copied, not changed.
 *
 * ```ts
 * const surface = buildSurface({ positions, indices }, { creaseAngle: 45 });
 * ```
 */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemeOf(options), mesh, options);
}

/** `buildSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function buildSurfaceAsync(mesh: Mesh, options: BuildOptions & ProgressOptions = {}): Promise<Surface> {
  return createSurfaceAsync(schemeOf(options), mesh, options);
}

/** The surface that `packSurface` packed. It takes over the message's arrays. */
export function unpackSurface(packed: PackedSurface): Surface {
  return restoreSurface(Object.values(schemes).map(withCutter), packed);
}
