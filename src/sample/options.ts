import { ApatchError } from '../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys, checkNumber } from '../options.js';
import type { Surface } from '../surface/surface.js';
import { MAX_TRIANGLES } from './grid.js';
import { MAX_LEVEL } from './pattern.js';
import type { FaceRange } from './piece.js';

/** As a share of its edge. A shorter segment could end on a corner in float32, and not every kernel can be evaluated there. */
const LEAST_SEGMENT = 2 ** -20;

/** The options that both tessellators take. */
export interface SamplingOptions {
  /** Segments per input edge, from 1 to 1024, which gives level² triangles per face. Default 8. */
  level?: number;
  /**
   * In place of `level`: how far the triangles may be from the surface, in the model's units, or as a share of the
   * diagonal of its box such as `'0.1%'`. Each edge gets the level that it needs.
   */
  tolerance?: number | `${number}%`;
  /** In place of `level`: the most triangles to make. It takes the least tolerance that fits. */
  triangleBudget?: number;
  /** With a tolerance, a budget or a camera: the highest level that an edge gets, even if it needs more. */
  maxLevel?: number;
  /**
   * With `'fractional'`, levels need not be whole numbers, and vertices slide as a level changes, so that nothing jumps.
   * Default `'whole'`.
   */
  spacing?: 'whole' | 'fractional';
  /** `'exact'` normals are the surface's own. `'blended'` ones vary quadratically between the vertex normals. */
  normals?: 'exact' | 'blended';
}

export interface Sampling {
  level: number;
  tolerance?: number | `${number}%`;
  triangleBudget?: number;
  maxLevel?: number;
  isFractional: boolean;
  blended: boolean;
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value !== 'number' || !(value > 0 && value < Infinity)) throw badOption(name, 'a number above 0', value);
  return value;
}

export function checkFlag(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw badOption(name, 'true or false', value);
  return value;
}

export function checkNumbers(name: string, value: ArrayLike<number>, count: number): number[] {
  const numbers = value?.length === count ? Array.from(value) : [NaN];
  if (!numbers.every(Number.isFinite)) throw badOption(name, `${count} finite numbers`, value);
  return numbers;
}

/** NaN unless the text is a percentage. */
export const shareIn = (text: string): number => (text.endsWith('%') ? +text.slice(0, -1) / 100 : NaN);

function checkTolerance(value: Sampling['tolerance']): Sampling['tolerance'] {
  const number = typeof value === 'string' ? shareIn(value) : value;
  if (value === undefined || (typeof number === 'number' && number > 0 && number < Infinity)) return value;
  throw badOption('tolerance', "a number above 0, or a percentage such as '0.1%'", value);
}

/** @internal */
export const SAMPLING_OPTIONS = ['level', 'tolerance', 'triangleBudget', 'maxLevel', 'spacing', 'normals'];

export function checkSampling(options: SamplingOptions & { camera?: unknown }, others: string[]): Sampling {
  checkKeys(options, [...SAMPLING_OPTIONS, ...others]);
  const { level, tolerance, triangleBudget, maxLevel, camera } = options;
  const modes = Object.entries({ level, tolerance, triangleBudget, camera }).flatMap(([name, value]) =>
    value === undefined ? [] : name,
  );
  if (modes.length > 1) throw new ApatchError('invalid-option', `give ${modes[0]} or ${modes[1]}, not both`);
  if (maxLevel !== undefined && (modes[0] ?? 'level') === 'level') {
    throw new ApatchError('invalid-option', 'maxLevel applies only with tolerance, triangleBudget or a camera');
  }
  const isFractional = checkChoice('spacing', options.spacing ?? 'whole', ['whole', 'fractional']) === 'fractional';
  const real = (isFractional ? checkNumber : checkInteger)('level', level ?? 8, 1, MAX_LEVEL);
  return {
    level: Number.isInteger(real) ? real : Math.max(real, Math.floor(real) * (1 + LEAST_SEGMENT)),
    tolerance: checkTolerance(tolerance),
    triangleBudget:
      triangleBudget === undefined ? undefined : checkInteger('triangleBudget', triangleBudget, 1, MAX_TRIANGLES),
    maxLevel: maxLevel === undefined ? undefined : checkInteger('maxLevel', maxLevel, 1, MAX_LEVEL),
    isFractional,
    blended: checkChoice('normals', options.normals ?? 'exact', ['exact', 'blended']) === 'blended',
  };
}

export function checkFaces(surface: Surface, faces?: FaceRange): FaceRange {
  const { faceCount } = surface.table.net;
  if (faces === undefined) return { start: 0, count: faceCount };
  if (typeof faces !== 'object' || !faces || Array.isArray(faces)) throw badOption('faces', '{ start, count }', faces);
  checkKeys(faces, ['start', 'count']);
  const start = checkInteger('faces.start', faces.start, 0, faceCount - 1);
  return { start, count: checkInteger('faces.count', faces.count, 1, faceCount - start) };
}
