// Draws many still meshes from one GPU batch, in the root's coordinates.
import { Matrix4, Mesh, ObjectSpaceNormalMap, Material, type MeshPhysicalMaterial, type Object3D } from 'three';
import { MOST_INSTANCED_FACES, SceneBatch } from '../../adapter/scene/batch.js';
import { GpuGeometry, needsCpu, type Model } from '../gpu-geometry.js';
import { isPerInstance } from '../input.js';
import { forEachPlace, isInstanced, mayCull } from '../view.js';
import type { Cover } from './cover.js';
import { Double, type Role } from './doubles.js';
import { instanceRoomOf, type Frame } from './frame.js';
import { isWireframe } from './solo.js';

/** What a mesh must have in common with others to be in their draw, besides its material. */
const flagsOf = ({ castShadow, receiveShadow, renderOrder, layers }: Mesh): string =>
  `${castShadow} ${receiveShadow} ${renderOrder} ${layers.mask}`;

/** A batch has no box of its own: the coarse meshes give the scene's. */
const NO_MODEL: Model = {
  bounds: (isClose) =>
    isClose
      ? { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] }
      : { min: [0, 0, 0], max: [0, 0, 0] },
  onCpu() {
    throw needsCpu("a smooth scene's batched vertices are on the GPU, and cannot be read");
  },
};

/** Whether it looks the same whichever coordinates the vertices are in, and whichever mesh is drawn first. */
function isPlain(material: Material): boolean {
  const { normalMapType, transmission, displacementMap } = material as Partial<MeshPhysicalMaterial>;
  const hasOwnCode =
    'isShaderMaterial' in material ||
    material.onBeforeCompile !== Material.prototype.onBeforeCompile ||
    ('isNodeMaterial' in material &&
      Object.values(material).some((value) => (value as { isNode?: boolean } | null)?.isNode));
  const needsOrder = material.transparent || transmission || !material.depthTest || !material.depthWrite;
  return (
    !hasOwnCode && !needsOrder && !material.alphaHash && !displacementMap && normalMapType !== ObjectSpaceNormalMap
  );
}

/** Whether a mesh is under the root, with no group between that changes how it is drawn. */
function isPlainlyUnder(mesh: Mesh, root: Object3D): boolean {
  for (let object: Object3D | null = mesh; object !== root; object = object.parent) {
    if (!object || 'isClippingGroup' in object || 'isBundleGroup' in object) return false;
    if ('isGroup' in object && object.renderOrder !== 0) return false;
  }
  return true;
}

export function isBatchable(cover: Cover, root: Object3D, { detail, shares }: Frame): boolean {
  const { mesh, figure, material } = cover;
  if (shares ?? mesh.customDepthMaterial ?? mesh.customDistanceMaterial) return false;
  // A member of a batch has one material.
  if (figure.rig || figure.parts.length > 1 || Array.isArray(material) || isWireframe(mesh)) return false;
  if (isInstanced(mesh)) {
    const faces = instanceRoomOf(mesh) * figure.surface.faceKinds.length;
    if (detail.fixed || mesh.instanceColor || faces > MOST_INSTANCED_FACES) return false;
  }
  const hasCallbacks = (['onBeforeRender', 'onAfterRender', 'onBeforeShadow', 'onAfterShadow'] as const).some(
    (name) => cover.callbackOf(name) !== Mesh.prototype[name],
  );
  const hasInstances =
    'isInstancedBufferGeometry' in mesh.geometry || Object.values(mesh.geometry.attributes).some(isPerInstance);
  return !hasCallbacks && !hasInstances && isPlain(material) && isPlainlyUnder(mesh, root);
}

interface Draw {
  slot: number;
  double: Double;
  geometry: GpuGeometry;
  /** Whether this frame has a member in it. */
  isUsed: boolean;
}

/** For meshes that have the same attributes. */
export class Batch {
  private readonly members: SceneBatch<Cover>;
  private readonly root: Object3D;
  private readonly holder: Object3D;
  /** By material and flags. One that falls out of use is given to the next, so that there are never more than a frame needs. */
  private readonly draws = new Map<string, Draw>();

