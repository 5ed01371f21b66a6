// What a sample in the docs may use without making it. This runs in Node and in the browser.
import { buildSurface } from 'apatch';
import { writeMesh } from 'apatch/io';
import { icosahedron, refineSphere } from '../../bench/models/shapes.js';

export async function setGlobals() {
  const mesh = refineSphere(icosahedron(), 1);
  Object.assign(globalThis, { mesh, surface: buildSurface(mesh), bytes: await writeMesh(mesh, { format: 'obj' }) });
}

/** A fault that the device reports is the sample's fault. */
export async function runInPage(url) {
  await setGlobals();
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const canvas = document.body.appendChild(document.createElement('canvas'));
  Object.assign(globalThis, { device, canvas });
  device.pushErrorScope('validation');
  try {
    await import(/* @vite-ignore */ url);
    await device.queue.onSubmittedWorkDone();
    const fault = await device.popErrorScope();
    if (fault) throw new Error(fault.message);
  } finally {
    canvas.remove();
  }
}
