// What a smooth scene does to one of the user's meshes, and how that is undone.
import type { BufferAttribute, BufferGeometry, Camera, Material, Mesh, Object3D } from 'three';
import { versioned } from '../../adapter/displacement.js';
import type { Figure } from '../../adapter/scene/figure.js';
import type { SceneSettings } from '../../adapter/scene/options.js';
import type { Displacement } from '../../sample/displace/types.js';
import { MaterialMaps } from '../displacement.js';
import { materialIndexOf } from '../geometry.js';
import { viewOf } from '../material-view.js';
import { intersect } from '../raycast.js';
import type { ThreeRenderer } from '../view.js';
import { Double, Holder, type Callbacks, type Role } from './doubles.js';
import { anchorOf } from './sources.js';

/** A cover's scene. */
export interface Stage {
  readonly setting: Pick<SceneSettings<Mesh>, 'displacement' | 'warn'> & {
    gpu?: unknown;
    /** Counts calls of `smoothScene`, which may finish in another order. */
    serial: number;
  };
  onVisit(cover: Cover, camera: Camera): void;
  onRenderer(renderer: ThreeRenderer): void;
}

interface Masking {
  /** The last shows the mesh. Under React's StrictMode, for one, a second call comes before the first is undone. */
  covers: Cover[];
  /** The members that the mask has put on the mesh, and those that it had. */
  put: Partial<Mesh>;
  saved: PropertyDescriptorMap;
  callbacks: Partial<Callbacks>;
}

const SMOOTH_SHADING = { flatShading: false };

const maskings = new WeakMap<Mesh, Masking>();

/** Keeps renderers from drawing a mesh, and leaves all that the user may set on it or read from it. */
function mask(mesh: Mesh): Masking {
  const covers: Cover[] = [];
  let count = 0;
  const put = {
    // A renderer draws only the children of an LOD.
    isLOD: true,
    // WebGL's shadows do not ask that.
    onBeforeShadow: () => void ([count, mesh.geometry.drawRange.count] = [mesh.geometry.drawRange.count, 0]),
    onAfterShadow: () => void (mesh.geometry.drawRange.count = count),
    // One of the mesh's own, such as that which turns picking off, stays.
    ...(!Object.hasOwn(mesh, 'raycast') &&
      ({ raycast: (...args) => covers.at(-1)!.raycast(...args) } satisfies Partial<Mesh>)),
  };
  const { onBeforeShadow, onAfterShadow } = mesh as Callbacks;
  const callbacks = { onBeforeShadow, onAfterShadow };
  const masking = { covers, put, saved: Object.getOwnPropertyDescriptors(mesh), callbacks };
  maskings.set(Object.assign(mesh, put), masking);
  return masking;
}

function unmask(mesh: Mesh, { put, saved }: Masking): void {
  maskings.delete(mesh);
  for (const key of Object.keys(put) as (keyof Mesh)[]) {
    if (mesh[key] !== put[key]) continue;
    if (Object.hasOwn(saved, key)) Object.defineProperty(mesh, key, saved[key]);
    else delete mesh[key];
  }
}

const versionOf = (attribute?: BufferGeometry['attributes'][string] | null): number | undefined =>
  attribute && 'data' in attribute ? attribute.data.version : (attribute as BufferAttribute | null)?.version;

/** All that says whether a mesh still has the vertices that were read. */
export const stampOf = ({ geometry }: Mesh): unknown[] => {
  const { position } = geometry.attributes;
  return [
    geometry,
    position,
    versionOf(position),
    geometry.index,
    versionOf(geometry.index),
    geometry.drawRange.start,
    geometry.drawRange.count,
  ];
};

export class Cover implements Role {
  readonly mesh: Mesh;
  readonly anchor: Object3D;
  readonly figure: Figure<Mesh>;
  /** Which of the figure's parts it is. */
  readonly part: number;
  /** Whether it could be seen when the scene was last brought up to date, and no renderer has come to it since. */
  isAwaited = false;
  private readonly stage: Stage;
  private readonly masking: Masking;
  private readonly holder: Holder;
  private readonly pose: () => void;
  /** If its materials' maps are taken over. */
  private readonly maps?: MaterialMaps;
  private readonly doubles: Double[] = [];

