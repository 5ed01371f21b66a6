/// <reference types="@webgpu/types" preserve="true" />
// The main entry point with the default scheme alone, and the GPU tessellator. A scheme that a string can ask for
// cannot be tree-shaken.

// This comes first, and with it the shaders: an application compresses better where they do not split its scripts.
import { leanAPatch } from './schemes/a-patch/index.js';
import { ApatchError } from './errors.js';
import type { Mesh } from './mesh/mesh.js';
import { smallClipper } from './mesh/triangulate.js';
import { checkChoice } from './options.js';
import type { APatchOptions } from './schemes/a-patch/family.js';
import { BRIDGED } from './schemes/a-patch/patches.js';
import { interpolating } from './build/interpolating.js';
import { createSurface, createSurfaceAsync, type Builder } from './build/builder.js';
import type { NetOptions } from './build/options.js';
import type { ProgressOptions } from './pace.js';
import type { Surface } from './surface/surface.js';
import { restoreSurface, type PackedSurface } from './build/transfer.js';

// The names declared below take the place of their namesakes.
export * from './index.js';
export { tessellateLean as tessellate } from './backend/cpu/tessellate.js';
export { createLeanTessellator as createTessellator } from './backend/gpu/tessellator.js';

export type SchemeName = 'a-patch';

export const schemeNames: readonly SchemeName[] = /* @__PURE__ */ Object.freeze(['a-patch']);

export interface BuildOptions
  extends Omit<NetOptions, 'fit' | 'creaseAngle' | 'denoise' | 'boundary' | 'selection'>, APatchOptions {
  /** Edges whose faces turn by more degrees stay sharp. 180 turns that off. Default 60. */
  creaseAngle?: number;
  scheme?: SchemeName;
}

// A part that was built by the main entry point arrives with projected faces. Bridges stand in, on the same curves.
const builder = /* @__PURE__ */ (() =>
  interpolating({ ...leanAPatch, exactKind: { ...leanAPatch.kinds[BRIDGED], name: 'projected' } }, []))();

function schemeOf(options: NetOptions & { scheme?: SchemeName }): Builder {
  checkChoice('in apatch/lean, scheme', options?.scheme ?? 'a-patch', schemeNames);
  if (options?.creaseAngle === 'auto' || options?.denoise || options?.boundary || options?.selection) {
    throw new ApatchError(
      'invalid-option',
      "creaseAngle 'auto', denoise, boundary and selection need apatch, not apatch/lean",
    );
  }
  return builder;
}

/**
 * Mends a mesh and puts an A-patch over each of its faces. The mesh is copied, not changed. It mends less than that of
 * `apatch`: it leaves T-junctions open, knows no cavities or two-sided sheets, judges flat shading for the whole mesh
 * at once, and cuts concave polygons of at most 1,000 corners.
 */
export function buildSurface(mesh: Mesh, options: BuildOptions = {}): Surface {
  return createSurface(schemeOf(options), smallClipper, mesh, options);
}

/** `buildSurface` in short turns, between which other tasks run. It reports progress and can be stopped. */
export async function buildSurfaceAsync(mesh: Mesh, options: BuildOptions & ProgressOptions = {}): Promise<Surface> {
  return createSurfaceAsync(schemeOf(options), smallClipper, mesh, options);
}

/**
 * The surface that `packSurface` packed. It takes over the message's arrays. This one refuses a surface with a shared
 * border or mended T-junctions, and gives a machined part bridges for its projected faces.
 */
export function unpackSurface(packed: PackedSurface): Surface {
  return restoreSurface([builder], packed);
}
