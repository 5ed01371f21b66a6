import type { Camera } from '@babylonjs/core/Cameras/camera.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { looseBounds } from '../adapter/measures.js';
import { NO_ORIGIN, type Smoothing } from '../adapter/smoothing.js';
import { cpuDetailOf, gpuDetailOf } from '../adapter/view.js';
import type { Bounds } from '../math/bounds.js';
import { checkKeys } from '../options.js';
import { shield } from '../proxies.js';
import { patchBounds } from '../query/hierarchy.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import { checkSampling, type SamplingOptions } from '../sample/options.js';
import type { GpuTessellateOptions } from '../backend/gpu/index.js';
import { Display } from './display.js';
import { inherit } from './inherit.js';
import { readPose } from './input.js';
import { Instances } from './instances.js';
import { deviceOf, drawsIndirectly } from './internals.js';
import type { Triangles } from './triangles.js';
import { beforeEachFrame, checkCamera, eyesOf, isSeenFromElsewhere, isShown, placesOf } from './view.js';
import type { ViewOptions } from './view.js';

/** A Babylon.js mesh that shows a smooth surface in place of its parent. `createSmoothMesh` makes one. */
export class SmoothMesh extends Mesh {
  readonly #smoothing: Smoothing;
  readonly #source: Mesh;
  readonly #display: Display;
  readonly #instances: Instances;
  readonly #mayMoveOrigin: boolean;
  #view?: ViewOptions;
  /** The surface's version that the bounds are for. */
  #version: number;

  /** @internal */
  constructor(source: Mesh, smoothing: Smoothing, triangles: Triangles) {
    super(`${source.name} (smooth)`, source.getScene(), source);
    shield(this, SmoothMesh);
    const { surface } = smoothing;
    const sizes = Object.fromEntries(Object.entries(surface.table.attributes).map(([name, { size }]) => [name, size]));
    const [faceCount, groupCount] = [triangles.indices.length / 3, triangles.groups.length];
    const part = { firstVertex: 0, firstFace: 0, faceCount, firstGroup: 0, groupCount, sizes };
    this.#smoothing = smoothing;
    this.#source = source;
    this.#mayMoveOrigin = smoothing.mayMoveOrigin;
    this.#version = surface.version;
    this.#display = new Display(
      { surface, part, triangles, bounds: patchBounds(surface) },
      smoothing.backend === 'gpu',
    );
    this.#display.add(this);
    this.#instances = new Instances(source, this, this.#display);
    const { isPickable, isVisible, alwaysSelectAsActiveMesh } = source;
    inherit(Object.assign(this, { isPickable, isVisible, alwaysSelectAsActiveMesh }), source);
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

  /**
   * Changes the detail. With a camera it then follows that in every frame. Without options it repeats the last, to show
   * changes made to `surface`.
   */
  tessellate(options: SamplingOptions | ViewOptions | undefined = this.#view): void {
    this.#smoothing.checkAlive();
    if (typeof options === 'object' && options && 'camera' in options) {
      checkKeys(options, ['camera', 'pixelError', 'maxTriangles', 'cull', 'maxLevel', 'spacing', 'normals']);
      this.#show(this.#detailFor(checkCamera(options.camera), options));
      this.#view = { ...options };
    } else {
      checkSampling(options ?? {}, []);
      this.#show(options);
      this.#view = undefined;
    }
    this.#instances.follow();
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
    this.#version = this.surface.version;
    this.#display.setBounds(patchBounds(this.surface));
    return this;
  }

  /** @internal A clone shares this mesh's surface and geometry. */
  override clone(...args: Parameters<Mesh['clone']>): Mesh {
    const copy = super.clone(...args);
    this.#display.add(copy);
    return copy;
  }

  /** @internal */
  override dispose(...args: Parameters<Mesh['dispose']>): void {
    this.#instances.release();
    super.dispose(...args);
  }

  /** Undefined, which keeps the last detail, if nothing is shown. */
  #detailFor(camera: Camera, limits: ViewOptions): GpuTessellateOptions | undefined {
    const { meshes, origin } = this.#display;
    const eyes = eyesOf([camera]);
    const places = [
      ...meshes
        .flatMap((mesh) => [mesh, ...mesh.instances])
        .flatMap((one) => (isShown(one) ? placesOf(one, origin, eyes) : [])),
      ...this.#source.instances.filter(isShown).flatMap((instance) => placesOf(instance, NO_ORIGIN, eyes)),
    ];
    const sight = { eyes, places: places.length > 0 ? places : placesOf(this, origin, eyes), bounds: this.#bounds() };
    if (this.backend === 'cpu' || !drawsIndirectly(this.getEngine())) return cpuDetailOf(this.surface, sight, limits);
    return gpuDetailOf(sight, { ...limits, cull: limits.cull ?? !isSeenFromElsewhere(this.getScene(), [camera]) });
  }

  #bounds(): Bounds {
    if (this.#version !== this.surface.version) this.#display.bounds = looseBounds(this.surface);
    this.#version = this.surface.version;
    return this.#display.bounds;
  }

  #show(detail?: GpuTessellateOptions): void {
    const smoothing = this.#smoothing;
    smoothing.mayMoveOrigin = this.#mayMoveOrigin && !this.#instances.areAny;
    const output = smoothing.refresh(detail);
    if (output) this.#display.show(output, smoothing.origin, this.#bounds());
  }

  #observe(): void {
    const [smoothing, display, source] = [this.#smoothing, this.#display, this.#source];
    const wasVisible = source.isVisible;
    source.isVisible = false;
    const stop = beforeEachFrame(this.getScene(), () => {
      const isMisplaced = smoothing.origin !== NO_ORIGIN && this.#instances.areAny;
      // After a fault it stays blank until it is told to try again.
      if ((this.#view || isMisplaced) && !display.isBlank) this.tessellate();
      else this.#instances.follow();
    });
    smoothing.onFault = () => display.blank();
    const { onContextRestoredObservable } = this.getEngine();
    const restores = onContextRestoredObservable.add(() => void this.#recover());
    this.onDisposeObservable.add(() => {
      stop();
      onContextRestoredObservable.remove(restores);
      source.isVisible = wasVisible;
      if (this.backend === 'gpu') display.blank();
      // A frame in progress may have recorded draws from the buffers. It is submitted before this runs.
      queueMicrotask(() => smoothing.destroy());
    });
  }

  /** The engine replaces a lost device by itself, but cannot refill buffers that have no arrays. */
  async #recover(): Promise<void> {
    if (this.backend === 'cpu') return;
    this.#display.blank();
    await this.#smoothing.moveTo(deviceOf(this.getEngine())!);
    if (!this.isDisposed()) this.tessellate();
  }
}
