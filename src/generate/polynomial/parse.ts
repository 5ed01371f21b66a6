// Reads polynomials as people type them, by recursive descent. Products are multiplied out only when a sum needs it.
import { ApatchError } from '../../errors.js';
import { bitLength, degreeOf, fraction, fromNumber, largestOf, product, ratio, sum, variable } from './exact.js';
import type { Exact } from './exact.js';
import { Source, tokenize, type Token } from './tokens.js';

export interface Grammar {
  /** What messages call the text. */
  label: string;
  /** One letter each. */
  variables: string;
  maxDegree: number;
}

/** A constant times factors of degree one or more. A power lists its base repeatedly. */
interface Product {
  constant: Exact;
  factors: Exact[];
}

/** These keep any text from exhausting the time, the stack or the memory. 2048 bits are some 600 digits. */
const MAX_LENGTH = 100_000;
const MAX_DEPTH = 200;
const MAX_FACTORS = 128;
const MAX_BITS = 2048;
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));

const ONE = fraction(1n);
const constant = (value: Exact): Product => ({ constant: value, factors: [] });
const single = (f: Exact): Product => (degreeOf(f.terms) === 0 ? constant(f) : { constant: ONE, factors: [f] });
const isZero = (p: Product): boolean => p.constant.terms.size === 0;
const negated = (p: Product): Product => ({ ...p, constant: product(p.constant, fraction(-1n)) });
const numeratorOf = (p: Product): bigint => p.constant.terms.get(0) ?? 0n;

class Parser {
  private readonly source: Source;
  private readonly grammar: Grammar;
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;

  constructor(text: string, grammar: Grammar) {
    if (text.length > MAX_LENGTH) {
      throw new ApatchError('limit-exceeded', `${grammar.label} is longer than ${MAX_LENGTH} characters`);
    }
    if (text.trim() === '') throw new ApatchError('invalid-option', `${grammar.label} is empty`);
    this.source = new Source(text, grammar.label);
    this.grammar = grammar;
    this.tokens = tokenize(this.source, grammar.variables);
  }

  /** The whole text. An equation gives its left side minus its right. */
  read(allowsEquals: boolean): Product {
    let value = this.terms();
    const equals = allowsEquals && this.take('=');
    if (equals) value = this.add(value, negated(this.terms()), equals);
    const { kind, text, column } = this.next;
    if (kind === 'end') return value;
    if (text === '=') throw this.source.error(column, equals ? 'a second "="' : 'expected a polynomial, without "="');
    throw this.source.error(column, `"${text}" closes no bracket`);
  }

  expand({ constant, factors }: Product, column: number): Exact {
    const degree = factors.reduce((total, f) => total + degreeOf(f.terms), 0);
    if (degree > this.grammar.maxDegree) throw this.tooHigh(column, degree);
    return factors.reduce((result, f) => this.bounded(product(result, f), column), constant);
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private take(...symbols: string[]): Token | undefined {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text) ? this.tokens[this.at++] : undefined;
  }

  private tooHigh(column: number, degree: number | bigint): ApatchError {
    const problem = `degree ${degree} is above the limit of ${this.grammar.maxDegree}`;
    return this.source.error(column, problem, 'limit-exceeded');
  }

  private tooLong(column: number): ApatchError {
    return this.source.error(column, 'a coefficient has more than 600 digits', 'limit-exceeded');
  }

  private bounded(f: Exact, column: number): Exact {
    if (Math.max(bitLength(largestOf(f.terms)), bitLength(f.denominator)) > MAX_BITS) throw this.tooLong(column);
    return f;
  }

  private add(a: Product, b: Product, { column }: Token, start = 1): Product {
    if (isZero(a) || isZero(b)) return isZero(a) ? b : a;
    return single(this.bounded(sum(this.expand(a, start), this.expand(b, column)), column));
  }

  private multiply(a: Product, b: Product, { column }: Token): Product {
    const result = constant(this.bounded(product(a.constant, b.constant), column));
    if (!isZero(result)) result.factors = [...a.factors, ...b.factors];
    if (result.factors.length <= MAX_FACTORS) return result;
    throw this.source.error(column, `more than ${MAX_FACTORS} factors`, 'limit-exceeded');
  }

  private terms(): Product {
    const { column } = this.next;
    let value = this.term();
    for (let sign; (sign = this.take('+', '-'));) {
      const first = this.next;
      const term = this.term();
      value = this.add(value, sign.text === '-' ? negated(term) : term, first, column);
    }
    return value;
  }

