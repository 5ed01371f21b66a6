// What `implicit`, `rational` and `fit` share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Component, EquationMesh, EquationOptions } from '../generate/algebraic/index.js';
import { ApatchError } from '../errors.js';
import { ARITIES } from '../generate/polynomial/tokens.js';
import { formatCount, plural } from '../io/source.js';
import type { Format } from '../io/types.js';
import { showPlace } from '../schemes/hermite/point.js';
import {
  addOutputFlags,
  integerFrom,
  lengthOrShare,
  writingFlagsOf,
  type Length,
  type OutputFlags,
} from './arguments.js';
import { outputFormat, saveMesh } from './output.js';
import { locate, type Place } from './places.js';
import { formatDuration, printJson, printResult, printWarning, Stopwatch } from './report.js';
import { Outputs } from './staging.js';

export interface EquationFlags extends OutputFlags {
  /** The lowest x, y and z, then the highest. */
  box: number[];
  tolerance?: Length;
  maxTriangles?: number;
  let?: Record<string, string>;
}

/** A summary lists this many of a kind. */
const LISTED = 6;

const isNumber = (text: string): boolean => text.trim() !== '' && Number.isFinite(Number(text));

function parseBox(text: string): number[] {
  const parts = text.trim().split(/\s*,\s*|\s+/);
  const values = parts.every(isNumber) ? parts.map(Number) : [];
  if (values.length === 6) return values;
  if (values.length === 1 && values[0] > 0) return [-1, -1, -1, 1, 1, 1].map((sign) => sign * values[0]);
  throw new InvalidArgumentError('It must be one number above 0, or six: the lowest x, y and z, then the highest.');
}

