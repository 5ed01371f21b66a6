import { Mesh, type BufferGeometry, type Intersection, type Material, type Raycaster, type Vector3 } from 'three';
import { NO_ORIGIN } from '../adapter/smoothing.js';
import { ApatchError } from '../errors.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import type { SamplingOptions } from '../sample/options.js';
import { chooseDraw, type Geometries } from './geometry.js';
import { readPose } from './input.js';
import { followAttributes } from './internals.js';
import { intersect } from './raycast.js';
import { cpuDetailOf, gpuDetailOf, type ViewOptions, type Viewport } from './view.js';

/** Whatever is set on a smooth mesh holds for its chunks too. */
const INHERITED = ['material', 'castShadow', 'receiveShadow', 'renderOrder', 'frustumCulled', 'layers'] as const;

const beforeRender: Mesh['onBeforeRender'] = (renderer, _scene, _camera, geometry, _material, group) => {
  followAttributes(renderer, geometry);
  chooseDraw(geometry, group);
};

const noVertices = (): ApatchError =>
  new ApatchError('invalid-state', "this mesh's vertices are on the GPU; create it with backend: 'cpu' to read them");

/** Draws a chunk that its owner does not. */
class ChunkMesh extends Mesh {
  readonly #isOnGpu: boolean;

  constructor(owner: SmoothMesh<Material | Material[]>, geometry: BufferGeometry) {
    super(geometry, owner.material);
    this.#isOnGpu = owner.backend === 'gpu';
    for (const key of INHERITED) Object.defineProperty(this, key, { get: () => owner[key], set() {} });
    this.onBeforeRender = beforeRender;
  }

  /** The owner answers for the whole surface. */
  override raycast(): void {}

  override getVertexPosition(index: number, target: Vector3): Vector3 {
    if (this.#isOnGpu) throw noVertices();
    return super.getVertexPosition(index, target);
  }
}

/** A three.js mesh that shows a smooth surface. `createSmoothMesh` makes one. */
export class SmoothMesh<M extends Material | Material[] = Material | Material[]> extends Mesh<BufferGeometry, M> {
  /** For queries and shape edits. Call `tessellate` after an edit. */
  readonly surface: Surface;
  /** Where it is tessellated. On the GPU the geometry's arrays are empty. */
  readonly backend: 'gpu' | 'cpu';
  readonly #geometries: Geometries;
  readonly #viewport: Viewport;
  #view?: ViewOptions;
  /** One for each geometry, unless this mesh draws the first itself. */
  readonly #chunks: ChunkMesh[] = [];
  #origin = NO_ORIGIN;

  /** @internal */
  constructor(geometries: Geometries, viewport: Viewport, material?: M) {
    super(geometries.own, material);
    this.#geometries = geometries;
    this.#viewport = viewport;
    this.onBeforeRender = beforeRender;
    this.surface = geometries.smoothing.surface;
    this.backend = geometries.smoothing.backend;
    this.#addChunks();
  }

  /** Changes the detail. Without options it repeats the last, to follow a camera or show changes made to `surface`. */
  tessellate(options: SamplingOptions | ViewOptions | undefined = this.#view): void {
    if (typeof options === 'object' && options && 'camera' in options) {
      const detail =
        this.backend === 'gpu'
          ? gpuDetailOf(this, this.#viewport, options)
          : cpuDetailOf(this, this.surface, this.#viewport, options);
      if (detail) this.#geometries.fill(detail);
      this.#view = { ...options };
    } else {
      this.#geometries.fill(options);
      this.#view = undefined;
    }
    this.#addChunks();
  }

  /** Moves vertices of the coarse geometry, as `surface.update` does, and shows the result. */
  update(change: SurfaceUpdate): void {
    this.#geometries.smoothing.update(change);
    this.tessellate();
  }

  /** Takes the present pose of a mesh with the coarse geometry: its positions, morph targets and skeleton. */
  pose(source: Mesh): void {
    this.update(readPose(source, this.#geometries.smoothing.takesNormals));
  }

  /** Frees the geometry and every GPU buffer, for clones too. The material stays the caller's. */
  override dispose(): void {
    this.#geometries.dispose();
    // Older releases, which the CPU backend serves, have no such method.
    super.dispose?.();
  }

  /** A mesh that shares this one's surface and geometry. */
  override clone(recursive = true): this {
    const copy = new SmoothMesh(this.#geometries, this.#viewport, this.material).copy(this, false);
    for (const child of recursive ? this.children : []) if (!(child instanceof ChunkMesh)) copy.add(child.clone());
    return copy as this;
  }

  /** @internal */
  override raycast(raycaster: Raycaster, intersections: Intersection[]): void {
    intersect(this, this.surface, raycaster, intersections);
  }

  /** @internal */
  override getVertexPosition(index: number, target: Vector3): Vector3 {
    if (this.backend === 'cpu') return super.getVertexPosition(index, target);
    throw noVertices();
  }

  /** @internal A clone may have changed the detail. */
  override updateMatrixWorld(force?: boolean): void {
    this.#addChunks();
    super.updateMatrixWorld(force);
  }

  #addChunks(): void {
    const { list, smoothing } = this.#geometries;
    if (this.#origin !== smoothing.origin && list.length > 0) {
      this.#origin = smoothing.origin;
      this.geometry = this.#geometries.own;
      for (const chunk of this.#chunks.splice(0)) this.remove(chunk);
    }
    // Only children move to an origin, so that this mesh's matrices still lead from the surface's coordinates.
    for (let i = this.#chunks.length + (this.#origin === NO_ORIGIN ? 1 : 0); i < list.length; i++) {
      const chunk = new ChunkMesh(this, list[i]);
      chunk.position.fromArray(this.#origin);
      chunk.updateMatrix();
      this.#chunks.push(chunk);
      this.add(chunk);
    }
  }
}
