// Kernels that only write, as the limit of how fast vertices can be made.
import { buildSurface, type Surface } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import type { Model } from '../support/models.js';
import { figure, table } from '../support/table.js';
import { geometricMean, interleave } from '../support/timing.js';
import { LEAST_FACES } from './report.js';

const SCHEMES = ['a-patch', 'loop', 'catmull-clark'] as const;

type Times = Record<'again' | 'ceiling', number>;

export interface CeilingTimes {
  name: string;
  faces: number;
  /** For each scheme. */
  times: Times[];
}

/** The vertices that an invocation of the tuned kernel writes: as many as a face has at level 16. */
const TUNED_RUN = 128;

const PLAIN = {
  type: 'f32',
  count: 'COUNT',
  store: [0, 1, 2, 3, 4, 5].map((k) => `vertices[6u * i + ${k}u] = x;`).join(' '),
};
/** Stores a vertex whole, as the kernels of a lone mesh do, which spares a software adapter most of its bounds checks. */
const TUNED = {
  type: 'array<f32, 6>',
  count: 'min(COUNT, arrayLength(&vertices))',
  store: 'vertices[i] = array(x, x, x, x, x, x);',
};

const shaderOf = ({ type, count, store }: typeof PLAIN): string => `
override COUNT: u32;
override RUN: u32;
@group(0) @binding(0) var<storage, read_write> vertices: array<${type}>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let first = (id.y * groups.x * 64u + id.x) * RUN;
  let end = min(first + RUN, ${count});
  for (var i = first; i < end; i++) {
    let x = f32(i);
    ${store}
  }
}`;

/** A job that computes nothing and writes as many vertices, `run` of them to an invocation. */
export function writeOnly(
  device: GPUDevice,
  buffer: GPUBuffer,
  count: number,
  run: number,
  isTuned = false,
): () => Promise<void> {
  const module = device.createShaderModule({ code: shaderOf(isTuned ? TUNED : PLAIN) });
  const compute = { module, constants: { COUNT: count, RUN: run } };
  const pipeline = device.createComputePipeline({ layout: 'auto', compute });
  const entries = [{ binding: 0, resource: { buffer } }];
  const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  const groups = Math.ceil(count / run / 64);
  const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
  return async () => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindings);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    pass.end();
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
  };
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