function parseLet(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, value, more] = text.split('=').map((part) => part.trim());
  if (!name || !value || more !== undefined) throw new InvalidArgumentError('It must be a name and a value, like R=2.');
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} has a value already.`);
  return { ...earlier, [name]: value };
}

/** Joins a box's six numbers, and respells an equation's leading minus, which would make it a flag. */
function disambiguate(args: readonly string[], { options }: Command, variables: string): string[] {
  const names = args.flatMap((arg) => /^(?:--let=)?(\p{L}[\p{L}\d_]*)\s*=/u.exec(arg)?.[1] ?? []);
  const starts = [...variables, ...ARITIES.keys(), ...names, 'pi', 'e', 'ln', 'arc', 'math', 'np', 'numpy'];
  const negative = new RegExp(`^-(?=[\\s\\d.([{|√∛π]|${starts.join('|')})`, 'i');
  const isFlag = (arg: string): boolean => arg === '-h' || options.some((flag) => flag.short === arg);
  const result: string[] = [];
  for (const rest = [...args]; rest.length > 0;) {
    const [arg] = rest.splice(0, 1);
    result.push(isFlag(arg) ? arg : arg.replace(negative, '−'));
    if (rest.length === 0 || !options.some((flag) => flag.required && [flag.short, flag.long].includes(arg))) continue;
    const isSix = arg === '--box' && rest.slice(0, 6).filter((text) => isNumber(text.replace(/,$/, ''))).length === 6;
    result.push(rest.splice(0, isSix ? 6 : 1).join(' '));
  }
  return result;
}

export const maxTrianglesOption = (): Option =>
  new Option('--max-triangles <n>', 'refuse a surface that needs more (default: 1000000)').argParser(
    integerFrom(1, 20_000_000),
  );

export function addEquationFlags(command: Command, variables: string): Command {
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => parseOptions(disambiguate(args, command, variables));
  return addOutputFlags(command)
    .optionsGroup('Mesh:')
    .requiredOption('--box <size>', 'H for the cube from -H to H, or the lowest x y z and then the highest', parseBox)
    .option(
      '--tolerance <length>',
      "how far triangles may be from the surface (default: the box's side / 1000)",
      lengthOrShare,
    )
    .option('--let <name=value>', 'give a constant its value, such as R=2; may be repeated', parseLet)
    .addOption(maxTrianglesOption());
}

function list(items: readonly string[], separator = ', '): string {
  const more = items.length > LISTED ? [`and ${formatCount(items.length - LISTED)} more`] : [];
  return [...items.slice(0, LISTED), ...more].join(separator);
}

function countZeros(normals: Float64Array): number {
  let count = 0;
  for (let at = 0; at < normals.length; at += 3) if (!normals[at] && !normals[at + 1] && !normals[at + 2]) count++;
  return count;
}

function describeParts(components: readonly Component[]): string {
  const counts = new Map<string, number>();
  for (const { eulerCharacteristic, boundaryLoops, isOneSided } of components) {
    const rim = boundaryLoops === 0 ? 'closed' : plural(boundaryLoops, 'boundary loop');
    const kind = `χ = ${eulerCharacteristic}, ${rim}${isOneSided ? ', one-sided' : ''}`;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
  }
  return list(
    [...counts].map(([kind, count]) => `${formatCount(count)} with ${kind}`),
    '; ',
  );
}

function describeSingularities({ report }: EquationMesh, size: number): string {
  // What rounding leaves of a zero would hide the place.
  const show = (p: number[]): string => showPlace(p.map((x) => (Math.abs(x) < 1e-9 * size ? 0 : x)));
  return list([
    ...report.singularPoints.map(show),
    ...report.singularCurves.map(([p]) => `a curve through ${show(p)}`),
  ]);
}

/** A mesh's way out of a command. */
export interface Delivery {
  /** What the user typed. */
  subject: string;
  flags: OutputFlags;
  format: Format;
  place: Place;
  outputs: Outputs;
  watch: Stopwatch;
  /** Lines of the summary, before and after that of the parts. */
  before?: string[];
  after?: string[];
  /** Further fields for `--json`. */
  fields?: object;
}

/** Writes a mesh, and reports on it. */
export async function deliverMesh(mesh: EquationMesh, delivery: Delivery): Promise<void> {
  const { subject, flags, format, place, outputs, watch, before = [], after = [], fields } = delivery;
  const { output } = flags;
  const { positions, indices } = mesh;
  const { warnings, ...report } = mesh.report;
  // A vertex on a crease has no one normal. Given none at all, a viewer finds the creases for itself.
  const normals = countZeros(mesh.normals) > report.singularPoints.length ? undefined : mesh.normals;
  const onWarning = (message: string): void => void warnings.push(message);
  await watch.time('write', () =>
    saveMesh(
      outputs,
      place,
      { positions, normals, indices, incidental: ['normals'] },
      { ...writingFlagsOf(flags), format, onWarning },
    ),
  );
  warnings.forEach(printWarning);
  const [vertices, triangles, milliseconds] = [positions.length / 3, indices.length / 3, watch.read()];
  if (flags.json) return printJson({ ...fields, output, report, vertices, triangles, milliseconds, warnings }, output);
  const lines = [
    `${subject} → ${output}`,
    ...before,
    `  parts    ${describeParts(report.components)}`,
    ...after,
    `  out      ${plural(triangles, 'triangle')}, ${plural(vertices, 'vertex', 'vertices')}`,
    `  error    at most ${+report.tolerance.toPrecision(4)}`,
    `  time     ${formatDuration(milliseconds.total)}`,
  ];
  if (!flags.quiet) printResult(lines, output);
}

/** Meshes, writes and reports. `subject` is what the user typed, and `cutNote` follows the news that the box cut it. */
export async function runEquation(
  subject: string,
  flags: EquationFlags,
  meshWith: (options: EquationOptions) => EquationMesh,
  cutNote = '',
): Promise<void> {
  const { output, box, maxTriangles } = flags;
  const format = outputFormat(flags);
  const size = Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
  const tolerance = typeof flags.tolerance === 'object' ? flags.tolerance.share * size : flags.tolerance;
  const watch = new Stopwatch();
  const mesh = await watch.time('mesh', () => meshWith({ box, tolerance, maxTriangles, constants: flags.let }));
  const { report } = mesh;
  const singular = describeSingularities(mesh, size);
  if (mesh.indices.length === 0) {
    const found = singular ? `has no area inside the box, only ${singular}` : 'has no point inside the box';
    throw new ApatchError(
      'invalid-mesh',
      [`the surface ${found}`, ...report.warnings, 'nothing was written'].join('; '),
    );
  }
  const bases = list(report.basePoints.map((p) => showPlace(p).replaceAll(',', ' :')));
  const after = [
    ...(report.isCut ? [`  box      cuts the surface${cutNote}`] : []),
    ...(singular ? [`  singular ${singular}`] : []),
    ...(bases ? [`  seams    at the base points ${bases}`] : []),
  ];
  const place = { name: output, path: await locate(output) };
  await deliverMesh(mesh, { subject, flags, format, place, outputs: new Outputs([place]), watch, after });
}