  constructor(stage: Stage, figure: Figure<Mesh>, mesh: Mesh, part: number, pose: () => void) {
    this.stage = stage;
    this.figure = figure;
    this.mesh = mesh;
    this.anchor = anchorOf(figure, mesh);
    this.part = part;
    this.pose = pose;
    const { displacement = 'material', gpu, warn } = stage.setting;
    const has = (name: string): boolean => Object.hasOwn(figure.parts[part].sizes, name);
    if (displacement === 'material') this.maps = new MaterialMaps(has, !!gpu, warn);
    this.masking = maskings.get(mesh) ?? mask(mesh);
    this.masking.covers.at(-1)?.show([]);
    this.masking.covers.push(this);
    this.masking.covers.sort((a, b) => a.stage.setting.serial - b.stage.setting.serial);
    mesh.add((this.holder = new Holder((camera) => stage.onVisit(this, camera))));
  }

  get material(): Material | Material[] {
    const material = this.maps?.withoutMaps(this.mesh.material) ?? this.mesh.material;
    // A loader asks for flat shading where a file has no normals, which the surface has.
    if (this.mesh.geometry.attributes.normal) return material;
    return viewOf(material, (one) => ((one as { flatShading?: boolean }).flatShading ? SMOOTH_SHADING : undefined));
  }

  /** Whether the map of one of its materials is taken over. */
  get hasMaps(): boolean {
    return !!this.maps && this.maps.withoutMaps(this.mesh.material) !== this.mesh.material;
  }

  withoutMaps(material: Material | undefined): Material | undefined {
    return material && this.hasMaps ? this.maps!.withoutMaps(material) : material;
  }

  /** One for each of its groups in the surface. */
  displacements(): (Displacement | null)[] {
    const { maps, mesh, figure } = this;
    const { firstGroup, groupCount } = figure.parts[this.part];
    const given = this.stage.setting.displacement as Displacement | null;
    return figure.surface.table.groups.slice(firstGroup, firstGroup + groupCount).map((group) => {
      if (!maps) return given && versioned(given);
      return maps.displacementOf(
        Array.isArray(mesh.material) ? mesh.material[materialIndexOf(figure.surface, group)] : mesh.material,
      );
    });
  }

  /** Whether it shows its mesh, and neither that nor anything above it is hidden. */
  get isVisible(): boolean {
    let object: Object3D | null = this.mesh;
    while (object?.visible) object = object.parent;
    return !object && this.masking.covers.at(-1) === this;
  }

  callbackOf<Name extends keyof Callbacks>(name: Name): Callbacks[Name] {
    const { put, callbacks } = this.masking;
    return this.mesh[name] === put[name] ? callbacks[name]! : this.mesh[name];
  }

  /** Has these geometries drawn, whose vertices are relative to an origin. */
  show(geometries: readonly BufferGeometry[], origin: readonly number[] = [0, 0, 0]): void {
    const { doubles, stage } = this;
    if (doubles[0]?.geometry !== geometries[0]) for (const double of doubles.splice(0)) double.leave();
    for (const [i, geometry] of geometries.entries()) {
      if (!doubles[i])
        this.holder.add((doubles[i] = new Double(geometry, this, (renderer) => stage.onRenderer(renderer))));
      doubles[i].matrix.makeTranslation(origin[0], origin[1], origin[2]);
      doubles[i].updateMatrixWorld();
    }
  }

  raycast(...args: Parameters<Mesh['raycast']>): void {
    const { surface, parts } = this.figure;
    this.pose();
    intersect(this.mesh, surface, ...args, parts[this.part], this.anchor.matrixWorld);
  }

  release(isRendering: boolean): void {
    const { covers } = this.masking;
    if (!covers.includes(this)) return;
    covers.splice(covers.indexOf(this), 1);
    this.show([]);
    this.holder.leave(isRendering);
    if (covers.length === 0) unmask(this.mesh, this.masking);
  }
}
