// From a tessellation to Babylon.js's geometry.
import { Buffer, VertexBuffer } from '@babylonjs/core/Buffers/buffer.js';
import type { Geometry } from '@babylonjs/core/Meshes/geometry.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Part } from '../adapter/scene/primitive.js';
import type { GpuOutput } from '../adapter/smoothing.js';
import type { Group } from '../mesh/mesh.js';
import type { Tessellation } from '../sample/tessellation.js';
import type { GpuChunk } from '../backend/gpu/index.js';
import { drawOffsetOf, WORD } from '../backend/gpu/structs.js';
import { wrapBuffer, type GpuDraw } from './internals.js';

/** What becomes a submesh. */
export type Draw = Group & GpuDraw;

const sizesOf = (part: Part): [string, number][] => Object.entries({ position: 3, normal: 3, ...part.sizes });

const groupsOf = <T>({ firstGroup, groupCount }: Part, groups: readonly T[]): T[] =>
  groups.slice(firstGroup, firstGroup + groupCount);

/** A part's triangles alone, with just the vertices and attributes that are its own. */
function cutOut(fine: Tessellation<Float32Array>, part: Part): [Record<string, Float32Array>, Uint32Array, Group[]] {
  const all = { position: { size: 3, values: fine.positions }, normal: { size: 3, values: fine.normals } };
  const attributes: Tessellation<Float32Array>['attributes'] = { ...all, ...fine.attributes };
  const collect = (valuesOf: (name: string, size: number) => Float32Array): Record<string, Float32Array> =>
    Object.fromEntries(sizesOf(part).map(([name, size]) => [name, valuesOf(name, size)]));
  if (part.groupCount === fine.groups.length) {
    return [collect((name) => attributes[name].values), fine.indices, fine.groups];
  }
  const own = groupsOf(part, fine.groups);
  const indices = new Uint32Array(own.reduce((sum, { count }) => sum + count, 0));
  const [numbers, kept] = [new Int32Array(fine.positions.length / 3).fill(-1), new Int32Array(indices.length)];
  let [at, vertexCount] = [0, 0];
  const groups = own.map((group) => {
    for (let i = group.start; i < group.start + group.count; i++) {
      const vertex = fine.indices[i];
      if (numbers[vertex] < 0) kept[(numbers[vertex] = vertexCount++)] = vertex;
      indices[at++] = numbers[vertex];
    }
    return { ...group, start: at - group.count };
  });
  const gather = (name: string, size: number): Float32Array => {
    const { size: stride, values } = attributes[name];
    const out = new Float32Array(size * vertexCount);
    for (let i = 0; i < vertexCount; i++)
      for (let k = 0; k < size; k++) out[size * i + k] = values[stride * kept[i] + k];
    return out;
  };
  return [collect(gather), indices, groups];
}

export function showArrays(mesh: Mesh, fine: Tessellation<Float32Array>, part: Part): Draw[] {
  const [attributes, indices, groups] = cutOut(fine, part);
  const old = mesh.getIndices();
  const isSameGrid =
    3 * mesh.getTotalVertices() === attributes.position.length &&
    old?.length === indices.length &&
    indices.every((index, i) => index === old[i]);
  for (const [name, size] of sizesOf(part)) {
    if (isSameGrid) mesh.updateVerticesData(name, attributes[name]);
    else mesh.setVerticesData(name, attributes[name], true, size);
  }
  if (!isSameGrid) mesh.setIndices(indices, attributes.position.length / 3);
  return groups;
}

function wrapChunk(mesh: Mesh, chunk: GpuChunk, output: GpuOutput, part: Part): NonNullable<GpuDraw['buffers']> {
  const vertices = sizesOf(part).map(([name, size]): [string, VertexBuffer] => {
    // A Buffer for each, since early releases count a reference for every attribute after its first.
    const buffer = new Buffer(mesh.getEngine(), wrapBuffer(chunk.vertexBuffer), false, output.arrayStride / WORD);
    const { offset } = output.attributes.find((attribute) => attribute.name === name)!;
    return [name, buffer.createVertexBuffer(name, offset / WORD, size)];
  });
  return { vertices: Object.fromEntries(vertices), indices: wrapBuffer(chunk.indexBuffer) };
}

/** Everything about some output that its draws depend on. The contents of its buffers are no part of that. */
export const signatureOf = ({ chunks }: GpuOutput, part: Part): unknown[] =>
  chunks.flatMap((chunk) => [
    ...[
      chunk.vertexBuffer,
      chunk.indexBuffer,
      chunk.indirectBuffer,
      chunk.vertexCount,
      chunk.indexCount,
      part.firstGroup,
    ],
    ...(chunk.indirectBuffer ? [] : groupsOf(part, chunk.groups).flatMap(({ start, count }) => [start, count])),
  ]);

/** The geometry gets the first chunk, and the draws of the others carry their own buffers. */
export function showChunks(mesh: Mesh, output: GpuOutput, part: Part, coarse: readonly Group[]): Draw[] {
  return output.chunks.flatMap((chunk, i): Draw[] => {
    const { vertexCount, indexCount, indirectBuffer } = chunk;
    const own = wrapChunk(mesh, chunk, output, part);
    if (i === 0) {
      for (const vertices of Object.values(own.vertices)) mesh.setVerticesBuffer(vertices);
      mesh.setIndexBuffer(own.indices, vertexCount, indexCount, true);
    }
    const buffers = i === 0 ? undefined : own;
    if (!indirectBuffer) return groupsOf(part, chunk.groups).map((group) => ({ ...group, buffers }));
    // Only the GPU knows the ranges. The coarse ones stand in for them in the engine's statistics.
    return coarse.map(({ count, material }, k) => {
      const indirect = { buffer: wrapBuffer(indirectBuffer), offset: drawOffsetOf(part.firstGroup + k) };
      return { start: 0, count: Math.min(count, indexCount), material, buffers, indirect };
    });
  });
}

/** The attributes that a geometry has from its source's, as opposed to those that the caller gave it. */
const borrowed = new WeakSet<VertexBuffer>();

/** Lets a geometry read the buffers of thin instances from another, which stays their owner. */
export function borrowInstanceBuffers(geometry: Geometry, from: Geometry | null): void {
  const [own, theirs] = [geometry.getVertexBuffers() ?? {}, from?.getVertexBuffers() ?? {}];
  for (const kind in own) if (borrowed.has(own[kind]) && !theirs[kind]) geometry.removeVerticesData(kind);
  for (const kind in theirs) {
    const given = theirs[kind];
    const data = given.getIsInstanced() && given.getBuffer();
    if (!data || own[kind]?.getBuffer() === data) continue;
    const { byteStride: stride, byteOffset: offset, type, normalized, instanceDivisor: divisor } = given;
    const layout = { stride, offset, size: given.getSize(), type, normalized, divisor, useBytes: true };
    const buffer = new Buffer(geometry.getEngine(), data, false, stride, false, true, true, divisor);
    const copy = new VertexBuffer(geometry.getEngine(), buffer, kind, { ...layout, instanced: true });
    borrowed.add(copy);
    geometry.setVerticesBuffer(copy);
  }
}
