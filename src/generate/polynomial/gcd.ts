// Common factors of polynomials with whole coefficients, by the heuristic of Char, Geddes and Gonnet, "GCDHEU:
// Heuristic polynomial GCD algorithm based on integer GCD computation".
import { ApatchError } from '../../errors.js';
import { addTerm, bitLength, contentOf, degreeOf, derivative, integerGcd, largestOf } from './exact.js';
import { mapTerms, monomial, powerOf, type Terms } from './exact.js';

/** Products of two residues are exact in floats. */
const PRIME = 67_108_859;
/** Euclid's algorithm takes about a second on integers of this size. */
const MAX_BITS = 150_000;
/** The first base is this far above the least that the method allows, as small bases often give false factors. */
const BASE_MARGIN = 29n;
/** So many bases are tried, each an unrelated number about a thousand times the last. */
const MAX_ATTEMPTS = 6;
const nextBase = (base: bigint): bigint => base * 1021n + 7n;
/** The start and the slope, along each axis, of a line that no equation is written to suit. */
const LINE = [
  [31_415_926, 27_182_818],
  [14_142_135, 17_320_508],
  [22_360_679, 57_721_566],
];

const UNIT: Terms = new Map([[0, 1n]]);

function trimmed(f: number[]): number[] {
  while (f.length > 0 && f[f.length - 1] === 0) f.pop();
  return f;
}

/** The restriction to a fixed line in general position, modulo the prime. */
function onLine(terms: Terms): number[] {
  const result = new Array<number>(degreeOf(terms) + 1).fill(0);
  for (const [key, value] of terms) {
    const term = [Number(value % BigInt(PRIME))];
    LINE.forEach(([start, slope], axis) => {
      for (let n = powerOf(key, axis); n > 0; n--) {
        for (let i = term.push(0) - 1; i >= 0; i--) term[i] = (term[i] * start + (term[i - 1] ?? 0) * slope) % PRIME;
      }
    });
    term.forEach((c, i) => (result[i] = (result[i] + c) % PRIME));
  }
  return trimmed(result);
}

/** A quick test that spares nearly all input the large integers below. */
function mayShareFactor(a: Terms, b: Terms): boolean {
  let [f, g] = [onLine(a), onLine(b)];
  while (g.length > 0) {
    while (f.length >= g.length) {
      const [shift, leadF, leadG] = [f.length - g.length, f[f.length - 1], g[g.length - 1]];
      f = trimmed(f.map((c, i) => (c * leadG - (g[i - shift] ?? 0) * leadF) % PRIME));
    }
    [f, g] = [g, f];
  }
  return f.length !== 1;
}

const leadOf = (terms: Terms): number => Math.max(...terms.keys());

/** a / b, if it leaves no remainder. */
export function quotient(a: Terms, b: Terms): Terms | undefined {
  const [rest, result]: Terms[] = [new Map(a), new Map<number, bigint>()];
  const lead = leadOf(b);
  const divisor = b.get(lead) ?? 1n;
  while (rest.size > 0) {
    const key = leadOf(rest);
    const value = rest.get(key) ?? 0n;
    if (value % divisor !== 0n || [0, 1, 2].some((axis) => powerOf(key, axis) < powerOf(lead, axis))) return undefined;
    result.set(key - lead, value / divisor);
    for (const [i, u] of b) addTerm(rest, key - lead + i, (-u * value) / divisor);
  }
  return result;
}

function primitive(terms: Terms): Terms {
  const content = contentOf(terms);
  return mapTerms(terms, (value) => value / content);
}

function substitute(terms: Terms, axis: number, base: bigint): Terms {
  const result: Terms = new Map();
  for (const [key, value] of terms) {
    const power = powerOf(key, axis);
    addTerm(result, key - monomial(axis, power), value * base ** BigInt(power));
  }
  return result;
}

/** Undoes `substitute`, by reading each coefficient's balanced digits. */
function digitsOf(terms: Terms, axis: number, base: bigint): Terms {
  const result: Terms = new Map();
  for (const [key, value] of terms) {
    for (let power = 0, rest = value; rest !== 0n; power++) {
      let digit = ((rest % base) + base) % base;
      if (2n * digit > base) digit -= base;
      addTerm(result, key + monomial(axis, power), digit);
      rest = (rest - digit) / base;
    }
  }
  return result;
}

function heuristicGcd(a: Terms, b: Terms, axis: number): Terms | undefined {
  if (a.size === 0 || b.size === 0) return a.size === 0 ? b : a;
  const content = integerGcd(contentOf(a), contentOf(b));
  if (axis < 0) return new Map([[0, content]]);
  [a, b] = [primitive(a), primitive(b)];
  const [sizeA, sizeB] = [largestOf(a), largestOf(b)];
  const degree = Math.max(...[...a.keys(), ...b.keys()].map((key) => powerOf(key, axis)));
  let base = 2n * (sizeA < sizeB ? sizeA : sizeB) + BASE_MARGIN;
  for (let attempt = 0; attempt < MAX_ATTEMPTS && bitLength(base) * degree <= MAX_BITS; attempt++) {
    const image = heuristicGcd(substitute(a, axis, base), substitute(b, axis, base), axis - 1);
    if (!image) return undefined;
    const guess = primitive(digitsOf(image, axis, base));
    if (quotient(a, guess) && quotient(b, guess)) return mapTerms(guess, (value) => value * content);
    base = nextBase(base);
  }
  return undefined;
}

/** The greatest common factor, up to a constant. `problem` says what is wrong if it is too large to work out. */
export function commonFactor(a: Terms, b: Terms, problem: string): Terms {
  if (!mayShareFactor(a, b)) return UNIT;
  const factor = heuristicGcd(a, b, 2);
  if (!factor) throw new ApatchError('limit-exceeded', problem);
  return primitive(factor);
}

/** Factors with the same zeros as the given ones, of which none is repeated or shared. */
export function distinctFactors(factors: readonly Terms[]): Terms[] {
  const problem = 'the equation has a repeated factor that is too large to divide out; write it as a product';
  const result: Terms[] = [];
  for (let f of new Set(factors)) {
    let repeated = f;
    for (let axis = 0; axis < 3 && degreeOf(repeated) > 0; axis++) {
      repeated = commonFactor(repeated, derivative(f, axis), problem);
    }
    if (degreeOf(repeated) > 0) f = quotient(f, primitive(repeated)) ?? f;
    for (const earlier of result) f = quotient(f, commonFactor(f, earlier, problem)) ?? f;
    if (degreeOf(f) > 0) result.push(f);
  }
  return result;
}
