// Raw volumes: how their bytes are laid out, and a picture of their voxels.
import type { Mesh } from 'apatch';
import { count } from '../page/figures.js';
import { numbersIn } from './contours.js';

export const NUMBERS = { uint8: Uint8Array, uint16: Uint16Array, int16: Int16Array, float32: Float32Array };
export type NumberType = keyof typeof NUMBERS;

export interface Grid {
  size: number[];
  spacing: number[];
  type: NumberType;
}

/** A larger volume is drawn from every second voxel, or third, and so on. */
const MOST_BLOCKS = 96;
/** Two triangles, by their corners across a face. */
// prettier-ignore
const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];

export const isVolume = (name: string): boolean => /\.(raw|vol)$/i.test(name);

/** What a name such as `skull_256x256x128_uint8.raw` says. */
export function layoutIn(name: string): { size: string; type: NumberType } {
  const size = /(\d+)x(\d+)x(\d+)/i.exec(name)?.slice(1).join(' ') ?? '';
  return { size, type: (Object.keys(NUMBERS) as NumberType[]).find((type) => name.includes(type)) ?? 'uint8' };
}

export function gridOf(bytes: number, sizeText: string, spacingText: string, type: NumberType): Grid {
  const [size, spacing] = [sizeText, spacingText].map((text) => {
    const numbers = numbersIn(text, 1, 3);
    return numbers && [0, 1, 2].map((k) => numbers[k % numbers.length]);
  });
  if (!size?.every((n) => Number.isInteger(n) && n > 0))
    throw new Error(
      'A raw file does not say its size. Under Voxels, type how many it has along x, y and z, such as 64 64 30.',
    );
  if (!spacing?.every((step) => step > 0))
    throw new Error(`Spacing takes one length above 0, or three such as 1 1 2.5, not “${spacingText}”.`);
  const needed = size[0] * size[1] * size[2] * NUMBERS[type].BYTES_PER_ELEMENT;
  if (needed === bytes) return { size, spacing, type };
  throw new Error(
    `${size.join(' × ')} voxels of ${type} take ${count(needed)} bytes, but the file has ${count(bytes)}. Check Voxels and Numbers.`,
  );
}

/** The outer faces of the voxels that are inside. */
export function blocksOf(size: number[], spacing: number[], isInside: (at: number) => boolean): Mesh {
  const step = Math.ceil(Math.max(...size) / MOST_BLOCKS);
  const has = (p: number[]): boolean =>
    p.every((i, k) => i >= 0 && i < size[k]) && isInside(p[0] + size[0] * (p[1] + size[1] * p[2]));
  const positions: number[] = [];
  const addFaces = (voxel: number[]): void => {
    for (let face = 0; face < 6; face++) {
      const [axis, side] = [face >> 1, face & 1];
      if (has(voxel.with(axis, voxel[axis] + (side ? step : -step)))) continue;
      for (const [u, v] of SQUARE) {
        const corner = side ? [1, u, v] : [0, v, u];
        positions.push(...voxel.map((i, k) => (i + step * (corner[(k + 3 - axis) % 3] - 0.5)) * spacing[k]));
      }
    }
  };
  for (let z = 0; z < size[2]; z += step)
    for (let y = 0; y < size[1]; y += step)
      for (let x = 0; x < size[0]; x += step) if (has([x, y, z])) addFaces([x, y, z]);
  return { positions: Float32Array.from(positions) };
}
