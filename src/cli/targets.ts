import { stat } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { formatOfName } from '../io/detect.js';
import type { Format } from '../io/types.js';
import type { OutputFlags } from './arguments.js';
import { usageError } from './errors.js';
import { outputFormat } from './output.js';

export interface Target {
  input: string;
  output: string;
  format: Format;
}

/** The same for every path to one file, through links too. Pipes and devices have none. */
async function identify(path: string): Promise<string | undefined> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.isFile() ? `${status.dev}:${status.ino}` : undefined;
}

export async function refuseOverwriting(inputs: readonly string[], outputs: readonly string[]): Promise<void> {
  const identities = new Set(await Promise.all(inputs.map(identify)));
  for (const output of outputs) {
    const identity = await identify(output);
    if (identity && identities.has(identity))
      throw usageError(`the output ${output} is also an input; choose another name`);
  }
}

/** Pairs each input with its output, and refuses clashes before any work. */
export async function planTargets(inputs: readonly string[], flags: OutputFlags): Promise<Target[]> {
  const existing = await stat(flags.output).catch(() => undefined);
  const namesFolder = existing?.isDirectory() || /[\\/]$/.test(flags.output);
  if (inputs.length > 1 && !namesFolder && (existing || flags.output === '-' || formatOfName(flags.output))) {
    throw usageError(`with ${inputs.length} inputs, --output must be a folder, not ${flags.output}`);
  }
  const isFolder = namesFolder || inputs.length > 1;
  if (isFolder && inputs.includes('-'))
    throw usageError('standard input must be the only input, with a file as --output');

  const claims = new Map<string, string>();
  const targets = inputs.map((input) => {
    const { name, base } = parse(input);
    const output = isFolder ? join(flags.output, flags.format ? `${name}.${flags.format}` : base) : flags.output;
    // Many file systems ignore case.
    const key = resolve(output).toLowerCase();
    if (claims.has(key)) throw usageError(`${claims.get(key)} and ${input} would both be written to ${output}`);
    claims.set(key, input);
    return { input, output, format: outputFormat({ ...flags, output }) };
  });
  await refuseOverwriting(
    inputs,
    targets.map(({ output }) => output),
  );
  return targets;
}
