import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { buildFigures } from '../../adapter/scene/build.js';
import { checkDetail, splitSceneOptions } from '../../adapter/scene/options.js';
import type { SceneDetail, SceneOptions } from '../../adapter/scene/options.js';
import { tessellatorOf } from '../../adapter/smoothing.js';
import { ApatchError } from '../../errors.js';
import { unproxied } from '../../proxies.js';
import type { Surface } from '../../surface/surface.js';
import { checkDisplacements } from '../../sample/displace/options.js';
import { checkNotMaterial } from '../input.js';
import { deviceOf } from '../internals.js';
import { Director } from './director.js';
import { nodesOf, sourcesOf, type SceneRoot } from './sources.js';
import type { StandIn } from './stand-in.js';

/** Those of a smooth mesh, less its marks. `scheme` is `'auto'` by default. */
export interface SmoothSceneOptions extends SceneOptions<Mesh> {
  /** Whether to smooth a mesh. Default: all. */
  filter?: (mesh: Mesh) => boolean;
}

/** What `smoothScene` has done to a scene. */
export interface SmoothScene {
  /** Where it is tessellated. */
  readonly backend: 'gpu' | 'cpu';
  /** The surface that shows a mesh or an instance, in that mesh's coordinates. Undefined if it was left as it is. */
  surfaceOf(mesh: AbstractMesh): Surface | undefined;
  /** The mesh that draws in its place, for what takes the mesh that is drawn, such as a `HighlightLayer`. */
  standInOf(mesh: AbstractMesh): Mesh | undefined;
  /** Changes the detail. Without a `level` or a `tolerance` it follows the scene's cameras. */
  tessellate(detail?: SceneDetail): void;
  /** Puts every mesh back as it was, and frees all buffers. */
  dispose(): void;
}

/**
 * Smooths every mesh of what a loader returned, until the result is disposed of. The meshes stay yours to move,
 * animate, hide, instance and pick. Those that touch stay joined, and the detail follows the scene's cameras. Your own
 * levels of detail still take over at their distances. Surfaces are posed after your `onBeforeRenderObservable`
 * observers.
 *
 * ```ts
 * const smooth = await smoothScene(await ImportMeshAsync('character.glb', scene));
 * ```
 */
export async function smoothScene(root: SceneRoot, options: SmoothSceneOptions = {}): Promise<SmoothScene> {
  const nodes = nodesOf(root).map(unproxied);
  const settings = splitSceneOptions(options);
  const displacement = checkNotMaterial(settings.displacement);
  const scene = nodes.at(0)?.getScene();
  if (scene?.customLODSelector) {
    const reason = 'it swaps meshes as levels of detail do, which a customLODSelector overrules';
    throw new ApatchError('invalid-state', `smoothScene cannot serve this scene: ${reason}. Use createSmoothMesh`);
  }
  const device = scene && settings.wantsGpu ? deviceOf(scene.getEngine()) : undefined;
  checkDisplacements(displacement, { isGpu: !!device, isAdaptive: !settings.detail.fixed?.level });
  const figures = await buildFigures(sourcesOf(nodes, settings), settings);
  const tessellator = device && (await tessellatorOf(device));
  if (scene?.isDisposed) throw new ApatchError('invalid-state', 'the scene was disposed of during the build');

  const { wantsGpu: mayMoveOrigin, warn } = settings;
  const director = scene && new Director(scene, { mayMoveOrigin, tessellator, displacement, warn });
  try {
    await director?.start(figures, settings.detail);
  } catch (error) {
    director?.dispose();
    throw error;
  }

  let isDisposed = false;
  const shows = (mesh: AbstractMesh) => {
    const id = ((mesh as { sourceMesh?: Mesh } | undefined)?.sourceMesh ?? mesh)?.uniqueId;
    return ({ coarse }: StandIn): boolean => coarse.uniqueId === id;
  };
  return {
    backend: device ? 'gpu' : 'cpu',
    surfaceOf: (mesh) => director?.actors.find(({ standIns }) => standIns.some(shows(mesh)))?.figure.surface,
    standInOf: (mesh) => director?.actors.flatMap(({ standIns }) => standIns).find(shows(mesh)),
    tessellate(detail) {
      if (isDisposed) throw new ApatchError('invalid-state', 'this smooth scene has been disposed of');
      const checked = detail === undefined ? undefined : checkDetail(detail);
      director?.setDetail(checked);
    },
    dispose() {
      isDisposed = true;
      director?.dispose();
    },
  };
}
