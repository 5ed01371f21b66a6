// The suite in Node.
import { once } from 'node:events';
import { cpus } from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import type { Gpu } from '../../src/cli/dawn.js';
import type { Model } from '../support/models.js';
import { runManifold, type ManifoldJob, type RunManifold } from './manifold-thread.js';
import type { Settings } from './report.js';
import { runSuite, type SuiteResult } from './suite.js';

export const describeMachine = (): object => ({
  processor: cpus()[0]?.model,
  cores: cpus().length,
  node: process.version,
});

/** The program that measures is also Manifold's thread. There this never returns. */
export async function serveManifold(): Promise<void> {
  while (parentPort) parentPort.postMessage(await runManifold((await once(parentPort, 'message'))[0] as ManifoldJob));
}

export async function withManifold<Result>(work: (run: RunManifold) => Promise<Result>): Promise<Result> {
  const worker = new Worker(process.argv[1], { argv: ['speed'] });
  try {
    return await work(async (job) => {
      worker.postMessage(job);
      return (await once(worker, 'message'))[0] as boolean;
    });
  } finally {
    await worker.terminate();
  }
}

export async function measureInNode(gpu: Gpu, model: Model, settings: Settings): Promise<SuiteResult> {
  const onProgress = (title: string): void => console.error(`Node: ${title}…`);
  const result = await withManifold((run) =>
    runSuite({ ...settings, model, device: gpu.device, runManifold: run, onProgress }),
  );
  return { ...result, adapter: gpu.description };
}
