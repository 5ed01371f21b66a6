// Reads text as people type and paste it, by recursive descent. What has two common readings is refused.
import { ApatchError } from '../../errors.js';
import { ARITIES, NUMBERS, Source, tokenize, type Token } from './tokens.js';

/** A node of the syntax tree. Sums and products are flat, so only nesting makes it deep. */
export interface Syntax {
  kind: 'number' | 'variable' | 'sum' | 'product' | 'negative' | 'inverse' | 'power' | 'call';
  /** A number's digits, a variable's letter, or the name of a function. `pi` and `e` are calls with no argument. */
  text: string;
  parts: readonly Syntax[];
  hasVariable: boolean;
  source: Source;
  column: number;
}

export interface Vocabulary {
  /** What messages call the text. */
  label: string;
  /** One letter each. */
  variables: string;
  constants?: ReadonlyMap<string, Syntax>;
}

/** These keep any text from exhausting the time or the stack. */
const MAX_LENGTH = 100_000;
const MAX_DEPTH = 200;
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));
const LINE_BREAK = /[\n\r\u2028\u2029]/;

const isRoot = ({ text }: Token): boolean => text === 'sqrt' || text === 'cbrt';
const startsOperand = ({ kind, text }: Token): boolean =>
  kind === 'symbol' ? CLOSERS.has(text) : kind !== 'superscript' && kind !== 'end';

class Parser {
  private readonly source: Source;
  private readonly constants: ReadonlyMap<string, Syntax>;
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;
  /** The innermost open bracket or bar. */
  private opener = '';
  /** Whether a bar was taken as closing that could have opened, as the second of `|2|x|-1|`. */
  private hasDoubtfulBar = false;

  constructor(text: string, { label, variables, constants = new Map() }: Vocabulary) {
    if (text.length > MAX_LENGTH) {
      throw new ApatchError('limit-exceeded', `${label} is longer than ${MAX_LENGTH} characters`);
    }
    if (text.trim() === '') throw new ApatchError('invalid-option', `${label} is empty`);
    this.source = new Source(text, label);
    this.constants = constants;
    this.tokens = tokenize(this.source, variables, new Set(constants.keys()));
  }

  read(allowsEquals: boolean): Syntax {
    const first = this.next;
    let tree = this.terms();
    const equals = allowsEquals && this.take('=');
    if (equals) tree = this.node('sum', first, [tree, this.node('negative', equals, [this.terms()])]);
    const { kind, text } = this.next;
    if (kind === 'end') return tree;
    if (text === '=') throw this.error(equals ? 'a second "="' : 'expected an expression, without "="');
    throw this.error(text === ',' ? 'unexpected ","; decimals take a point' : `"${text}" closes no bracket`);
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private get last(): Token {
    return this.tokens[this.at - 1];
  }

  private take(...symbols: string[]): Token | undefined {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text) ? this.tokens[this.at++] : undefined;
  }

  private error(problem: string, { column } = this.next): ApatchError {
    return this.source.error(column, problem);
  }

  private node(kind: Syntax['kind'], { text, column }: Token, parts: Syntax[] = []): Syntax {
    if ((kind === 'sum' || kind === 'product') && parts.length === 1) return parts[0];
    const hasVariable = kind === 'variable' || parts.some((part) => part.hasVariable);
    return { kind, text, parts, hasVariable, source: this.source, column };
  }

  private nested(read: () => Syntax): Syntax {
    if (++this.depth > MAX_DEPTH) {
      throw this.source.error(this.next.column, `nested more than ${MAX_DEPTH} deep`, 'limit-exceeded');
    }
    const tree = read();
    this.depth--;
    return tree;
  }

  private isNamed({ kind, text }: Token): boolean {
    return kind === 'variable' || (kind === 'constant' && !NUMBERS.has(text));
  }

  /** Whether the tokens from `start` to here hold a variable or one of the caller's constants. */
  private hasNameSince(start: number): boolean {
    return this.tokens.slice(start, this.at).some((token) => this.isNamed(token));
  }

