// Browsers round their clock to 0.1 ms or more, so that one run of a quick job can seem to take no time.
import { interleaveOwn } from '../support/timing.js';

/** A span of so many steps of the clock is right to 5%. */
const LEAST_STEPS = 20;

/** The least of a few steps, since the thread can be interrupted in any one. */
function clockStep(): number {
  const step = (): number => {
    const start = performance.now();
    for (let now = start; ; now = performance.now()) if (now > start) return now - start;
  };
  return Math.min(step(), step(), step());
}

/** As `interleave`, but in its turn a job is repeated until the clock can measure it. No time is 0. */
export function interleaveMeasurably(
  jobs: Record<string, () => unknown>,
  rounds: number,
): Promise<Record<string, number>> {
  const least = LEAST_STEPS * clockStep();
  const timer = (job: () => unknown) => async (): Promise<number> => {
    const start = performance.now();
    for (let runs = 1; ; runs++) {
      await job();
      const spent = performance.now() - start;
      if (spent >= least) return spent / runs;
    }
  };
  return interleaveOwn(Object.fromEntries(Object.entries(jobs).map(([name, job]) => [name, timer(job)])), rounds);
}
