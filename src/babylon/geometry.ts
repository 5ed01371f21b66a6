// From a tessellation to Babylon.js's geometry.
import { Buffer } from '@babylonjs/core/Buffers/buffer.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import type { GpuOutput } from '../adapter/smoothing.js';
import type { Bounds } from '../math/bounds.js';
import type { Group } from '../mesh/mesh.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { GpuChunk } from '../backend/gpu/index.js';
import { wrapBuffer } from './internals.js';

/** Submeshes hold compiled draw state, so they are kept where they can be. */
function setSubMeshes(mesh: Mesh, groups: readonly Group[]): void {
  const parts = groups.filter(({ count }) => count > 0);
  const isSame = ({ start, count, material }: Group, i: number): boolean => {
    const { indexStart, indexCount, materialIndex } = mesh.subMeshes[i];
    return indexStart === start && indexCount === count && materialIndex === material;
  };
  if (mesh.subMeshes?.length === parts.length && parts.every(isSame)) return;
  mesh.releaseSubMeshes();
  for (const { start, count, material } of parts)
    new SubMesh(Number(material), 0, mesh.getTotalVertices(), start, count, mesh);
  mesh.synchronizeInstances();
}

export function showChunk(mesh: Mesh, chunk: GpuChunk, { attributes, arrayStride }: GpuOutput): void {
  const { vertexBuffer, indexBuffer, vertexCount, indexCount } = chunk;
  const isShown =
    mesh.getVertexBuffer('position')?.getBuffer()?.underlyingResource === vertexBuffer &&
    mesh.geometry?.getIndexBuffer()?.underlyingResource === indexBuffer &&
    mesh.getTotalVertices() === vertexCount &&
    mesh.getTotalIndices() === indexCount;
  if (!isShown) {
    const buffer = new Buffer(mesh.getEngine(), wrapBuffer(vertexBuffer), false, arrayStride / 4);
    for (const { name, offset, size } of attributes) {
      mesh.setVerticesBuffer(buffer.createVertexBuffer(name, offset / 4, size), true, vertexCount);
    }
    // Without the last argument, a small mesh is taken to have 16-bit indices.
    mesh.setIndexBuffer(wrapBuffer(indexBuffer), vertexCount, indexCount, true);
  }
  setSubMeshes(mesh, chunk.groups);
}

export function showArrays(mesh: Mesh, fine: Tessellation<Float32Array>): void {
  const { positions, normals, indices } = fine;
  const attributes = {
    position: { size: 3, values: positions },
    normal: { size: 3, values: normals },
    ...fine.attributes,
  };
  const old = mesh.getIndices();
  const isSameGrid =
    3 * mesh.getTotalVertices() === positions.length &&
    old?.length === indices.length &&
    indices.every((index, i) => index === old[i]);
  for (const [name, { size, values }] of Object.entries(attributes)) {
    if (isSameGrid) mesh.updateVerticesData(name, values);
    else mesh.setVerticesData(name, values, true, size);
  }
  if (!isSameGrid) mesh.setIndices(indices, positions.length / 3);
  setSubMeshes(mesh, fine.groups);
}

export function setBounds(mesh: AbstractMesh, { min, max }: Bounds): void {
  const info = mesh.buildBoundingInfo(new Vector3(...min), new Vector3(...max), mesh.computeWorldMatrix(true));
  for (const part of mesh.subMeshes ?? []) part.setBoundingInfo(info);
}
