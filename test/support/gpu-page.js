// Runs in the browser.
import { buildSurface, tessellate } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { differences } from './differences.js';
import { diagonalOf } from './measure.js';

export { buildSurface, createTessellator, differences, tessellate };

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

export async function onGpu(surface, sampling, workLayout = 'parallel') {
  const gpuMesh = tessellators[workLayout].upload(surface);
  gpuMesh.tessellate(sampling);
  const result = await gpuMesh.read();
  gpuMesh.destroy();
  return result;
}

/** The differences from the CPU in each work layout. */
export async function compareSurface(surface, sampling, workLayouts, diagonal) {
  const truth = tessellate(surface, sampling);
  const found = [];
  for (const layout of workLayouts) found.push(differences(await onGpu(surface, sampling, layout), truth, diagonal));
  return found;
}

export const compare = (mesh, options, sampling, workLayouts) =>
  compareSurface(buildSurface(mesh, options), sampling, workLayouts, diagonalOf(mesh));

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
