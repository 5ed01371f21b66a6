import type { Mesh } from '../mesh/mesh.js';
import { checkChoice } from '../options.js';
import { createSurface, createSurfaceAsync, type Builder } from './builder.js';
import type { NetOptions } from './options.js';
import { builderOf, builders, schemeNames, type SchemeOptions } from './schemes.js';
import type { ProgressOptions } from '../pace.js';
import type { Surface } from '../surface/surface.js';
import { restoreSurface, type PackedSurface } from './transfer.js';

export interface BuildOptions extends NetOptions, SchemeOptions {}

const schemeOf = (options: BuildOptions): Builder =>
  builderOf(checkChoice('scheme', options?.scheme ?? 'a-patch', schemeNames));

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
  return restoreSurface(builders, packed);
}
