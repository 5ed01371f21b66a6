import { InvalidArgumentError, Option, type Command } from 'commander';
import { checkBudget } from '../../io/budget.js';
import { parseFile } from '../../io/read.js';
import { formatCount, plural } from '../../io/source.js';
import { formats, holdsMaterials, type FileMesh, type Format, type Warn } from '../../io/types.js';
import type { ShellLayer, ShellLength, ShellOptions, ShellReport } from '../../generate/shell/index.js';
import {
  addInputFlags,
  addOutputFlags,
  creaseAngleOption,
  integerFrom,
  lengthOrShare,
  numberFrom,
  writingFlagsOf,
} from '../arguments.js';
import type { InputFlags, OutputFlags } from '../arguments.js';
import { backendOption, describeBackend, openBackend, type Backend, type BackendChoice } from '../backend.js';
import type { ElementCounts, ElementFlags } from '../elements.js';
import { RelayedError, toFailure, usageError } from '../errors.js';
import { nameOfInput, openInput } from '../input.js';
import { warnOfEncoding, warnOfShellFlags } from '../moot.js';
import { modelOf, outputFormat, saveMesh } from '../output.js';
import { Progress } from '../progress.js';
import { formatDuration, printJson, printResult, printWarning, Stopwatch } from '../report.js';
import { planFormats, type Plan } from '../targets.js';

type ShellFormat = Format | 'vtu';

interface Flags extends InputFlags, OutputFlags<ShellFormat>, Omit<ShellOptions, 'outer'>, ElementFlags {
  outer?: string;
  ignoreNormals?: boolean;
  backend: BackendChoice;
}

/** Of a surface, or of elements. */
type Counts = { vertices: number; triangles: number } | ElementCounts;

interface Result {
  input: string;
  output: string;
  backend: Backend['name'];
  backendDetail?: string;
  report: ShellReport;
  milliseconds: Record<string, number>;
  warnings: string[];
}

const EXAMPLES = `
Examples:
  apatch shell mask.obj -o mask.stl --thickness 2%
  apatch shell vase.stl -o hollow.stl --thickness 1.5 --side inward
  apatch shell inner.ply -o middle.ply --outer outer.ply --layer 0
  apatch shell scan.ply -o shell.obj --thickness 1% --tolerance 0.2% --spline-level 3
  apatch shell tank.obj -o tank.vtu --thickness 2% --level 2 --layers 3`;

/** The library takes a share as it is written. */
function parseLength(text: string): ShellLength {
  const length = lengthOrShare(text);
  return typeof length === 'number' ? length : (text.trim() as ShellLength);
}

function parseLayer(text: string): ShellLayer {
  const layers = text.split(':').map(numberFrom(-1, 1));
  if (layers.length === 1) return layers[0];
  if (layers.length === 2 && layers[0] < layers[1]) return [layers[0], layers[1]];
  throw new InvalidArgumentError('It must be one layer, or a lower and a higher one such as -1:0.');
}

const short = (value: number): number => Number(value.toPrecision(4));

/** Refuses the flags that the format leaves with nothing to do. */
function shellFormat(flags: OutputFlags<ShellFormat> & Partial<Flags>): ShellFormat {
  const { output, format, layer, layers, allowInverted, wedgeOrder, storage, compress, backend } = flags;
  if (format !== 'vtu' && (format || !/\.vtu$/i.test(output))) {
    const flag = layers ? '--layers' : wedgeOrder ? '--wedge-order' : allowInverted && '--allow-inverted';
    if (flag) throw usageError(`${flag} is for elements, in a .vtu file`);
    return outputFormat({ ...flags, format });
  }
  if (typeof layer === 'number') throw usageError('elements need a solid, such as --layer -1:0, and not one contour');
  const flag = storage ? '--storage' : compress ? '--compress' : backend === 'gpu' && '--backend gpu';
  if (flag) throw usageError(`${flag} is not for the elements of a .vtu file`);
  return 'vtu';
}

function describeCounts(counts: Counts): string {
  if ('triangles' in counts)
    return `${plural(counts.triangles, 'triangle')}, ${plural(counts.vertices, 'vertex', 'vertices')}`;
  const { wedges, hexahedra, nodes, leastJacobian } = counts;
  const elements = `${plural(wedges, 'wedge')}, ${plural(hexahedra, 'hexahedron', 'hexahedra')}`;
  return `${elements}, ${plural(nodes, 'node')}; least scaled Jacobian ${short(leastJacobian)}`;
}

