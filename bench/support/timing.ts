export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Milliseconds for one call. */
export async function time(job: () => unknown): Promise<number> {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

/**
 * The median milliseconds of each job. Jobs take turns, so that a drift in the machine's speed moves them all alike.
 * One round before the timed ones warms up the compilers.
 */
export async function interleave<Name extends string>(
  jobs: Record<Name, () => unknown>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }));
  for (let round = 0; round <= rounds; round++) {
    for (const { job, times } of entries) times.push(await time(job));
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times.slice(1))])) as Record<Name, number>;
}
