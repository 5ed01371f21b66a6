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
  const { fetch, requestAnimationFrame } = globalThis;
  const character = await writeMesh(globalThis.mesh, { format: 'glb' });
  globalThis.fetch = async (request, ...rest) =>
    /character\.glb$/.test(request.url ?? request) ? new Response(character) : fetch(request, ...rest);
  // A sample's loop gets one frame.
  const frames = [];
  globalThis.requestAnimationFrame = (frame) => frames.push(frame);
  device.pushErrorScope('validation');
  try {
    await import(/* @vite-ignore */ url);
    for (const frame of frames.splice(0)) frame(0);
    await device.queue.onSubmittedWorkDone();
    const fault = await device.popErrorScope();
    if (fault) throw new Error(fault.message);
  } finally {
    Object.assign(globalThis, { fetch, requestAnimationFrame });
    canvas.remove();
  }
}
