import { cpuBackend } from './backend.js';
import { toFailure, type Failure } from './errors.js';
import { runSmoothJob, type SmoothJob, type SmoothResult } from './smooth-job.js';
import type { Destination } from './staging.js';

export interface Task {
  job: SmoothJob;
  destination: Destination;
  backendDetail?: string;
}

/** Returns failures as data, because an error loses its class and code between threads. */
export default async function work({ job, destination, backendDetail }: Task): Promise<SmoothResult | Failure> {
  try {
    return await runSmoothJob(job, cpuBackend(backendDetail), (write) => write(destination));
  } catch (error) {
    return toFailure(error, job.input);
  }
}
