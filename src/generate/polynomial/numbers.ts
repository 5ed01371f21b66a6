// The parts of a text that are irrational numbers, in floats.
import { ratio, type Exact } from './exact.js';
import { NUMBERS } from './tokens.js';

export const numeratorOf = (constant: Exact): bigint => constant.terms.get(0) ?? 0n;
export const toNumber = (constant: Exact): number => ratio(numeratorOf(constant), constant.denominator);

/** So that sin(pi) is 0, and tan(pi/2) no number. */
const snapped = (value: number, angle: number): number =>
  Math.abs(value) < Number.EPSILON * Math.min(Math.abs(angle), 1000) ? 0 : value;
const sin = (x: number): number => snapped(Math.sin(x), x);
const cos = (x: number): number => snapped(Math.cos(x), x);

type Operation = (...values: number[]) => number;

const OWN: Record<string, Operation> = {
  sin,
  cos,
  tan: (x) => sin(x) / cos(x),
  cot: (x) => cos(x) / sin(x),
  sec: (x) => 1 / cos(x),
  csc: (x) => 1 / sin(x),
};

/** `name` is one that the parser knows. */
export function applyFunction(name: string, values: readonly number[]): number {
  const operation = OWN[name] ?? (Math as unknown as Record<string, Operation>)[name];
  return NUMBERS.get(name) ?? (values.length > 1 ? values.reduce((a, b) => operation(a, b)) : operation(values[0]));
}

/** What a power makes of a negative base: 1 if it drops the sign, −1 if it keeps it, and NaN if it has no real value. */
export function parityOf(exponent: Exact): number {
  if (exponent.denominator % 2n === 0n) return NaN;
  return numeratorOf(exponent) % 2n === 0n ? 1 : -1;
}
