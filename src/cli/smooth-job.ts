import { buildSurface } from '../index.js';
import { parseFile } from '../io/read.js';
import type { Format, Model } from '../io/types.js';
import { streamMesh } from '../io/write.js';
import type { InputFlags, OutputFlags } from './arguments.js';
import type { Backend } from './backend.js';
import { openInput } from './input.js';
import { writeOutput } from './output.js';
import { Progress } from './progress.js';
import { Stopwatch } from './report.js';
import type { Destination } from './staging.js';

type BuildOptions = NonNullable<Parameters<typeof buildSurface>[1]>;
type Report = ReturnType<typeof buildSurface>['report'];

/** One file's work, as plain data. */
export interface SmoothJob extends InputFlags, Pick<OutputFlags, 'storage'> {
  input: string;
  output: string;
  format: Format;
  isShared: boolean;
  ignoreNormals?: boolean;
  build: BuildOptions;
  sampling: Parameters<Backend['tessellate']>[1];
}

export interface SmoothResult {
  input: string;
  output: string;
  backend: Backend['name'];
  backendDetail?: string;
  report: Report;
  vertices: number;
  triangles: number;
  milliseconds: Record<string, number>;
  warnings: string[];
}

/** Runs `write` on the job's destination. */
export type Deliver = (write: (destination: Destination) => Promise<void>) => Promise<void>;

const LONG_BYTES = 2e6;

export async function runSmoothJob(
  job: SmoothJob,
  backend: Backend,
  deliver: Deliver,
  progress = new Progress(false),
): Promise<SmoothResult> {
  const watch = new Stopwatch();
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const { file, source, paths } = await watch.time('read', () => openInput(job.input, job, onWarning));
  if (file.bytes.length > LONG_BYTES) progress.expectLongWork();
  progress.update('reading', 0);
  const mesh = await watch.time('read', () => parseFile(file, source));

  progress.update('building the surface', 0.1);
  // Numbers stand in for the groups, whose names the tessellators need not know.
  const groups = mesh.groups?.map(({ start, count }, material) => ({ start, count, material }));
  const { positions, indices, attributes } = mesh;
  const normals = job.ignoreNormals ? undefined : mesh.normals;
  const surface = await watch.time('build', () =>
    buildSurface({ positions, indices, normals, attributes, groups }, job.build),
  );
  progress.update('tessellating', 0.3);
  const fine = await watch.time('tessellate', () => backend.tessellate(surface, job.sampling));
  const model: Model = {
    ...fine,
    groups:
      groups &&
      fine.groups?.map(({ start, count, material }) => ({ ...mesh.groups?.[material as number], start, count })),
    materials: mesh.materials,
  };

  progress.update('writing', 0.5);
  const onProgress = (fraction: number): void => progress.update('writing', 0.5 + fraction / 2);
  const saving = { ...job, keep: paths, onWarning, onProgress };
  await watch.time('write', () => deliver((to) => writeOutput(to, (options) => streamMesh(model, options), saving)));
  return {
    input: job.input,
    output: job.output,
    backend: backend.name,
    backendDetail: backend.detail,
    report: surface.report,
    vertices: fine.positions.length / 3,
    triangles: fine.indices.length / 3,
    milliseconds: watch.read(),
    warnings,
  };
}
