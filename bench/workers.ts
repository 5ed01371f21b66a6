// npm run bench -- workers [FILE…] [--level N] [--rounds N]
// `tessellateAsync` with one worker and with more, beside `tessellate`.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { parentPort, Worker } from 'node:worker_threads';
import { buildSurface, serveTessellation, tessellate, tessellateAsync } from 'apatch';
import { loadModels } from './support/models.js';
import { table } from './support/table.js';
import { geometricMean, interleave } from './support/timing.js';

export async function run(args: string[]): Promise<void> {
  // The program that measures is also the workers' script.
  if (parentPort) return new Promise(() => serveTessellation(parentPort));
  const options = { level: { type: 'string', default: '32' }, rounds: { type: 'string', default: '5' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const level = Number(values.level);
  const counts = [1, 2, 4, 8].filter((count) => count <= Math.max(2, availableParallelism()));
  const workers = Array.from({ length: Math.max(...counts) }, () => new Worker(process.argv[1], { argv: ['workers'] }));
  const rows: [string, ...number[]][] = [];
  for (const model of await loadModels(positionals)) {
    const surface = buildSurface(model);
    const shared = counts.map(
      (count) =>
        [`with ${count}`, () => tessellateAsync(surface, { level, workers: workers.slice(0, count) })] as const,
    );
    const jobs = { alone: () => tessellate(surface, { level }), ...Object.fromEntries(shared) };
    const times = Object.values(await interleave(jobs, Number(values.rounds)));
    rows.push([model.name, ...times, times[1] / times[2]]);
  }
  const head = [`Level ${level}, ms`, 'tessellate', ...counts.map((count) => `Workers: ${count}`), 'Two over one'];
  const means = head.slice(1).map((_, k) => geometricMean(rows.map((row) => row[k + 1] as number)));
  console.log(table([head, ['Geometric mean', ...means], ...rows]));
}
