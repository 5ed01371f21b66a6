import { stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { formatOfName } from '../io/detect.js';
import type { Format } from '../io/types.js';
import type { InputFlags, OutputFlags } from './arguments.js';
import { usageError } from './errors.js';
import { findReferences } from './input.js';
import { outputFormat } from './output.js';
import { foldName, identify, Inputs, locate, spellsFolder, STDOUT, type Place } from './places.js';
import { Outputs } from './staging.js';

export interface Target<F = Format> {
  input: string;
  output: Place;
  format: F;
}

export interface Plan<F = Format> {
  targets: Target<F>[];
  outputs: Outputs;
}

/** Checks the flags of one output. */
type FormatOf<F extends string> = (flags: OutputFlags<F>) => F;

async function pairUp<F extends string>(
  inputs: readonly string[],
  flags: OutputFlags<F>,
  formatOf: FormatOf<F>,
): Promise<Target<F>[]> {
  const given = { name: flags.output, path: await locate(flags.output) };
  const existing = given.path === '-' ? undefined : await stat(given.path).catch(() => undefined);
  const namesFolder = existing?.isDirectory() || spellsFolder(given.name);
  if (inputs.length > 1 && !namesFolder && (existing || given.path === '-' || formatOfName(given.name))) {
    throw usageError(`with ${inputs.length} inputs, --output must be a folder, not ${given.name}`);
  }
  const isFolder = namesFolder || inputs.length > 1;
  if (isFolder && inputs.includes('-'))
    throw usageError('standard input must be the only input, with a file as --output');

  const writers = new Map<string, string>();
  const targets = [];
  for (const input of inputs) {
    const file = flags.format ? `${parse(input).name}.${flags.format}` : parse(input).base;
    const output = isFolder ? { name: join(given.name, file), path: await locate(join(given.path, file)) } : given;
    const rival = writers.get(foldName(output.path));
    if (rival !== undefined) throw usageError(`${rival} and ${input} would both be written to ${output.name}`);
    writers.set(foldName(output.path), input);
    targets.push({ input, output, format: formatOf({ ...flags, output: output.name }) });
  }
  return targets;
}

/** Pairs each input with its output, and refuses clashes before any work. `alsoRead` have no output of their own. */
export function planTargets(
  inputs: readonly string[],
  flags: InputFlags & OutputFlags,
  alsoRead: readonly string[] = [],
): Promise<Plan> {
  return planFormats(inputs, flags, alsoRead, outputFormat);
}

/** The same for a command with formats of its own. */
export async function planFormats<F extends string>(
  inputs: readonly string[],
  flags: InputFlags & OutputFlags<F>,
  alsoRead: readonly string[],
  formatOf: FormatOf<F>,
): Promise<Plan<F>> {
  const targets = await pairUp(inputs, flags, formatOf);
  const places = targets.map(({ output }) => output);
  const read = [...inputs, ...alsoRead];
  // A job knows only the files that its own input refers to, and may replace an earlier output before the others start.
  if (inputs.length > 1 && places.some(({ path }) => identify(path, STDOUT))) {
    for (const input of inputs) read.push(...(await findReferences(input, flags)));
  }
  return { targets, outputs: new Outputs(places, new Inputs(read)) };
}
