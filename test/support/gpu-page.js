// Runs in the browser.
import { buildSurface, tessellate } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { degrees, diagonalOf } from './measure.js';

export { buildSurface, createTessellator, tessellate };

export async function requestDevice() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('No WebGPU adapter');
  const device = await adapter.requestDevice();
  device.addEventListener('uncapturederror', (event) => console.error(event.error.message));
  return device;
}

export const device = await requestDevice();
export const tessellators = {
  serial: await createTessellator(device, { workLayout: 'serial' }),
  parallel: await createTessellator(device, { workLayout: 'parallel' }),
};

const float32Spacing = (x) => 2 ** (Math.floor(Math.log2(Math.abs(x))) - 23);

/** `position` is 1 at the tolerance: 1e-5 of the diagonal, or the float32 spacing if that is larger. */
export function differences(gpu, cpu, diagonal) {
  const result = { position: 0, degrees: 0 };
  for (let i = 0; i < cpu.positions.length; i += 3) {
    for (let k = i; k < i + 3; k++) {
      const tolerance = Math.max(1e-5 * diagonal, float32Spacing(cpu.positions[k]));
      result.position = Math.max(result.position, Math.abs(gpu.positions[k] - cpu.positions[k]) / tolerance);
    }
    result.degrees = Math.max(result.degrees, degrees(gpu.normals.subarray(i, i + 3), cpu.normals.subarray(i, i + 3)));
  }
  const sameSize = gpu.positions.length === cpu.positions.length && gpu.indices.length === cpu.indices.length;
  const sameIndices = sameSize && gpu.indices.every((index, i) => index === cpu.indices[i]);
  // NaN would reach the test as null, which is less than any bound.
  return { ...result, sameIndices, finite: Number.isFinite(result.position + result.degrees) };
}

export async function onGpu(surface, sampling, workLayout = 'parallel') {
  const gpuMesh = tessellators[workLayout].upload(surface);
  gpuMesh.tessellate(sampling);
  const result = await gpuMesh.read();
  gpuMesh.destroy();
  return result;
}

export async function compare(mesh, options, sampling, workLayout) {
  const surface = buildSurface(mesh, options);
  return differences(await onGpu(surface, sampling, workLayout), tessellate(surface, sampling), diagonalOf(mesh));
}

function toBase64(array) {
  const bytes = new Uint8Array(array.buffer);
  let text = '';
  for (let i = 0; i < bytes.length; i += 8192) text += String.fromCharCode(...bytes.subarray(i, i + 8192));
  return btoa(text);
}

/** The GPU's output, packed for the trip to Node. */
export async function packed(mesh, options, sampling, workLayout) {
  const { positions, normals, indices } = await onGpu(buildSurface(mesh, options), sampling, workLayout);
  return [positions, normals, indices].map(toBase64);
}
