// One tessellation and all that draw it: a smooth mesh, its clones, and any other mesh that was given its geometry.
import type { BufferGeometry, Material, Mesh, Object3D } from 'three';
import { stateOfDisplacement } from '../adapter/displacement.js';
import type { SmoothMeshOptions } from '../adapter/options.js';
import { cpuDetailOf, gpuDetailOf } from '../adapter/view.js';
import { badOption, checkKeys } from '../options.js';
import type { SamplingOptions } from '../sample/options.js';
import { MaterialMaps } from './displacement.js';
import { materialIndexOf, type Geometries } from './geometry.js';
import { GpuGeometry, HollowGeometry, needsCpu } from './gpu-geometry.js';
import { eyesOf, forEachPlace, mayCull, type ThreeRenderer, type ViewOptions } from './view.js';

type RenderObject = (
  object: Mesh,
  scene: unknown,
  camera: unknown,
  geometry: BufferGeometry,
  material: Material,
  group: unknown,
  ...rest: unknown[]
) => unknown;

/** The options of a smooth mesh's `tessellate`. A displacement holds until another, or null, is given. */
export type MeshDetail = (SamplingOptions | ViewOptions) & Pick<SmoothMeshOptions, 'displacement'>;

/** By the index of each geometry that has one, since another geometry may have been given that. */
const showings = new WeakMap<object, Showing>();
const watched = new WeakSet<ThreeRenderer>();

/** A geometry is not told who draws it. `WebGPURenderer` passes every object through this method, for shadows too. */
function watch(renderer: ThreeRenderer & { renderObject?: RenderObject }): void {
  const { renderObject } = renderer;
  if (!renderObject || watched.has(renderer)) return;
  watched.add(renderer);
  renderer.renderObject = function (object, scene, camera, geometry, material, group, ...rest) {
    showings.get(geometry.index ?? geometry)?.beforeDraw(object, geometry, material, group);
    return renderObject.call(this, object, scene, camera, geometry, material, group, ...rest);
  };
}

/** @internal */
export class Showing {
  readonly geometries: Geometries;
  /** The smooth meshes, under themselves and under the children that draw their chunks. */
  readonly owners = new WeakMap<Object3D, Mesh>();
  private readonly renderer?: ThreeRenderer | null;
  private view?: ViewOptions;
  /** With `displacement: 'material'`. */
  private taking?: { maps: MaterialMaps; materialOf: () => Material | Material[] | undefined };
  /** The meshes that the view's detail is for, and those drawn since it was chosen. */
  private served = new Set<Mesh>();
  private drawn = new Set<Mesh>();
  private readonly warnings = new Set<string>();

  constructor(geometries: Geometries, renderer?: ThreeRenderer | null) {
    this.geometries = geometries;
    this.renderer = renderer;
    if (geometries.smoothing.backend === 'cpu') return;
    watch(renderer!);
    geometries.onCreate = (geometry) => showings.set(geometry.index ?? geometry, this);
  }

  /** Has the maps of this material taken over from now on, if any are. */
  lead(materialOf: () => Material | Material[] | undefined): void {
    if (this.taking) this.taking.materialOf = materialOf;
  }

  /** What to draw with, for a mesh that was given this material. */
  withoutMaps<M extends Material | Material[] | undefined>(material: M): M {
    return this.taking ? this.taking.maps.withoutMaps(material) : material;
  }

  /** A displacement that is refused is not kept. `materialOf` gives the caller's material, with its maps. */
  tessellate(
    caller: Mesh | undefined,
    options: MeshDetail | undefined,
    materialOf: () => Material | Material[] | undefined,
  ): void {
    const { smoothing } = this.geometries;
    const [taking, before] = [this.taking, smoothing.displacement];
    if (options !== undefined) checkKeys(options, Object.keys(options ?? {}));
    const { displacement, ...detail } = options ?? {};
    if (displacement === 'material') {
      const has = (name: string): boolean => Object.hasOwn(smoothing.surface.table.attributes, name);
      this.taking = { maps: new MaterialMaps(has, smoothing.backend === 'gpu', console.warn), materialOf };
    } else if (displacement !== undefined) [this.taking, smoothing.displacement] = [undefined, displacement];
    try {
      this.readMaps();
      // A displacement alone leaves the detail as it is.
      const isRepeat = !options || (displacement !== undefined && Object.keys(detail).length === 0);
      this.show(caller, isRepeat ? this.view : detail);
    } catch (error) {
      [this.taking, smoothing.displacement] = [taking, before];
      throw error;
    }
  }

