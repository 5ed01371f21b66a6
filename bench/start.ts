// npm run bench -- start [FILE] [--level N] [--rounds N]
// The first call: each figure is from a fresh process, from `import` to the first buffers.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import type { Model } from './support/models.js';
import { table } from './support/table.js';
import { median } from './support/timing.js';

/** Nothing above may import the library or a peer, since the measured process runs this file too. */
type Job = (mesh: Model, level: number, lap: () => void) => Promise<void>;

const JOBS: Record<string, Job> = {
  async CPU(mesh, level, lap) {
    lap();
    const { buildSurface, tessellate } = await import('apatch');
    lap();
    const surface = buildSurface(mesh);
    lap();
    tessellate(surface, { level });
  },
  async WebGPU(mesh, level, lap) {
    const gpu = await (await import('./support/host.js')).openNappingGpu();
    lap();
    const [{ buildSurface }, { createTessellator }] = await Promise.all([import('apatch'), import('apatch/webgpu')]);
    lap();
    const surface = buildSurface(mesh);
    lap();
    (await createTessellator(gpu.device)).upload(surface).tessellate({ level });
    await gpu.device.queue.onSubmittedWorkDone();
    gpu.device.destroy();
  },
  async Manifold(mesh, level, lap) {
    const { loadManifold, smoothWithManifold } = await import('./support/peers.js');
    lap();
    const manifold = await loadManifold();
    lap();
    lap();
    smoothWithManifold(manifold, mesh, level);
  },
};

async function measure(job: Job, level: number): Promise<number[]> {
  const marks: number[] = [];
  const lap = (): void => void marks.push(performance.now());
  await job(deserialize(readFileSync(0)) as Model, level, lap);
  lap();
  return [...marks.slice(1).map((mark, k) => mark - marks[k]), marks[3] - marks[0]];
}

export async function run(args: string[]): Promise<void> {
  const options = {
    level: { type: 'string', default: '8' },
    rounds: { type: 'string', default: '5' },
    job: { type: 'string' },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.job) return console.log(JSON.stringify(await measure(JOBS[values.job], Number(values.level))));
  const model = await (await import('./support/models.js')).loadModel(positionals[0]);
  const runs = Object.keys(JOBS).map((job) => ({ job, laps: [] as number[][] }));
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const { job, laps } of runs) {
      const line = [process.argv[1], 'start', '--job', job, '--level', values.level];
      laps.push(
        JSON.parse(execFileSync(process.execPath, line, { input: serialize(model), encoding: 'utf8' })) as number[],
      );
    }
  }
  const rows = runs.map(({ job, laps }) => [job, ...laps[0].map((_, k) => median(laps.map((lap) => lap[k])))]);
  console.log(
    table([[`${model.name}, level ${values.level}, ms`, 'Import', 'Build', 'First buffers', 'In all'], ...rows]),
  );
}
