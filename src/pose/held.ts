// A rig's last pose, as its surface holds it for the GPU and the CPU to take.
import type { Recipe } from '../backend/gpu/recipes.js';
import type { DevicePoser, PoseStage } from '../backend/gpu/resident.js';
import { checkUpdate } from '../build/update.js';
import { ApatchError } from '../errors.js';
import type { Bounds } from '../math/bounds.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import { deform } from './deform.js';
import type { Deformer } from './deformer.js';
import { createStage, poseRecipes, type Held } from './device/stage.js';
import type { Site } from './device/tables.js';
import type { Stance, Streams } from './poses.js';

export const onDeviceAlone = (): ApatchError =>
  new ApatchError(
    'invalid-state',
    'this surface was posed from a GPUBuffer, so only the GPU has its shape: ' +
      'tessellate it there by a level or a camera, or give all its positions to surface.update',
  );

export class HeldPose implements DevicePoser, Held {
  stance: Stance;
  streams?: Streams;
  bounds: Bounds;
  readonly #surface: Surface;
  readonly #deformer: Deformer;
  /** Whether the CPU's table is in an earlier pose. */
  #isBehind = false;

  constructor(surface: Surface, deformer: Deformer, stance: Stance, bounds: Bounds) {
    this.#surface = surface;
    this.#deformer = deformer;
    this.stance = stance;
    this.bounds = bounds;
  }

  get recipes(): Recipe[] {
    return poseRecipes(this.#surface);
  }

  take(stance: Stance, bounds: Bounds, streams?: Streams): void {
    this.stance = stance;
    this.bounds = bounds;
    this.streams = streams;
    this.#isBehind = true;
    this.#surface.markChanged();
  }

  catchUp(): void {
    if (this.streams) throw onDeviceAlone();
    if (!this.#isBehind) return;
    const surface = this.#surface;
    const { poser } = surface;
    this.#isBehind = false;
    // The update is no further change: `take` has counted it.
    surface.version--;
    surface.poser = undefined;
    deform(surface, this.#deformer, this.stance);
    surface.poser = poser;
  }

  yieldTo(update: SurfaceUpdate): void {
    const { vertices, positions } = checkUpdate(update, this.#deformer.vertexCount);
    if (!vertices && positions) this.streams = undefined;
    this.catchUp();
    this.#surface.poser = undefined;
  }

  createStage(site: Site): PoseStage {
    return createStage(site, this.#deformer, this);
  }
}
