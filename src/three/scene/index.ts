import type { Mesh, Object3D } from 'three';
import { buildFigures, leftAlone } from '../../adapter/scene/build.js';
import { checkDetail, splitSceneOptions, type SceneDetail, type SceneOptions } from '../../adapter/scene/options.js';
import { tessellatorOf } from '../../adapter/smoothing.js';
import { sagOf } from '../../adapter/view.js';
import { ApatchError } from '../../errors.js';
import { badOption } from '../../options.js';
import { unproxied } from '../../proxies.js';
import { checkDisplacements } from '../../sample/displace/options.js';
import type { Surface } from '../../surface/surface.js';
import { gpuHostOf } from '../internals.js';
import { checkRenderer, type ThreeRenderer } from '../view.js';
import { stampOf } from './cover.js';
import { Director } from './director.js';
import { isCoarseMesh, nameOf, obstacleOf, sourceOf } from './sources.js';

let callCount = 0;

/** Those of a smooth mesh, less its marks. `scheme` is `'auto'` by default. */
export interface SmoothSceneOptions extends SceneOptions<Mesh> {
  /** Whether to smooth a mesh. Default: all. */
  filter?: (mesh: Mesh) => boolean;
}

/** What `smoothScene` returns. Nothing on it needs calling in each frame. */
export interface SmoothScene {
  /** Where it is tessellated. */
  readonly backend: 'gpu' | 'cpu';
  /** For queries and reports. Meshes that are joined, or share their geometry, have one. Undefined for one that was left. */
  surfaceOf(mesh: Object3D): Surface | undefined;
  /** Changes the detail. With no level or tolerance it follows the camera. */
  tessellate(detail?: SceneDetail): void;
  /** Undoes it: frees every buffer, and leaves the objects as they were. */
  dispose(): void;
}

/**
 * Draws every mesh under `root` smooth, in place of the coarse one. Go on using the same objects: their skins, morphs,
 * transforms, visibility and materials are followed, and so is the camera that renders them. Under WebGL, or with
 * `null` for the renderer, it works on the CPU. Rigid meshes with one plain, opaque material share a batch. A
 * material's `displacementMap` is taken over unless `displacement` is given, and `null` leaves it to three.js.
 *
 * ```ts
 * const smooth = await smoothScene(renderer, gltf.scene);
 * ```
 */
export async function smoothScene(
  renderer: ThreeRenderer | null | undefined,
  root: Object3D,
  options: SmoothSceneOptions = {},
): Promise<SmoothScene> {
  [renderer, root] = [unproxied(renderer), unproxied(root)];
  checkRenderer(renderer);
  if (!root?.isObject3D) throw badOption('root', "a three.js object, such as a loaded file's `scene`", root);
  const settings = splitSceneOptions(options);
  const { detail, displacement, filter, warn, ignoreNormals, wantsGpu } = settings;
  const serial = callCount++;
  const meshes: Mesh[] = [];
  root.traverse((object) => {
    if (!isCoarseMesh(object) || !filter(object)) return;
    const obstacle = obstacleOf(object);
    if (obstacle) warn(leftAlone(nameOf(object), obstacle));
    else meshes.push(object);
  });
  const stamps = new Map(meshes.map((mesh) => [mesh, stampOf(mesh)]));
  const figures = await buildFigures(
    meshes.map((mesh) => sourceOf(mesh, ignoreNormals)),
    settings,
  );
  const host = wantsGpu ? await gpuHostOf(renderer) : undefined;
  const gpu = host && { host, tessellator: await tessellatorOf(host.device) };
  if (displacement !== 'material') checkDisplacements(displacement, { isGpu: !!gpu, isAdaptive: !detail.fixed?.level });
  // It must be measured at rest.
  if (!gpu) for (const { surface } of figures) sagOf(surface);
  settings.build.signal?.throwIfAborted();

  const director = new Director(root, figures, {
    renderer,
    gpu,
    mayMoveOrigin: wantsGpu,
    detail,
    displacement,
    warn,
    stamps,
    serial,
  });
  try {
    director.setDetail(detail);
  } catch (error) {
    director.dispose();
    throw error;
  }
  let isDisposed = false;
  return {
    backend: gpu ? 'gpu' : 'cpu',
    surfaceOf: (mesh) => director.surfaceOf(mesh),
    tessellate(detail = {}) {
      if (isDisposed) throw new ApatchError('invalid-state', 'this smooth scene has been disposed of');
      director.setDetail(checkDetail(detail));
    },
    dispose() {
      isDisposed = true;
      director.dispose();
    },
  };
}
