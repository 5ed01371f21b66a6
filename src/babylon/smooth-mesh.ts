import type { Camera } from '@babylonjs/core/Cameras/camera.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { stateOfDisplacement } from '../adapter/displacement.js';
import { NO_ORIGIN, type Smoothing } from '../adapter/smoothing.js';
import { cpuDetailOf, gpuDetailOf } from '../adapter/view.js';
import { badOption, checkKeys } from '../options.js';
import { shield } from '../proxies.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import type { Displacement, Displacements } from '../sample/displace/types.js';
import { checkSampling, type SamplingOptions } from '../sample/options.js';
import type { GpuTessellateOptions } from '../backend/gpu/index.js';
import { Display } from './display.js';
import { inherit } from './inherit.js';
import { checkNotMaterial, readPose } from './input.js';
import { Instances } from './instances.js';
import { deviceOf, drawsIndirectly } from './internals.js';
import type { Triangles } from './triangles.js';
import { beforeEachFrame, checkCamera, eyesOf, isSeenFromElsewhere, isShown, Places } from './view.js';
import type { ViewOptions } from './view.js';

/** For each hidden source, whether it was visible, and how many smooth meshes hide it. */
const hidden = new WeakMap<Mesh, { wasVisible: boolean; count: number }>();

/** Hides a source for as long as a smooth mesh lives, which takes over its visibility. */
function replace(source: Mesh, mesh: Mesh): void {
  const state = hidden.get(source) ?? { wasVisible: source.isVisible, count: 0 };
  hidden.set(source, state);
  state.count++;
  [mesh.isVisible, source.isVisible] = [state.wasVisible, false];
  mesh.onDisposeObservable.add(() => {
    if (--state.count === 0 && hidden.delete(source)) source.isVisible = state.wasVisible;
  });
}

/**
 * A Babylon.js mesh that shows a smooth surface in place of its parent. `createSmoothMesh` makes one. Far from the
 * origin its vertices are measured from a point near it, by its pre-transform matrix, unless it has instances. In a
 * release without `SubMesh.setIndirectDrawBuffer`, with `compatibilityMode` off or under snapshot rendering, the CPU
 * chooses one detail for a camera.
 */
export class SmoothMesh extends Mesh {
  readonly #smoothing: Smoothing;
  readonly #source: Mesh;
  readonly #display: Display;
  readonly #instances: Instances;
  readonly #mayMoveOrigin: boolean;
  #view?: ViewOptions;
  #displacement?: Displacements;
  #calls = 0;
  /** The surface's version and the displacement that the bounds are for. */
  #measured: string;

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
    this.#displacement = smoothing.displacement;
    this.#mayMoveOrigin = smoothing.mayMoveOrigin;
    this.#measured = this.#shape;
    this.#display = new Display(
      { surface, part, triangles, bounds: smoothing.bounds(true) },
      smoothing.backend === 'gpu',
    );
    this.#display.add(this);
    this.#instances = new Instances(source, this, this.#display);
    const { isPickable, alwaysSelectAsActiveMesh } = source;
    inherit(Object.assign(this, { isPickable, alwaysSelectAsActiveMesh }), source);
    replace(source, this);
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
   * changes made to `surface` or to a map. A displacement holds until another, or null, is given.
   */
  tessellate(options?: (SamplingOptions | ViewOptions) & { displacement?: Displacements }): void {
    const smoothing = this.#smoothing;
    smoothing.checkAlive();
    if (options !== undefined && Object(options) !== options) throw badOption('options', 'an object', options);
    const { displacement, ...detail } = options ?? {};
    // A displacement alone leaves the detail as it is.
    const isRepeat = !options || (displacement !== undefined && Object.keys(detail).length === 0);
    const before = this.#displacement;
    if (displacement !== undefined) this.#displacement = checkNotMaterial(displacement);
    this.#calls++;
    try {
      this.#follow(isRepeat ? this.#view : detail);
    } catch (error) {
      this.#displacement = before;
      throw error;
    }
  }

  /** Moves vertices of the coarse mesh, as `surface.update` does, and shows the result. */
  update(change: SurfaceUpdate): void {
    this.#smoothing.update(change);
    this.#follow(this.#view);
  }

  /** Takes the present pose of the source: its positions, morph targets and skeleton. */
  pose(): void {
    this.update(readPose(this.#source, this.#smoothing.takesNormals));
  }

  /** Fits the bounds closely to the surface. After an update they are loose, which is quicker. */
  override refreshBoundingInfo(): Mesh {
    this.#measured = this.#shape;
    this.#display.setBounds(this.#smoothing.bounds(true));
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

  /** Undefined, which keeps the last detail, if nothing can be seen. */
  #detailFor(camera: Camera, limits: ViewOptions): GpuTessellateOptions | undefined {
    const { meshes, origin } = this.#display;
    const eyes = eyesOf([camera]);
    const places = new Places(eyes);
    for (const mesh of meshes) for (const one of [mesh, ...mesh.instances]) if (isShown(one)) places.add(one, origin);
    for (const instance of this.#source.instances) if (isShown(instance)) places.add(instance);
    if (places.list.length === 0) places.add(this, origin);
    const sight = { eyes, places: places.list, bounds: this.surface.bounds };
    if (this.backend === 'cpu' || !drawsIndirectly(this.getEngine())) return cpuDetailOf(this.surface, sight, limits);
    return gpuDetailOf(sight, { ...limits, cull: limits.cull ?? !isSeenFromElsewhere(this.getScene(), [camera]) });
  }

  get #shape(): string {
    return `${this.surface.version} ${stateOfDisplacement(this.#smoothing.displacement)}`;
  }

  #follow(options?: SamplingOptions | ViewOptions): void {
    this.#instances.follow();
    if (options && 'camera' in options) {
      checkKeys(options, ['camera', 'pixelError', 'maxTriangles', 'cull', 'maxLevel', 'spacing', 'normals']);
      this.#show(this.#detailFor(checkCamera(options.camera), options));
      this.#view = { ...options };
    } else {
      checkSampling(options ?? {}, []);
      this.#show(options);
      this.#view = undefined;
    }
  }

  #show(detail?: GpuTessellateOptions): void {
    const [smoothing, display, given] = [this.#smoothing, this.#display, this.#displacement];
    smoothing.mayMoveOrigin = this.#mayMoveOrigin && !this.#instances.areAny;
    // A map with no version is read again at each call of `tessellate`, but not in each frame.
    const stamp = (one?: Displacement | null): Displacement | null =>
      one ? { ...one, version: one.version ?? this.#calls } : null;
    smoothing.displacement = Array.isArray(given) ? given.map(stamp) : stamp(given as Displacement | null);
    const output = smoothing.refresh(detail);
    if (!output) return;
    display.show(output, smoothing.origin, this.#measured === this.#shape ? display.bounds : smoothing.bounds(false));
    this.#measured = this.#shape;
  }

  #observe(): void {
    const [smoothing, display] = [this.#smoothing, this.#display];
    const stop = beforeEachFrame(this.getScene(), () => {
      const isMisplaced = smoothing.origin !== NO_ORIGIN && this.#instances.areAny;
      // After a fault it stays blank until it is told to try again.
      if ((this.#view || isMisplaced) && !display.isBlank) this.#follow(this.#view);
      else this.#instances.follow();
    });
    smoothing.onFault = () => display.blank();
    const { onContextRestoredObservable } = this.getEngine();
    const restores = onContextRestoredObservable.add(() => void this.#recover());
    this.onDisposeObservable.add(() => {
      stop();
      onContextRestoredObservable.remove(restores);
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
