import type { Mesh } from '../mesh/mesh.js';
import { checkChoice } from '../options.js';
import { schemeNames, schemes, type SchemeOptions } from '../schemes/index.js';
import type { Scheme } from '../schemes/scheme.js';
import { createSurface, createSurfaceAsync, type NetOptions } from './create.js';
import { approximate } from './fit.js';
import type { ProgressOptions } from '../pace.js';
import type { Surface } from '../surface/surface.js';
import { restoreSurface, type PackedSurface } from './transfer.js';

export interface BuildOptions extends NetOptions, SchemeOptions {}

const FITS = [approximate];

const schemeOf = (options: BuildOptions): Scheme =>
  schemes[checkChoice('scheme', options?.scheme ?? 'a-patch', schemeNames)];

/**
 * Mends a mesh and puts a smooth patch over each of its faces. The mesh is copied, not changed.
 *
 * ```ts
 * const surface = buildSurface({ positions, indices }, { creaseAngle: 45 });
 * ```
 */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemeOf(options), FITS, mesh, options);
}

/** `buildSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function buildSurfaceAsync(mesh: Mesh, options: BuildOptions & ProgressOptions = {}): Promise<Surface> {
  return createSurfaceAsync(schemeOf(options), FITS, mesh, options);
}

/** The surface that `packSurface` packed. It takes over the message's arrays. */
export function unpackSurface(packed: PackedSurface): Surface {
  return restoreSurface({ schemes: Object.values(schemes), fits: FITS }, packed);
}
