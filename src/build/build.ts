import type { Mesh } from '../mesh/mesh.js';
import { earcutClipper } from '../mesh/triangulate.js';
import { badOption, checkChoice } from '../options.js';
import { createSurface, createSurfaceAsync, type Maker } from './builder.js';
import { BOUNDARIES, type NetOptions } from './options.js';
import { builders, makerOf, schemeChoices, type SchemeOptions } from './schemes.js';
import type { ProgressOptions } from '../pace.js';
import type { Surface } from '../surface/surface.js';
import { restoreSurface, type PackedSurface } from './transfer.js';

export interface BuildOptions extends NetOptions, SchemeOptions {}

/** Also checks the options that `apatch/lean` does not have. */
function schemeOf(options: BuildOptions): Maker {
  const { scheme, creaseAngle, denoise, boundary } = options ?? {};
  const maker = makerOf(checkChoice('scheme', scheme ?? 'a-patch', schemeChoices));
  const angle = creaseAngle ?? 'auto';
  if (angle !== 'auto' && !(typeof angle === 'number' && angle >= 0 && angle <= 180)) {
    throw badOption('creaseAngle', "'auto' or a number from 0 to 180", angle);
  }
  if (typeof (denoise ?? false) !== 'boolean') throw badOption('denoise', 'true or false', denoise);
  checkChoice('boundary', boundary ?? 'free', BOUNDARIES);
  return maker;
}

/**
 * Mends a mesh and puts a smooth patch over each of its faces. The mesh is copied, not changed.
 *
 * ```ts
 * const surface = buildSurface({ positions, indices }, { scheme: 'auto' });
 * ```
 */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemeOf(options), earcutClipper, mesh, options);
}

/** `buildSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function buildSurfaceAsync(mesh: Mesh, options: BuildOptions & ProgressOptions = {}): Promise<Surface> {
  return createSurfaceAsync(schemeOf(options), earcutClipper, mesh, options);
}

/** The surface that `packSurface` packed. It takes over the message's arrays. */
export function unpackSurface(packed: PackedSurface): Surface {
  return restoreSurface(builders, packed);
}
