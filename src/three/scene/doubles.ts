// The objects that a smooth scene adds to the user's. Clones, files and `traverse` leave them out.
import { Box3, Mesh, Object3D, type BufferGeometry, type Camera, type Material } from 'three';
import { SHADOW_MATERIALS } from '../displacement.js';
import { GpuGeometry } from '../gpu-geometry.js';
import { followAttributes } from '../internals.js';
import { isInstanced, type ThreeRenderer } from '../view.js';

/** What a double reads from its mesh, each time that a renderer asks. */
const FOLLOWED = ['castShadow', 'receiveShadow', 'renderOrder', 'layers', 'userData', 'count'];
const INSTANCING = ['isInstancedMesh', 'instanceMatrix', 'instanceColor', 'morphTexture'];

export type Callbacks = {
  [Name in 'onBeforeRender' | 'onAfterRender' | 'onBeforeShadow' | 'onAfterShadow']: Mesh[Name];
};

/** The user's mesh, as a double sees it. */
export interface Role {
  readonly mesh: Mesh;
  /** The mesh whose matrix places the vertices. */
  readonly anchor: Object3D;
  readonly material: Material | Material[];
  /** A material for shadows, less a map that the vertices have been moved by. */
  withoutMaps(material: Material | undefined): Material | undefined;
  callbackOf<Name extends keyof Callbacks>(name: Name): Callbacks[Name];
}

const follow = (object: object, key: string, get: () => unknown): unknown =>
  Object.defineProperty(object, key, { get, set() {}, configurable: true });

/** A renderer calls the `update` of what says that it is an LOD with its camera, before it looks at the children. */
export class Holder extends Object3D {
  readonly isLOD = true;
  readonly autoUpdate = true;
  readonly update: (camera: Camera) => void;

  constructor(update: (camera: Camera) => void) {
    super();
    this.update = update;
    this.name = 'apatch';
    this.matrixAutoUpdate = false;
    this.layers.enableAll();
  }

  /** A renderer may be going through its parent's children, so their list is replaced and not cut. */
  leave(isRendering: boolean): void {
    if (isRendering && this.parent) this.parent.children = [...this.parent.children];
    this.removeFromParent();
  }

  override traverse(): void {}

  override traverseVisible(): void {}

  /** Tools that clone a skeleton pair children by their order, so it leaves an empty object. */
  override clone(): this {
    return new Object3D() as this;
  }

  override toJSON(...args: Parameters<Object3D['toJSON']>): ReturnType<Object3D['toJSON']> {
    return this.clone().toJSON(...args);
  }
}

/** Draws smooth geometry in place of a user's mesh. Its `matrix` leads to its role's anchor, and not to its parent. */
export class Double extends Mesh {
  private readonly role: Role;

  constructor(geometry: BufferGeometry, role: Role, onRenderer: (renderer: ThreeRenderer) => void) {
    super(geometry, role.material);
    this.role = role;
    this.matrixAutoUpdate = false;
    const instanced = isInstanced(role.mesh);
    for (const key of [...FOLLOWED, ...(instanced ? INSTANCING : [])])
      follow(this, key, () => Reflect.get(role.mesh, key));
    follow(this, 'material', () => role.material);
    for (const key of SHADOW_MATERIALS) follow(this, key, () => role.withoutMaps(role.mesh[key]));
    // The geometry's bounds are those of one instance.
    follow(this, 'frustumCulled', () => !instanced && role.mesh.frustumCulled);
    if (instanced) Object.assign(this, { boundingBox: new Box3() });

    const pass = (name: keyof Callbacks, args: unknown[]): void =>
      void Reflect.apply(role.callbackOf(name), role.mesh, args);
    this.onBeforeRender = (...args) => {
      const [renderer, , , , , group] = args;
      onRenderer(renderer);
      pass('onBeforeRender', args);
      followAttributes(renderer, geometry);
      if (geometry instanceof GpuGeometry) geometry.chooseDraw(this, group);
    };
    for (const name of ['onAfterRender', 'onBeforeShadow', 'onAfterShadow'] as const) {
      this[name] = (...args: unknown[]) => pass(name, args);
    }
  }

  /** The user's mesh answers. */
  override raycast(): void {}

  override updateMatrixWorld(): void {
    this.matrixWorld.multiplyMatrices(this.role.anchor.matrixWorld, this.matrix);
  }

  override updateWorldMatrix(): void {
    this.updateMatrixWorld();
  }

  /** It also tells a renderer to drop what it keeps for this object. */
  leave(): void {
    this.removeFromParent();
    (this as Partial<Mesh>).dispose?.();
  }
}
