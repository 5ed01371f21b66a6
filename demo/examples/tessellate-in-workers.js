/* global Worker */
import { tessellateAsync } from 'apatch';

const workers = Array.from(
  { length: navigator.hardwareConcurrency },
  () => new Worker(new URL('./tessellating-worker.js', import.meta.url), { type: 'module' }),
);

export const tessellateInWorkers = (surface, options) => tessellateAsync(surface, { ...options, workers });
