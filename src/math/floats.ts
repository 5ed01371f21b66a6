/** All but the sign of a float's highest word. In what is left, floats are in order of size, with infinity and NaN last. */
const SIZE_BITS = 0x7fffffff;

/** Of float64s, only the odd words count. */
function areBelow(words: Int32Array, areWide: boolean, limit: number): boolean {
  let margins = 0;
  let i = 0;
  for (const end = words.length - 7; i < end; i += 8) {
    margins |=
      (limit - (words[i + 1] & SIZE_BITS)) |
      (limit - (words[i + 3] & SIZE_BITS)) |
      (limit - (words[i + 5] & SIZE_BITS)) |
      (limit - (words[i + 7] & SIZE_BITS));
    if (areWide) continue;
    margins |=
      (limit - (words[i] & SIZE_BITS)) |
      (limit - (words[i + 2] & SIZE_BITS)) |
      (limit - (words[i + 4] & SIZE_BITS)) |
      (limit - (words[i + 6] & SIZE_BITS));
  }
  for (; i < words.length; i++) if (i % 2 === 1 || !areWide) margins |= limit - (words[i] & SIZE_BITS);
  return margins >= 0;
}

/** A test for every frame, at about the cost of a copy. It says false of other arrays, and of values just below the limit. */
export function areSurelyBelow(values: ArrayLike<number>, limit: number): boolean {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return false;
  const step = values.BYTES_PER_ELEMENT / Int32Array.BYTES_PER_ELEMENT;
  const limitWords = new Int32Array((step === 1 ? Float32Array : Float64Array).of(limit).buffer);
  const words = new Int32Array(values.buffer, values.byteOffset, step * values.length);
  return areBelow(words, step === 2, limitWords[step - 1] - 1);
}

/** Of two finite numbers, to within their rounding. `Math.max` branches, which is slow where either may win. */
export const larger = (a: number, b: number): number => 0.5 * (a + b + Math.abs(a - b));
export const smaller = (a: number, b: number): number => 0.5 * (a + b - Math.abs(a - b));