  constructor({ gpu }: Frame, sizes: Record<string, number>, root: Object3D, holder: Object3D) {
    this.members = new SceneBatch(gpu!.tessellator, sizes);
    this.members.onFault = () => this.draws.forEach(({ geometry }) => geometry.show());
    this.root = root;
    this.holder = holder;
  }

  /** Draws these meshes and no others. Those that it had keep their room, if `keeps` says so. */
  show(covers: readonly Cover[], keeps: (cover: Cover) => boolean, frame: Frame): void {
    const { members, root } = this;
    members.begin(keeps);
    const draws = this.drawsFor(covers, frame);
    const [toRoot, place] = [root.matrixWorld.clone().invert(), new Matrix4()];
    for (const [i, cover] of covers.entries()) {
      const [displacement] = cover.displacements();
      const casting = { surface: cover.figure.surface, slot: draws[i].slot, displacement };
      place.multiplyMatrices(toRoot, cover.mesh.matrixWorld);
      forEachPlace(cover.mesh, place, ({ elements }, instance = 0) =>
        members.place(cover, instance, elements, casting),
      );
    }
    const cull = covers.every(({ mesh }) => mayCull(mesh, frame.renderer));
    const isShown =
      root.matrixWorld.determinant() !== 0 && members.tessellate({ ...frame, place: root.matrixWorld.elements, cull });
    for (const { double, geometry, isUsed } of this.draws.values()) {
      double.visible = isShown && isUsed;
      double.updateMatrixWorld();
      if (!isShown) continue;
      const { vertexBuffer, indexBuffer, indirectBuffer, indexCount } = members.batch;
      geometry.show({ vertexBuffer, indexBuffer, indirectBuffer, indexCount, vertexCount: 0 });
    }
  }

  dispose(): void {
    this.members.destroy();
    for (const { double, geometry } of this.draws.values()) {
      double.leave();
      geometry.dispose();
      geometry.show();
    }
  }

  private drawsFor(covers: readonly Cover[], frame: Frame): Draw[] {
    const { draws } = this;
    const keys = covers.map(({ mesh, material }) => `${(material as Material).uuid} ${flagsOf(mesh)}`);
    const wanted = new Set(keys);
    const spare = [...draws.keys()].filter((key) => !wanted.has(key));
    for (const [key, draw] of draws) draw.isUsed = wanted.has(key);
    return keys.map((key, i) => {
      if (!draws.has(key)) {
        const old = spare.pop();
        const { slot, geometry, double } = (old !== undefined && draws.get(old)) || this.createGeometry(frame);
        double?.leave();
        draws.delete(old!);
        draws.set(key, { slot, geometry, double: this.createDouble(geometry, covers[i]), isUsed: true });
      }
      return draws.get(key)!;
    });
  }

  private createGeometry({ gpu }: Frame): Pick<Draw, 'slot' | 'geometry'> & Partial<Draw> {
    const { vertexAttributes, vertexLayout } = this.members.batch;
    const geometry = new GpuGeometry(gpu!.host, NO_MODEL, vertexAttributes, vertexLayout.arrayStride);
    const slot = this.draws.size;
    geometry.slots.whole = [slot];
    return { slot, geometry };
  }

  /** It has the flags that a mesh has now, and does not follow that mesh. */
  private createDouble(geometry: GpuGeometry, { mesh, material }: Cover): Double {
    const { castShadow, receiveShadow, renderOrder } = mesh;
    const flags = Object.assign(new Mesh(geometry, material), {
      castShadow,
      receiveShadow,
      renderOrder,
      frustumCulled: false,
    });
    flags.layers.mask = mesh.layers.mask;
    const role: Role = {
      mesh: flags,
      anchor: this.root,
      material,
      withoutMaps: (one) => one,
      callbackOf: (name) => flags[name],
    };
    const double = new Double(geometry, role, () => {});
    this.holder.add(double);
    return double;
  }
}
