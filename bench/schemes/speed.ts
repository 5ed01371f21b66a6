import { cpus } from 'node:os';
import { buildSurface, schemeNames, tessellate, type SchemeName } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { openAnyGpu } from '../../src/cli/dawn.js';
import type { Model } from '../support/models.js';
import { figure, table } from '../support/table.js';
import { interleave } from '../support/timing.js';

const STEPS = ['Build', 'CPU', 'WebGPU'];

export async function timeSchemes(model: Model, level: number, rounds: number): Promise<string> {
  const gpu = await openAnyGpu();
  const tessellator = await createTessellator(gpu.device);
  const jobsOf = (scheme: SchemeName): (() => unknown)[] => {
    const options = { scheme, creaseAngle: 180 };
    const surface = buildSurface(model, options);
    const onGpu = async (): Promise<void> => {
      const gpuMesh = tessellator.upload(surface);
      gpuMesh.tessellate({ level });
      await gpu.device.queue.onSubmittedWorkDone();
      gpuMesh.destroy();
    };
    return [() => buildSurface(model, options), () => tessellate(surface, { level, precision: 'float32' }), onGpu];
  };
  const jobs = schemeNames.flatMap((scheme) => jobsOf(scheme).map((job, k) => [scheme + STEPS[k], job] as const));
  const times = await interleave(Object.fromEntries(jobs), rounds);
  const rows = schemeNames.map((scheme) => [`\`${scheme}\``, ...STEPS.map((step) => times[scheme + step])]);
  return [
    `${model.name}, ${figure(model.indices.length / 3)} faces, level ${level}; medians of ${rounds} rounds`,
    `${cpus()[0]?.model}, ${cpus().length} cores; Node ${process.version}; WebGPU on ${gpu.description}\n`,
    table([['Scheme', ...STEPS.map((step) => `${step}, ms`)], ...rows]),
  ].join('\n');
}
