// A kernel as a list of operations on single numbers, with no vectors, calls or names left.

// prettier-ignore
export type Operator =
  '+' | '-' | '*' | '/' | '<' | '>' | '<=' | '>=' | '==' | '&' | '|' | '!' | 'negate' | 'abs' | 'sqrt' | 'select' | 'min' | 'max';

export interface Step {
  /** `record` and `weight` read the input at `value`, and `output` is its argument, for each sample. */
  operator: Operator | 'constant' | 'record' | 'weight' | 'output';
  inputs: Step[];
  value: number;
  /** Its place in the list. */
  index: number;
  /** Whether it is the same for all samples of a face. */
  isUniform: boolean;
}

/** A number is known already. That keeps record offsets out of the graph. */
export type Scalar = Step | number;

const FOLDS: Partial<Record<Operator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  negate: (a) => -a,
};

export class Graph {
  readonly steps: Step[] = [];
  private readonly known = new Map<string, Step>();

  /** Equal steps are made once. */
  add(operator: Step['operator'], scalars: Scalar[], value = 0): Step {
    const inputs = scalars.map((x) => this.stepOf(x));
    if (operator === '+' || operator === '*') inputs.sort((a, b) => b.index - a.index);
    const key = `${operator} ${value} ${inputs.map(({ index }) => index).join()}`;
    let step = this.known.get(key);
    if (!step) {
      const isUniform = operator !== 'weight' && operator !== 'output' && inputs.every((input) => input.isUniform);
      step = { operator, inputs, value, index: this.steps.length, isUniform };
      this.steps.push(step);
      this.known.set(key, step);
    }
    return step;
  }

  stepOf(x: Scalar): Step {
    return typeof x === 'number' ? this.add('constant', [], x) : x;
  }

  apply(operator: Operator, ...scalars: Scalar[]): Scalar {
    const [a, b = 0, condition] = scalars;
    const fold = FOLDS[operator];
    if (fold && typeof a === 'number' && typeof b === 'number') return fold(a, b);
    if ((operator === '+' || operator === '-') && b === 0) return a;
    if (operator === 'select' && typeof condition === 'object') {
      // The lesser or the greater of two is one instruction, where a choice is four.
      const [left, right] = condition.inputs;
      if (left === this.stepOf(a) && right === this.stepOf(b)) {
        if (condition.operator === '<') return this.add('min', [b, a]);
        if (condition.operator === '>') return this.add('max', [b, a]);
      }
    }
    return this.add(operator, scalars);
  }
}
