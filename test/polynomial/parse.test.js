import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { degreeOf, powerOf } from '../../src/generate/polynomial/exact.js';
import { distinctFactors } from '../../src/generate/polynomial/gcd.js';
import { nearlyDistinctFactors } from '../../src/generate/polynomial/near-gcd.js';
import { parseEquation, parsePolynomial } from '../../src/generate/polynomial/parse.js';

const GRAMMAR = { label: 'f', variables: 'xyz', maxDegree: 20 };
const parse = (text) => parsePolynomial(text, GRAMMAR);
const sumAt = (terms, p) =>
  [...terms].reduce((sum, [key, c]) => sum + p.reduce((term, x, k) => term * x ** BigInt(powerOf(key, k)), c), 0n);
const [x, y, z] = [2, 3, 5];

describe('polynomials as people type them', () => {
  it.each([
    ['x^2 + y**3 - z⁴', x ** 2 + y ** 3 - z ** 4],
    ['2x + 3xy z', 2 * x + 3 * x * y * z],
    ['x¹⁰', x ** 10],
    ['-x^2', -(x ** 2)],
    ['2^3^2 x', 512 * x],
    ['x - -y', x + y],
    ['(x+1)(y-1)*2', 12],
    ['[x + {y − z}]² · 3 × 2 ÷ 4 + x', x],
    ['.5x + 1.25e1y + 2.z + 1E-1', 48.6],
    ['x/4y', (x / 4) * y],
    ['10^-2 X\tY\n', 0.06],
    ['pi x + √2 y + sqrt(9)z', Math.PI * x + Math.SQRT2 * y + 3 * z],
    ['x^0', 1],
    ['8^(1/3)x + (-8)^(1/3) + 4^-0.5 + ∛27', 2 * x - 2 + 0.5 + 3],
    ['cos(pi)x + ln(e²) + max(1, 2, 3)y', -x + 2 + 3 * y],
    ['1.5·10² + 2 · 3 + x²√4', 156 + 2 * x * x],
    ['x +\n y\n - z\n + (x\n y)', x + y - z + x * y],
  ])('reads %j', (text, value) => {
    const { terms, denominator } = parse(text);
    expect(Number(sumAt(terms, [x, y, z].map(BigInt))) / Number(denominator)).toBeCloseTo(value, 12);
  });

  it('agrees with exact arithmetic on random expressions', () => {
    const point = [7n, -3n, 11n];
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(...point.map((value, k) => ['xyz'[k], value])),
        fc.bigInt(0n, 99n).map((n) => [`${n}`, n]),
        fc.tuple(tie('node'), tie('node')).map(([[a, u], [b, v]]) => [`(${a} - ${b})`, u - v]),
        fc.tuple(tie('node'), tie('node')).map(([[a, u], [b, v]]) => [`(${a})(${b})`, u * v]),
        tie('node').map(([a, u]) => [`(-(${a})²)`, -u * u]),
      ),
    }));
    const agrees = ([text, value]) => sumAt(parse(text).terms, point) === value;
    fc.assert(fc.property(node, agrees), { seed: 1, numRuns: 300 });
  });

  it('keeps decimals exact, so that they cancel', () => {
    expect(parse('0.1x + 0.2x - 0.3x').terms.size).toBe(0);
  });

  it('moves the right side of an equation over, and keeps a product apart', () => {
    expect(parseEquation('x² = y + 1', GRAMMAR).factors).toEqual([parse('x² - y - 1')]);
    const { sign, factors } = parseEquation('0 = 3(x - 1)(y + z)²', GRAMMAR);
    expect([sign, factors]).toEqual([-1, ['x - 1', 'y + z', 'y + z'].map(parse)]);
  });

  it.each([
    ['x^2 + w', 7, 'unknown name "w"'],
    ['x + sin(y)', 5, 'sin() is not a polynomial'],
    ['x2 + y', 2, 'expected an operator'],
    ['x + ', 5, 'expected a number'],
    ['(x + y]', 7, 'expected ")" to close the "(" of column 1'],
    ['x + y)', 6, 'closes no bracket'],
    ['x^1.5', 3, 'whole number'],
    ['x^-1', 3, 'whole number'],
    ['2^x', 3, 'whole number'],
    ['1/x', 3, 'divided only by a number'],
    ['x/(1-1)', 3, 'division by zero'],
    ['0,5x', 2, 'decimals take a point'],
    ['x = y = z', 7, 'a second "="'],
    ['sqrt(x)', 1, 'sqrt() is not a polynomial'],
    ['x; process.exit()', 2, 'unexpected ";"'],
  ])('points at the fault in %j', (text, column, problem) => {
    const read = () => parseEquation(text, GRAMMAR);
    expect(read).toThrow(expect.objectContaining({ name: 'ApatchError', code: 'invalid-option' }));
    expect(read).toThrow(`f, column ${column} `);
    expect(read).toThrow(problem);
  });

  it.each([
    ['a high power', 'x^999999999999', 'above the limit of 20'],
    ['a high product', '(x+y)^11 (y+z)^11 + 1', 'degree 22'],
    ['a tower of powers', '9^9^9^9', '600 digits'],
    ['a long number', '1e999999999', '600 digits'],
    ['deep brackets', '('.repeat(5000) + 'x', 'nested more than'],
    ['a long text', 'x+'.repeat(60_000) + 'x', 'longer than'],
  ])('refuses %s', (_, text, problem) => {
    expect(() => parse(text)).toThrow(expect.objectContaining({ code: 'limit-exceeded' }));
    expect(() => parse(text)).toThrow(problem);
  });
});

describe('distinct factors', () => {
  const distinct = (...texts) => distinctFactors(texts.map((text) => parse(text).terms));
  const upToSign = (terms) => [terms, new Map([...terms].map(([key, c]) => [key, -c]))];

  it('divides out a square that was multiplied out', () => {
    const [f, ...rest] = distinct('(x²+y²+z²-1)²(x-2y)³');
    expect(rest).toEqual([]);
    expect(upToSign(f)).toContainEqual(parse('(x²+y²+z²-1)(x-2y)').terms);
  });

  it('drops what two factors share, and nothing else', () => {
    expect(upToSign(distinct('x²-y²', '(x+y)(z-1)')[1])).toContainEqual(parse('z-1').terms);
    expect(distinct('(x-1)(x-1.000000001)', 'x³+y³+z³-1').map(degreeOf)).toEqual([2, 3]);
  });

  it.each([
    ['(x² + 2√2x + 2)(y³ + z³ - √5xyz + 1)', 4],
    ['x² - 2000√2x + 2e6', 1],
    ['cos(1)²x² + sin(2)xy + (1 - cos(1)²)y²', 1],
    ['x² + 2√2x + 2 + 1e-12', 2],
    ['z² - 1e-16√2(x² + y² - 1)', 2],
    ['1e-20√2x⁴ + x² + y² - 1', 4],
  ])('finds that %s has zeros of degree %d, in spite of rounding', (text, degree) => {
    expect(nearlyDistinctFactors([parse(text).terms]).map(degreeOf)).toEqual([degree]);
  });

  it('cancels what is equal but for rounding', () => {
    expect(parse('(√2x)² - 2x² + sin(pi)y').terms.size).toBe(0);
  });
});
