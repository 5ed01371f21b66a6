import { Frustum } from '@babylonjs/core/Maths/math.frustum.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { buildFigures } from '../../adapter/scene/build.js';
import { checkDetail, shareOf, splitSceneOptions } from '../../adapter/scene/options.js';
import type { Detail, SceneDetail, SceneOptions as Options } from '../../adapter/scene/options.js';
import { tessellatorOf } from '../../adapter/smoothing.js';
import { evenDetailOf, gpuDetailOf, type ViewLimits } from '../../adapter/view.js';
import { ApatchError } from '../../errors.js';
import { unproxied } from '../../proxies.js';
import type { Surface } from '../../surface/surface.js';
import { deviceOf, drawsIndirectly } from '../internals.js';
import { beforeEachFrame, camerasOf, eyesOf, isSeenFromElsewhere } from '../view.js';
import { Actor } from './actor.js';
import { nodesOf, sourcesOf, type SceneRoot } from './sources.js';

/** The options of `smoothScene`. */
export type SceneOptions = Options<Mesh>;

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

/** For a scene with no camera yet. */
const FIRST_LEVEL = 4;

const facesOf = ({ figure }: Actor): number => figure.surface.faceKinds.length;

/** Gives each surface the detail that the cameras need, and spends nothing on one that they cannot see. */
function showToCameras(scene: Scene, actors: readonly Actor[], limits: ViewLimits, guard: Guard): void {
  const cameras = camerasOf(scene);
  const eyes = eyesOf(cameras);
  const cull = !isSeenFromElsewhere(scene, cameras);
  const frusta = eyes.map(({ viewProjection }) => Frustum.GetPlanes(Matrix.FromArray(viewProjection)));
  const total = actors.reduce((sum, actor) => sum + facesOf(actor) * actor.copyCount, 0);
  for (const actor of actors) {
    guard(() => {
      if (actor.isShowing && cull && eyes.length > 0 && !actor.isInView(frusta)) return;
      const sight = { eyes, places: actor.places(eyes), bounds: actor.displays[0].bounds };
      const share = { ...shareOf(limits, facesOf(actor), actor.copyCount, total), cull: cull && actor.mayCull };
      const isIndirect = actor.smoothing.backend === 'gpu' && drawsIndirectly(scene.getEngine());
      const detail = isIndirect ? gpuDetailOf(sight, share) : evenDetailOf(actor.figure.surface, sight, share);
      if (detail || !actor.isShowing || eyes.length === 0) actor.show(detail ?? { level: FIRST_LEVEL });
    });
  }
}

type Guard = (work: () => void) => void;

/**
 * Smooths every mesh of what a loader returned, until the result is disposed of. The meshes stay yours to move, animate,
 * hide, instance and pick. Those that touch stay joined, and the detail follows the scene's cameras.
 *
 * ```ts
 * const smooth = await smoothScene(await ImportMeshAsync('character.glb', scene));
 * ```
 */
export async function smoothScene(root: SceneRoot, options: SceneOptions = {}): Promise<SmoothScene> {
  const nodes = nodesOf(root).map(unproxied);
  const settings = splitSceneOptions(options);
  const scene = nodes.at(0)?.getScene();
  if (scene?.customLODSelector) {
    const reason = 'it swaps meshes as levels of detail do, which a customLODSelector overrules';
    throw new ApatchError('invalid-state', `smoothScene cannot serve this scene: ${reason}. Use createSmoothMesh`);
  }
  const figures = await buildFigures(sourcesOf(nodes, settings), settings);
  const device = scene && settings.wantsGpu ? deviceOf(scene.getEngine()) : undefined;
  const tessellator = device && (await tessellatorOf(device));
  if (scene?.isDisposed) throw new ApatchError('invalid-state', 'the scene was disposed of during the build');

  let actors: Actor[] = [];
  let { detail } = settings;
  let isDisposed = false;
  const stops: (() => unknown)[] = [];

  function show(wanted: Detail, guard: Guard = (work) => work()): void {
    for (const actor of actors) if (actor.standIns.length === 0) actor.dispose();
    actors = actors.filter(({ standIns }) => standIns.length > 0);
    for (const actor of actors) guard(() => actor.follow());
    if (wanted.fixed) for (const actor of actors) guard(() => actor.show(wanted.fixed));
    else if (scene) showToCameras(scene, actors, wanted.limits, guard);
  }

  /** An error in a frame would end the render loop. */
  const warnings = new Set<string>();
  const warnOfErrors: Guard = (work) => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ApatchError)) throw error;
      if (!warnings.has(error.message)) settings.warn(`apatch could not follow this frame: ${error.message}`);
      warnings.add(error.message);
    }
  };

  /** The engine replaces a lost device by itself, but cannot refill buffers that have no arrays. */
  async function recover(): Promise<void> {
    const lost = actors.filter(({ smoothing }) => smoothing.backend === 'gpu');
    for (const actor of lost) actor.blank();
    const next = await tessellatorOf(deviceOf(scene!.getEngine())!);
    for (const actor of lost) actor.moveTo(next);
  }

  function dispose(): void {
    isDisposed = true;
    for (const stop of stops.splice(0)) stop();
    for (const actor of actors.splice(0)) actor.dispose();
  }

  try {
    for (const figure of figures) actors.push(new Actor(figure, settings.wantsGpu, tessellator));
    show(detail);
    if (scene) {
      const { onContextRestoredObservable: restores } = scene.getEngine();
      const [disposal, restore] = [
        scene.onDisposeObservable.add(dispose),
        restores.add(() => device && void recover()),
      ];
      stops.push(beforeEachFrame(scene, () => show(detail, warnOfErrors)));
      stops.push(() => [scene.onDisposeObservable.remove(disposal), restores.remove(restore)]);
    }
    await Promise.all(actors.map(({ smoothing }) => smoothing.finished()));
  } catch (error) {
    dispose();
    throw error;
  }

  const shows = (mesh: AbstractMesh) => {
    const id = ((mesh as { sourceMesh?: Mesh } | undefined)?.sourceMesh ?? mesh)?.uniqueId;
    return ({ coarse }: Actor['standIns'][number]): boolean => coarse.uniqueId === id;
  };
  return {
    backend: device ? 'gpu' : 'cpu',
    surfaceOf: (mesh) => actors.find(({ standIns }) => standIns.some(shows(mesh)))?.figure.surface,
    standInOf: (mesh) => actors.flatMap(({ standIns }) => standIns).find(shows(mesh)),
    tessellate(given) {
      if (isDisposed) throw new ApatchError('invalid-state', 'this smooth scene has been disposed of');
      const wanted = given === undefined ? detail : checkDetail(given);
      for (const actor of actors) actor.hasFailed = false;
      show(wanted);
      detail = wanted;
    },
    dispose,
  };
}
