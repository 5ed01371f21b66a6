// Multiplies a syntax tree out into polynomials with exact coefficients. Products stay apart unless a sum needs them.
import type { ApatchError } from '../../errors.js';
import { bitLength, degreeOf, fraction, fromNumber, largestOf, product, ratio, sum, variable } from './exact.js';
import type { Exact } from './exact.js';
import { applyFunction, numeratorOf, parityOf, toNumber } from './numbers.js';
import { readEquation, readExpression, type Syntax, type Vocabulary } from './syntax.js';

export interface Grammar extends Vocabulary {
  maxDegree: number;
}

/** A polynomial as typed, with repeats. Its factors' product is f times a positive number. */
export interface Factored {
  sign: number;
  factors: Exact[];
  /** Whether an irrational number went into it as a float. */
  isRounded: boolean;
}

/** A constant times factors of degree one or more. A power lists its base repeatedly. */
interface Product {
  constant: Exact;
  factors: Exact[];
  isRounded: boolean;
}

/** These keep any text from exhausting the time or the memory. 2048 bits are some 600 digits. */
const MAX_FACTORS = 128;
const MAX_BITS = 2048;
/** A decimal with so many digits was printed from a float. */
const FLOAT_DIGITS = 15;
/** What is left of rounded terms is zero if it is under this share of them, as in √2² − 2. */
const CANCELLED = 4 * Number.EPSILON;

const ONE = fraction(1n);
const constant = (value: Exact, isRounded: boolean): Product => ({ constant: value, factors: [], isRounded });
const single = (f: Exact, isRounded: boolean): Product =>
  degreeOf(f.terms) === 0 ? constant(f, isRounded) : { constant: ONE, factors: [f], isRounded };
const isZero = (p: Product): boolean => p.constant.terms.size === 0;
const degreeIn = (p: Product): number => p.factors.reduce((total, f) => total + degreeOf(f.terms), 0);

const fault = ({ source, column }: Syntax, problem: string): ApatchError => source.error(column, problem);
const excess = ({ source, column }: Syntax, problem: string): ApatchError =>
  source.error(column, problem, 'limit-exceeded');
const tooLong = (at: Syntax): ApatchError => excess(at, 'a coefficient has more than 600 digits');

function bounded(f: Exact, at: Syntax): Exact {
  if (Math.max(bitLength(largestOf(f.terms)), bitLength(f.denominator)) > MAX_BITS) throw tooLong(at);
  return f;
}

function decimal(node: Syntax): Product {
  const [digits, exponent = '0'] = node.text.split('e');
  const [whole, decimals = ''] = digits.split('.');
  const shift = Number(exponent) - decimals.length;
  if (Math.abs(shift) + digits.length > MAX_BITS) throw tooLong(node);
  const [mantissa, scale] = [BigInt(whole + decimals), 10n ** BigInt(Math.abs(shift))];
  const value = bounded(shift < 0 ? fraction(mantissa, scale) : fraction(mantissa * scale), node);
  return constant(value, decimals !== '' && `${mantissa}`.replace(/^10+/, '').length >= FLOAT_DIGITS);
}

function rounded(value: number, at: Syntax): Product {
  if (!Number.isFinite(value)) throw fault(at, 'this has no real, finite value');
  return constant(fromNumber(value), !Number.isSafeInteger(value));
}

function multiply(a: Product, b: Product, at: Syntax): Product {
  const result = constant(bounded(product(a.constant, b.constant), at), a.isRounded || b.isRounded);
  if (!isZero(result)) result.factors = [...a.factors, ...b.factors];
  if (result.factors.length > MAX_FACTORS) throw excess(at, `more than ${MAX_FACTORS} factors`);
  return result;
}

function inverse(value: Product, at: Syntax): Product {
  if (value.factors.length > 0) throw fault(at, 'a polynomial can be divided only by a number');
  if (isZero(value)) throw fault(at, 'division by zero');
  return constant(fraction(value.constant.denominator, numeratorOf(value.constant)), value.isRounded);
}

/** Each method throws an `ApatchError` at what is no polynomial within the limits. */
export class Expansion {
  private readonly grammar: Pick<Grammar, 'variables' | 'maxDegree'>;
  /** A named constant is one tree wherever it is used. */
  private readonly known = new Map<Syntax, Product>();

  constructor(grammar: Pick<Grammar, 'variables' | 'maxDegree'>) {
    this.grammar = grammar;
  }

