import { areSame } from '../backend/gpu/buffers.js';
import { unpackSurface } from '../build/build.js';
import { packSurface } from '../build/transfer.js';
import { ApatchError } from '../errors.js';
import { diagonalOf, type Bounds } from '../math/bounds.js';
import { MAX_COORDINATE } from '../mesh/validate.js';
import { shield, unproxied } from '../proxies.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { deformerOf, type Deformer, type RigOptions } from './deformer.js';
import { Extent } from './extent.js';
import { HeldPose, onDeviceAlone } from './held.js';
import { checkStreams, readStance, restStance } from './poses.js';
import type { BufferPose, SkinPose, Stance } from './poses.js';
import { restOf } from './rest.js';
import { dropRegions, obstacleOf } from './support.js';

/** Poses one surface. `createRig` makes one. */
export class Rig {
  readonly surface: Surface;
  /** Whether a GPU makes this surface's patches for a pose. If not, `pose` rebuilds them on the CPU. */
  readonly posesOnGpu: boolean;
  readonly #deformer: Deformer;
  readonly #extent: Extent;
  readonly #held: HeldPose;
  /** The next stance is checked in here, so that a bad one changes nothing. */
  #spare: Stance;
  /** The version of the surface that the last pose made. */
  #version = -1;

  /** @internal */
  constructor(surface: Surface, deformer: Deformer, extent: Extent) {
    shield(this, Rig);
    const stance = restStance(deformer);
    this.surface = surface;
    this.posesOnGpu = !obstacleOf(surface);
    this.#deformer = deformer;
    this.#extent = extent;
    this.#held = new HeldPose(surface, deformer, stance, extent.boxOf(stance));
    this.#spare = restStance(deformer);
    // So that `prepare` knows of the kernels before the first pose.
    if (this.posesOnGpu) surface.poser = this.#held;
  }

  /** A box that holds the whole surface in the last pose, for culling. Its cost does not grow with the mesh. */
  get bounds(): Bounds {
    const { streams, stance, bounds } = this.#held;
    if (streams) throw onDeviceAlone();
    const margin = this.#extent.marginOf(stance, diagonalOf(bounds));
    return { min: bounds.min.map((x) => x - margin), max: bounds.max.map((x) => x + margin) } as Bounds;
  }

  /**
   * Gives the surface a pose, which the next `tessellate` of each GPU mesh or batch applies. Arrays are copied, and a
   * buffer is read by that `tessellate`. Queries and the CPU's tessellator catch up when they are called. Until then
   * `faceKinds` and `report` describe the CPU's last pose. Given normals and the attribute `tangent` turn with the
   * joints.
   */
  pose(pose: SkinPose | BufferPose = {}): void {
    const [surface, held, stance] = [this.surface, this.#held, this.#spare];
    const isGiven = (pose as BufferPose | null)?.positions !== undefined;
    const streams = isGiven ? checkStreams(pose as BufferPose, this.#deformer) : undefined;
    if (streams && !this.posesOnGpu) {
      const message = `a pose from a GPUBuffer cannot serve this surface, which has ${obstacleOf(surface)}`;
      throw new ApatchError('invalid-option', message);
    }
    readStance(stance, streams ? {} : (pose as SkinPose));
    const isSame = areSame(stance.matrices, held.stance.matrices) && areSame(stance.weights, held.stance.weights);
    if (isSame && !streams && !held.streams && this.#version === surface.version) return;
    const box = this.#extent.boxOf(stance);
    if (!(Math.max(...box.max, ...box.min.map((x) => -x)) <= MAX_COORDINATE)) {
      throw new ApatchError('limit-exceeded', `this pose takes the mesh past the limit of ±${MAX_COORDINATE}`);
    }
    this.#spare = held.stance;
    held.take(stance, box, streams);
    if (this.posesOnGpu) surface.poser = held;
    else held.catchUp();
    this.#version = surface.version;
  }

  /** A rig with a copy of the surface, at rest, to be posed apart from this one. They share joints, weights and morphs. */
  clone(): Rig {
    const { surface } = this;
    const { poser } = surface;
    // The copy is posed anew, so the CPU need not catch up for it.
    surface.poser = undefined;
    const { packed } = packSurface(surface);
    surface.poser = poser;
    const copy = new Rig(unpackSurface(packed), this.#deformer, this.#extent);
    copy.pose();
    return copy;
  }
}

/**
 * Prepares a surface to be skinned and morphed, or to take its positions from a `GPUBuffer`. Its shape now is the one at rest.
 *
 * ```ts
 * const rig = createRig(surface, { joints, weights });
 * rig.pose({ matrices });
 * ```
 */
export function createRig(surface: Surface, options: RigOptions = {}): Rig {
  checkSurface(surface);
  const own = unproxied(surface);
  const deformer = deformerOf(own.table.net, restOf(own), options);
  if (!obstacleOf(own)) dropRegions(own);
  // A subdivision surface lies within its cage.
  return new Rig(own, deformer, new Extent(deformer, own.table.net, !own.sampler));
}
