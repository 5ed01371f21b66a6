// Polynomials in up to three variables with exact rational coefficients. Decimals stay exact, so that terms cancel
// and factors repeat exactly as they do on paper.
import { densePolynomial, indexOf, type Dense } from './dense.js';

/** Whole, non-zero coefficients by monomial. A product of monomials is the sum of their keys. */
export type Terms = Map<number, bigint>;

export interface Exact {
  terms: Terms;
  /** Positive. */
  denominator: bigint;
}

/** A key has a byte for each variable's power. */
const POWER_BITS = 8;
const POWER_MASK = 2 ** POWER_BITS - 1;
/** The leading bits that a quotient is taken from: far more than a float holds, and far fewer than overflow one. */
const QUOTIENT_BITS = 128;

export const monomial = (axis: number, power: number): number => power << (POWER_BITS * axis);
export const powerOf = (key: number, axis: number): number => (key >> (POWER_BITS * axis)) & POWER_MASK;
export const totalPower = (key: number): number => powerOf(key, 0) + powerOf(key, 1) + powerOf(key, 2);

const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

/** Rounded up to a multiple of four. */
export const bitLength = (n: bigint): number => 4 * magnitude(n).toString(16).length;

export function integerGcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

export function degreeOf(terms: Terms): number {
  let degree = 0;
  for (const key of terms.keys()) degree = Math.max(degree, totalPower(key));
  return degree;
}

export function largestOf(terms: Terms): bigint {
  let largest = 0n;
  for (const value of terms.values()) if (magnitude(value) > largest) largest = magnitude(value);
  return largest;
}

export function contentOf(terms: Terms, divisor = 0n): bigint {
  for (const value of terms.values()) if (divisor !== 1n) divisor = integerGcd(value, divisor);
  return divisor;
}

export function addTerm(terms: Terms, key: number, value: bigint): void {
  const sum = (terms.get(key) ?? 0n) + value;
  if (sum === 0n) terms.delete(key);
  else terms.set(key, sum);
}

export const mapTerms = (terms: Terms, change: (value: bigint) => bigint): Terms =>
  new Map([...terms].map(([key, value]) => [key, change(value)]));

function reduced(terms: Terms, denominator: bigint): Exact {
  const common = contentOf(terms, denominator);
  if (common === 1n) return { terms, denominator };
  return { terms: mapTerms(terms, (value) => value / common), denominator: denominator / common };
}

export function fraction(numerator: bigint, denominator = 1n): Exact {
  if (denominator < 0n) return fraction(-numerator, -denominator);
  return reduced(new Map(numerator === 0n ? [] : [[0, numerator]]), denominator);
}

/** The exact value of a finite float. */
export function fromNumber(value: number): Exact {
  let denominator = 1n;
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n;
  return fraction(BigInt(value), denominator);
}

export const variable = (axis: number): Exact => ({ terms: new Map([[monomial(axis, 1), 1n]]), denominator: 1n });

export function sum(a: Exact, b: Exact): Exact {
  const terms = mapTerms(a.terms, (value) => value * b.denominator);
  for (const [key, value] of b.terms) addTerm(terms, key, value * a.denominator);
  return reduced(terms, a.denominator * b.denominator);
}

export function product(a: Exact, b: Exact): Exact {
  const terms: Terms = new Map();
  for (const [i, u] of a.terms) for (const [j, v] of b.terms) addTerm(terms, i + j, u * v);
  return reduced(terms, a.denominator * b.denominator);
}

export function derivative(terms: Terms, axis: number): Terms {
  const result: Terms = new Map();
  for (const [key, value] of terms) {
    const power = powerOf(key, axis);
    if (power > 0) result.set(key - monomial(axis, 1), value * BigInt(power));
  }
  return result;
}

/** A positive multiple of f(p + offset). */
export function translated(terms: Terms, offset: readonly number[]): Terms {
  const degree = degreeOf(terms);
  offset.forEach((distance, axis) => {
    if (distance === 0) return;
    const step = sum(variable(axis), fromNumber(distance));
    const powers = [fraction(1n)];
    for (let n = 0; n < degree; n++) powers.push(product(powers[n], step));
    const result: Terms = new Map();
    for (const [key, value] of terms) {
      const power = powerOf(key, axis);
      const scaled = value * (powers[degree].denominator / powers[power].denominator);
      for (const [i, u] of powers[power].terms) addTerm(result, key - monomial(axis, power) + i, scaled * u);
    }
    terms = result;
  });
  return terms;
}

/** The float nearest to a / b, even where a and b are themselves beyond floats. */
export function ratio(a: bigint, b: bigint): number {
  const [dropA, dropB] = [a, b].map((n) => Math.max(0, bitLength(n) - QUOTIENT_BITS));
  return (Number(a >> BigInt(dropA)) / Number(b >> BigInt(dropB))) * 2 ** (dropA - dropB);
}

/** Rounds to floats, after dividing by `divisor` so that they stay in range. */
export function toDense(terms: Terms, divisor = 1n << BigInt(bitLength(largestOf(terms)))): Dense {
  const dense = densePolynomial(degreeOf(terms));
  for (const [key, value] of terms) {
    dense.coefficients[indexOf(dense, powerOf(key, 0), powerOf(key, 1), powerOf(key, 2))] = ratio(value, divisor);
  }
  return dense;
}

/** A positive multiple of f(2ⁿ p). */
export function stretched(terms: Terms, n: number): Terms {
  const least = Math.min(0, n * degreeOf(terms));
  return new Map([...terms].map(([key, value]) => [key, value << BigInt(n * totalPower(key) - least)]));
}