  private checkSameLine(): void {
    if (this.opener || !LINE_BREAK.test(this.next.gap)) return;
    throw this.error('a new line may start a second equation; give one, and end a broken line with an operator');
  }

  private terms(): Syntax {
    const first = this.next;
    const parts = [this.term()];
    for (;;) {
      if (this.next.text === '-' && !this.tokens[this.at + 1].gap) this.checkSameLine();
      const sign = this.take('+', '-');
      if (!sign) return this.node('sum', first, parts);
      const start = this.next;
      parts.push(sign.text === '-' ? this.node('negative', start, [this.term()]) : this.term());
    }
  }

  /** Whether a factor follows with no operator before it. */
  private isJuxtaposed(): boolean {
    const { next, last } = this;
    if (!startsOperand(next) && (next.text !== '|' || this.opener === '|')) return false;
    this.checkSameLine();
    // "x2" and "(x-1)2" may have lost a superscript, and "1 000" is not 1 × 0.
    if (next.kind === 'number') throw this.error('expected an operator before this number, such as * or ^');
    if (next.text === '|' && this.hasDoubtfulBar) throw this.error('these bars pair in two ways; write abs()');
    if (last.kind === 'superscript' && last.text !== '2' && !next.gap && this.source.text[next.column - 1] === '√') {
      throw this.error('this may be a power or the index of a root; write * before √, or a power such as ^(1/3)', last);
    }
    return true;
  }

  private term(): Syntax {
    const first = this.next;
    const parts = [this.signed()];
    for (let operator; (operator = this.take('*', '/')) || this.isJuxtaposed();) {
      const [start, token] = [this.at, this.next];
      const operand = this.signed();
      const isDivisor = operator?.text === '/';
      parts.push(isDivisor ? this.node('inverse', token, [operand]) : operand);
      // "9/4y" is a fraction times y, but "1/xy" and "b/2a" are as often meant the other way.
      if (isDivisor && this.isJuxtaposed() && (this.hasNameSince(start) || this.constants.has(this.next.text))) {
        throw this.error('this factor may be above or below the "/"; write * before it, or bracket the divisor');
      }
    }
    return this.node('product', first, parts);
  }

  private signed(): Syntax {
    const sign = this.take('+', '-');
    if (!sign) return this.power();
    const operand = this.nested(() => this.signed());
    return sign.text === '-' ? this.node('negative', sign, [operand]) : operand;
  }

  private superscript(): Syntax {
    const token = this.tokens[this.at++];
    const digits = this.node('number', { ...token, text: token.text.replace('-', '') });
    return token.text.startsWith('-') ? this.node('negative', token, [digits]) : digits;
  }

  private power(): Syntax {
    const first = this.next;
    let base = this.atom();
    if (this.next.kind === 'superscript') base = this.node('power', first, [base, this.superscript()]);
    if (this.next.kind === 'superscript') throw this.error('a second power needs brackets');
    if (!this.take('^')) return base;
    const exponent = this.nested(() => this.signed());
    // "x^2y" is plain, but "e^2x" and "2^xy" are not.
    const isOpenEnded = this.last.kind !== 'symbol' && !this.next.gap && this.next.kind !== 'function';
    if (isOpenEnded && startsOperand(this.next) && (first.text === 'e' || exponent.hasVariable)) {
      throw this.error('this factor may be part of the exponent; write * before it, or bracket the exponent');
    }
    return this.node('power', first, [base, exponent]);
  }

  private atom(): Syntax {
    const token = this.tokens[this.at++];
    const { kind, text } = token;
    if (kind === 'number' || kind === 'variable') return this.node(kind, token);
    if (kind === 'constant') return this.constants.get(text) ?? this.node('call', token);
    if (kind === 'function') return this.nested(() => this.call(token));
    if (CLOSERS.has(text)) return this.enclosed(token, false)[0];
    if (text !== '|') throw this.error('expected a number, a variable or a bracket', token);
    const parts = this.enclosed(token, false);
    this.hasDoubtfulBar ||= startsOperand(this.next);
    return this.node('call', { ...token, text: 'abs' }, parts);
  }

