import { Mesh, type BufferGeometry, type Intersection, type Material, type Raycaster } from 'three';
import { NO_ORIGIN } from '../adapter/smoothing.js';
import { shield, unproxied } from '../proxies.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import { SHADOW_MATERIALS } from './displacement.js';
import { readPose } from './input.js';
import { followAttributes } from './internals.js';
import { intersect } from './raycast.js';
import type { MeshDetail, Showing } from './showing.js';

/** Whatever is set on a smooth mesh holds for its chunks too. */
const INHERITED = [
  'material',
  'castShadow',
  'receiveShadow',
  'renderOrder',
  'frustumCulled',
  'layers',
  ...SHADOW_MATERIALS,
] as const;

const beforeRender: Mesh['onBeforeRender'] = (renderer, _scene, _camera, geometry) =>
  followAttributes(renderer, geometry);

/** Draws a chunk that its owner does not. */
export class ChunkMesh extends Mesh {
  constructor(owner: Mesh, geometry: BufferGeometry) {
    super(geometry, owner.material);
    for (const key of INHERITED) Object.defineProperty(this, key, { get: () => owner[key], set() {} });
    this.onBeforeRender = beforeRender;
  }

  /** The owner answers for the whole surface. */
  override raycast(): void {}
}

/**
 * A three.js mesh that shows a smooth surface. `createSmoothMesh` makes one. On the GPU its geometry's getters, `clone`
 * and `toJSON` work from a copy that the CPU makes on demand, which under a camera is at level 8 or has at most 2¹⁸
 * triangles. The 16 nearest meshes or instances that draw the geometry set a camera's levels, and with more than 16
 * nothing is culled.
 */
export class SmoothMesh<M extends Material | Material[] = Material | Material[]> extends Mesh<BufferGeometry, M> {
  /** For queries and shape edits. Call `tessellate` after an edit. */
  readonly surface: Surface;
  /** Where it is tessellated. On the GPU the geometry's arrays are empty. */
  readonly backend: 'gpu' | 'cpu';
  readonly #showing: Showing;
  /** One for each geometry, unless this mesh draws the first itself. */
  readonly #chunks: ChunkMesh[] = [];
  #origin = NO_ORIGIN;
  /** As it was given. `material` may be a view of it. */
  #material: M;

  /** @internal */
  constructor(showing: Showing, material?: M, isClone = false) {
    const { own, smoothing } = showing.geometries;
    super(own, material);
    this.#showing = showing;
    this.onBeforeRender = beforeRender;
    this.surface = smoothing.surface;
    this.backend = smoothing.backend;
    this.#material = this.material;
    const show = <Given extends Material | Material[] | undefined>(
      key: keyof Mesh,
      get: () => Given,
      set: (value: Given) => void,
    ): unknown =>
      Object.defineProperty(this, key, {
        get: () => showing.withoutMaps(get()),
        set,
        enumerable: true,
        configurable: true,
      });
    show(
      'material',
      () => this.#material,
      (given) => (this.#material = given),
    );
    for (const key of SHADOW_MATERIALS) {
      let own: Material | undefined;
      show(
        key,
        () => own,
        (given) => (own = given),
      );
    }
    if (!isClone) showing.lead(() => this.#material);
    shield(this, SmoothMesh);
    showing.owners.set(this, this);
    this.#addChunks();
  }

  /** Changes the detail. Without options it repeats the last, to follow a camera or show changes made to `surface`. */
  tessellate(options?: MeshDetail): void {
    this.#showing.tessellate(this, options, () => this.#material);
    this.#addChunks();
  }

  /** Moves vertices of the coarse geometry, as `surface.update` does, and shows the result. */
  update(change: SurfaceUpdate): void {
    this.#showing.geometries.smoothing.update(change);
    this.tessellate();
  }

  /**
   * Takes the present pose of a mesh with the coarse geometry: its positions, morph targets and skeleton. That costs an
   * update of all vertices on the CPU, so for a character that plays use `smoothScene`.
   */
  pose(source: Mesh): void {
    this.update(readPose(unproxied(source), this.#showing.geometries.smoothing.takesNormals));
  }

  /** Frees the geometry and every GPU buffer, for clones too. The material stays the caller's. */
  override dispose(): void {
    this.#showing.geometries.dispose();
    // Older releases have no such method.
    super.dispose?.();
  }

  /** A mesh that shares this one's surface and geometry. */
  override clone(recursive = true): this {
    const copy = new SmoothMesh(this.#showing, this.#material, true).copy(this, false);
    copy.material = Array.isArray(this.#material) ? (this.#material.slice() as M) : this.#material;
    for (const child of recursive ? this.children : []) if (!(child instanceof ChunkMesh)) copy.add(child.clone());
    return copy as this;
  }

  /** @internal */
  override raycast(raycaster: Raycaster, intersections: Intersection[]): void {
    intersect(this, this.surface, raycaster, intersections);
  }

  /** @internal A clone may have changed the detail, or a material its map. */
  override updateMatrixWorld(force?: boolean): void {
    this.#showing.followMaps();
    this.#addChunks();
    super.updateMatrixWorld(force);
  }

  #addChunks(): void {
    const { geometries, owners } = this.#showing;
    const { lists, smoothing } = geometries;
    const [list] = lists;
    if (this.#origin !== smoothing.origin && list.length > 0) {
      this.#origin = smoothing.origin;
      this.geometry = geometries.own;
      for (const chunk of this.#chunks.splice(0)) this.remove(chunk);
    }
    // Only children move to an origin, so that this mesh's matrices still lead from the surface's coordinates.
    for (let i = this.#chunks.length + (this.#origin === NO_ORIGIN ? 1 : 0); i < list.length; i++) {
      const chunk = new ChunkMesh(this, list[i]);
      chunk.position.fromArray(this.#origin);
      chunk.updateMatrix();
      owners.set(chunk, this);
      this.#chunks.push(chunk);
      this.add(chunk);
    }
  }
}
