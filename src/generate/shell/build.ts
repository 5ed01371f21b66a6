// The steps of Bajaj and Xu, "Smooth Shell Construction with Mixed Prism Fat Surfaces".
import type { Mesh } from '../../mesh/mesh.js';
import { buildNetInSteps } from '../../mesh/classify.js';
import { inputVertexAt } from '../../mesh/intake.js';
import { survey } from '../../survey/index.js';
import { finish, stage, type Steps } from '../../steps.js';
import { pace, type ProgressOptions } from '../../pace.js';
import { shellKinds } from './contour/kinds.js';
import { layoutOf } from './field/layout.js';
import { fit } from './fit/fit.js';
import { checkJob, type Job, type ShellOptions } from './options.js';
import { listThinned, reportPrisms, type ThinnedVertex } from './report.js';
import { decimate } from './scaffold/decimate.js';
import { featuresOf } from './scaffold/features.js';
import { scaffoldOver } from './scaffold/intake.js';
import { merge } from './scaffold/merge.js';
import { pairUp } from './scaffold/pair.js';
import { samplePoints } from './scaffold/points.js';
import type { Scaffold } from './scaffold/scaffold.js';
import { thicken } from './scaffold/thicken.js';
import { Shell } from './shell.js';

function* erect({ input, walls, settings }: Job): Steps<[Scaffold, ThinnedVertex[]]> {
  if ('outer' in walls) return [yield* pairUp(input, walls.outer, settings), []];
  const isSurveyed = settings.byEvidence || settings.denoise;
  const net = yield* stage(0, 0.1, buildNetInSteps(input, settings, isSurveyed ? survey : undefined));
  const scaffold = scaffoldOver(net);
  const wanted = Float64Array.from(scaffold.anchors, (h) => walls.thickness[inputVertexAt(net, h)]);
  return [scaffold, listThinned(scaffold, yield* stage(0.1, 1, thicken(scaffold, wanted, walls.side)))];
}

function* build(mesh: Mesh, options: ShellOptions, otherKeys: string[]): Steps<Shell> {
  const job = checkJob(mesh, options, otherKeys);
  const layout = layoutOf(job.splineLevel);
  const [decimates, fits] = [job.tolerance > 0, layout.knots > 0];
  const tolerance = job.tolerance || Infinity;
  // Each part comes with its rough cost.
  const total = 4 + (decimates || fits ? 1 : 0) + (decimates ? 10 : 0) + (fits ? 30 : 0);
  let done = 0;
  const part = <Result>(cost: number, steps: Steps<Result>): Steps<Result> =>
    stage(done / total, (done += cost) / total, steps);
  yield 0;

  const [scaffold, thinned] = yield* part(2, erect(job));
  const points = decimates || fits ? yield* part(1, samplePoints(scaffold)) : undefined;
  if (points && decimates) yield* part(10, decimate(scaffold, points, featuresOf(scaffold, job.input), tolerance));
  yield* part(1, merge(scaffold, (job.mergeAngle * Math.PI) / 180, points, tolerance));
  if (points && fits) yield* part(30, fit(scaffold, points, layout, job.stiffness, tolerance));

  const report = reportPrisms(scaffold, layout, thinned, points);
  const { attributes, groups } = job.input;
  return new Shell({ kinds: shellKinds(job.splineLevel), scaffold, report, attributes, groups }, job.layers);
}

/**
 * Makes a smooth solid with thickness, from one mesh or from a matched pair. The meshes are copied, not changed.
 *
 * ```ts
 * const shell = buildShell(mesh, { thickness: '2%' });
 * const solid = tessellate(shell, { level: 4 });
 * const midSurface = tessellate(shell.withLayer(0), { level: 4 });
 * ```
 */
export function buildShell(mesh: Mesh, options: ShellOptions): Shell {
  return finish(build(mesh, options, []));
}

/** `buildShell` in short turns, between which other tasks run. It reports progress and can be stopped. */
export function buildShellAsync(mesh: Mesh, options: ShellOptions & ProgressOptions): Promise<Shell> {
  return pace(build(mesh, options, ['signal', 'onProgress']), options ?? {});
}