  polynomial(tree: Syntax): Exact {
    return this.expand(this.valueOf(tree), tree);
  }

  factored(tree: Syntax): Factored {
    const { constant, factors, isRounded } = this.valueOf(tree);
    return { sign: Math.sign(Number(numeratorOf(constant))), factors, isRounded };
  }

  private valueOf(node: Syntax): Product {
    const value = this.known.get(node) ?? this.evaluate(node);
    if (!node.hasVariable) this.known.set(node, value);
    return value;
  }

  private evaluate(node: Syntax): Product {
    const { text, parts } = node;
    const [first, ...rest] = parts;
    switch (node.kind) {
      case 'number':
        return decimal(node);
      case 'variable':
        return single(variable(this.grammar.variables.indexOf(text)), false);
      case 'sum':
        return rest.reduce((total, part) => this.add(total, first, this.valueOf(part), part), this.valueOf(first));
      case 'product':
        return rest.reduce((total, part) => multiply(total, this.valueOf(part), part), this.valueOf(first));
      case 'negative':
        return multiply(this.valueOf(first), constant(fraction(-1n), false), node);
      case 'inverse':
        return inverse(this.valueOf(first), node);
      case 'power':
        return this.raise(this.valueOf(first), this.valueOf(rest[0]), rest[0]);
      case 'call': {
        if (node.hasVariable) {
          throw fault(node, `${text}() is not a polynomial in ${[...this.grammar.variables].join(', ')}`);
        }
        const values = parts.map((part) => toNumber(this.valueOf(part).constant));
        return rounded(applyFunction(text, values), node);
      }
    }
  }

  private checkDegree(degree: number | bigint, at: Syntax): void {
    const { maxDegree } = this.grammar;
    if (degree > maxDegree) throw excess(at, `degree ${degree} is above the limit of ${maxDegree}`);
  }

  private expand(value: Product, at: Syntax): Exact {
    this.checkDegree(degreeIn(value), at);
    return value.factors.reduce((result, f) => bounded(product(result, f), at), value.constant);
  }

  private add(a: Product, atA: Syntax, b: Product, atB: Syntax): Product {
    if (isZero(a) || isZero(b)) return isZero(a) ? b : a;
    const [f, g] = [this.expand(a, atA), this.expand(b, atB)];
    const total = bounded(sum(f, g), atB);
    const isRounded = a.isRounded || b.isRounded;
    for (const [key, term] of isRounded ? g.terms : []) {
      const share = ratio((total.terms.get(key) ?? 0n) * g.denominator, term * total.denominator);
      if (Math.abs(share) < CANCELLED) total.terms.delete(key);
    }
    // The product is in lowest terms again.
    return single(isRounded ? product(total, ONE) : total, isRounded);
  }

  private raise(base: Product, exponent: Product, at: Syntax): Product {
    const n = numeratorOf(exponent.constant);
    const count = n < 0n ? -n : n;
    const isWhole = exponent.constant.denominator === 1n;
    if (exponent.factors.length > 0 || (base.factors.length > 0 && (!isWhole || n < 0n))) {
      throw fault(at, 'an exponent must be a whole number, 0 or more');
    }
    if (count > this.grammar.maxDegree) this.checkDegree(count * BigInt(degreeIn(base)), at);
    const bits = Math.max(bitLength(numeratorOf(base.constant)), bitLength(base.constant.denominator));
    if (
      base.factors.length === 0 &&
      (!isWhole || count > MAX_BITS || (base.isRounded && Number(count) * bits > MAX_BITS))
    ) {
      const x = toNumber(base.constant);
      const size = Math.abs(x) ** toNumber(exponent.constant);
      if (x !== 0 && (size === 0 || size === Infinity)) throw tooLong(at);
      return rounded(x < 0 ? parityOf(exponent.constant) * size : size, at);
    }
    const factor = n < 0n ? inverse(base, at) : base;
    let result = constant(ONE, false);
    for (let i = 0; i < count; i++) result = multiply(result, factor, at);
    return result;
  }
}

/** One polynomial, multiplied out. */
export const parsePolynomial = (text: string, grammar: Grammar): Exact =>
  new Expansion(grammar).polynomial(readExpression(text, grammar));

/** The factors of `f` or `lhs = rhs`. */
export const parseEquation = (text: string, grammar: Grammar): Factored =>
  new Expansion(grammar).factored(readEquation(text, grammar));
