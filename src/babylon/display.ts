// The meshes that draw one piece of a surface. They share a geometry.
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { seenFrom } from '../adapter/measures.js';
import type { Part } from '../adapter/scene/primitive.js';
import { NO_ORIGIN, type Output } from '../adapter/smoothing.js';
import { ApatchError } from '../errors.js';
import type { Bounds } from '../math/bounds.js';
import type { Surface } from '../surface/surface.js';
import { boundsOfCopies, boundsOfThinInstances, infoOf, setBounds } from './bounds.js';
import { showArrays, showChunks, signatureOf, type Draw } from './geometry.js';
import { canKeepSubMeshes, drawFromGpu } from './internals.js';
import { classOf, override } from './override.js';
import { intersectsOf, type Piece } from './pick.js';
import { turnOutwards, type Triangles } from './triangles.js';

export const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, i) => item === b[i]);

function refuseEdges(): never {
  throw new ApatchError('invalid-state', "edges are found in vertex arrays; create this mesh with backend: 'cpu'");
}

/** Submeshes hold compiled draw state, and frozen lists of meshes hold them. So they are kept where they can be. */
function setSubMeshes(mesh: Mesh, draws: readonly Draw[], kept?: SubMesh[]): void {
  if (kept?.length === draws.length) {
    mesh.releaseSubMeshes().subMeshes = kept;
    for (const [i, { start: indexStart, count: indexCount, material }] of draws.entries()) {
      const verticesCount = mesh.getTotalVertices();
      Object.assign(kept[i], { indexStart, indexCount, verticesCount, materialIndex: Number(material) });
    }
    mesh.synchronizeInstances();
    return;
  }
  if (kept) mesh.releaseSubMeshes().subMeshes = kept;
  const isSame = ({ start, count, material }: Draw, i: number): boolean => {
    const { indexStart, indexCount, materialIndex } = mesh.subMeshes[i];
    return indexStart === start && indexCount === count && materialIndex === material;
  };
  if (mesh.subMeshes?.length === draws.length && draws.every(isSame)) return;
  mesh.releaseSubMeshes();
  for (const { start, count, material } of draws) {
    const part = new SubMesh(Number(material), 0, mesh.getTotalVertices(), start, count, mesh, mesh, false);
    part.setBoundingInfo(mesh.getBoundingInfo());
  }
  mesh.synchronizeInstances();
}

export class Display implements Piece {
  readonly surface: Surface;
  readonly part: Part;
  readonly triangles: Triangles;
  readonly meshes: Mesh[] = [];
  bounds: Bounds;
  /** The point of the surface from which the vertices are measured. */
  origin = NO_ORIGIN;
  /** The matrix that a batch has applied to them, which puts them in the world. */
  placement?: Matrix;
  private readonly isOnGpu: boolean;
  private draws: Draw[] = [];
  private signature: unknown[] = [];

  constructor(piece: Piece, isOnGpu: boolean) {
    ({ surface: this.surface, part: this.part, triangles: this.triangles, bounds: this.bounds } = piece);
    this.isOnGpu = isOnGpu;
  }

  /** From now on the mesh and its instances draw the piece, and answer rays from it. */
  add(mesh: Mesh): void {
    mesh.releaseSubMeshes();
    this.meshes[0]?.geometry?.applyToMesh(mesh);
    this.meshes.push(mesh);
    mesh.onDisposeObservable.add(() => this.meshes.splice(this.meshes.indexOf(mesh), 1));
    turnOutwards(mesh);
    if (this.isOnGpu) {
      drawFromGpu(mesh, (subMesh) => this.draws[subMesh]);
      override(mesh, { enableEdgesRendering: refuseEdges });
    }
    override(mesh, {
      intersects: intersectsOf(mesh, this, () => this.origin),
      thinInstanceRefreshBoundingInfo: () => this.fit(mesh),
      createInstance: (name) => this.adopt(classOf(mesh).createInstance.call(mesh, name)),
    });
    if (!mesh.geometry) return;
    if (this.origin !== NO_ORIGIN) this.moveToOrigin(mesh);
    setSubMeshes(mesh, this.draws);
    this.fit(mesh);
  }

  /** `slot` is the part's first draw in a batch, whose output has no groups. */
  show(output: Output, origin: readonly number[], bounds: Bounds, slot = this.part.firstGroup): void {
    const [first, ...others] = this.meshes as [Mesh?, ...Mesh[]];
    if (!first) return;
    const part = { ...this.part, firstGroup: slot };
    const signature = 'chunks' in output && signatureOf(output, part);
    const isNew = !signature || !isSameList(signature, this.signature);
    if (!isNew && origin === this.origin && bounds === this.bounds) return;
    if (isNew) {
      // New vertices would make the engine replace them.
      const kept = this.meshes.map((mesh) =>
        canKeepSubMeshes(mesh, this.isOnGpu) ? mesh.subMeshes.splice(0) : undefined,
      );
      const draws =
        'chunks' in output ? showChunks(first, output, part, this.triangles.groups) : showArrays(first, output, part);
      this.draws = draws.filter(({ count }) => count > 0);
      this.signature = signature || [];
      for (const mesh of others) first.geometry!.applyToMesh(mesh);
      this.meshes.forEach((mesh, i) => setSubMeshes(mesh, this.draws, kept[i]));
    }
    if (origin !== this.origin) {
      this.origin = origin;
      for (const mesh of this.meshes) for (const each of [mesh, ...mesh.instances]) this.moveToOrigin(each);
    }
    this.setBounds(bounds);
  }

  get isBlank(): boolean {
    return this.draws.length === 0;
  }

  /** For when the buffers are gone. */
  blank(): void {
    [this.draws, this.signature] = [[], []];
    for (const mesh of this.meshes) setSubMeshes(mesh, []);
  }

  setBounds(bounds: Bounds): void {
    this.bounds = bounds;
    for (const mesh of this.meshes) this.fit(mesh);
  }

  fit(mesh: Mesh): void {
    const box = this.placement ? boundsOfCopies(this.bounds, this.placement.m) : seenFrom(this.origin, this.bounds);
    if (mesh.hasThinInstances) mesh.rawBoundingInfo = infoOf(box);
    setBounds(mesh, boundsOfThinInstances(mesh, box));
    for (const instance of mesh.instances) setBounds(instance, box);
  }

  private adopt(instance: InstancedMesh): InstancedMesh {
    override(instance, { intersects: intersectsOf(instance, this, () => this.origin) });
    // An instance takes the origin for a pivot, which would undo it.
    if (this.origin !== NO_ORIGIN) this.moveToOrigin(instance);
    setBounds(instance, seenFrom(this.origin, this.bounds));
    return instance;
  }

  /** `position` and the rest stay the caller's. */
  private moveToOrigin(mesh: Mesh | InstancedMesh): void {
    const [x, y, z] = this.origin;
    mesh.setPreTransformMatrix(Matrix.Translation(x, y, z)).computeWorldMatrix(true);
  }
}
