// The speed benchmark. It runs in Node, in headless Chromium and in the gallery.
import { buildSurface, tessellate, type Mesh, type Surface } from 'apatch';
import { controlShape } from 'apatch/shape';
import { createTessellator, type GpuMesh, type Tessellator } from 'apatch/webgpu';
import { torus } from '../models/shapes.js';
import { loadLoopSubdivision, type Triangles } from '../support/peers.js';
import { median } from '../support/timing.js';
import { writeOnly } from './ceiling.js';
import { interleaveMeasurably } from './coarse-clock.js';
import { bytesAllocated, timeOnDevice } from './device-meter.js';
import type { RunManifold } from './manifold-thread.js';

export interface SuiteOptions {
  /** Without one, WebGPU's rows are left out. */
  device?: GPUDevice;
  runManifold: RunManifold;
  /** Welded, and closed if Manifold is to take part. */
  model: Triangles & { name: string };
  level?: number;
  rounds?: number;
  /** Leaves out all but the first section. */
  quick?: boolean;
  onProgress?: (message: string) => void;
  /** Called after each section, with all that is finished. */
  onSection?: (result: SuiteResult) => void;
}

export interface Row {
  label: string;
  milliseconds?: number;
  /** How many times faster than Manifold's whole job. */
  speedUp?: number;
  /** A figure that is no time, with its unit. */
  note?: string;
}

export interface SuiteResult {
  adapter: string;
  sections: { title: string; rows: Row[] }[];
}

interface Gpu {
  device: GPUDevice;
  tessellator: Tessellator;
}

interface Context extends Required<Pick<SuiteOptions, 'runManifold' | 'model' | 'level' | 'rounds'>> {
  gpu?: Gpu;
}

const OPTIONS = { creaseAngle: 180 };
export const MANIFOLD = 'Manifold: arrays to arrays';
export const CPU = 'CPU: arrays to arrays';
export const GPU = 'WebGPU: arrays to buffers';
const EDIT = 'WebGPU: after an edit, every patch again';
const SMALL_EDIT = 'WebGPU: an edit, and only the patches that changed';
const TUNED_CEILING = 'Ceiling: in runs, with tuned stores';

const onCpu = (surface: Surface, level: number): ArrayBufferView[] => {
  const { positions, normals, indices } = tessellate(surface, { level, precision: 'float32' });
  return [positions, normals, indices];
};

async function finish({ device }: Gpu, gpuMesh: GpuMesh, level: number, onlyChanged = false): Promise<GpuMesh> {
  gpuMesh.tessellate({ level, onlyChanged });
  await device.queue.onSubmittedWorkDone();
  return gpuMesh;
}

const wholeJobs = ({ gpu }: Context, mesh: Mesh, level: number): Record<string, () => unknown> => ({
  [CPU]: () => onCpu(buildSurface(mesh, OPTIONS), level),
  ...(gpu && {
    [GPU]: async () => (await finish(gpu, gpu.tessellator.upload(buildSurface(mesh, OPTIONS)), level)).destroy(),
  }),
});

async function race(
  context: Context,
  mesh: Triangles,
  level: number,
  others = {},
  rounds = context.rounds,
): Promise<Row[]> {
  const { positions, indices } = mesh;
  const isAccepted = await context.runManifold({ positions, indices, level: 1 });
  const manifold = isAccepted ? () => context.runManifold({ positions, indices, level }) : undefined;
  const jobs: Record<string, () => unknown> = {
    ...(manifold && { [MANIFOLD]: manifold }),
    ...wholeJobs(context, mesh, level),
    ...others,
  };
  const times: Record<string, number> = await interleaveMeasurably(jobs, rounds);
  const rows = Object.entries(times).map(([label, milliseconds]) => ({
    label,
    milliseconds,
    speedUp: manifold && !label.startsWith('Step') ? times[MANIFOLD] / milliseconds : undefined,
  }));
  return manifold ? rows : [{ label: MANIFOLD, note: 'refuses this mesh' }, ...rows];
}