function summarise(result: Result & Counts): string[] {
  const { input, output, report, milliseconds } = result;
  return [
    `${input} → ${output}`,
    `  in       ${plural(report.inputFaces, 'face')}`,
    `  prisms   ${formatCount(report.prisms.triangles)} three-sided, ${formatCount(report.prisms.quads)} four-sided`,
    ...(report.error > 0 ? [`  error    ${short(report.error)}`] : []),
    `  out      ${describeCounts(result)}`,
    `  backend  ${describeBackend({ name: result.backend, detail: result.backendDetail })}`,
    `  time     ${formatDuration(milliseconds.total)}`,
  ];
}

interface Wall {
  given: FileMesh;
  /** As it is built. */
  mesh: FileMesh;
  format: Format;
}

/** Adds the paths that it reads to `keep`. */
async function readWall(
  path: string,
  flags: Flags & { format: ShellFormat },
  keep: Set<string>,
  onWarning: Warn,
): Promise<Wall> {
  const { file, source, paths } = await openInput(path, flags, onWarning);
  source.ignoresMaterials = flags.format === 'vtu' || !holdsMaterials(flags.format);
  const mesh = await parseFile(file, source);
  for (const used of paths) keep.add(used);
  warnOfEncoding(source);
  return { given: mesh, mesh: flags.ignoreNormals ? { ...mesh, normals: undefined } : mesh, format: file.format };
}

async function run(
  { targets, outputs }: Plan<ShellFormat>,
  flags: Flags,
  backend: Backend,
  progress: Progress,
): Promise<Result & Counts> {
  const [{ input, output, format }] = targets;
  const { thickness, side, layer, tolerance, creaseAngle, mergeAngle, splineLevel, stiffness, level = 8 } = flags;
  const watch = new Stopwatch();
  const keep = new Set<string>();
  const warnings = new Set<string>();
  const onWarning = (message: string): void => void warnings.add(message);
  const read = (path: string): Promise<Wall> =>
    watch.time('read', () => readWall(path, { ...flags, format }, keep, onWarning));
  const walls = [await read(input), ...(flags.outer === undefined ? [] : [await read(flags.outer)])];
  const [{ mesh, format: inputFormat }, outer] = [walls[0], walls.at(1)?.mesh];
  if (!tolerance && format !== 'vtu')
    checkBudget((mesh.indices.length / 3) * (typeof layer === 'number' ? 1 : 2), level, format);

  const { buildShellAsync } = await import('../../generate/shell/index.js');
  const surface = { creaseAngle, mergeAngle, splineLevel, stiffness, denoise: flags.denoise };
  // STL holds no attributes to keep.
  const { attributeTolerance = format === 'stl' ? 1 : undefined } = flags;
  const options = { thickness, side, outer, layer, tolerance, attributeTolerance, ...surface };
  const onProgress = (share: number): void => progress.update('building the shell', 0.5 * share);
  const shell = await watch
    .time('build', () => buildShellAsync(mesh, { ...options, onProgress }))
    .catch((error) => Promise.reject(new RelayedError(toFailure(error, nameOfInput(input)))));
  const { report } = shell;
  report.warnings.forEach(onWarning);
  warnOfShellFlags(
    flags,
    walls.map(({ given }) => given),
    (message) => onWarning(`${nameOfInput(input)}: ${message}`),
  );
  const resultWith = (counts: Counts): Result & Counts => ({
    input,
    output: output.name,
    backend: backend.name,
    backendDetail: backend.detail,
    report,
    ...counts,
    milliseconds: watch.read(),
    warnings: [...warnings],
  });
  if (format === 'vtu') {
    progress.update('making elements', 0.5);
    const { saveElements } = await import('../elements.js');
    const saving = { ...flags, groups: mesh.groups ?? [], inputFormat, keep, onWarning, watch };
    return resultWith(await saveElements(outputs, { input, output }, shell, saving));
  }
  checkBudget(report.faces, level, format);

  progress.update('tessellating', 0.5);
  const fine = await watch.time('tessellate', () => backend.tessellate(shell, { level }));
  const saving = { ...writingFlagsOf(flags), format, inputFormat, keep, onWarning };
  const onWritten = (share: number): void => progress.update('writing', 0.6 + 0.4 * share);
  await watch.time('write', () =>
    saveMesh(outputs, output, modelOf(fine, mesh, inputFormat), { ...saving, onProgress: onWritten }),
  );
  return resultWith({ vertices: fine.positions.length / 3, triangles: fine.indices.length / 3 });
}

