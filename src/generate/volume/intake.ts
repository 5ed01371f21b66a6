// Checks a volume, and decides what is inside it.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkKeys, show } from '../../options.js';

/** Samples on a regular grid. */
export interface Volume {
  /** In any array or typed array. The index of x runs fastest and that of z slowest. */
  values: ArrayLike<number>;
  /** The number of samples along x, y and z, or one number for all three. At most 2,048 on a side. */
  size: number | ArrayLike<number>;
  /**
   * The distance between samples along x, y and z, or one number for all three. Default 1. They may differ by up to 100
   * times.
   */
  spacing?: number | ArrayLike<number>;
  /** The place of the first sample. Default (0, 0, 0). */
  origin?: ArrayLike<number>;
}

export interface VolumeOptions {
  /** The value to contour. A mask needs none, and for values of both signs it is 0 by default. */
  value?: number;
  /** In place of `value`: the label, or the labels, of the voxels to enclose. */
  label?: number | ArrayLike<number>;
  /** The side of `value` that is inside. Default: `'above'`, but `'below'` for the zeros of a signed field. */
  inside?: 'above' | 'below';
  /** Closes the surface with flat caps where it meets the volume's border. */
  solid?: boolean;
  /** How far a triangle may be from the surface. Default: from 0.05 of a voxel for a small one to 0.25 for a large. */
  tolerance?: number;
  /** The most triangles, 1,000,000 by default. A surface that needs more is refused. */
  maxTriangles?: number;
}

export const MAX_SIDE = 2048;
export const MAX_VOXELS = 512 ** 3;
/** The mesher's cells are cubes, so a voxel far from one would be cut into too many. */
const MAX_ANISOTROPY = 100;
/** The grid holds single floats. */
const LARGEST = 1e38;

export interface CheckedVolume {
  values: ArrayLike<number>;
  size: number[];
  spacing: number[];
  origin: number[];
}

const invalid = (problem: string): ApatchError => new ApatchError('invalid-option', problem);

const isList = (value: unknown): value is ArrayLike<number> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

function triple(name: string, value: unknown, expected: string, isValid: (x: number) => boolean): number[] {
  const numbers = isList(value) ? Array.from(value) : [value as number, value as number, value as number];
  if (numbers.length !== 3) throw invalid(`${name} must be one number or three, not ${numbers.length}`);
  const bad = numbers.findIndex((x) => !Number.isFinite(x) || !isValid(x));
  if (bad >= 0) throw badOption(isList(value) ? `${name}[${bad}]` : name, expected, numbers[bad]);
  return numbers;
}

export function checkVolume(volume: Volume): CheckedVolume {
  if (typeof volume !== 'object' || volume === null || isList(volume)) {
    throw badOption('the volume', 'an object with values and size', volume);
  }
  checkKeys(volume, ['values', 'size', 'spacing', 'origin']);
  const { values } = volume;
  const size = triple('size', volume.size, 'a whole number above 0', (n) => Number.isInteger(n) && n > 0);
  const spacing = triple('spacing', volume.spacing ?? 1, 'a number above 0', (step) => step > 0);
  const origin = triple('origin', volume.origin ?? 0, 'a finite number', () => true);
  const [count, shape] = [size[0] * size[1] * size[2], size.join(' × ')];
  if (count > MAX_VOXELS || Math.max(...size) > MAX_SIDE) {
    throw new ApatchError(
      'limit-exceeded',
      `${shape} voxels are more than the limit of 512³ in all and ${MAX_SIDE} on a side`,
    );
  }
  if (Math.max(...spacing) > MAX_ANISOTROPY * Math.min(...spacing)) {
    throw new ApatchError(
      'limit-exceeded',
      `the spacings ${spacing.join(', ')} differ by more than the limit of ${MAX_ANISOTROPY} times`,
    );
  }
  if (!isList(values)) throw badOption('values', 'an array or a typed array', values);
  if (values.length !== count)
    throw invalid(`values has ${values.length} numbers, but a size of ${shape} needs ${count}`);
  // Labels saved from NumPy are often 64-bit integers.
  return { values: typeof values[0] === 'bigint' ? Float64Array.from(values, Number) : values, size, spacing, origin };
}

interface Range {
  least: number;
  most: number;
  /** Whether any value lies between these. */
  hasMore: boolean;
}

function rangeOf({ values, size }: CheckedVolume): Range {
  // prettier-ignore
  let least = values[0], most = least, hasMore = false;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (!Number.isFinite(value)) {
      const voxel = [at % size[0], Math.floor(at / size[0]) % size[1], Math.floor(at / (size[0] * size[1]))];
      throw badOption(`the value of voxel (${voxel.join(', ')})`, 'a finite number', value);
    }
    if (value === least || value === most) continue;
    hasMore ||= least < most;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return { least, most, hasMore };
}

/** What to contour. */
export interface Level {
  /** Negative inside. */
  fieldOf: (value: number) => number;
  /** Whether the values surely say no more than which side each voxel is on. */
  isMask: boolean;
  /** Why there is no surface, should there be none. */
  absence: string;
}

function labelled(label: unknown): Level {
  const labels = isList(label) ? Array.from(label) : [label as number];
  if (labels.length === 0 || !labels.every(Number.isFinite))
    throw badOption('label', 'a number or a list of numbers', label);
  const [first, set] = [labels[0], new Set(labels)];
  return {
    fieldOf: (value) => (value === first || (labels.length > 1 && set.has(value)) ? -1 : 1),
    isMask: true,
    absence: `no voxel, or every one, has the label ${labels.join(' or ')}`,
  };
}

export function chooseLevel(volume: CheckedVolume, { value, label, inside }: VolumeOptions): Level {
  if (inside !== undefined) checkChoice('inside', inside, ['above', 'below']);
  if (value !== undefined && !Number.isFinite(value)) throw badOption('value', 'a finite number', value);
  if (label !== undefined && (value !== undefined || inside !== undefined))
    throw invalid('give label without value or inside');
  const { least, most, hasMore } = rangeOf(volume);
  if (label !== undefined) return labelled(label);
  const span = least === most ? `every value is ${least}` : `the values run from ${least} to ${most}`;
  if (value === undefined && hasMore && !(least < 0 && most > 0)) {
    throw invalid(`${span}; give the value to contour, or the label to enclose`);
  }
  let level = value ?? 0;
  // Of a mask's two values, either names the boundary between them.
  if (least < most && !hasMore && (value === undefined || (value >= least && value <= most)))
    level = least / 2 + most / 2;
  const isBelow = inside ? inside === 'below' : level === 0 && least < 0;
  const scale = (isBelow ? 1 : -1) / Math.min(1, Math.max(most - level, level - least) || 1);
  return {
    fieldOf: (sample) => Math.max(-LARGEST, Math.min(LARGEST, scale * (sample - level))),
    isMask: !hasMore,
    absence: `${span}, so there is no surface${value === undefined ? '' : ` at ${show(value)}`}`,
  };
}
