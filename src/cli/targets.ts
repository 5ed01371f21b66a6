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

export interface Target {
  input: string;
  output: Place;
  format: Format;
}

export interface Plan {
  targets: Target[];
  outputs: Outputs;
}

async function pairUp(inputs: readonly string[], flags: OutputFlags): Promise<Target[]> {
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
    targets.push({ input, output, format: outputFormat({ ...flags, output: output.name }) });
  }
  return targets;
}

/** Pairs each input with its output, and refuses clashes before any work. `alsoRead` have no output of their own. */
export async function planTargets(
  inputs: readonly string[],
  flags: InputFlags & OutputFlags,
  alsoRead: readonly string[] = [],
): Promise<Plan> {
  const targets = await pairUp(inputs, flags);
  const places = targets.map(({ output }) => output);
  const read = [...inputs, ...alsoRead];
  // A job knows only the files that its own input refers to, and may replace an earlier output before the others start.
  if (inputs.length > 1 && places.some(({ path }) => identify(path, STDOUT))) {
    for (const input of inputs) read.push(...(await findReferences(input, flags)));
  }
  return { targets, outputs: new Outputs(places, new Inputs(read)) };
}
