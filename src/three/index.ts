import type { BufferGeometry, Material } from 'three';
import { splitOptions, type SmoothMeshOptions } from '../adapter/options.js';
import { Smoothing } from '../adapter/smoothing.js';
import { badOption, checkKeys } from '../options.js';
import { buildSurfaceAsync } from '../build/build.js';
import { unproxied } from '../proxies.js';
import { Surface } from '../surface/surface.js';
import { Geometries } from './geometry.js';
import { readGeometry } from './input.js';
import { gpuHostOf } from './internals.js';
import { Showing } from './showing.js';
import { SmoothMesh } from './smooth-mesh.js';
import { checkRenderer, type ThreeRenderer } from './view.js';

export type { SceneDetail } from '../adapter/scene/options.js';
export { smoothScene, type SmoothScene, type SmoothSceneOptions } from './scene/index.js';
export type { ViewOptions } from './view.js';
export type { SmoothMesh, SmoothMeshOptions };

/**
 * Smooths a geometry, or shows a surface that is already built. Under `WebGPURenderer` the mesh is tessellated on the
 * renderer's device and drawn from there; under WebGL, or with no renderer, it is tessellated on the CPU. The geometry
 * is not changed. With `displacement: 'material'`, the mesh's `material` is a view of yours whose `displacementMap`
 * reads as `null`, so that it is not applied twice.
 *
 * ```ts
 * scene.add(await createSmoothMesh(renderer, geometry, material, { level: 8 }));
 * ```
 */
export async function createSmoothMesh<M extends Material | Material[] = Material | Material[]>(
  renderer: ThreeRenderer | null | undefined,
  source: BufferGeometry | Surface,
  material?: M,
  options: SmoothMeshOptions = {},
): Promise<SmoothMesh<M>> {
  [renderer, source, material] = [unproxied(renderer), unproxied(source), unproxied(material)];
  checkRenderer(renderer);
  if (!(source instanceof Surface || source?.isBufferGeometry))
    throw badOption('source', 'a BufferGeometry or a Surface', source);
  if (material !== undefined && ![material].flat().every((one) => (one as Material | null)?.isMaterial)) {
    throw badOption('material', 'a three.js material, or an array of them', material);
  }
  const { build, detail, marks, displacement = null, ignoreNormals, wantsGpu } = splitOptions(options);
  if (source instanceof Surface) checkKeys(options, [...Object.keys(detail), 'backend', 'displacement']);
  const surface =
    source instanceof Surface
      ? source
      : await buildSurfaceAsync({ ...readGeometry(source, ignoreNormals), ...marks }, build);
  const host = wantsGpu ? await gpuHostOf(renderer) : undefined;
  const geometries = new Geometries(new Smoothing(surface, detail, wantsGpu), host, [
    { coarse: source instanceof Surface ? undefined : source },
  ]);
  try {
    if (host) await geometries.smoothing.moveTo(host.device);
    const showing = new Showing(geometries, renderer);
    showing.tessellate(undefined, { ...detail, displacement }, () => material);
    await geometries.smoothing.finished();
    return new SmoothMesh(showing, material);
  } catch (error) {
    geometries.dispose();
    throw error;
  }
}