  /** Tessellates again if a material's map has loaded or changed. */
  followMaps(): void {
    if (this.readMaps() && this.geometries.lists[0].length > 0) this.geometries.fill();
  }

  /** Returns whether they have changed. */
  private readMaps(): boolean {
    if (!this.taking) return false;
    const { smoothing } = this.geometries;
    const { surface, displacement: before } = smoothing;
    const { maps, materialOf } = this.taking;
    const material = materialOf();
    smoothing.displacement = Array.isArray(material)
      ? surface.table.groups.map((group) => maps.displacementOf(material[materialIndexOf(surface, group)]))
      : maps.displacementOf(material);
    return stateOfDisplacement(before) !== stateOfDisplacement(smoothing.displacement);
  }

  private show(caller: Mesh | undefined, options?: SamplingOptions | ViewOptions): void {
    if (!options || !('camera' in options)) {
      this.geometries.fill(options);
      this.view = undefined;
      return;
    }
    checkKeys(options, ['camera', 'pixelError', 'maxTriangles', 'cull', 'maxLevel', 'spacing', 'normals']);
    if (!options.camera?.isCamera) throw badOption('camera', 'a three.js camera', options.camera);
    const served =
      this.drawn.size > 0
        ? this.drawn
        : this.view && this.geometries.smoothing.backend === 'gpu'
          ? this.served
          : new Set([caller!]);
    for (const object of [options.camera, ...served]) object.updateWorldMatrix(true, false);
    this.follow(options, served);
    [this.view, this.served, this.drawn] = [{ ...options }, served, new Set()];
  }

  beforeDraw(object: Mesh, geometry: BufferGeometry, material: Material, group: unknown): void {
    const owner = this.owners.get(object);
    if ((material as { wireframe?: boolean }).wireframe)
      this.warn('a wireframe needs indices, and those of this mesh are on the GPU');
    if (!owner && !this.geometries.isWhole) {
      this.warn(
        "this geometry is far from the origin or past the device's limits, so only its own mesh draws all of it",
      );
    }
    if (this.view && !(geometry instanceof HollowGeometry)) {
      this.warn("under a camera this geometry's attributes cannot be drawn by another, unless it copies them");
    }
    const mesh = owner ?? object;
    if (this.view) this.drawn.add(mesh);
    // The frame has not been submitted, so there is time to make the faces that this mesh shows.
    if (this.view && !this.served.has(mesh) && this.geometries.lists[0].length > 0)
      this.follow(this.view, this.served.add(mesh));
    if (geometry instanceof GpuGeometry) geometry.chooseDraw(object, group);
  }

  private follow({ camera, ...limits }: ViewOptions, meshes: Set<Mesh>): void {
    const { geometries, renderer } = this;
    const { smoothing } = geometries;
    const places: number[][] = [];
    for (const mesh of meshes) forEachPlace(mesh, mesh.matrixWorld, (place) => places.push([...place.elements]));
    const sight = { eyes: eyesOf(camera, renderer), places, bounds: smoothing.surface.bounds };
    const cull = limits.cull ?? [...meshes].every((mesh) => mayCull(mesh, renderer));
    const detail =
      smoothing.backend === 'gpu'
        ? gpuDetailOf(sight, { ...limits, cull })
        : cpuDetailOf(smoothing.surface, sight, limits);
    if (detail) geometries.fill(detail);
  }

  /** An error thrown here would stop the whole frame. */
  private warn(reason: string): void {
    if (!this.warnings.has(reason)) console.error(needsCpu(reason));
    this.warnings.add(reason);
  }
}
