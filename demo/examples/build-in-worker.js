/* global Worker */
import { ApatchError, unpackSurface } from 'apatch';

export function buildInWorker(mesh, { signal, onProgress, ...options } = {}) {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = reject;
    worker.onmessage = ({ data: { share, packed, error } }) => {
      if (packed) resolve(unpackSurface(packed));
      else if (error) reject(new ApatchError(error.code, error.message));
      else onProgress?.(share);
    };
    worker.postMessage({ mesh, options });
  }).finally(() => worker.terminate());
}