  private term(): Product {
    let value = this.signed();
    for (;;) {
      const operator = this.take('*', '/');
      const first = this.next;
      if (!operator) {
        // "x2" may mean 2x or x², and "1 000" is not 1 × 0.
        const followsBracket = ')]}'.includes(this.tokens[this.at - 1].text);
        if (first.kind === 'number' && !followsBracket) {
          throw this.source.error(first.column, 'expected an operator before this number, such as * or ^');
        }
        if (first.kind !== 'name' && first.kind !== 'number' && !CLOSERS.has(first.text)) return value;
      }
      const operand = this.signed();
      value = this.multiply(value, operator?.text === '/' ? this.inverse(operand, first) : operand, first);
    }
  }

  private inverse(value: Product, { column }: Token): Product {
    if (value.factors.length > 0) throw this.source.error(column, 'a polynomial can be divided only by a number');
    if (isZero(value)) throw this.source.error(column, 'division by zero');
    return constant(fraction(value.constant.denominator, numeratorOf(value)));
  }

  private nested(read: () => Product): Product {
    if (++this.depth > MAX_DEPTH) {
      throw this.source.error(this.next.column, `nested more than ${MAX_DEPTH} deep`, 'limit-exceeded');
    }
    const value = read();
    this.depth--;
    return value;
  }

  private signed(): Product {
    const sign = this.take('+', '-');
    if (!sign) return this.power();
    const value = this.nested(() => this.signed());
    return sign.text === '-' ? negated(value) : value;
  }

  private power(): Product {
    let base = this.atom();
    while (this.next.kind === 'superscript') {
      const token = this.tokens[this.at++];
      base = this.raise(base, BigInt(token.text), token);
    }
    if (!this.take('^')) return base;
    const first = this.next;
    const exponent = this.nested(() => this.signed());
    const n = numeratorOf(exponent);
    if (exponent.factors.length > 0 || exponent.constant.denominator !== 1n || (n < 0n && base.factors.length > 0)) {
      throw this.source.error(first.column, 'an exponent must be a whole number, 0 or more');
    }
    return n < 0n ? this.raise(this.inverse(base, first), -n, first) : this.raise(base, n, first);
  }

  private raise(base: Product, n: bigint, token: Token): Product {
    const degree = base.factors.reduce((total, f) => total + degreeOf(f.terms), 0);
    if (degree > 0 && n > this.grammar.maxDegree) throw this.tooHigh(token.column, n * BigInt(degree));
    if (n > MAX_BITS) throw this.tooLong(token.column);
    let result = constant(ONE);
    for (let i = 0; i < n; i++) result = this.multiply(result, base, token);
    return result;
  }

  private atom(): Product {
    const token = this.tokens[this.at++];
    const { kind, text, column } = token;
    if (kind === 'number') return constant(this.decimal(token));
    if (text === 'pi') return constant(fromNumber(Math.PI));
    if (text === 'sqrt') return this.squareRoot(token);
    if (kind === 'name') return single(variable(this.grammar.variables.indexOf(text)));
    const closer = CLOSERS.get(text);
    if (!closer) throw this.source.error(column, 'expected a number, a variable or a bracket');
    const value = this.nested(() => this.terms());
    if (this.take(closer)) return value;
    throw this.source.error(this.next.column, `expected "${closer}" to close the "${text}" of column ${column}`);
  }

  private decimal({ text, column }: Token): Exact {
    const [digits, exponent = '0'] = text.split('e');
    const [whole, decimals = ''] = digits.split('.');
    const shift = Number(exponent) - decimals.length;
    if (Math.abs(shift) + digits.length > MAX_BITS) throw this.tooLong(column);
    const [mantissa, scale] = [BigInt(whole + decimals), 10n ** BigInt(Math.abs(shift))];
    return this.bounded(shift < 0 ? fraction(mantissa, scale) : fraction(mantissa * scale), column);
  }

  private squareRoot({ column }: Token): Product {
    const value = this.nested(() => this.atom());
    if (value.factors.length > 0) throw this.source.error(column, 'sqrt takes only a number; square it away');
    const root = Math.sqrt(ratio(numeratorOf(value), value.constant.denominator));
    if (!Number.isFinite(root)) throw this.source.error(column, 'sqrt needs a number from 0 to 1e308');
    return constant(fromNumber(root));
  }
}

/** One polynomial, multiplied out. */
export function parsePolynomial(text: string, grammar: Grammar): Exact {
  const parser = new Parser(text, grammar);
  return parser.expand(parser.read(false), 1);
}

/** The factors of `f` or `lhs = rhs` as typed, with repeats. Their product is f times a positive number. */
export function parseEquation(text: string, grammar: Grammar): { sign: number; factors: Exact[] } {
  const value = new Parser(text, grammar).read(true);
  return { sign: Math.sign(Number(numeratorOf(value))), factors: value.factors };
}
