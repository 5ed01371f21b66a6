// Expressions as a graph in which each subexpression occurs once. Derivatives are more nodes of the same graph, so they
// share its work, and one evaluator serves for values, gradients and Hessians.
import { Op, STRIDE } from './tape.js';

/** A node is the number of its register. Operands come before what uses them. */
export type Node = number;

interface Step {
  op: Op;
  a: Node;
  b: Node;
  c: Node;
}

export interface Program {
  code: Int32Array;
  /** With the constants in place. */
  registers: Float64Array;
  /** For each stage, the end of the instructions that it needs. */
  ends: number[];
}

const [ZERO, ONE] = [3, 4];

export class Graph {
  /** Variables and constants have no step. */
  private readonly steps: (Step | undefined)[] = [undefined, undefined, undefined];
  private readonly constants = new Map<Node, number>();
  private readonly known = new Map<string | number, Node>();
  /** For each axis, the derivatives of the first nodes. */
  private readonly slopes: Node[][] = [[], [], []];

  constructor() {
    for (const value of [0, 1]) this.constant(value);
  }

  get size(): number {
    return this.steps.length;
  }

  constant(value: number): Node {
    const node = this.intern(value, undefined);
    this.constants.set(node, value + 0);
    return node;
  }

  apply(op: Op, a: Node, b = ZERO, c = ZERO): Node {
    return this.intern(`${op} ${a} ${b} ${c}`, { op, a, b, c });
  }

  add(a: Node, b: Node): Node {
    return a === ZERO ? b : b === ZERO ? a : this.apply(Op.add, Math.min(a, b), Math.max(a, b));
  }

  subtract(a: Node, b: Node): Node {
    if (b === ZERO) return a;
    const negated = this.negated(b);
    return negated === undefined ? this.apply(Op.subtract, a, b) : this.add(a, negated);
  }

  negative(a: Node): Node {
    const value = this.constants.get(a);
    return value === undefined ? this.subtract(ZERO, a) : this.constant(-value);
  }

  multiply(a: Node, b: Node): Node {
    if (a === ONE || b === ONE) return a === ONE ? b : a;
    const value = (this.constants.get(a) ?? NaN) * (this.constants.get(b) ?? NaN);
    if (!Number.isNaN(value)) return this.constant(value);
    // The bounds of a square know that it is not negative.
    return a === b ? this.apply(Op.square, a) : this.apply(Op.multiply, Math.min(a, b), Math.max(a, b));
  }

  /** `op` says what becomes of a negative base. */
  power(op: Op, base: Node, exponent: number): Node {
    if (exponent < 0) return this.apply(Op.divide, ONE, this.power(op, base, -exponent));
    if (exponent === 0) return ONE;
    if (op === Op.oddPower && exponent === 1) return base;
    if (op === Op.evenPower && exponent === 2) return this.apply(Op.square, base);
    return op === Op.power && exponent === 0.5
      ? this.apply(Op.sqrt, base)
      : this.apply(op, base, this.constant(exponent));
  }

  derivative(node: Node, axis: number): Node {
    const slopes = this.slopes[axis];
    for (let next = slopes.length; next <= node; next++) {
      const step = this.steps[next];
      slopes.push(step ? this.chain(next, step, slopes[step.a], slopes[step.b]) : next === axis ? ONE : ZERO);
    }
    return slopes[node];
  }

  /** The instructions that the outputs need, ordered so that each stage runs a prefix of them. */
  program(stages: readonly (readonly Node[])[]): Program {
    const { steps } = this;
    const stageOf = new Uint8Array(steps.length).fill(stages.length);
    const need = (node: Node, stage: number): void => void (stageOf[node] = Math.min(stageOf[node], stage));
    stages.forEach((outputs, stage) => outputs.forEach((node) => need(node, stage)));
    for (let node = steps.length - 1; node >= 0; node--) {
      const step = steps[node];
      if (step) for (const operand of [step.a, step.b, step.c]) need(operand, stageOf[node]);
    }
    const code = new Int32Array(STRIDE * steps.length);
    let end = 0;
    const ends = stages.map((_, stage) => {
      steps.forEach((step, node) => {
        if (!step || stageOf[node] !== stage) return;
        code.set([step.op, node, step.a, step.b, step.c], end);
        end += STRIDE;
      });
      return end;
    });
    const registers = Float64Array.from(steps, (_, node) => this.constants.get(node) ?? 0);
    return { code: code.slice(0, end), registers, ends };
  }

  private intern(key: string | number, step: Step | undefined): Node {
    const node = this.known.get(key) ?? this.steps.push(step) - 1;
    this.known.set(key, node);
    return node;
  }

  /** u, if the node is −u. */
  private negated(node: Node): Node | undefined {
    const step = this.steps[node];
    return step?.op === Op.subtract && step.a === ZERO ? step.b : undefined;
  }

  /** The derivative of `node`, from those of its operands. */
  private chain(node: Node, { op, a, b, c }: Step, da: Node, db: Node): Node {
    if (da === ZERO && db === ZERO) return ZERO;
    // Only here is a product with zero dropped: in the value, the other factor may be undefined.
    const times = (u: Node, v: Node): Node => (u === ZERO || v === ZERO ? ZERO : this.multiply(u, v));
    const over = (u: Node, v: Node): Node => this.apply(Op.ratio, u, v);
    const square = (u: Node): Node => this.multiply(u, u);
    const pick = (u: Node, v: Node, side: Node): Node => (u === v ? u : this.apply(Op.pick, u, v, side));
    const lowered = (kind: Op): Node => {
      const exponent = this.constants.get(b) ?? 0;
      const scaled = times(b, da);
      return exponent < 1
        ? over(scaled, this.power(kind, a, 1 - exponent))
        : times(scaled, this.power(kind, a, exponent - 1));
    };
    // prettier-ignore
    switch (op) {
      case Op.add: return this.add(da, db);
      case Op.subtract: return this.subtract(da, db);
      case Op.multiply: return this.add(times(da, b), times(a, db));
      case Op.square: return times(a, times(this.constant(2), da));
      case Op.sin: return times(this.apply(Op.cos, a), da);
      case Op.cos: return times(this.apply(Op.sin, a), this.negative(da));
      case Op.divide:
      case Op.ratio: return over(this.subtract(da, times(node, db)), b);
      case Op.sqrt: return over(da, this.add(node, node));
      case Op.evenPower: return lowered(Op.oddPower);
      case Op.oddPower: return lowered(Op.evenPower);
      case Op.power: return lowered(Op.power);
      case Op.exp: return times(node, da);
      case Op.log: return over(da, a);
      case Op.tan: return times(this.add(ONE, square(node)), da);
      case Op.asin: return over(da, this.apply(Op.sqrt, this.subtract(ONE, square(a))));
      case Op.atan: return over(da, this.add(ONE, square(a)));
      case Op.atan2:
      case Op.angle: return over(this.subtract(times(b, da), times(a, db)), this.add(square(a), square(b)));
      case Op.sinh: return times(this.apply(Op.cosh, a), da);
      case Op.cosh: return times(this.apply(Op.sinh, a), da);
      case Op.tanh: return times(this.subtract(ONE, square(node)), da);
      case Op.abs: return pick(this.negative(da), da, a);
      case Op.min: return pick(da, db, this.apply(Op.sideOfMin, a, b, c));
      case Op.max: return pick(da, db, this.apply(Op.sideOfMax, a, b, c));
      case Op.sideOfMin:
      case Op.sideOfMax: return ZERO;
      case Op.pick: return pick(da, db, c);
    }
  }
}
