// From a syntax tree to a graph. What has no variable is worked out exactly, and once.
import { numeratorOf, parityOf, toNumber } from '../polynomial/numbers.js';
import { Expansion } from '../polynomial/parse.js';
import type { Syntax } from '../polynomial/syntax.js';
import { Graph, type Node } from './graph.js';
import { Op } from './tape.js';

/** A mesh takes millions of evaluations, so a longer formula would seem to hang. */
const MAX_OPERATIONS = 10_000;
const PERIODIC = ['sin', 'cos', 'tan', 'cot', 'sec', 'csc'];

/** What the rest of the equation makes of a value. */
interface Use {
  /** Whether whole turns make no difference. */
  isAngle: boolean;
  /** What it equals where it puts a point on the surface, or NaN if that depends on the place. */
  level: number;
}

const ANY_USE: Use = { isAngle: false, level: NaN };
const opposite = (use: Use): Use => ({ ...use, level: -use.level });

const outOfRange = ({ source, column }: Syntax): Error =>
  source.error(column, 'this number is beyond the range of floats', 'limit-exceeded');

class Compiler {
  readonly graph = new Graph();
  private readonly numbers = new Expansion({ variables: 'xyz', maxDegree: 0 });

  compile(tree: Syntax, use = ANY_USE): Node {
    const node = tree.hasVariable ? this.translate(tree, use) : this.graph.constant(this.numberOf(tree));
    if (this.graph.size <= MAX_OPERATIONS) return node;
    throw tree.source.error(tree.column, `more than ${MAX_OPERATIONS} operations`, 'limit-exceeded');
  }

  private numberOf(tree: Syntax): number {
    const exact = this.numbers.polynomial(tree);
    const value = toNumber(exact);
    if (Number.isFinite(value) && (value !== 0 || numeratorOf(exact) === 0n)) return value;
    throw outOfRange(tree);
  }

  private translate(tree: Syntax, use: Use): Node {
    const { graph } = this;
    const { kind, text, parts } = tree;
    if (kind === 'variable') return 'xyz'.indexOf(text);
    if (kind === 'negative') return graph.negative(this.compile(parts[0], opposite(use)));
    if (kind === 'product') return this.product(parts, use);
    if (kind === 'power') return this.power(parts[0], parts[1]);
    if (kind === 'call') return this.call(tree, use);
    const offset = parts.reduce((total, term) => (term.hasVariable ? total : total + this.numberOf(term)), 0);
    const inner = { ...use, level: parts.filter((term) => term.hasVariable).length === 1 ? use.level - offset : NaN };
    const addTerm = (total: Node, term: Syntax): Node =>
      term.kind === 'negative'
        ? graph.subtract(total, this.compile(term.parts[0], opposite(inner)))
        : graph.add(total, this.compile(term, inner));
    return parts.reduce(addTerm, graph.constant(0));
  }

  private product(factors: readonly Syntax[], use: Use): Node {
    const { graph } = this;
    const varying = factors.filter((factor) => factor.hasVariable);
    const scale = factors.reduce((total, factor) => (factor.hasVariable ? total : total * this.numberOf(factor)), 1);
    if (!Number.isFinite(scale)) throw outOfRange(factors[0]);
    const isScaling = varying.length === 1 && scale !== 0;
    const inner = isScaling ? { isAngle: use.isAngle && Number.isInteger(scale), level: use.level / scale } : ANY_USE;
    const addFactor = (total: Node, factor: Syntax): Node =>
      factor.kind === 'inverse'
        ? graph.apply(Op.divide, total, this.compile(factor.parts[0]))
        : graph.multiply(total, this.compile(factor, inner));
    // The number comes last, so that `2x*x` is a square.
    return graph.multiply(varying.reduce(addFactor, graph.constant(1)), graph.constant(scale));
  }

  private power(base: Syntax, exponent: Syntax): Node {
    const { graph } = this;
    if (exponent.hasVariable) {
      if (!base.hasVariable && this.numberOf(base) <= 0) {
        throw base.source.error(base.column, 'only a number above 0 can be raised to a variable power');
      }
      const log = base.hasVariable
        ? graph.apply(Op.log, this.compile(base))
        : graph.constant(Math.log(this.numberOf(base)));
      return graph.apply(Op.exp, graph.multiply(log, this.compile(exponent)));
    }
    const value = this.numberOf(exponent);
    // |u|³ has no crease.
    if (base.text === 'abs' && base.kind === 'call' && value > 1) {
      return graph.power(Op.evenPower, this.compile(base.parts[0]), value);
    }
    const parity = parityOf(this.numbers.polynomial(exponent));
    return graph.power(parity > 0 ? Op.evenPower : parity < 0 ? Op.oddPower : Op.power, this.compile(base), value);
  }

  private call({ text, parts }: Syntax, use: Use): Node {
    const { graph } = this;
    const inner = { isAngle: PERIODIC.includes(text), level: text === 'min' || text === 'max' ? use.level : NaN };
    const values = parts.map((part) => this.compile(part, inner));
    const [a, b] = values;
    const over = (u: Node, op: Op): Node => graph.apply(Op.divide, u, graph.apply(op, a));
    const log = (factor: number): Node => graph.multiply(graph.apply(Op.log, a), graph.constant(factor));
    // prettier-ignore
    switch (text) {
      case 'cot': return over(graph.apply(Op.cos, a), Op.sin);
      case 'sec': return over(graph.constant(1), Op.cos);
      case 'csc': return over(graph.constant(1), Op.sin);
      case 'acos': return graph.subtract(graph.constant(Math.PI / 2), graph.apply(Op.asin, a));
      case 'atan2': return graph.apply(use.isAngle ? Op.angle : Op.atan2, a, b);
      case 'log2': return log(Math.LOG2E);
      case 'log10': return log(Math.LOG10E);
      case 'cbrt': return graph.power(Op.oddPower, a, 1 / 3);
      case 'hypot': return graph.apply(Op.sqrt, values.map((u) => graph.multiply(u, u)).reduce((u, v) => graph.add(u, v)));
      case 'min':
      case 'max': return values.reduce((u, v) => graph.apply(Op[text], u, v, graph.constant(use.level)));
      default: return graph.apply(Op[text as keyof typeof Op], a);
    }
  }
}

export function compile(tree: Syntax): { graph: Graph; root: Node } {
  const compiler = new Compiler();
  return { root: compiler.compile(tree, { isAngle: false, level: 0 }), graph: compiler.graph };
}
