/* global postMessage */
import { buildSurfaceAsync, packSurface } from 'apatch';

globalThis.onmessage = async ({ data: { mesh, options } }) => {
  try {
    const surface = await buildSurfaceAsync(mesh, { ...options, onProgress: (share) => postMessage({ share }) });
    const { packed, transfer } = packSurface(surface);
    postMessage({ packed }, { transfer });
  } catch ({ code, message }) {
    postMessage({ error: { code, message } });
  }
};
