// Evaluating every patch again, beside the kernel that only writes.
import { buildSurface, type Surface } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import type { Model } from '../support/models.js';
import { figure, table } from '../support/table.js';
import { geometricMean, interleave } from '../support/timing.js';
import { TUNED_RUN, writeOnly } from './ceiling.js';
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
  const times = await interleave({ again, ceiling: writeOnly(device, scratch, vertexCount, TUNED_RUN, true) }, rounds);
  gpuMesh.destroy();
  scratch.destroy();
  return times;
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
