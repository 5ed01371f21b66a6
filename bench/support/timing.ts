export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);

/** Milliseconds for one call. */
export async function time(job: () => unknown): Promise<number> {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

/** A job first runs untimed, this often or for this long, while the JavaScript and shader compilers settle. */
const WARM_UP_ROUNDS = 10;
const WARM_UP_MS = 2000;

/**
 * The median milliseconds of each job. Jobs take turns, so that a drift in the machine's speed moves them all alike.
 */
export async function interleave<Name extends string>(
  jobs: Record<Name, () => unknown>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }));
  const spent = entries.map(() => 0);
  for (let round = 0; round < WARM_UP_ROUNDS; round++) {
    for (const [i, { job }] of entries.entries()) if (spent[i] < WARM_UP_MS) spent[i] += await time(job);
  }
  for (let round = 0; round < rounds; round++) {
    for (const { job, times } of entries) times.push(await time(job));
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

/** As `interleave`, for jobs that time themselves and return their milliseconds. */
export async function interleaveOwn(
  jobs: Record<string, () => number | Promise<number>>,
  rounds: number,
): Promise<Record<string, number>> {
  const entries = Object.entries(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }));
  await interleave(
    Object.fromEntries(entries.map(({ name, job, times }) => [name, async () => times.push(await job())])),
    rounds,
  );
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times.slice(-rounds))]));
}
