// A kernel as a list of operations on single numbers, with no vectors, calls or names left.

export type Operator =
  '+' | '-' | '*' | '/' | '<' | '>' | '<=' | '>=' | '==' | '&' | '|' | '!' | 'negate' | 'abs' | 'sqrt' | 'select';

export interface Step {
  /**
   * `variable` starts as its argument and is changed by a loop, and `output` is its argument, for each sample.
   * `record` and `weight` read the input at `value`.
   */
  operator: Operator | 'constant' | 'record' | 'weight' | 'variable' | 'output';
  inputs: Step[];
  value: number;
  /** Its place in the list. */
  index: number;
  /** Whether it is the same for all samples of a face. */
  isUniform: boolean;
}

/** The steps from `start` up to `end` are repeated, and each variable set to its update, while `goesOn` is set anywhere. */
export interface Loop {
  start: number;
  end: number;
  updates: [variable: Step, update: Step][];
  goesOn: Step;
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
  readonly loops: Loop[] = [];
  private readonly known = new Map<string, Step>();

  /** Equal steps are made once. */
  add(operator: Step['operator'], scalars: Scalar[], value = 0): Step {
    const inputs = scalars.map((x) => this.stepOf(x));
    const key = `${operator} ${value} ${inputs.map(({ index }) => index).join()}`;
    let step = operator === 'variable' ? undefined : this.known.get(key);
    if (!step) {
      const isUniform =
        !['weight', 'variable', 'output'].includes(operator) && inputs.every((input) => input.isUniform);
      step = { operator, inputs, value, index: this.steps.length, isUniform };
      this.steps.push(step);
      this.known.set(key, step);
    }
    return step;
  }

  /** Steps on a loop's variables mean something else after it, so none is used again. */
  endLoop(loop: Omit<Loop, 'end'>): void {
    this.loops.push({ ...loop, end: this.steps.length });
    for (const [key, { index, isUniform }] of this.known) if (index >= loop.start && !isUniform) this.known.delete(key);
  }

  stepOf(x: Scalar): Step {
    return typeof x === 'number' ? this.add('constant', [], x) : x;
  }

  apply(operator: Operator, ...scalars: Scalar[]): Scalar {
    const [a, b = 0] = scalars;
    // 0 is false.
    if (operator === 'select' && scalars[2] === 0) return b;
    const fold = FOLDS[operator];
    return fold && typeof a === 'number' && typeof b === 'number' ? fold(a, b) : this.add(operator, scalars);
  }
}
