import { areSame } from '../backend/gpu/buffers.js';
import { unpackSurface } from '../build/build.js';
import { packSurface } from '../build/transfer.js';
import { checkUpdate } from '../build/update.js';
import { ApatchError } from '../errors.js';
import { diagonalOf, type Bounds } from '../math/bounds.js';
import { MAX_COORDINATE } from '../mesh/validate.js';
import { shield, unproxied } from '../proxies.js';
import { checkSurface, type Poser, type Surface } from '../surface/surface.js';
import { deform } from './deform.js';
import { deformerOf, type Deformer, type RigOptions } from './deformer.js';
import { Extent } from './extent.js';
import { checkStreams, readStance, restStance } from './poses.js';
import type { BufferPose, SkinPose, Stance, Streams } from './poses.js';
import { restOf } from './rest.js';
import { dropRegions, obstacleOf } from './support.js';

const onDeviceAlone = (): ApatchError =>
  new ApatchError(
    'invalid-state',
    'this surface was posed from a GPUBuffer, so only the GPU has its shape: ' +
      'tessellate it there by a level or a camera, or give all its positions to surface.update',
  );

/** Poses one surface. `createRig` makes one. */
export class Rig {
  readonly surface: Surface;
  /** Whether a GPU makes this surface's patches for a pose. If not, `pose` rebuilds them on the CPU. */
  readonly posesOnGpu: boolean;
  /** @internal */
  readonly deformer: Deformer;
  /** @internal The pose, unless `streams` are. */
  stance: Stance;
  /** @internal */
  streams?: Streams;
  readonly #extent: Extent;
  /** What the surface knows of this rig. Its box is that of the stance's vertices. */
  readonly #poser: Poser;
  /** The next stance is checked in here, so that a bad one changes nothing. */
  #spare: Stance;
  /** The version of the surface that the last pose made, and whether the CPU's table lags behind it. */
  #version = -1;
  #isBehind = false;

  /** @internal */
  constructor(surface: Surface, deformer: Deformer, extent: Extent) {
    shield(this, Rig);
    this.surface = surface;
    this.posesOnGpu = !obstacleOf(surface);
    this.deformer = deformer;
    this.#extent = extent;
    this.stance = restStance(deformer);
    this.#spare = restStance(deformer);
    this.#poser = {
      bounds: extent.boxOf(this.stance),
      catchUp: () => this.#catchUp(),
      yieldTo: (update) => {
        const { vertices, positions } = checkUpdate(update, deformer.vertexCount);
        if (!vertices && positions) this.streams = undefined;
        this.#catchUp();
        surface.poser = undefined;
      },
    };
  }

  /** A box that holds the whole surface in the last pose, for culling. Its cost does not grow with the mesh. */
  get bounds(): Bounds {
    if (this.streams) throw onDeviceAlone();
    const box = this.#poser.bounds;
    const margin = this.#extent.marginOf(this.stance, diagonalOf(box));
    return { min: box.min.map((x) => x - margin), max: box.max.map((x) => x + margin) } as Bounds;
  }

  /**
   * Gives the surface a pose, which the next `tessellate` of each GPU mesh or batch applies. Arrays are copied, and a
   * buffer is read by that `tessellate`. Queries and the CPU's tessellator catch up when they are called.
   */
  pose(pose: SkinPose | BufferPose = {}): void {
    const { surface } = this;
    const [stance, given] = [this.#spare, (pose as BufferPose | null)?.positions !== undefined];
    const streams = given ? checkStreams(pose as BufferPose, this.deformer) : undefined;
    if (streams && !this.posesOnGpu) {
      const message = `a pose from a GPUBuffer cannot serve this surface, which has ${obstacleOf(surface)}`;
      throw new ApatchError('invalid-option', message);
    }
    readStance(stance, streams ? {} : (pose as SkinPose));
    const isSame = areSame(stance.matrices, this.stance.matrices) && areSame(stance.weights, this.stance.weights);
    if (isSame && !streams && !this.streams && this.#version === surface.version) return;
    const box = this.#extent.boxOf(stance);
    if (!(Math.max(...box.max, ...box.min.map((x) => -x)) <= MAX_COORDINATE)) {
      throw new ApatchError('limit-exceeded', `this pose takes the mesh past the limit of ±${MAX_COORDINATE}`);
    }
    [this.stance, this.#spare] = [stance, this.stance];
    this.streams = streams;
    this.#poser.bounds = box;
    this.#isBehind = true;
    surface.markChanged();
    this.#catchUp();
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
    const copy = new Rig(unpackSurface(packed), this.deformer, this.#extent);
    if (this.#version >= 0) copy.pose();
    return copy;
  }

  #catchUp(): void {
    if (this.streams) throw onDeviceAlone();
    if (!this.#isBehind) return;
    const { surface } = this;
    this.#isBehind = false;
    surface.poser = undefined;
    // The pose has been counted as a change already.
    surface.version--;
    deform(surface, this.deformer, this.stance);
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
  const deformer = deformerOf(restOf(own), options);
  if (!obstacleOf(own)) dropRegions(own);
  // A subdivision surface lies within its cage.
  return new Rig(own, deformer, new Extent(deformer, own.table.net, !own.sampler));
}
