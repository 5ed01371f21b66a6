import type { PickingInfo } from '@babylonjs/core/Collisions/pickingInfo.js';
import type { Ray, TrianglePickingPredicate } from '@babylonjs/core/Culling/ray.core.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { looseBounds, seenFrom } from '../adapter/measures.js';
import { NO_ORIGIN, type Smoothing } from '../adapter/smoothing.js';
import type { Bounds } from '../math/bounds.js';
import { patchBounds } from '../query/hierarchy.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import { checkSampling, type SamplingOptions } from '../sample/options.js';
import { setBounds, showArrays, showChunk } from './geometry.js';
import { outwardOrientation, readIndices, readPose } from './input.js';
import { deviceOf } from './internals.js';
import { pick } from './pick.js';

/** A smooth mesh takes these from its source once, and passes them on to its chunks in every frame. */
const INHERITED = [
  'material',
  'receiveShadows',
  'renderingGroupId',
  'layerMask',
  'visibility',
  'alphaIndex',
  'hasVertexAlpha',
  'useVertexColors',
  'isVisible',
] as const;

function inherit(target: Mesh, from: Mesh): void {
  for (const key of INHERITED) if (target[key] !== from[key]) Object.assign(target, { [key]: from[key] });
  // After the material, whose own orientation this would otherwise clear.
  target.sideOrientation = outwardOrientation(target.getScene());
}

/** A Babylon.js mesh that shows a smooth surface in place of its parent. `createSmoothMesh` makes one. */
export class SmoothMesh extends Mesh {
  readonly #smoothing: Smoothing;
  readonly #source: Mesh;
  readonly #sourceIndices: Uint32Array;
  /** The children that draw the chunks after the first. */
  readonly #chunks: Mesh[] = [];
  #bounds: Bounds;
  #boundsVersion: number;
  #origin = NO_ORIGIN;

  /** @internal */
  constructor(source: Mesh, smoothing: Smoothing) {
    super(`${source.name} (smooth)`, source.getScene(), source);
    this.#smoothing = smoothing;
    this.#source = source;
    this.#sourceIndices = readIndices(source);
    this.#bounds = patchBounds(smoothing.surface);
    this.#boundsVersion = smoothing.surface.version;
    this.isPickable = source.isPickable;
    inherit(this, source);
    this.#observe();
  }

  /** For queries and shape edits. Call `tessellate` after an edit. */
  get surface(): Surface {
    return this.#smoothing.surface;
  }

  /** Where it is tessellated. On the GPU the mesh has no vertex data to read. */
  get backend(): 'gpu' | 'cpu' {
    return this.#smoothing.backend;
  }

  /** Changes the detail. Without options it repeats the last, to show changes made to `surface`. */
  tessellate(options?: SamplingOptions): void {
    checkSampling(options ?? {}, []);
    const output = this.#smoothing.tessellate(options);
    if (this.#origin !== this.#smoothing.origin) {
      this.#origin = this.#smoothing.origin;
      for (const mesh of [this, ...this.instances]) this.#moveToOrigin(mesh);
    }
    if ('chunks' in output) {
      for (const spare of this.#chunks.splice(output.chunks.length - 1)) spare.dispose();
      output.chunks.forEach((chunk, i) =>
        showChunk(i === 0 ? this : (this.#chunks[i - 1] ??= this.#createChunk()), chunk, output),
      );
    } else {
      showArrays(this, output);
    }
    this.#setBounds(this.#boundsVersion === this.surface.version ? this.#bounds : looseBounds(this.surface));
  }

  /** Moves vertices of the coarse mesh, as `surface.update` does, and shows the result. */
  update(change: SurfaceUpdate): void {
    this.#smoothing.update(change);
    this.tessellate();
  }

  /** Takes the present pose of the source: its positions, morph targets and skeleton. */
  pose(): void {
    this.update(readPose(this.#source, this.#smoothing.takesNormals));
  }

  /** Fits the bounds closely to the surface. After an update they are loose, which is quicker. */
  override refreshBoundingInfo(): Mesh {
    this.#setBounds(patchBounds(this.surface));
    return this;
  }

  /** @internal An instance takes the origin for a pivot, which would undo it. */
  override createInstance(name: string): InstancedMesh {
    const instance = super.createInstance(name);
    if (this.#origin !== NO_ORIGIN) this.#moveToOrigin(instance);
    return instance;
  }

  /** @internal */
  override intersects(
    ray: Ray,
    fastCheck?: boolean,
    predicate?: TrianglePickingPredicate,
    onlyBounds?: boolean,
    world?: Matrix,
    skipBounds?: boolean,
  ): PickingInfo {
    const inBounds = super.intersects(ray, fastCheck, predicate, true, world, skipBounds);
    if (onlyBounds || !(inBounds.hit || skipBounds)) return inBounds;
    return pick(this, this.#smoothing, this.#sourceIndices, ray, world ?? this.getWorldMatrix());
  }

  /** `position` and the rest stay the caller's. */
  #moveToOrigin(mesh: Mesh | InstancedMesh): void {
    const [x, y, z] = this.#origin;
    mesh.setPreTransformMatrix(Matrix.Translation(x, y, z));
  }

  #setBounds(bounds: Bounds): void {
    this.#bounds = bounds;
    this.#boundsVersion = this.surface.version;
    for (const mesh of [this, ...this.#chunks, ...this.instances]) setBounds(mesh, seenFrom(this.#origin, bounds));
  }

  #createChunk(): Mesh {
    const chunk = new Mesh(`${this.name} chunk`, this.getScene(), this);
    chunk.isPickable = false;
    inherit(chunk, this);
    return chunk;
  }

  #observe(): void {
    const [scene, engine] = [this.getScene(), this.getEngine()];
    const wasVisible = this.#source.isVisible;
    this.#source.isVisible = false;
    const frames = scene.onBeforeActiveMeshesEvaluationObservable.add(() => {
      for (const chunk of this.#chunks) inherit(chunk, this);
    });
    this.#smoothing.onFault = () => this.#blank();
    const restores = engine.onContextRestoredObservable.add(() => void this.#recover());
    this.onDisposeObservable.add(() => {
      frames.remove();
      restores.remove();
      this.#source.isVisible = wasVisible;
      // A frame in progress may have recorded draws from the buffers. It is submitted before this runs.
      queueMicrotask(() => this.#smoothing.destroy());
    });
  }

  #blank(): void {
    for (const mesh of [this, ...this.#chunks]) mesh.releaseSubMeshes();
  }

  /** The engine replaces a lost device by itself, but cannot refill buffers that have no arrays. */
  async #recover(): Promise<void> {
    if (this.backend === 'cpu') return;
    this.#blank();
    await this.#smoothing.moveTo(deviceOf(this.getEngine())!);
    if (!this.isDisposed()) this.tessellate();
  }
}
