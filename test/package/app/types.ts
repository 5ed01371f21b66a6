// What strict compilers must accept, with `exactOptionalPropertyTypes`.
import { buildSurface, evaluate, tessellate, type Mesh, type Tessellation } from 'apatch';
import { meshImplicit } from 'apatch/algebraic';
import { readMesh, streamMesh, writeMesh } from 'apatch/io';
import { createTessellator, type GpuTessellateOptions } from 'apatch/webgpu';

declare const mesh: Mesh;
declare const device: GPUDevice;
declare const buffer: GPUBuffer;
/** These may lie on a SharedArrayBuffer. */
declare const own: { floats: Float32Array; words: Uint32Array; bytes: Uint8Array };

const surface = buildSurface({ ...mesh, normals: undefined }, { scheme: undefined });
const gpuMesh = (await createTessellator(device, { onError: undefined })).upload(surface, { layout: undefined });
const options: GpuTessellateOptions = { encoder: undefined };
gpuMesh.tessellate(options);

// Exported, so that the compiler must be able to name their types in a user's own declarations.
export const fine = tessellate(surface, { precision: 'float32', sources: true });
export const { positions, indices } = fine;
const file = await readMesh(own.bytes);
const places = evaluate(surface, own.words, own.floats);

for (const array of [
  ...[positions, indices, fine.normals, fine.attributes.uv.values, fine.sources!.weights, fine.sources!.vertices],
  ...[tessellate(surface).positions, (await gpuMesh.read()).positions, places.positions, places.attributes.uv.values],
  ...[file.positions, file.indices, meshImplicit('x').positions, surface.faceKinds, surface.faceSources],
  await writeMesh(fine, { format: 'stl' }),
]) {
  device.queue.writeBuffer(buffer, 0, array);
}
device.queue.writeBuffer(buffer, 0, fine.positions);
for await (const chunk of streamMesh(fine, { format: 'stl' })) new Blob([chunk]);

// A caller's arrays still go into results, and results' optional parts are as exact as ever.
export const changed: Tessellation<Float32Array> = { ...fine, positions: own.floats, indices: own.words };
fine.indices = own.words;
export const exact: { du?: Float64Array } = places;

// @ts-expect-error The arrays keep their kinds.
export const doubles: Float64Array = positions;
// @ts-expect-error What is required stays so.
buildSurface({ positions: undefined });
