// The instances of a coarse mesh stay the caller's to make, move, colour and hide. Its smooth mesh draws them.
import type { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { isInView } from './bounds.js';
import { isSameList, type Display } from './display.js';
import { borrowInstanceBuffers } from './geometry.js';
import { drawInstanceWith, instancedStridesOf, shareThinInstances, thinMatricesOf } from './internals.js';
import { classOf, override } from './override.js';
import { intersectsOf } from './pick.js';

const isMirrored = (mesh: Mesh | InstancedMesh): boolean => mesh.worldMatrixFromCache.determinant() < 0;

export class Instances {
  private readonly source: Mesh;
  private readonly mesh: Mesh;
  private readonly display: Display;
  private readonly undos: (() => void)[];
  /** What undoes the changes to each instance. */
  private readonly adopted = new WeakMap<InstancedMesh, () => void>();
  /** What the box of the thin instances was last measured for. */
  private measured: unknown[] = [];
  /** While the source has thin instances. */
  private unshare?: () => void;
  private coarseBox?: BoundingInfo;

  constructor(source: Mesh, mesh: Mesh, display: Display) {
    [this.source, this.mesh, this.display] = [source, mesh, display];
    this.undos = [
      override(source, {
        intersects: intersectsOf(source, display),
        createInstance: (name) => this.adopt(classOf(source).createInstance.call(source, name)),
      }),
    ];
  }

  /** Whether the mesh is drawn with matrices that know nothing of an origin. */
  get areAny(): boolean {
    return this.source.hasInstances || this.source.hasThinInstances || this.mesh.hasThinInstances;
  }

  /** For each frame. */
  follow(): void {
    const { source, mesh } = this;
    for (const instance of source.instances) this.adopt(instance);
    if (source.instancedBuffers) this.followBuffers();
    if (mesh.geometry) borrowInstanceBuffers(mesh.geometry, source.geometry);
    if (source.hasThinInstances) this.followThin();
    else if (this.unshare) this.leaveThin();
  }

  /** Call it before the mesh is disposed of, which would free the buffer of the source's thin instances. */
  release(): void {
    if (this.unshare) this.leaveThin();
    for (const undo of this.undos.splice(0)) undo();
    for (const instance of this.source.instances) this.adopted.get(instance)?.();
    this.source.synchronizeInstances();
  }

  private followThin(): void {
    const { source, mesh, display } = this;
    this.unshare ??= shareThinInstances(mesh, source);
    mesh.forcedInstanceCount = source.forcedInstanceCount;
    mesh.thinInstanceEnablePicking ||= source.thinInstanceEnablePicking;
    // The engine measures the source again when it is told of new matrices.
    const [matrices, { minimum, maximum }] = [thinMatricesOf(source), source.getBoundingInfo()];
    const now = [matrices?.buffer, matrices?.length, ...minimum.asArray(), ...maximum.asArray()];
    if (!isSameList(now, this.measured)) display.fit(mesh);
    this.measured = now;
    // Rays are tried against this box in each thin instance, and the surface bulges past the coarse one.
    if (!source.rawBoundingInfo) return;
    this.coarseBox ??= source.rawBoundingInfo;
    source.rawBoundingInfo = mesh.rawBoundingInfo;
  }

  private leaveThin(): void {
    const { source, mesh } = this;
    this.unshare?.();
    mesh.forcedInstanceCount = 0;
    source.rawBoundingInfo &&= this.coarseBox ?? source.rawBoundingInfo;
    [this.unshare, this.coarseBox, this.measured] = [undefined, undefined, []];
    this.display.fit(mesh);
  }

  private followBuffers(): void {
    const { source, mesh } = this;
    const own = instancedStridesOf(mesh);
    // A material leaves out the colours of instances unless the mesh has some.
    if (source.hasInstances && !mesh.hasInstances) {
      override(mesh, { hasInstances: true });
      mesh.resetDrawCache();
    }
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
