// Float32 has 24 bits. A model far from (0, 0, 0) spends most of them on where it is, unless it is written from nearby.
import { diagonalOf, type Bounds } from './bounds.js';

/** In diagonals. From any nearer, another origin would win only a few bits. */
const FAR = 8;

/** The largest coordinate in a box, as seen from `origin`. */
export const reachOf = ({ min, max }: Bounds, origin: readonly number[]): number =>
  Math.max(...origin.flatMap((x, k) => [max[k] - x, x - min[k]]));

export const isFarFrom = (bounds: Bounds, origin: readonly number[]): boolean =>
  reachOf(bounds, origin) > FAR * diagonalOf(bounds);

/** A round point near the middle of a box. It is exact in float32, which is all that some engines' matrices hold. */
export function originFor(bounds: Bounds): [number, number, number] {
  const step = 2 ** Math.floor(Math.log2(diagonalOf(bounds) / 2 || 1));
  const [x, y, z] = bounds.min.map((low, k) => Math.fround(step * Math.round((low + bounds.max[k]) / 2 / step)) || 0);
  return [x, y, z];
}
