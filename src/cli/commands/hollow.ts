import { Option, type Command } from 'commander';
import type { HollowOptions } from '../../generate/hollow/hollow.js';
import { checkBudget } from '../../io/budget.js';
import { parseFile } from '../../io/read.js';
import { plural } from '../../io/source.js';
import { holdsMaterials } from '../../io/types.js';
import { addInputFlags, addOutputFlags, creaseAngleOption, integerFrom, lengthOrShare } from '../arguments.js';
import { writingFlagsOf, type InputFlags, type OutputFlags } from '../arguments.js';
import { RelayedError, toFailure } from '../errors.js';
import { nameOfInput, openInput } from '../input.js';
import { warnOfEncoding, warnOfShellFlags } from '../moot.js';
import { modelOf, saveMesh } from '../output.js';
import { Progress } from '../progress.js';
import { formatDuration, printJson, printResult, printWarning, Stopwatch } from '../report.js';
import { planTargets } from '../targets.js';

interface Flags extends InputFlags, OutputFlags, HollowOptions {
  ignoreNormals?: boolean;
}

const EXAMPLES = `
Examples:
  apatch hollow statue.obj -o statue.stl --thickness 2%
  apatch hollow part.stl -o light.stl --thickness 1.5 --level 1`;

/** The library takes a share as it is written. */
function parseThickness(text: string): HollowOptions['thickness'] {
  const length = lengthOrShare(text);
  return typeof length === 'number' ? length : (text.trim() as `${number}%`);
}

const short = (value: number): number => Number(value.toPrecision(4));

async function run(path: string, flags: Flags, progress: Progress): Promise<void> {
  const { thickness, creaseAngle, denoise, level = 8 } = flags;
  const { targets, outputs } = await planTargets([path], flags);
  const [{ input, output: place, format }] = targets;
  const [watch, subject, warnings] = [new Stopwatch(), nameOfInput(input), new Set<string>()];
  const onWarning = (message: string): void => void warnings.add(message);
  const warnOfInput = (message: string): void => onWarning(`${subject}: ${message}`);
  const { file, source, paths } = await watch.time('read', () => openInput(input, flags, onWarning));
  source.ignoresMaterials = !holdsMaterials(format);
  const given = await watch.time('read', () => parseFile(file, source));
  warnOfEncoding(source);
  const mesh = flags.ignoreNormals ? { ...given, normals: undefined } : given;
  checkBudget(mesh.indices.length / 3, level, format);

  const { hollow } = await import('../../generate/hollow/hollow.js');
  progress.update('hollowing', 0.1);
  const { report: whole, ...solid } = await watch
    .time('hollow', () => hollow(mesh, { thickness, level, creaseAngle, denoise }))
    .catch((error) => Promise.reject(new RelayedError(toFailure(error, subject))));
  const { warnings: findings, ...report } = whole;
  findings.forEach(warnOfInput);
  warnOfShellFlags(flags, [given], warnOfInput);

  const model = modelOf({ ...solid, normals: solid.normals ?? [] }, mesh, file.format);
  if (!solid.normals) model.normals = undefined;
  const onProgress = (share: number): void => progress.update('writing', 0.8 + 0.2 * share);
  const saving = { ...writingFlagsOf(flags), format, inputFormat: file.format, keep: paths, onWarning, onProgress };
  await watch.time('write', () => saveMesh(outputs, place, model, saving));
  progress.clear();

  warnings.forEach(printWarning);
  const [output, vertices, triangles] = [place.name, solid.positions.length / 3, solid.indices.length / 3];
  const milliseconds = watch.read();
  if (flags.json)
    return printJson({ input, output, report, vertices, triangles, milliseconds, warnings: [...warnings] }, output);
  const { volume, saved } = report;
  const lines = [
    `${input} → ${output}`,
    `  wall     ${short(report.thickness)} thick, round ${plural(report.cavities, 'cavity', 'cavities')}`,
    `  saved    ${short(saved)} of a volume of ${short(volume)}, which is ${Math.round(saved && (100 * saved) / volume)}%`,
    `  out      ${plural(triangles, 'triangle')}, ${plural(vertices, 'vertex', 'vertices')}`,
    `  time     ${formatDuration(milliseconds.total)}`,
  ];
  if (!flags.quiet) printResult(lines, output);
}

export function register(program: Command): void {
  const command = program
    .command('hollow')
    .summary('take the inside out of a solid')
    .description('Takes out of a closed mesh all that lies deeper than a thickness. Thin parts stay solid.')
    .argument('<input>', 'OBJ, STL, PLY, OFF, glTF or GLB file, or - for standard input');
  addOutputFlags(command)
    .optionsGroup('Wall:')
    .requiredOption('--thickness <length>', 'of the wall, such as 1.5, or 2% of the diagonal', parseThickness)
    .option('-l, --level <n>', 'segments per edge; 1 leaves the outside untouched (default: 8)', integerFrom(1, 1024))
    .addOption(creaseAngleOption())
    .addOption(new Option('--denoise', 'remove the stair steps of a voxel mask and the noise of a scan'))
    .option('--ignore-normals', 'estimate normals even where the file has its own');
  addInputFlags(command)
    .addHelpText('after', EXAMPLES)
    .action((path: string, flags: Flags) => {
      const progress = new Progress(!flags.quiet);
      return run(path, flags, progress).finally(() => progress.clear());
    });
}
