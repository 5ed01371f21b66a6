import { availableParallelism } from 'node:os';
import { Option, type Command } from 'commander';
import { formatCount, plural } from '../../io/source.js';
import { MAX_TRIANGLES } from '../../sample/grid.js';
import type { SamplingOptions } from '../../sample/options.js';
import {
  addInputFlags,
  addOutputFlags,
  integerFrom,
  lengthOrShare,
  writingFlagsOf,
  type InputFlags,
  type OutputFlags,
} from '../arguments.js';
import { backendOption, describeBackend, openBackend, type BackendChoice } from '../backend.js';
import { runBatch, type Outcome } from '../batch.js';
import { addBuildFlags, buildOptionsOf } from '../build-flags.js';
import { CAGE_HINT } from '../cage-hint.js';
import { describeChange } from '../comparison.js';
import { addDisplaceFlags, bakingOf, type DisplaceFlags } from '../displace.js';
import { usageError } from '../errors.js';
import { countRegions } from '../findings.js';
import { warnOfJobs } from '../moot.js';
import { Progress } from '../progress.js';
import { formatDuration, printFailure, printJson, printResult, printWarning } from '../report.js';
import type { SmoothJob, SmoothResult } from '../smooth-job.js';
import { planTargets } from '../targets.js';

type Flags = InputFlags &
  OutputFlags &
  DisplaceFlags &
  SmoothJob['build'] &
  SmoothJob['filter'] &
  SmoothJob['sampling'] & { ignoreNormals?: boolean; check?: boolean; backend: BackendChoice; jobs?: number };

const EXAMPLES = `
Examples:
  apatch smooth model.glb -o smooth.glb
  apatch smooth part.stl -o part.obj --level 4
  apatch smooth knight.glb -o game.glb --triangle-budget 20000 --except 'Sword*'
  apatch smooth mask.ply -o organ.stl --denoise
  apatch smooth tiles/*.obj -o fine/ --boundary shared
  apatch smooth cage.obj -o body.obj --scheme catmull-clark --tolerance 0.05%
  apatch smooth scans/*.ply -o smooth/ --format glb`;

function parseTolerance(text: string): SamplingOptions['tolerance'] {
  const length = lengthOrShare(text);
  return typeof length === 'number' ? length : (text as `${number}%`);
}

const gather = (name: string, names: string[] = []): string[] => [...names, name];

function describeBudget({ budget, triangles }: SmoothResult, most: number): string[] {
  if (!budget) return [];
  const used = `${formatCount(budget.drawn)} of ${formatCount(most)}${budget.drawn > triangles ? ' with instances' : ''}`;
  return [`  budget   ${used}, at a tolerance of ${Number(budget.tolerance.toPrecision(3))}`];
}

function summarise(result: SmoothResult, { scheme, triangleBudget = 0 }: Flags): string[] {
  const { input, output, report, vertices, triangles, milliseconds } = result;
  const patches = Object.entries(report.patches).filter(([kind, count]) => count > 0 && kind !== 'kept');
  const mended = [
    report.degenerateFaces > 0 && `dropped ${plural(report.degenerateFaces, 'degenerate face')}`,
    report.repeatedFaces > 0 && `dropped ${plural(report.repeatedFaces, 'repeated face')}`,
    report.flippedFaces > 0 && `flipped ${plural(report.flippedFaces, 'face')}`,
    report.tJunctions && `closed ${plural(report.tJunctions, 'T-junction')}`,
    report.mergedVertices && `merged ${plural(report.mergedVertices, 'vertex', 'vertices')}`,
    report.overriddenNormals && `overrode ${plural(report.overriddenNormals, 'normal')} on flat panels`,
  ].filter(Boolean);
  return [
    `${input} → ${output}`,
    `  in       ${plural(report.faces, 'face')}, ${plural(report.vertices, 'vertex', 'vertices')}`,
    ...(mended.length > 0 ? [`  mended   ${mended.join(', ')}`] : []),
    ...(report.regions?.length ? [`  found    ${countRegions(report.regions)}`] : []),
    ...(scheme === 'auto' ? [`  scheme   ${report.scheme}`] : []),
    ...(report.recoveredQuads ? [`  quads    ${formatCount(report.recoveredQuads)} recovered from triangles`] : []),
    `  patches  ${patches.map(([kind, count]) => `${formatCount(count)} ${kind}`).join(', ')}`,
    ...(result.leftOut === undefined ? [] : [`  left     ${plural(result.leftOut, 'face')} as they were`]),
    `  out      ${plural(triangles, 'triangle')}, ${plural(vertices, 'vertex', 'vertices')}`,
    ...describeBudget(result, triangleBudget),
    ...describeChange(result),
    `  backend  ${describeBackend({ name: result.backend, detail: result.backendDetail })}`,
    `  time     ${formatDuration(milliseconds.total)}`,
    ...(result.isCage ? [`  hint     ${CAGE_HINT}`] : []),
  ];
}

