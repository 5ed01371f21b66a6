import type { Camera } from '@babylonjs/core/Cameras/camera.js';
import { PickingInfo } from '@babylonjs/core/Collisions/pickingInfo.js';
import type { BoundingSphere } from '@babylonjs/core/Culling/boundingSphere.js';
import type { Light } from '@babylonjs/core/Lights/light.js';
import type { Material } from '@babylonjs/core/Materials/material.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { NO_ORIGIN } from '../../adapter/smoothing.js';
import { shield } from '../../proxies.js';
import { isSameList, type Display } from '../display.js';
import { inherit } from '../inherit.js';
import { Instances } from '../instances.js';
import { chooseLevel, fixWorldMatrix } from '../internals.js';
import { classOf, override } from '../override.js';
import { worldOf } from '../view.js';

const missed = (): PickingInfo => new PickingInfo();

/**
 * Draws in place of one of the caller's meshes, as if it were that mesh's nearest level of detail. So the caller's mesh is
 * still the one that is moved, hidden, picked and listed for shadows. This one is in no hierarchy.
 */
export class StandIn extends Mesh {
  readonly coarse: Mesh;
  readonly coarseInstances: Instances;
  readonly #display: Display;
  readonly #undos: (() => void)[];
  /** What the shaders depend on, and of which the engine tells only the coarse mesh. */
  #lighting: unknown[] = [];

  constructor(coarse: Mesh, display: Display) {
    super(`${coarse.name} (smooth)`, coarse.getScene());
    shield(this, StandIn);
    this.coarse = coarse;
    this.#display = display;
    Object.assign(this, { isPickable: false, doNotSerialize: true, alwaysSelectAsActiveMesh: true });
    display.add(this.freezeWorldMatrix() as this);
    this.coarseInstances = new Instances(coarse, this, display);
    const disposal = coarse.onDisposeObservable.add(() => this.dispose());
    this.#undos = [
      () => coarse.onDisposeObservable.remove(disposal),
      override(this as Mesh, { intersects: missed }),
      override(coarse, {
        getLOD: (camera, sphere) => this.#levelFor(camera, sphere),
        isInFrustum: (planes) => this.isInFrustum(planes),
      }),
    ];
  }

  /** The scene never draws it for its own sake. */
  override get isBlocked(): boolean {
    return true;
  }

  override get lightSources(): Light[] {
    return this.coarse.lightSources;
  }

  override get nonUniformScaling(): boolean {
    return this.coarse.nonUniformScaling;
  }

  override getMaterialForRenderPass(pass: number): Material | undefined {
    return this.coarse.getMaterialForRenderPass(pass);
  }

  /** For each frame. */
  follow(): void {
    const { coarse } = this;
    // A loop over the scene's meshes may have hidden it.
    if (!this.isEnabled()) this.setEnabled(true);
    this.isVisible = true;
    inherit(this, coarse);
    this.coarseInstances.follow();
    this.#place(worldOf(coarse));
    const lighting = [coarse.nonUniformScaling, ...coarse.lightSources];
    if (!isSameList(lighting, this.#lighting)) this.resetDrawCache();
    this.#lighting = lighting;
  }

  /** The material is the coarse mesh's, whatever the arguments say. */
  override dispose(): void {
    if (this.#undos.length === 0) return;
    for (const undo of this.#undos.splice(0)) undo();
    this.coarseInstances.release();
    super.dispose();
  }

  #place(world: Matrix): void {
    const { origin, placement } = this.#display;
    const moved = origin === NO_ORIGIN ? world : Matrix.Translation(origin[0], origin[1], origin[2]).multiply(world);
    const wanted = placement ? Matrix.IdentityReadOnly : moved;
    if (!wanted.equals(this.worldMatrixFromCache)) fixWorldMatrix(this, wanted.clone());
  }

  #levelFor(camera: Camera, sphere?: BoundingSphere): ReturnType<Mesh['getLOD']> {
    const level = classOf(this.coarse).getLOD.call(this.coarse, camera, sphere);
    if (level?.uniqueId !== this.coarse.uniqueId) return level;
    // A billboard has another matrix for each camera.
    if (this.coarse.isWorldMatrixCameraDependent()) this.#place(this.coarse.getWorldMatrix());
    return chooseLevel(this);
  }
}
