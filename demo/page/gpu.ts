import { createTessellator } from 'apatch/webgpu';
import { Renderer } from '../stage/renderer.js';
import type { Gpu } from './context.js';
import { requestAdapter, requestFullDevice } from './device.js';
import { find } from './dom.js';
import { showError } from './notice.js';

function whyUnavailable(): string {
  if (!isSecureContext) return 'Browsers offer it only to pages served over HTTPS or from localhost.';
  if (!navigator.gpu) return 'This browser does not have it, or has it turned off.';
  return 'The browser has it, but found no graphics adapter that it will use.';
}

function describe({ vendor, architecture, description, isFallbackAdapter }: GPUAdapterInfo): string {
  const name = description || `${vendor} ${architecture}`.trim() || 'an unnamed adapter';
  return isFallbackAdapter ? `${name}, a software adapter` : name;
}

export async function openGpu(): Promise<Gpu> {
  const adapter = await requestAdapter();
  if (!adapter) {
    const advice = 'The library also tessellates on the CPU; only this gallery needs WebGPU.';
    throw new Error(`WebGPU is not available. ${whyUnavailable()}\n\n${advice}`);
  }
  const device = await requestFullDevice(adapter);
  device.addEventListener('uncapturederror', ({ error }) => showError(error.message));
  void device.lost.then(({ message }) => showError(`The GPU device was lost; reload the page. ${message}`));
  find('#adapter').textContent = `Timings are from ${describe(adapter.info)}. A first run can be slower.`;
  return {
    device,
    tessellator: await createTessellator(device, { onError: showError }),
    renderer: new Renderer(device, find('canvas')),
  };
}
