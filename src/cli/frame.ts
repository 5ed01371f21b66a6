// `--scale` and `--up`.
import { InvalidArgumentError } from 'commander';
import { AXES } from '../io/frame.js';
import { isGltf, type Axis, type Format, type Warn, type WriteOptions } from '../io/types.js';

/** The axis that is up in the file that is not glTF, or the input's and then the output's. */
export type Up = [Axis] | [Axis, Axis];

const GLTF_UP = 'y';

/** Beyond this a model of ordinary size leaves the range of float32. */
const MAX_SCALE = 1e12;

export function parseScale(text: string): number {
  const scale = Number(text);
  if (scale >= 1 / MAX_SCALE && scale <= MAX_SCALE) return scale;
  throw new InvalidArgumentError('It must be a number from 1e-12 to 1e12, such as 0.001 from millimetres to metres.');
}

export function parseUp(text: string): Up {
  const axes = text.toLowerCase().replaceAll('+', '').split(':') as Axis[];
  if (axes.length <= 2 && axes.every((axis) => AXES.includes(axis))) return axes as Up;
  throw new InvalidArgumentError(`It must be one of ${AXES.join(', ')}, or two of them such as y:z.`);
}

/** One axis says how to turn only where just one of the two files is glTF, whose own is known. */
export function turnFor(
  up: Up | undefined,
  input: Format | undefined,
  output: Format | undefined,
  warn: Warn,
): WriteOptions['up'] {
  if (!up) return undefined;
  const [axis, to] = up;
  if (to) return { from: axis, to };
  const isFromGltf = input !== undefined && isGltf(input);
  if (isFromGltf !== (output !== undefined && isGltf(output)))
    return isFromGltf ? { from: GLTF_UP, to: axis } : { from: axis, to: GLTF_UP };
  const other = axis === GLTF_UP ? 'z' : GLTF_UP;
  const reason = isFromGltf ? 'both files are glTF' : 'no file is glTF';
  warn(`--up ${axis} has no effect, since ${reason}; to turn the model give both axes, as in --up ${axis}:${other}`);
  return undefined;
}