async function shell(input: string, flags: Flags): Promise<void> {
  const { thickness, outer, stiffness, splineLevel = 0 } = flags;
  if (thickness === undefined && outer === undefined) throw usageError('give --thickness or --outer');
  if (input === '-' && outer === '-') throw usageError('only one of the two meshes can come from standard input');
  if (stiffness !== undefined && splineLevel < 2) throw usageError('--stiffness needs a --spline-level of 2 or more');
  if (flags.attributeTolerance !== undefined && !flags.tolerance)
    throw usageError('--attribute-tolerance needs --tolerance');
  const plan = await planFormats([input], flags, outer === undefined ? [] : [outer], shellFormat);
  const backend = await openBackend(plan.targets[0].format === 'vtu' ? 'cpu' : flags.backend);
  const progress = new Progress(!flags.quiet);
  const result = await run(plan, flags, backend, progress).finally(() => {
    progress.clear();
    backend.close();
  });
  result.warnings.forEach(printWarning);
  if (flags.json) printJson(result, result.output);
  else if (!flags.quiet) printResult(summarise(result), result.output);
}

export function register(program: Command): void {
  const command = program
    .command('shell')
    .summary('give a mesh thickness, or fill between two')
    .description('Makes a smooth, closed solid from one mesh and a thickness, or from an inner and an outer mesh.')
    .argument('<input>', 'OBJ, STL, PLY, OFF, glTF or GLB file, or - for standard input');
  const side = new Option('--side <side>', 'where the thickness goes (default: both, half each way)');
  addOutputFlags(command, undefined, [...formats, 'vtu'])
    .optionsGroup('Walls:')
    .option('--thickness <length>', 'distance between the walls, such as 1.5, or 2% of the diagonal', parseLength)
    .addOption(side.choices(['both', 'inward', 'outward']))
    .addOption(new Option('--outer <file>', 'outer wall, in place of a thickness').conflicts(['thickness', 'side']))
    .option('--layer <a>', 'one contour from -1 (inner) to 1 (outer), or a solid such as -1:0', parseLayer)
    .optionsGroup('Surface:')
    .option('-l, --level <n>', 'segments per prism edge (default: 8, or 2 for elements)', integerFrom(1, 1024))
    .option('-t, --tolerance <length>', 'remove vertices while the walls move by no more than this', parseLength)
    .option(
      '--attribute-tolerance <share>',
      'and attributes by no more than this share of their range (default: 0.02)',
      numberFrom(0, 1),
    )
    .option('--spline-level <n>', 'fit splines on 2ⁿ cells a side; 0 for none (default: 0)', integerFrom(0, 4))
    .option(
      '--stiffness <weight>',
      'favour smoothness over a close fit of the splines (default: 1)',
      numberFrom(0, 1000),
    )
    .option(
      '--merge-angle <degrees>',
      'make quads that are this near square; 0 for none (default: 45)',
      numberFrom(0, 90),
    )
    .addOption(creaseAngleOption())
    .addOption(
      new Option('--denoise', 'remove the stair steps of a voxel mask and the noise of a scan').conflicts('outer'),
    )
    .option('--ignore-normals', 'estimate normals even where the file has its own')
    .optionsGroup('Elements, in a .vtu file:')
    .option('--layers <n>', 'elements through the wall (default: 2)', integerFrom(1, 1024))
    .addOption(
      new Option(
        '--wedge-order <name>',
        'classic for meshio and VTK before 9.7 (default), or gmsh for later ones',
      ).choices(['classic', 'gmsh']),
    )
    .option('--allow-inverted', 'warn of elements without a positive Jacobian, and do not fail');
  addInputFlags(command).optionsGroup('Speed:').addOption(backendOption()).addHelpText('after', EXAMPLES).action(shell);
}
