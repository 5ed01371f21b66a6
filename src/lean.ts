// The main entry point with the default scheme alone. Schemes that can be named by a string cannot be tree-shaken.
import type { Mesh } from './mesh/mesh.js';
import { checkChoice } from './options.js';
import { aPatch } from './schemes/a-patch/index.js';
import type { Scheme } from './schemes/scheme.js';
import type { BuildOptions as AllOptions } from './surface/build.js';
import { createSurface, createSurfaceAsync } from './surface/create.js';
import type { ProgressOptions } from './surface/pace.js';
import type { Surface } from './surface/surface.js';
import { restoreSurface, type PackedSurface } from './surface/transfer.js';

// The names declared below take the place of their namesakes.
export * from './index.js';

export type SchemeName = 'a-patch';

export const schemeNames: readonly SchemeName[] = /* @__PURE__ */ Object.freeze(['a-patch']);

export type BuildOptions = AllOptions & { scheme?: SchemeName };

function schemeOf(options: BuildOptions): Scheme {
  checkChoice('in apatch/lean, scheme', options?.scheme ?? 'a-patch', schemeNames);
  return aPatch;
}

/** Mends a mesh and puts an A-patch over each of its faces. The mesh is copied, not changed. */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemeOf(options), mesh, options);
}

/** `buildSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function buildSurfaceAsync(mesh: Mesh, options: BuildOptions & ProgressOptions = {}): Promise<Surface> {
  return createSurfaceAsync(schemeOf(options), mesh, options);
}

/** The surface that `packSurface` packed. It takes over the message's arrays. */
export function unpackSurface(packed: PackedSurface): Surface {
  return restoreSurface([aPatch], packed);
}
