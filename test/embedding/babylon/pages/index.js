// Runs in the browser. The loader is many modules, so it comes only when it is asked for.
export * from './meshes.js';

performance.setResourceTimingBufferSize(10_000);

export const play = async (...args) => (await import('./character.js')).play(...args);
