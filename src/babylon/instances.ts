// The instances of a coarse mesh stay the caller's to make, move, colour and hide. Its smooth mesh draws them.
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { infoOf, isInView } from './bounds.js';
import { isSameList, type Display } from './display.js';
import { borrowInstanceBuffers } from './geometry.js';
import { drawInstanceWith, instancedStridesOf, shareThinInstances, thinMatricesOf } from './internals.js';
import { classOf, override } from './override.js';
import { intersectsOf } from './pick.js';

const isMirrored = (mesh: Mesh | InstancedMesh): boolean => mesh.getWorldMatrix().determinant() < 0;

export class Instances {
  private readonly source: Mesh;
  private readonly mesh: Mesh;
  private readonly display: Display;
  private readonly undos: (() => void)[];
  /** What undoes the changes to each instance. */
  private readonly adopted = new WeakMap<InstancedMesh, () => void>();
  /** What the box of the thin instances was last measured for. */
  private measured: unknown[] = [];

  constructor(source: Mesh, mesh: Mesh, display: Display) {
    [this.source, this.mesh, this.display] = [source, mesh, display];
    let isPickable = mesh.thinInstanceEnablePicking;
    let raw = source.rawBoundingInfo;
    this.undos = [
      () => (source.rawBoundingInfo = raw),
      override(source, {
        intersects: intersectsOf(source, display),
        createInstance: (name) => this.adopt(classOf(source).createInstance.call(source, name)),
        // Rays are tried against this box in each thin instance, and the surface bulges past the coarse one.
        get rawBoundingInfo() {
          return raw && infoOf(display.bounds);
        },
        set rawBoundingInfo(value) {
          raw = value;
        },
      }),
      shareThinInstances(mesh, source),
      override(mesh, {
        // A material leaves out the colours of instances unless the mesh has some.
        get hasInstances() {
          return mesh.instances.length > 0 || source.hasInstances;
        },
        get thinInstanceEnablePicking() {
          return isPickable || source.thinInstanceEnablePicking;
        },
        set thinInstanceEnablePicking(value) {
          isPickable = value;
        },
      }),
    ];
  }

  /** Whether the mesh is drawn with matrices that know nothing of an origin. */
  get areAny(): boolean {
    return this.source.hasInstances || this.mesh.hasThinInstances;
  }

  /** For each frame. */
  follow(): void {
    const { source, mesh, display } = this;
    for (const instance of source.instances) this.adopt(instance);
    if (source.instancedBuffers) this.followBuffers();
    if (mesh.geometry) borrowInstanceBuffers(mesh.geometry, source.geometry);
    const matrices = thinMatricesOf(source);
    if (!matrices && this.measured.length === 0) return;
    mesh.forcedInstanceCount = source.forcedInstanceCount;
    // The engine measures the source again when it is told of new matrices.
    const { minimum, maximum } = source.getBoundingInfo();
    const now = matrices ? [matrices.buffer, matrices.length, ...minimum.asArray(), ...maximum.asArray()] : [];
    if (!isSameList(now, this.measured)) display.fit(mesh);
    this.measured = now;
  }

  /** Call it before the mesh is disposed of, which would free the buffer of the source's thin instances. */
  release(): void {
    for (const undo of this.undos.splice(0).reverse()) undo();
    for (const instance of this.source.instances) this.adopted.get(instance)?.();
    this.source.synchronizeInstances();
  }

  private followBuffers(): void {
    const { source, mesh } = this;
    const own = instancedStridesOf(mesh);
    for (const [kind, stride] of Object.entries(instancedStridesOf(source))) {
      const isNew = own[kind] !== stride;
      if (isNew) mesh.registerInstancedBuffer(kind, stride);
      for (const each of isNew ? [mesh, ...mesh.instances] : [mesh]) {
        each.instancedBuffers[kind] = source.instancedBuffers[kind] as unknown;
      }
    }
  }

  private adopt(instance: InstancedMesh): InstancedMesh {
    const { source, mesh, display } = this;
    if (mesh.instancedBuffers) instance.instancedBuffers ??= { ...mesh.instancedBuffers };
    if (this.adopted.has(instance)) return instance;
    const base = classOf(instance);
    let copied = '';
    const undo = override(instance, {
      intersects: intersectsOf(instance, display),
      isInFrustum: (planes) => isInView(display.bounds, instance.getWorldMatrix(), planes),
      getLOD(camera) {
        const level = base.getLOD.call(instance, camera);
        // By number, since the caller's meshes may be behind proxies.
        const id = (level as Mesh | null)?.uniqueId;
        if (!camera || (id !== source.uniqueId && id !== mesh.uniqueId)) return level;
        // An instance that is mirrored against its mesh is drawn alone, from submeshes of its own.
        if (isMirrored(instance) !== isMirrored(mesh)) {
          const ranges = mesh.subMeshes.map((part) => [part.materialIndex, part.indexStart, part.indexCount]).join();
          if (ranges !== copied || instance.subMeshes[0]?.getRenderingMesh() !== mesh) {
            instance.releaseSubMeshes();
            for (const part of mesh.subMeshes) part.clone(instance, mesh).setBoundingInfo(instance.getBoundingInfo());
          }
          copied = ranges;
        }
        return drawInstanceWith(instance, mesh);
      },
    });
    this.adopted.set(instance, undo);
    return instance;
  }
}
