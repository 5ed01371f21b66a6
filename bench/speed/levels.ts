// The whole job beside Manifold and OpenSubdiv, on many models at the levels that people use.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSurface, tessellate, type BuildOptions } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { objOf } from '../subdivision/cage.js';
import { findPeer } from '../subdivision/host.js';
import type { Model } from '../support/models.js';
import { table } from '../support/table.js';
import { geometricMean, interleaveOwn, time } from '../support/timing.js';
import type { RunManifold } from './manifold-thread.js';
import { LEAST_FACES } from './report.js';

const [MANIFOLD, OPEN_SUBDIV, BUILD] = ['Manifold', 'OpenSubdiv, Loop', 'Build alone'];
const [CPU_LOOP, GPU_LOOP] = ['CPU, Loop, float32', 'WebGPU, Loop'];

interface Context {
  device: GPUDevice;
  runManifold: RunManifold;
  levels: number[];
  rounds: number;
}

export interface ModelTimes {
  name: string;
  faces: number;
  /** For each level, each job's milliseconds. */
  times: Record<string, number>[];
}

export async function timeLevels(
  models: Model[],
  { device, runManifold, levels, rounds }: Context,
): Promise<ModelTimes[]> {
  const tessellator = await createTessellator(device);
  const peer = await findPeer();
  if (typeof peer === 'string') console.log(`OpenSubdiv is left out: it needs ${peer}.`);
  const folder = await mkdtemp(join(tmpdir(), 'apatch-bench-'));
  const path = join(folder, 'model.obj');

  async function timeModel({ name, positions, indices }: Model): Promise<ModelTimes> {
    console.error(`${name}…`);
    const [mesh, faces] = [{ positions, indices }, indices.length / 3];
    await writeFile(path, objOf({ ...mesh, faceSizes: new Uint32Array(faces).fill(3) }));
    const isAccepted = await runManifold({ ...mesh, level: 1 });
    const times = [];
    for (const level of levels) {
      const onGpu = async (options?: BuildOptions): Promise<void> => {
        const gpuMesh = tessellator.upload(buildSurface(mesh, options));
        gpuMesh.tessellate({ level });
        await device.queue.onSubmittedWorkDone();
        gpuMesh.destroy();
      };
      const float32 = { level, precision: 'float32' } as const;
      const jobs = {
        'CPU, no options': () => time(() => tessellate(buildSurface(mesh), { level })),
        'CPU, float32': () => time(() => tessellate(buildSurface(mesh), float32)),
        'CPU, float32, creases off': () => time(() => tessellate(buildSurface(mesh, { creaseAngle: 180 }), float32)),
        'WebGPU, no options': () => time(onGpu),
        [CPU_LOOP]: () => time(() => tessellate(buildSurface(mesh, { scheme: 'loop' }), float32)),
        [GPU_LOOP]: () => time(() => onGpu({ scheme: 'loop' })),
        ...(typeof peer !== 'string' && { [OPEN_SUBDIV]: () => peer('loop', level, path).milliseconds }),
        ...(isAccepted && { [MANIFOLD]: () => time(() => runManifold({ ...mesh, level })) }),
        [BUILD]: () => time(() => buildSurface(mesh)),
      };
      times.push(await interleaveOwn(jobs, rounds));
    }
    return { name, faces, times };
  }

  try {
    const results = [];
    for (const model of models) results.push(await timeModel(model));
    return results;
  } finally {
    await rm(folder, { recursive: true });
  }
}

const ratios = ({ times }: ModelTimes, job: string, peer = MANIFOLD): number[] => times.map((ms) => ms[peer] / ms[job]);

/** Over the large models that the peer takes. */
function printMeans(results: ModelTimes[], heads: string[], jobs: string[], peer: string): void {
  const counted = results.filter(({ faces, times }) => faces >= LEAST_FACES && peer in times[0]);
  if (counted.length === 0) return;
  const means = jobs.map((job) => [
    job,
    ...heads.map((_, k) => geometricMean(counted.map((model) => ratios(model, job, peer)[k]))),
  ]);
  console.log(`\nGeometric means over ${counted.map(({ name }) => name).join(', ')}:`);
  console.log(`\n${table([[`Times the speed of ${peer}`, ...heads], ...means])}`);
}

export function printLevels(results: ModelTimes[], levels: number[]): void {
  const heads = levels.map((level) => `Level ${level}`);
  const jobs = Object.keys(results[0].times[0]).filter((job) => job !== MANIFOLD && job !== BUILD);
  printMeans(results, heads, jobs, MANIFOLD);
  printMeans(results, heads, [CPU_LOOP, GPU_LOOP], OPEN_SUBDIV);
  const rows = results.map((model) => [
    model.name,
    model.faces,
    (1000 * geometricMean(model.times.map((ms) => ms[BUILD]))) / model.faces,
    ...(MANIFOLD in model.times[0] ? ratios(model, jobs[0]) : ['refused']),
  ]);
  console.log(`\n${table([[`Times Manifold's speed: ${jobs[0]}`, 'Faces', 'Build, µs a face', ...heads], ...rows])}`);
  for (const { name, times } of results) {
    const cells = Object.keys(times[0]).map((job) => [job, ...times.map((ms) => ms[job])]);
    console.log(`\n${table([[`${name}, ms`, ...heads], ...cells])}`);
  }
}
