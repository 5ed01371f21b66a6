import { InvalidArgumentError, Option, type Command } from 'commander';
import { compressions, formats, type Format, type WriteOptions } from '../io/types.js';
import { parseScale, parseUp, type Up } from './frame.js';

/** A parser for commander that takes numbers from `min` to `max`. */
export function numberFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!(value >= min && value <= max)) throw new InvalidArgumentError(`It must be a number from ${min} to ${max}.`);
    return value;
  };
}

function parseCreaseAngle(text: string): number | 'auto' {
  if (text === 'auto') return text;
  try {
    return numberFrom(0, 180)(text);
  } catch {
    throw new InvalidArgumentError('It must be auto, or a number from 0 to 180.');
  }
}

export const creaseAngleOption = (): Option =>
  new Option(
    '--crease-angle <degrees>',
    'edges that turn by more stay sharp; 180 for none (default: auto, which finds creases from the mesh)',
  ).argParser(parseCreaseAngle);

export function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(value >= min && value <= max))
      throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
    return value;
  };
}

/** A length in the model's units, or a share of its diagonal. */
export type Length = number | { share: number };

export function lengthOrShare(text: string): Length {
  const value = Number(text.replace(/%$/, ''));
  if (!(value > 0 && value < Infinity)) {
    throw new InvalidArgumentError('It must be a length above 0, or a share of the diagonal such as 0.1%.');
  }
  return text.endsWith('%') ? { share: value / 100 } : value;
}

export interface InputFlags {
  encoding?: string;
  allowOutside?: boolean;
}

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--encoding <name>', 'code page of names that are not Unicode (default: windows-1252)')
    .option('--allow-outside', 'let a file refer to files outside its own folder, and to URLs');
}

/** How a mesh is written, whichever command made it. */
export interface WritingFlags extends Pick<WriteOptions, 'storage' | 'scale' | 'compress'> {
  up?: Up;
}

export const writingFlagsOf = ({ storage, scale, up, compress }: WritingFlags): WritingFlags => ({
  storage,
  scale,
  up,
  compress,
});

export interface OutputFlags<F extends string = Format> extends WritingFlags {
  output: string;
  format?: F;
  json?: boolean;
  quiet?: boolean;
}

export function addOutputFlags(
  command: Command,
  outputHelp = 'file to write, or - for standard output',
  choices: readonly string[] = formats,
): Command {
  return command
    .optionsGroup('Output:')
    .requiredOption('-o, --output <path>', outputHelp)
    .addOption(new Option('-f, --format <name>', "format to write, if not the output's extension").choices(choices))
    .addOption(
      new Option('--storage <kind>', 'for STL and PLY, binary by default').choices(['binary', 'text', 'big-endian']),
    )
    .option(
      '--scale <factor>',
      "multiply the output's coordinates, such as by 0.001 from millimetres to glTF's metres",
      parseScale,
    )
    .option(
      '--up <axis>',
      'the axis that is up in the file that is not glTF, such as z; or a turn such as y:z',
      parseUp,
    )
    .addOption(new Option('--compress <kind>', 'for glTF and GLB; off by default').choices(compressions))
    .option('--json', 'print the result as JSON')
    .option('-q, --quiet', 'print only warnings and errors');
}
