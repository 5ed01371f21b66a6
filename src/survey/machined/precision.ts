// How far a file's numbers may have moved a vertex off the surface that it was drawn on.
import { boundsOf, diagonalOf } from '../../math/bounds.js';

/** Of the largest coordinate. Most exporters pass through float32, and some more than once. */
export const FLOAT32_ERROR = 2 ** -22;
/** Of the diagonal. Modellers themselves place the points of an intersection no better. */
const LEAST_ERROR = 1e-6;
/** Of the diagonal. Numbers that are rounder than this were chosen, not rounded. */
const GREATEST_STEP = 4e-4;
/** No one chooses so many digits, so then the step may be coarser. */
const MANY_DIGITS = 5;
const GREATEST_ROUNDING = 1e-3;
/** Finer digits are lost in float32. */
const MOST_DIGITS = 7;

const decadeOf = (size: number): number => 10 ** Math.ceil(Math.log10(size));

/** Whether each coordinate is a multiple of a share of some decade, or else of its own, as far as float32 tells. */
function areMultiples(positions: Float64Array, share: number, common?: number): boolean {
  // Neighbours in the list are mostly in one decade, and finding it is slow. So each axis keeps its last.
  const decades = Float64Array.of(common ?? 1, common ?? 1, common ?? 1);
  for (let i = 0, k = 0; i < positions.length; i++, k = k === 2 ? 0 : k + 1) {
    const size = Math.abs(positions[i]);
    if (size === 0) continue;
    if (common === undefined && (size > decades[k] || 10 * size <= decades[k])) decades[k] = decadeOf(size);
    const step = share * decades[k];
    if (Math.abs(size - step * Math.floor(size / step + 0.5)) > 2 ** -24 * size) return false;
  }
  return true;
}

function isFloat32(positions: Float64Array): boolean {
  for (let i = 0; i < positions.length; i++) if (positions[i] !== Math.fround(positions[i])) return false;
  return true;
}

export function toleranceOf(positions: Float64Array): number {
  const bounds = boundsOf(positions);
  const diagonal = diagonalOf(bounds);
  const largest = Math.max(...bounds.max, ...bounds.min.map((x) => -x));
  // Survey coordinates in float64 are far finer than float32 would leave them.
  const binary = isFloat32(positions)
    ? FLOAT32_ERROR * largest
    : Math.min(FLOAT32_ERROR * largest, 10 * LEAST_ERROR * diagonal);
  const least = Math.max(LEAST_ERROR * diagonal, binary);
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    const share = 10 ** -digits;
    const step = share * decadeOf(largest);
    const isRounded = areMultiples(positions, share, decadeOf(largest)) || areMultiples(positions, share);
    if (isRounded)
      return step < (digits < MANY_DIGITS ? GREATEST_STEP : GREATEST_ROUNDING) * diagonal ? least + step : least;
  }
  return least;
}