async function mainRace(context: Context): Promise<Row[]> {
  const { gpu, model, level } = context;
  const surface = buildSurface(model, OPTIONS);
  const cpuSteps = {
    'Step: build': () => buildSurface(model, OPTIONS),
    'Step: evaluate on the CPU': () => onCpu(surface, level),
  };
  if (!gpu) return race(context, model, level, cpuSteps);
  const { device, tessellator } = gpu;
  let live!: GpuMesh;
  const allocated = bytesAllocated(device, () => (live = tessellator.upload(surface)).tessellate({ level }));
  const scratch = device.createBuffer({ size: live.vertexBuffer.size, usage: GPUBufferUsage.STORAGE });
  const count = scratch.size / live.vertexLayout.arrayStride;
  const fullness = controlShape(surface).fullness(0);
  const edit = (): number => fullness.set(fullness.value ? 0 : 0.1);
  const sizes = onCpu(surface, level).map(({ byteLength }) => byteLength);
  const rows = await race(context, model, level, {
    'Step: a shape edit': edit,
    [EDIT]: () => finish(gpu, live, level),
    [SMALL_EDIT]: () => {
      edit();
      return finish(gpu, live, level, true);
    },
    'Ceiling: write the vertices only, in runs': writeOnly(device, scratch, count, 128),
    'Ceiling: write the vertices only, singly': writeOnly(device, scratch, count, 1),
    [TUNED_CEILING]: writeOnly(device, scratch, count, 128, true),
    'Ceiling: allocate and fill the arrays only': () => sizes.map((size) => new Uint32Array(size / 4).fill(1)),
    ...cpuSteps,
    'Step: upload, index and evaluate with WebGPU': async () =>
      (await finish(gpu, tessellator.upload(surface), level)).destroy(),
  });

  if (device.features.has('timestamp-query')) {
    const times = [];
    for (let i = 0; i < context.rounds; i++)
      times.push(await timeOnDevice(device, (encoder) => live.tessellate({ level, encoder })));
    rows.push({ label: 'Step: evaluate, by timestamp queries', milliseconds: median(times) });
  }
  const timesOf = (prefix: string): number[] =>
    rows.filter((row) => row.label.startsWith(prefix)).map((row) => row.milliseconds!);
  const over = (prefix: string): string => `${(timesOf(EDIT)[0] / Math.min(...timesOf(prefix))).toFixed(1)} times`;
  const extraBytes = (allocated - live.vertexBuffer.size - live.indexBuffer.size) / surface.report.faces;
  rows.push(
    { label: 'Every patch again, over the faster plain ceiling', note: over('Ceiling: write') },
    { label: 'Every patch again, over the tuned ceiling', note: over(TUNED_CEILING) },
    { label: 'GPU memory beyond the output', note: `${Math.round(extraBytes)} bytes a face` },
  );
  live.destroy();
  scratch.destroy();
  return rows;
}

function ring(columns: number, rows: number): Triangles {
  const welded = tessellate(buildSurface(torus(columns, rows, { jitter: 0.2 }), OPTIONS), {
    level: 1,
    precision: 'float32',
  });
  return { positions: welded.positions, indices: welded.indices };
}

async function growth(context: Context): Promise<Row[]> {
  const { gpu } = context;
  const [small, large] = [ring(50, 20), ring(160, 63)];
  const sizes = { base: [small, 10], faces: [large, 10], samples: [small, 32] } as const;
  const jobs = Object.entries(sizes).flatMap(([size, [mesh, level]]) =>
    Object.entries(wholeJobs(context, mesh, level)).map(([label, job]) => [size + label, job] as const),
  );
  const times = await interleaveMeasurably(Object.fromEntries(jobs), context.rounds);
  const bytes = ({ device, tessellator }: Gpu, size: keyof typeof sizes): number => {
    const [mesh, level] = sizes[size];
    return bytesAllocated(device, () => {
      const gpuMesh = tessellator.upload(buildSurface(mesh, OPTIONS));
      gpuMesh.tessellate({ level });
      gpuMesh.destroy();
    });
  };
  return (['faces', 'samples'] as const).flatMap((size) => [
    ...(gpu ? [CPU, GPU] : [CPU]).map((label) => ({
      label: `Ten times the ${size}, ${label}`,
      milliseconds: times[size + label],
      note: `${(times[size + label] / times[`base${label}`]).toFixed(1)} times the time`,
    })),
    ...(gpu
      ? [
          {
            label: `Ten times the ${size}, GPU memory`,
            note: `${(bytes(gpu, size) / bytes(gpu, 'base')).toFixed(1)} times the bytes`,
          },
        ]
      : []),
  ]);
}

export function describeAdapter({ adapterInfo: info }: GPUDevice): string {
  const name = info.description || [info.vendor, info.architecture, info.device].join(' ').trim() || 'unnamed adapter';
  return info.isFallbackAdapter || /swiftshader/i.test(name) ? `${name} (software)` : name;
}

export async function runSuite({
  device,
  runManifold,
  model,
  level = 16,
  rounds = 5,
  quick,
  onProgress,
  onSection,
}: SuiteOptions): Promise<SuiteResult> {
  const gpu = device && { device, tessellator: await createTessellator(device) };
  const context = { gpu, model, level, rounds, runManifold };
  const withLoop = async (): Promise<Row[]> => {
    const subdivide = await loadLoopSubdivision();
    return race(context, model, 8, { 'three-subdivide: three rounds': () => subdivide(model, 3) }, Math.min(3, rounds));
  };
  const parts: [string, () => Promise<Row[]>][] = [
    [`${model.name}, ${model.indices.length / 3} faces, level ${level}`, () => mainRace(context)],
    [`${model.name}, level 8`, withLoop],
    // The workload that Bajaj, Chen and Xu spread over nine workstations had 40 triangles a patch.
    ['1,392 patches of 49 triangles', () => race(context, ring(29, 24), 7)],
    ['Growth from 2,000 faces at level 10', () => growth(context)],
  ];
  const result: SuiteResult = { adapter: device ? describeAdapter(device) : 'none', sections: [] };
  for (const [title, measure] of quick ? parts.slice(0, 1) : parts) {
    onProgress?.(title);
    result.sections.push({ title, rows: await measure() });
    onSection?.(result);
  }
  return result;
}
