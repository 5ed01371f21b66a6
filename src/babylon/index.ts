import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { splitOptions, type SmoothMeshOptions } from '../adapter/options.js';
import { Smoothing } from '../adapter/smoothing.js';
import { ApatchError } from '../errors.js';
import { badOption } from '../options.js';
import { buildSurfaceAsync } from '../build/build.js';
import { readSource } from './input.js';
import { deviceOf } from './internals.js';
import { SmoothMesh } from './smooth-mesh.js';

export type { SmoothMesh, SmoothMeshOptions };

/**
 * Shows a smooth version of a mesh, as its child and with its material, and hides the mesh itself until the smooth one
 * is disposed of. Under `WebGPUEngine` it is tessellated on the engine's device and drawn from there; under WebGL it is
 * tessellated on the CPU.
 *
 * ```ts
 * const smooth = await createSmoothMesh(coarse, { level: 8 });
 * ```
 */
export async function createSmoothMesh(source: Mesh, options: SmoothMeshOptions = {}): Promise<SmoothMesh> {
  if (!(source instanceof Mesh)) throw badOption('source', 'a Babylon.js Mesh', source);
  const { build, detail, marks, ignoreNormals, wantsGpu } = splitOptions(options);
  const device = wantsGpu ? deviceOf(source.getEngine()) : undefined;
  const surface = await buildSurfaceAsync({ ...readSource(source, ignoreNormals), ...marks }, build);
  const smoothing = new Smoothing(surface, detail, wantsGpu);
  let mesh;
  try {
    if (device) await smoothing.moveTo(device);
    if (source.isDisposed()) throw new ApatchError('invalid-state', 'the source mesh was disposed of during the build');
    mesh = new SmoothMesh(source, smoothing);
    mesh.tessellate();
    await smoothing.finished();
    return mesh;
  } catch (error) {
    mesh?.dispose();
    smoothing.destroy();
    throw error;
  }
}