function printOutcome(outcome: Outcome, flags: Flags): void {
  if ('error' in outcome) return printFailure(outcome.error);
  outcome.warnings.forEach(printWarning);
  if (!flags.json && !flags.quiet) printResult(summarise(outcome, flags), outcome.output);
}

async function smooth(inputs: string[], flags: Flags): Promise<void> {
  const { level, tolerance, triangleBudget, maxLevel, normals, only, except, ignoreNormals, encoding, allowOutside } =
    flags;
  if (maxLevel && !(tolerance ?? triangleBudget))
    throw usageError('--max-level applies only with --tolerance or --triangle-budget');
  const settings = {
    check: flags.check,
    build: buildOptionsOf(flags),
    baking: await bakingOf(flags),
    sampling: { level, tolerance, triangleBudget, maxLevel, normals },
    filter: { only, except },
  };
  if (flags.boundary === 'shared' && typeof tolerance === 'string') {
    printWarning("a tolerance in % is of each tile's own size, so tiles may not meet; give it as a length");
  }
  if (flags.boundary === 'shared' && triangleBudget) {
    printWarning(
      'a budget gives each tile a tolerance of its own, so tiles may not meet; give --tolerance as a length',
    );
  }
  const common = {
    ...settings,
    ...writingFlagsOf(flags),
    ignoreNormals,
    encoding,
    allowOutside,
    isShared: inputs.length > 1,
  };
  const { targets, outputs } = await planTargets(inputs, flags);
  const jobs = targets.map((target): SmoothJob => ({ ...target, ...common }));
  const threads = flags.jobs ?? availableParallelism();
  const backend = await openBackend(flags.backend, threads);
  try {
    const means = { backend, outputs, threads, progress: new Progress(!flags.quiet) };
    const outcomes = await runBatch(jobs, means, (outcome) => printOutcome(outcome, flags));
    warnOfJobs(flags.jobs, jobs.length, backend, printWarning);
    if (flags.json) printJson(inputs.length > 1 ? outcomes : outcomes[0], flags.output);
  } finally {
    backend.close();
  }
}

export function register(program: Command): void {
  const command = program
    .command('smooth')
    .summary('turn coarse meshes into smooth ones')
    .description('Fits a smooth surface to each mesh and writes it as a finer mesh.')
    .argument('<input...>', 'OBJ, STL, PLY, OFF, glTF or GLB files, or - for standard input');
  addOutputFlags(command, 'file to write, a folder for several inputs, or - for standard output')
    .option('--check', 'warn of crossing triangles that the input did not have')
    .optionsGroup('Detail:')
    .option('-l, --level <n>', 'segments per input edge; each triangle becomes n² (default: 8)', integerFrom(1, 1024))
    .addOption(
      new Option(
        '-t, --tolerance <length>',
        'in place of a level: the distance from the surface that triangles keep within, such as 0.02, or 0.1% of the diagonal',
      )
        .argParser(parseTolerance)
        .conflicts('level'),
    )
    .addOption(
      new Option(
        '--triangle-budget <n>',
        'in place of a level: the most triangles in a file, at the least tolerance that fits',
      )
        .argParser(integerFrom(1, MAX_TRIANGLES))
        .conflicts(['level', 'tolerance']),
    )
    .option(
      '--max-level <n>',
      'with a tolerance or a budget: the most segments that an edge gets',
      integerFrom(1, 1024),
    )
    .addOption(
      new Option('--normals <kind>', "the surface's own, or blended for shading").choices(['exact', 'blended']),
    )
    .optionsGroup('Selection:')
    .option(
      '--only <name>',
      'smooth only these meshes, groups or materials; takes * and ?, and may be repeated',
      gather,
    )
    .option('--except <name>', 'leave these as they are', gather);
  addDisplaceFlags(command);
  addBuildFlags(command);
  addInputFlags(command)
    .optionsGroup('Speed:')
    .addOption(backendOption())
    .option(
      '-j, --jobs <n>',
      'threads for several files, or for one large one (default: one per core)',
      integerFrom(1, 256),
    )
    .addHelpText('after', EXAMPLES)
    .action(smooth);
}
