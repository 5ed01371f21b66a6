import { MessageChannel } from 'node:worker_threads';
import type { Backend } from './backend.js';
import { RelayedError, toFailure, type Failure } from './errors.js';
import { nameOfInput } from './input.js';
import type { Progress } from './progress.js';
import { runSmoothJob, type SmoothJob, type SmoothResult } from './smooth-job.js';
import type { Outputs, Use } from './staging.js';
import type { Task } from './worker.js';

export type Outcome = SmoothResult | { input: string; error: Failure };

interface Means {
  backend: Backend;
  outputs: Outputs;
  threads: number;
  progress: Progress;
}

interface Runner {
  run(job: SmoothJob): Promise<SmoothResult>;
  close?(): Promise<void>;
}

/** The main thread stages and commits each output, so that it can clean up whatever becomes of a worker. */
async function openPool(threads: number, outputs: Outputs, backendDetail?: string): Promise<Runner> {
  const { Piscina } = await import('piscina');
  // All of dist/node is in one folder. In a variable, or the bundler would take the file for an asset.
  const worker = './cli-worker.js';
  const filename = new URL(worker, import.meta.url).href;
  const pool = new Piscina<Task, SmoothResult | Failure>({ filename, minThreads: threads, maxThreads: threads });
  return {
    run: (job) =>
      outputs.deliver(job.output, async ({ staging, claim }) => {
        const { port1: answers, port2: claims } = new MessageChannel();
        answers.on('message', (request: [string, Use]) => answers.postMessage(claim(...request)));
        const task = { job, staging, claims, backendDetail };
        const result = await pool.run(task, { transferList: [claims] }).finally(() => answers.close());
        if ('code' in result) throw new RelayedError(result);
        return result;
      }),
    close: () => pool.destroy(),
  };
}

/** Runs every job, whatever becomes of the others. On the CPU several share a pool; a GPU takes them in turn. */
export async function runBatch(
  jobs: readonly SmoothJob[],
  { backend, outputs, threads, progress }: Means,
  onOutcome: (outcome: Outcome) => void,
): Promise<Outcome[]> {
  const lanes = backend.name === 'cpu' ? Math.min(threads, jobs.length) : 1;
  const runHere: Runner['run'] = (job) =>
    runSmoothJob(job, backend, (write) => outputs.deliver(job.output, write), progress);
  const runner = lanes > 1 ? await openPool(lanes, outputs, backend.detail) : { run: runHere };
  const outcomes: Outcome[] = [];
  let [next, done] = [0, 0];
  const ticker = setInterval(
    () => lanes > 1 && progress.update(`${done} of ${jobs.length} files`, done / jobs.length),
    200,
  );
  const runLane = async (): Promise<void> => {
    for (let i; (i = next++) < jobs.length; done++) {
      const { input } = jobs[i];
      outcomes[i] = await runner
        .run(jobs[i])
        .catch((error) => ({ input, error: toFailure(error, nameOfInput(input)) }));
      progress.clear();
      onOutcome(outcomes[i]);
    }
  };
  try {
    await Promise.all(Array.from({ length: lanes }, runLane));
  } finally {
    clearInterval(ticker);
    await runner.close?.();
  }
  return outcomes;
}
