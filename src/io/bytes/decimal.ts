/** The powers of ten that float64 holds exactly: one product or quotient with them is correctly rounded. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

// With Fortran's D exponents and C's f suffix.
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+))?f?$/i;
const HEXADECIMAL = /^([+-]?)0x([\da-f]+)(?:\.([\da-f]*))?p([+-]?\d+)$/i;
// As C libraries print them, Microsoft's old one included.
const NOT_FINITE = /^[+-]?(?:[qs]?nan(?:\(\w*\))?|inf(?:inity)?|1\.#[a-z]+\d*(?:e[+-]?\d+)?)$/i;

/** The value of a number in any spelling with a decimal point: NaN if it is not finite, undefined if it is no number. */
export function parseDecimal(word: string): number | undefined {
  word = word.replaceAll('\u2212', '-');
  const decimal = DECIMAL.exec(word);
  if (decimal) return Number(decimal[2] ? `${decimal[1]}e${decimal[2]}` : decimal[1]);
  const hexadecimal = HEXADECIMAL.exec(word);
  if (hexadecimal) {
    const [, sign, whole, fraction = '', exponent] = hexadecimal;
    return (sign === '-' ? -1 : 1) * parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  }
  return NOT_FINITE.test(word) ? NaN : undefined;
}