  private enclosed({ text, column }: Token, isList: boolean): Syntax[] {
    const [outer, closer] = [this.opener, CLOSERS.get(text) ?? text];
    const parts: Syntax[] = [];
    this.opener = text;
    do parts.push(this.nested(() => this.terms()));
    while (isList && this.take(','));
    this.opener = outer;
    if (this.take(closer)) return parts;
    if (this.next.text === ',') throw this.error('unexpected ","; decimals take a point');
    throw this.error(`expected "${closer}" to close the "${text}" of column ${column}`);
  }

  /** A function, with the power of `sin²x` if it has one. */
  private call(name: Token): Syntax {
    const exponent = this.next.kind === 'superscript' ? this.superscript() : this.take('^') && this.functionPower(name);
    if (exponent && exponent.kind !== 'number') throw this.inverseError(name);
    const [least, most] = ARITIES.get(name.text) ?? [];
    const opener = this.take(...CLOSERS.keys());
    const parts = opener ? this.enclosed(opener, true) : [isRoot(name) ? this.radicand() : this.bareArgument(name)];
    if (parts.length < least || parts.length > most) {
      const count = least === 1 ? 'one argument' : `two arguments${most > least ? ' or more' : ''}`;
      throw this.error(`${name.text} takes ${count}, not ${parts.length}`, name);
    }
    if (
      isRoot(name) &&
      opener?.text === '[' &&
      startsOperand(this.next) &&
      (!this.next.gap || this.next.text === '{')
    ) {
      throw this.error('this may be the index of a root; write a power such as ^(1/3), or * after it', opener);
    }
    const call = this.node(name.text === 'pow' ? 'power' : 'call', name, parts);
    return exponent ? this.node('power', name, [call, exponent]) : call;
  }

  private functionPower(name: Token): Syntax {
    if (this.next.text === '-') throw this.inverseError(name);
    return this.atom();
  }

  private inverseError(name: Token): ApatchError {
    return this.error(`this power of ${name.text} is ambiguous; put it after the argument, or name the inverse`, name);
  }

  /** "√2x" is √2 times x, but in "√xy" and "√x²" the lost bar decided. */
  private radicand(): Syntax {
    const first = this.next;
    const radicand = this.atom();
    const { next } = this;
    const goesOn =
      next.kind === 'superscript' || next.text === '^' || (startsOperand(next) && next.kind !== 'function');
    if (this.isNamed(first) && goesOn) throw this.error('this may be under the root or not; add brackets');
    return radicand;
  }

  /** That of `sin 2x`: factors with no space between them, which the next function or the term's end must follow. */
  private bareArgument(name: Token): Syntax {
    const first = this.next;
    const doubt = (): ApatchError => this.error(`put the argument of ${name.text} in brackets`, name);
    // "sin2x" may have lost a superscript.
    if (/\d$/.test(name.text) || (first.kind === 'number' && !first.gap && this.last === name)) throw doubt();
    if (!startsOperand(first) && first.text !== '|') throw doubt();
    const parts = [this.power()];
    while (this.isJuxtaposed() && this.next.kind !== 'function') {
      if (this.next.gap || this.next.kind === 'symbol') throw doubt();
      parts.push(this.power());
    }
    const isScaled = this.next.text === '*' || this.next.text === '/';
    const following = this.tokens[this.at + (isScaled ? 1 : 0)];
    if (isRoot(following) || (isScaled && following.kind !== 'function')) throw doubt();
    return this.node('product', first, parts);
  }
}

export const readExpression = (text: string, vocabulary: Vocabulary): Syntax =>
  new Parser(text, vocabulary).read(false);

/** Reads `f`, or `lhs = rhs` as its left side minus its right. */
export const readEquation = (text: string, vocabulary: Vocabulary): Syntax => new Parser(text, vocabulary).read(true);
