// Evaluating every patch again, beside the kernel that only writes.
import { buildSurface, type Surface } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import type { Model } from '../support/models.js';
import { figure, table } from '../support/table.js';
import { geometricMean, interleaveOwn, time } from '../support/timing.js';
import { TUNED_RUN, writeOnly, writerOf } from './ceiling.js';
import { timeOnDevice } from './device-meter.js';
import { LEAST_FACES } from './report.js';

const SCHEMES = ['a-patch', 'loop', 'catmull-clark'] as const;

type Times = Record<'again' | 'ceiling', number>;

export interface CeilingTimes {
  name: string;
  faces: number;
  /** For each scheme. */
  times: Times[];
}

/** The median milliseconds of evaluating every patch of a surface again, and of the tuned kernel for as many vertices. */
async function againstCeiling(device: GPUDevice, surface: Surface, level: number, rounds: number): Promise<Times> {
  const gpuMesh = (await createTessellator(device)).upload(surface);
  const again = (): Promise<void> => {
    gpuMesh.tessellate({ level });
    return device.queue.onSubmittedWorkDone();
  };
  gpuMesh.tessellate({ level });
  await gpuMesh.finished();
  const { vertexCount, vertexLayout } = gpuMesh;
  const scratch = device.createBuffer({ size: vertexCount * vertexLayout.arrayStride, usage: GPUBufferUsage.STORAGE });
  // A real GPU is done sooner than a submission comes back, so only its own clock can tell the two apart.
  const hasClock = !device.adapterInfo.isFallbackAdapter && device.features.has('timestamp-query');
  const ceilingOf = (run: number): (() => Promise<number>) => {
    if (hasClock) return timeOnDevice.bind(null, device, writerOf(device, scratch, vertexCount, run, true));
    return time.bind(null, writeOnly(device, scratch, vertexCount, run, true));
  };
  const times = await interleaveOwn(
    {
      again: () => (hasClock ? timeOnDevice(device, (encoder) => gpuMesh.tessellate({ level, encoder })) : time(again)),
      // Runs suit a software adapter, and single vertices a real one.
      inRuns: ceilingOf(TUNED_RUN),
      singly: ceilingOf(1),
    },
    rounds,
  );
  gpuMesh.destroy();
  scratch.destroy();
  return { again: times.again, ceiling: Math.min(times.inRuns, times.singly) };
}

export async function timeCeilings(
  models: Model[],
  device: GPUDevice,
  level: number,
  rounds: number,
): Promise<CeilingTimes[]> {
  const results = [];
  for (const { name, positions, indices } of models) {
    console.error(`${name}…`);
    const times = [];
    for (const scheme of SCHEMES)
      times.push(await againstCeiling(device, buildSurface({ positions, indices }, { scheme }), level, rounds));
    results.push({ name, faces: indices.length / 3, times });
  }
  return results;
}

export function printCeilings(results: CeilingTimes[]): void {
  const ratioOf = ({ again, ceiling }: Times): number => again / ceiling;
  const counted = results.filter(({ faces }) => faces >= LEAST_FACES);
  const means = SCHEMES.map((_, k) => geometricMean(counted.map(({ times }) => ratioOf(times[k]))));
  const rows = results.map(({ name, faces, times }) => [
    name,
    faces,
    ...times.map((ms) => `${figure(ratioOf(ms))} (${figure(ms.again)} ms)`),
  ]);
  const head = ['Times the tuned write-only kernel', 'Faces', ...SCHEMES];
  const lead = counted.length > 0 ? [[`Geometric mean, from ${figure(LEAST_FACES)} faces`, '', ...means]] : [];
  console.log(`\n${table([head, ...lead, ...rows])}`);
}
