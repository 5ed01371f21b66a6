// A straight-line program over an array of registers, of which the first three are x, y and z.

export const Op = {
  add: 0,
  subtract: 1,
  multiply: 2,
  square: 3,
  sin: 4,
  cos: 5,
  divide: 6,
  /** A division in a derivative, where 0 / 0 is 0: the slope of √u where u stays zero. */
  ratio: 7,
  sqrt: 8,
  /** |a|ᵇ, the same with the sign of a, and aᵇ for a ≥ 0 alone. b is a positive constant. */
  evenPower: 9,
  oddPower: 10,
  power: 11,
  exp: 12,
  log: 13,
  tan: 14,
  asin: 15,
  atan: 16,
  atan2: 17,
  /** An atan2 that matters only up to whole turns, and so has no jump. */
  angle: 18,
  sinh: 19,
  cosh: 20,
  tanh: 21,
  abs: 22,
  /** c is the value that the result has on the surface, or NaN if that is not known. */
  min: 23,
  max: 24,
  /** Negative where a is the active branch of that min, or of that max. */
  sideOfMin: 25,
  sideOfMax: 26,
  /** a where c is negative, else b: the derivative of the active branch. */
  pick: 27,
} as const;
export type Op = (typeof Op)[keyof typeof Op];

/** An instruction is its operation, the register that it writes, and three that it may read. */
export const STRIDE = 5;
/** Whole powers up to this are quicker by multiplying. */
const SMALL_POWER = 16;

export function raise(base: number, exponent: number): number {
  if (exponent > SMALL_POWER || !Number.isInteger(exponent)) return base ** exponent;
  let result = 1;
  for (let n = exponent; n > 0; n >>= 1, base *= base) if (n & 1) result *= base;
  return result;
}

/** Runs the instructions before `end`. */
export function run(code: Int32Array, end: number, r: Float64Array): void {
  for (let i = 0; i < end; i += STRIDE) {
    const a = r[code[i + 2]];
    const b = r[code[i + 3]];
    let value: number;
    // Only literal cases become a jump table. `satisfies` ties each to its name.
    // prettier-ignore
    switch (code[i]) {
      case 0 satisfies typeof Op.add: value = a + b; break;
      case 1 satisfies typeof Op.subtract: value = a - b; break;
      case 2 satisfies typeof Op.multiply: value = a * b; break;
      case 3 satisfies typeof Op.square: value = a * a; break;
      case 4 satisfies typeof Op.sin: value = Math.sin(a); break;
      case 5 satisfies typeof Op.cos: value = Math.cos(a); break;
      case 6 satisfies typeof Op.divide: value = a / b; break;
      case 7 satisfies typeof Op.ratio: value = a === 0 ? 0 : a / b; break;
      case 8 satisfies typeof Op.sqrt: value = Math.sqrt(a); break;
      case 9 satisfies typeof Op.evenPower: value = raise(Math.abs(a), b); break;
      case 10 satisfies typeof Op.oddPower: value = a < 0 ? -raise(-a, b) : raise(a, b); break;
      case 11 satisfies typeof Op.power: value = a < 0 ? NaN : a ** b; break;
      case 12 satisfies typeof Op.exp: value = Math.exp(a); break;
      case 13 satisfies typeof Op.log: value = Math.log(a); break;
      case 14 satisfies typeof Op.tan: value = Math.tan(a); break;
      case 15 satisfies typeof Op.asin: value = Math.asin(a); break;
      case 16 satisfies typeof Op.atan: value = Math.atan(a); break;
      case 17 satisfies typeof Op.atan2:
      case 18 satisfies typeof Op.angle: value = Math.atan2(a + 0, b + 0); break;
      case 19 satisfies typeof Op.sinh: value = Math.sinh(a); break;
      case 20 satisfies typeof Op.cosh: value = Math.cosh(a); break;
      case 21 satisfies typeof Op.tanh: value = Math.tanh(a); break;
      case 22 satisfies typeof Op.abs: value = Math.abs(a); break;
      case 23 satisfies typeof Op.min: value = Math.min(a, b); break;
      case 24 satisfies typeof Op.max: value = Math.max(a, b); break;
      case 25 satisfies typeof Op.sideOfMin: value = a - b; break;
      case 26 satisfies typeof Op.sideOfMax: value = b - a; break;
      default: value = r[code[i + 4]] < 0 ? a : b;
    }
    r[code[i + 1]] = value;
  }
}
