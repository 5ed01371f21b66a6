import type { RunManifold } from './manifold-thread.js';
import { runSuite, type SuiteOptions, type SuiteResult } from './suite.js';

/** The suite in a page or a web worker. */
export async function runSuiteInBrowser(options: Omit<SuiteOptions, 'runManifold'>): Promise<SuiteResult> {
  const worker = new Worker(new URL('./manifold-worker.ts', import.meta.url), { type: 'module' });
  const runManifold: RunManifold = (job) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<boolean>): void => resolve(data);
      worker.onerror = ({ message }): void =>
        reject(new Error(`Manifold could not run: ${message ?? 'it did not load'}`));
      worker.postMessage(job);
    });
  try {
    return await runSuite({ ...options, runManifold });
  } finally {
    worker.terminate();
  }
}
