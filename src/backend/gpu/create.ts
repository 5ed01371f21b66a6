import { extras } from './extras.js';
import { prepareTessellator, type Tessellator, type TessellatorOptions } from './tessellator.js';

/**
 * Prepares the caller's device for tessellation.
 *
 * ```ts
 * const gpuMesh = (await createTessellator(device)).upload(surface);
 * gpuMesh.tessellate({ level: 8 });
 * gpuMesh.draw(pass);
 * ```
 */
export function createTessellator(device: GPUDevice, options: TessellatorOptions = {}): Promise<Tessellator> {
  return prepareTessellator(device, options, extras);
}
