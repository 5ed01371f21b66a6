import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { cpuBackend } from './backend.js';
import { toFailure, type Failure } from './errors.js';
import { runSmoothJob, type SmoothJob, type SmoothResult } from './smooth-job.js';
import type { Destination } from './staging.js';

export interface Task {
  job: SmoothJob;
  staging?: string;
  /** The main thread answers the arguments of `Destination.claim` here. */
  claims: MessagePort;
  backendDetail?: string;
}

/** Returns failures as data, because an error loses its class and code between threads. */
export default async function work({ job, staging, claims, backendDetail }: Task): Promise<SmoothResult | Failure> {
  const claim: Destination['claim'] = async (...request) => {
    claims.postMessage(request);
    return (await once(claims, 'message'))[0] as boolean;
  };
  try {
    return await runSmoothJob(job, cpuBackend(backendDetail), (write) => write({ ...job.output, staging, claim }));
  } catch (error) {
    return toFailure(error, job.input);
  }
}
