import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { splitOptions, type SmoothMeshOptions } from '../adapter/options.js';
import { Smoothing } from '../adapter/smoothing.js';
import { ApatchError } from '../errors.js';
import { badMesh } from '../mesh/validate.js';
import { badOption } from '../options.js';
import { buildSurfaceAsync } from '../build/build.js';
import { unproxied } from '../proxies.js';
import { checkNotMaterial, obstacleOf, readSource } from './input.js';
import { deviceOf } from './internals.js';
import { SmoothMesh } from './smooth-mesh.js';
import { needsArrays, readTriangles } from './triangles.js';

export type { SceneDetail } from '../adapter/scene/options.js';
export { smoothScene, type SmoothScene, type SmoothSceneOptions } from './scene/scene.js';
export type { SceneRoot } from './scene/sources.js';
export type { ViewOptions } from './view.js';
export type { SmoothMesh, SmoothMeshOptions };

/**
 * Shows a smooth version of a mesh, as its child and with its material, and hides the mesh itself until the smooth one
 * is disposed of. The mesh's instances, thin or not, are drawn smooth too. Under `WebGPUEngine` it is tessellated on the engine's device and drawn from there; under WebGL it is
 * tessellated on the CPU.
 *
 * ```ts
 * const smooth = await createSmoothMesh(coarse, { level: 8 });
 * ```
 */
export async function createSmoothMesh(source: Mesh, options: SmoothMeshOptions = {}): Promise<SmoothMesh> {
  source = unproxied(source);
  if (!(source instanceof Mesh)) throw badOption('source', 'a Babylon.js Mesh', source);
  const { build, detail, marks, displacement, ignoreNormals, wantsGpu } = splitOptions(options);
  const given = checkNotMaterial(displacement);
  const obstacle = obstacleOf(source);
  if (obstacle) throw badMesh(`the mesh ${JSON.stringify(source.name)} cannot be smoothed: ${obstacle}`);
  const device = wantsGpu && !needsArrays(source) ? deviceOf(source.getEngine()) : undefined;
  const triangles = readTriangles(source);
  const surface = await buildSurfaceAsync({ ...readSource(source, triangles, ignoreNormals), ...marks }, build);
  const smoothing = new Smoothing(surface, detail, wantsGpu);
  smoothing.displacement = given;
  let mesh;
  try {
    if (device) await smoothing.moveTo(device);
    if (source.isDisposed()) throw new ApatchError('invalid-state', 'the source mesh was disposed of during the build');
    mesh = new SmoothMesh(source, smoothing, triangles);
    mesh.tessellate();
    await smoothing.finished();
    return mesh;
  } catch (error) {
    mesh?.dispose();
    smoothing.destroy();
    throw error;
  }
}
