/** All but the sign of a float's highest word. In what is left, floats are in order of size, with infinity and NaN last. */
const SIZE_BITS = 0x7fffffff;

function areBelow(words: Int32Array, step: number, limit: number): boolean {
  let margins = 0;
  let i = step - 1;
  for (const end = words.length - 3 * step; i < end; i += 4 * step) {
    margins |=
      (limit - (words[i] & SIZE_BITS)) |
      (limit - (words[i + step] & SIZE_BITS)) |
      (limit - (words[i + 2 * step] & SIZE_BITS)) |
      (limit - (words[i + 3 * step] & SIZE_BITS));
  }
  for (; i < words.length; i += step) margins |= limit - (words[i] & SIZE_BITS);
  return margins >= 0;
}

/** A test for every frame, at about the cost of a copy. It says false of other arrays, and of values just below the limit. */
export function areSurelyBelow(values: ArrayLike<number>, limit: number): boolean {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return false;
  const step = values.BYTES_PER_ELEMENT / Int32Array.BYTES_PER_ELEMENT;
  const limitWords = new Int32Array((step === 1 ? Float32Array : Float64Array).of(limit).buffer);
  const words = new Int32Array(values.buffer, values.byteOffset, step * values.length);
  return areBelow(words, step, limitWords[step - 1] - 1);
}
