import { ApatchError, type SurfaceReport } from '../index.js';
import { subdivides } from '../build/schemes.js';
import { checkBudget } from '../io/budget.js';
import { noFaces } from '../io/geometry/assemble.js';
import type { Tally } from '../io/gltf/refine.js';
import { parseFile } from '../io/read.js';
import { holdsMaterials, isGltf, type WriteOptions } from '../io/types.js';
import { selectFaces, type NameFilter } from '../io/selection.js';
import { streamMesh } from '../io/write.js';
import type { InputFlags, WritingFlags } from './arguments.js';
import type { Backend } from './backend.js';
import type { Change } from './comparison.js';
import { openInput, type Input } from './input.js';
import { warnOfEncoding } from './moot.js';
import { modelOf, writeOutput } from './output.js';
import type { Place } from './places.js';
import { Progress } from './progress.js';
import { Stopwatch } from './report.js';
import { Smoother, type SmoothSettings } from './smoother.js';
import type { Destination } from './staging.js';

/** One file's work, as plain data. */
export interface SmoothJob extends SmoothSettings, InputFlags, WritingFlags {
  filter: NameFilter;
  input: string;
  output: Place;
  isShared: boolean;
}

export interface SmoothResult extends Change {
  input: string;
  output: string;
  backend: Backend['name'];
  backendDetail?: string;
  report: SurfaceReport;
  /** Present where no scheme was named, and `--scheme auto` would subdivide a mesh. */
  isCage?: true;
  vertices: number;
  triangles: number;
  /** With `--only` or `--except`: the input's triangles that keep their shape. */
  leftOut?: number;
  /** With `--triangle-budget`: the triangles as the scene draws them, and the tolerance that gave those. */
  budget?: { drawn: number; tolerance: number };
  milliseconds: Record<string, number>;
  warnings: string[];
}

/** Runs `write` on the job's destination. */
export type Deliver = (write: (destination: Destination) => Promise<void>) => Promise<void>;

type Produce = (options: WriteOptions) => AsyncIterable<Uint8Array>;

interface Smoothed {
  produce: Produce;
  tally: Tally;
}

interface Context {
  filter: NameFilter;
  smoother: Smoother;
  watch: Stopwatch;
  areCages: boolean;
  /** Called as soon as the number of faces is known. */
  plan(faceCount: number): void;
}

/** From these sizes on, a single stage can take a second. */
const LONG_BYTES = 10e6;
const LONG_TRIANGLES = 2e6;

async function smoothFlat({ file, source }: Input, context: Context): Promise<Smoothed> {
  const { smoother, watch, filter } = context;
  const mesh = await watch.time('read', () => parseFile(file, source));
  const faceCount = mesh.indices.length / 3;
  context.plan(faceCount);
  smoother.detail.admit(faceCount);
  const finish = await smoother.build(mesh, faceCount, { selection: selectFaces(mesh, filter, '--') });
  await watch.time('tessellate', () => smoother.detail.settle(0));
  const fine = await finish();
  const model = modelOf(fine, mesh, file.format);
  smoother.comparison.watch(() => mesh)(() => fine);
  const tally = { smoothed: 1, triangles: 0, vertices: 0, drawn: smoother.triangles };
  return { produce: (options) => streamMesh(model, options), tally };
}

async function smoothScene({ file, source }: Input, context: Context): Promise<Smoothed> {
  const gltf = await import('../io/gltf/files.js');
  const document = await context.watch.time('read', () => gltf.loadDocument(file.bytes, source));
  const faceCount = gltf.countDocumentTriangles(document);
  if (faceCount === 0) throw noFaces(source, gltf.countVertices(document.getRoot()));
  context.plan(faceCount);
  const check = context.smoother.comparison.watch(() => gltf.flattenShape(document));
  const { smoother, areCages, filter } = context;
  const tally = await gltf.refineDocument(document, (mesh, needs) => smoother.build(mesh, faceCount, needs), {
    areCages,
    filter,
    prefix: '--',
    detail: smoother.detail,
    warn: (message) => source.warn(message),
  });
  if (tally.smoothed === 0) throw new ApatchError('invalid-mesh', 'the file has no faces with area');
  check(() => gltf.flattenShape(document));
  return { produce: (options) => gltf.streamDocument(document, options), tally };
}

export async function runSmoothJob(
  job: SmoothJob,
  backend: Backend,
  deliver: Deliver,
  progress = new Progress(false),
): Promise<SmoothResult> {
  const watch = new Stopwatch();
  const warnings = new Set<string>();
  const onWarning = (message: string): void => void warnings.add(message);
  const smoother = new Smoother(job, { backend, watch, progress, onWarning });
  const { filter } = job;
  const isFiltered = (filter.only ?? filter.except) !== undefined;
  const plan = (faceCount: number): void => {
    const { level = 8, tolerance, triangleBudget } = job.sampling;
    checkBudget(faceCount, (tolerance ?? triangleBudget ?? isFiltered) ? 1 : level, job.format);
    if ((triangleBudget ?? faceCount * level ** 2) + 20 * faceCount > LONG_TRIANGLES) progress.expectLongWork();
  };

  const input = await watch.time('read', () => openInput(job.input, job, onWarning));
  if (job.baking) input.paths.add(job.baking.path);
  input.source.ignoresMaterials = !holdsMaterials(job.format);
  if (input.file.bytes.length > LONG_BYTES) progress.expectLongWork();
  progress.update('reading', 0);
  const smooth = isGltf(input.file.format) && isGltf(job.format) ? smoothScene : smoothFlat;
  const { produce, tally } = await smooth(input, {
    smoother,
    filter,
    watch,
    areCages: subdivides(job.build.scheme),
    plan,
  });
  warnOfEncoding(input.source);
  smoother.audit.report((message) => input.source.warn(message));

  const onProgress = (share: number): void => progress.update('writing', 0.5 + share / 2);
  onProgress(0);
  const saving = { ...job, inputFormat: input.file.format, keep: input.paths, onWarning, onProgress };
  await watch.time('write', () => deliver((destination) => writeOutput(destination, produce, saving)));
  const { name, detail } = smoother.backendUsed ?? backend;
  return {
    input: job.input,
    output: job.output.name,
    backend: name,
    backendDetail: detail,
    report: smoother.report as SurfaceReport,
    ...(smoother.hasCage && { isCage: true }),
    vertices: smoother.vertices + tally.vertices,
    triangles: smoother.triangles + tally.triangles,
    ...(isFiltered && { leftOut: (smoother.report?.patches.kept ?? 0) + tally.triangles }),
    ...(smoother.detail.isShared && { budget: { drawn: tally.drawn, tolerance: smoother.detail.tolerance as number } }),
    ...smoother.comparison.change,
    milliseconds: watch.read(),
    warnings: [...warnings],
  };
}
