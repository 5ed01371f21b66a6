// The steps of Bajaj and Xu, "Smooth Shell Construction with Mixed Prism Fat Surfaces".
import type { Mesh } from '../../mesh/mesh.js';
import { buildNetInSteps } from '../../mesh/classify.js';
import { inputVertexAt } from '../../mesh/intake.js';
import type { Net, NetSettings } from '../../mesh/net.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { makerOf } from '../../build/schemes.js';
import type { Surface } from '../../surface/surface.js';
import { survey } from '../../survey/index.js';
import { finish, stage, type Steps } from '../../steps.js';
import { pace, type ProgressOptions } from '../../pace.js';
import { valueTest } from '../elements/drift.js';
import { wallValuesOf } from '../elements/values.js';
import { shellKinds } from './contour/kinds.js';
import { layoutOf } from './field/layout.js';
import { fit } from './fit/fit.js';
import { loftKinds } from './loft/record.js';
import { pairWalls } from './match/index.js';
import { checkJob, type Job, type ShellOptions } from './options.js';
import { listThinned, reportPrisms, type ThinnedVertex } from './report.js';
import { decimate } from './scaffold/decimate.js';
import { featuresOf } from './scaffold/features.js';
import { scaffoldOver } from './scaffold/intake.js';
import { merge } from './scaffold/merge.js';
import { turnOutward } from './scaffold/outward.js';
import { samplePoints } from './scaffold/points.js';
import type { Scaffold } from './scaffold/scaffold.js';
import { shifts, thicken } from './scaffold/thicken.js';
import { Shell } from './shell.js';

/** The surface that `buildSurface` gives by default, or only its net. */
function* smooth(input: CheckedMesh, settings: NetSettings, isLofted: boolean): Steps<{ net: Net; surface?: Surface }> {
  const { byEvidence, creaseAngle, denoise, normalWeighting } = settings;
  if (!isLofted) return { net: yield* buildNetInSteps(input, settings, byEvidence || denoise ? survey : undefined) };
  const given = { fit: 'interpolate', creaseAngle: byEvidence ? undefined : creaseAngle, normalWeighting };
  const surface = yield* makerOf('a-patch').build(input, given, { denoise });
  return { net: surface.table.net, surface };
}

/** Decimation and splines reshape the walls, which takes the paper's prisms. Otherwise they are lofted. */
function* erect(job: Job, isLofted: boolean): Steps<[Scaffold, ThinnedVertex[], miss?: number]> {
  const { input, walls, settings } = job;
  if ('outer' in walls) {
    const { scaffold, inner, outer, error } = yield* pairWalls(input, walls.outer, settings);
    [job.input, walls.outer] = [inner, outer];
    return [scaffold, [], error];
  }
  // A survey may add to its input.
  const given = { ...input };
  let { net, surface } = yield* stage(0, 0.3, smooth(input, settings, isLofted));
  const indices = turnOutward(net, given);
  if (indices)
    ({ net, surface } = yield* stage(0.3, 0.4, smooth((job.input = { ...given, indices }), settings, isLofted)));
  const scaffold = scaffoldOver(net);
  const gradients = new Float64Array(surface ? 9 * scaffold.vertexCount : 0);
  scaffold.loft = surface && { surface, shift: shifts[walls.side], gradients };
  const wanted = Float64Array.from(scaffold.anchors, (h) => walls.thickness[inputVertexAt(net, h)]);
  return [scaffold, listThinned(scaffold, yield* stage(0.4, 1, thicken(scaffold, wanted, walls.side)))];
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

  const [scaffold, thinned, miss = 0] = yield* part(2, erect(job, !decimates && !fits));
  const points = decimates || fits ? yield* part(1, samplePoints(scaffold)) : undefined;
  const values = wallValuesOf(scaffold.net, job.input, 'outer' in job.walls ? job.walls.outer : undefined);
  if (points && decimates) {
    const keepsValues = valueTest(scaffold, points, values, job.attributeTolerance);
    yield* part(10, decimate(scaffold, points, featuresOf(scaffold, job.input, values), keepsValues, tolerance));
  }
  yield* part(1, merge(scaffold, (job.mergeAngle * Math.PI) / 180, points, tolerance));
  if (points && fits) yield* part(30, fit(scaffold, points, layout, job.stiffness, tolerance));

  const report = reportPrisms(scaffold, layout, thinned, points);
  report.error += miss;
  const { groups } = job.input;
  const kinds = scaffold.loft ? loftKinds(scaffold.loft) : shellKinds(job.splineLevel);
  return new Shell({ kinds, splineLevel: job.splineLevel, scaffold, report, values, groups }, job.layers);
}

/**
 * Makes a smooth solid with thickness, from one mesh or from two walls. The meshes are copied, not changed.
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
