// What Babylon.js's cameras see of a mesh, and when in a frame that is known.
import type { Camera } from '@babylonjs/core/Cameras/camera.js';
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { NO_ORIGIN } from '../adapter/smoothing.js';
import { multiply, type Eye, type ViewLimits } from '../adapter/view.js';
import { badOption } from '../options.js';
import { thinMatricesOf } from './internals.js';

/** In place of a level or a tolerance: the detail that a camera needs, in every frame from now on. */
export interface ViewOptions extends Omit<ViewLimits, 'cull'> {
  camera: Camera;
  /** On the GPU, leave out faces that the camera cannot see. Default: unless shadows, mirrors or other cameras may. */
  cull?: boolean;
}

/** One more than a tessellation takes views, so that it knows not to cull. */
const MAX_PLACES = 17;

export function checkCamera(camera: Camera): Camera {
  if (typeof camera?.getProjectionMatrix !== 'function') throw badOption('camera', 'a Babylon.js camera', camera);
  return camera;
}

export const camerasOf = ({ activeCameras, activeCamera }: Scene): Camera[] =>
  activeCameras?.length ? activeCameras : activeCamera ? [activeCamera] : [];

/** A camera for stereo has two. */
export function eyesOf(cameras: readonly Camera[]): Eye[] {
  return cameras
    .flatMap((camera) => (camera.rigCameras.length > 0 ? camera.rigCameras : [camera]))
    .map((camera) => {
      const [engine, target] = [camera.getEngine(), camera.outputRenderTarget];
      const width = camera.viewport.width * (target?.getRenderWidth() ?? engine.getRenderWidth(true));
      const height = camera.viewport.height * (target?.getRenderHeight() ?? engine.getRenderHeight(true));
      return { viewProjection: multiply(camera.getProjectionMatrix().m, camera.getViewMatrix().m), width, height };
    });
}

/** Whether something other than these cameras may draw the scene's meshes. */
export function isSeenFromElsewhere(scene: Scene, cameras: readonly Camera[]): boolean {
  const hasOwnView = (target: RenderTargetTexture): boolean =>
    !!(target.renderList?.length || target.getCustomRenderList || 'mirrorPlane' in target) ||
    (!!target.activeCamera && !cameras.includes(target.activeCamera));
  return (
    !!scene.frameGraph ||
    camerasOf(scene).some((camera) => !cameras.includes(camera)) ||
    scene.textures.some((texture) => texture.isRenderTarget && hasOwnView(texture as RenderTargetTexture))
  );
}

/** Keeps, of any number of places, those that are largest for their distance from an eye. */
export class Places {
  private readonly eyes: readonly Eye[];
  private readonly best: { place: number[]; need: number }[] = [];
  private readonly thin: number[] = [];

  constructor(eyes: readonly Eye[]) {
    this.eyes = eyes;
  }

  /** From the surface to the world. */
  get list(): number[][] {
    return this.best.map(({ place }) => place);
  }

  /** Adds a mesh or an instance whose (0, 0, 0) is the surface's `origin`, or else each of its thin instances. */
  add(mesh: AbstractMesh, origin = NO_ORIGIN): void {
    const { m } = worldOf(mesh);
    const matrices = thinMatricesOf(mesh as Mesh);
    if (!matrices)
      return this.offer(
        origin === NO_ORIGIN ? m : multiply(m, Matrix.Translation(-origin[0], -origin[1], -origin[2]).m),
      );
    for (let at = 0; at < matrices.length; at += 16) this.offer(multiply(m, matrices.subarray(at, at + 16), this.thin));
  }

  private offer(m: ArrayLike<number>): void {
    const { best } = this;
    let [scale, need] = [0, 0];
    for (let k = 0; k < 12; k++) scale += m[k] ** 2;
    for (const { viewProjection: p } of this.eyes) {
      let distance = 0;
      for (let row = 0; row < 4; row++)
        distance += (p[row] * m[12] + p[4 + row] * m[13] + p[8 + row] * m[14] + p[12 + row]) ** 2;
      need = Math.max(need, scale / distance || 0);
    }
    if (best.length === MAX_PLACES && need <= best[MAX_PLACES - 1].need) return;
    // The parts of a surface are usually in the same places, which then count once.
    if (best.some((other) => other.need === need && other.place.every((x, k) => x === m[k]))) return;
    best.push({ place: Array.from(m), need });
    best.sort((a, b) => b.need - a.need).splice(MAX_PLACES);
  }
}

/** Unforced, the engine would give the matrix of the last frame. */
export const worldOf = (mesh: AbstractMesh): Matrix => mesh.computeWorldMatrix(!mesh.isSynchronized());

export const isShown = (mesh: AbstractMesh): boolean => mesh.isEnabled() && mesh.isVisible;

/** Calls back before each frame is drawn, after the animations and the caller's own observers. Returns what stops it. */
export function beforeEachFrame(scene: Scene, callback: () => void): () => void {
  const frames = scene.onBeforeRenderObservable.add(callback);
  const starts = scene.onBeforeAnimationsObservable.add(() => {
    scene.onBeforeRenderObservable.makeObserverBottomPriority(frames);
  });
  return () => {
    scene.onBeforeRenderObservable.remove(frames);
    scene.onBeforeAnimationsObservable.remove(starts);
  };
}
