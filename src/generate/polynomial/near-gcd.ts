// Common factors that rounding has hidden, as in x² + 2√2x + 2. If u·g = v·f with u of least degree, then u is f without
// what it shares with g. That is a null vector of Sylvester's matrix, as in Zeng and Dayton, "The approximate GCD of
// inexact polynomials".
import { bitLength, degreeOf, derivative, fromNumber, largestOf, monomial, product, ratio } from './exact.js';
import { stretched, sum, totalPower, type Exact, type Terms } from './exact.js';

type Floats = Map<number, number>;

/** The work grows as the ninth power of u's degree, and here takes up to a second. */
const MAX_DEGREE = 8;
/** A combination of columns that leaves this share of itself is zero. Sheets a millionth apart leave more. */
const NULL = 1e-14;
/** Its entries under this share of the largest are zero. */
const NOISE = 1e-11;
/** Each term of u·g − v·f must cancel to this share, lest a term that is merely small be taken for none. */
const CANCELLED = 1e-9;
/** Along this direction no factor that people write is constant. */
const DIRECTION = [0.8147, 0.9058, 0.6324];

function toFloats(terms: Terms): Floats {
  const largest = largestOf(terms);
  return new Map([...terms].map(([key, value]) => [key, ratio(value, largest)]));
}

function* monomialsOf(degree: number): Generator<number> {
  for (let i = 0; i <= degree; i++) {
    for (let j = 0; i + j <= degree; j++) yield monomial(0, i) + monomial(1, j) + monomial(2, degree - i - j);
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** A polynomial times a monomial. */
interface Column {
  of: Floats;
  shift: number;
}

/** The weights of the first columns that add up to zero, by Gram and Schmidt's method. */
function firstDependence(columns: readonly Column[]): Float64Array | undefined {
  const rows = new Map<number, number>();
  const basis: { vector: Float64Array; weights: Float64Array }[] = [];
  for (const { of, shift } of columns) {
    for (const key of of.keys()) if (!rows.has(key + shift)) rows.set(key + shift, rows.size);
    const [vector, weights] = [new Float64Array(rows.size), new Float64Array(basis.length + 1)];
    for (const [key, value] of of) vector[rows.get(key + shift) ?? 0] = value;
    weights[basis.length] = 1;
    // A second pass takes out what rounding left of the first.
    for (const earlier of [...basis, ...basis]) {
      const share = dot(earlier.vector, vector);
      for (let i = 0; i < earlier.vector.length; i++) vector[i] -= share * earlier.vector[i];
      for (let i = 0; i < earlier.weights.length; i++) weights[i] -= share * earlier.weights[i];
    }
    const size = Math.sqrt(dot(vector, vector));
    if (size <= NULL * Math.sqrt(dot(weights, weights))) return weights;
    basis.push({ vector: vector.map((x) => x / size), weights: weights.map((x) => x / size) });
  }
  return undefined;
}

function cancels(columns: readonly Column[], weights: Float64Array): boolean {
  const rows = new Map<number, [total: number, size: number]>();
  weights.forEach((weight, i) => {
    for (const [key, value] of columns[i].of) {
      const [total, size] = rows.get(key + columns[i].shift) ?? [0, 0];
      rows.set(key + columns[i].shift, [total + weight * value, size + Math.abs(weight * value)]);
    }
  });
  return [...rows.values()].every(([total, size]) => Math.abs(total) <= CANCELLED * size);
}

/** The power of two by which to stretch space so that the lowest and the highest terms are alike in size. */
function balanceOf(terms: Terms): number {
  const bits = new Map<number, number>();
  for (const [key, value] of terms)
    bits.set(totalPower(key), Math.max(bits.get(totalPower(key)) ?? 0, bitLength(value)));
  const [low, high] = [Math.min(...bits.keys()), Math.max(...bits.keys())];
  return high > low ? Math.trunc(((bits.get(low) ?? 0) - (bits.get(high) ?? 0)) / (high - low)) : 0;
}

/** f without the factor that it shares with g, to within rounding. */
function withoutShared(f: Terms, g: Terms): Terms {
  const stretch = balanceOf(f);
  const [ofF, ofG] = [f, g].map((terms) => toFloats(stretched(terms, stretch)));
  const lead = degreeOf(g) - degreeOf(f);
  const columns: Column[] = [];
  for (let degree = Math.min(0, -lead); degree < degreeOf(f) && degree <= MAX_DEGREE; degree++) {
    // The degree of v is bounded too, since g may be of far higher degree than f.
    if (degree + lead > MAX_DEGREE) break;
    for (const shift of monomialsOf(degree + lead)) columns.push({ of: ofF, shift });
    for (const shift of monomialsOf(degree)) columns.push({ of: ofG, shift });
  }
  const found = firstDependence(columns);
  const largest = Math.max(...(found ?? []).map(Math.abs));
  const weights = found?.map((weight) => (Math.abs(weight) < NOISE * largest ? 0 : weight));
  if (!weights || !cancels(columns, weights)) return f;
  const termOf = (weight: number, i: number): Exact =>
    product(fromNumber(columns[i].of === ofG ? weight : 0), {
      terms: new Map([[columns[i].shift, 1n]]),
      denominator: 1n,
    });
  return stretched(Array.from(weights, termOf).reduce(sum).terms, -stretch);
}

/** As `distinctFactors`, for coefficients that are right only to the precision of floats. */
export function nearlyDistinctFactors(factors: readonly Terms[]): Terms[] {
  const result: Terms[] = [];
  for (const given of factors) {
    const slopes = DIRECTION.map((x, axis) =>
      product(fromNumber(x), { terms: derivative(given, axis), denominator: 1n }),
    );
    const f = result.reduce(
      (rest, earlier) => withoutShared(rest, earlier),
      withoutShared(given, slopes.reduce(sum).terms),
    );
    if (degreeOf(f) > 0) result.push(f);
  }
  return result;
}
