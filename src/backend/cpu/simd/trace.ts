// Runs a kernel's WGSL on symbols, which leaves a graph of what it computes. It reads the part of the language that kernels
// without branches use: structs, constants, calls, `let`, `var`, and a `for` that counts and ends with `if (…) { break; }`.
import type { Graph, Operator, Scalar, Step } from './graph.js';
import { callBuiltIn, each, member, multiply, type Value } from './values.js';

const TOKEN = /\.?\d+\.?\d*(?:e-?\d+)?u?|\w+|[<>=]=|->|\S/g;
/** Loosest first. */
const BINARY = [['|'], ['&'], ['<', '>', '<=', '>=', '=='], ['+', '-'], ['*', '/']];

type Scope = Map<string, Value>;

export class Tracer {
  private readonly graph: Graph;
  private readonly tokens: string[];
  private readonly globals: Scope;
  /** The fields of each struct, and the parameters of each function with the token at which its body starts. */
  private readonly declared = new Map<string, { names: string[]; body?: number }>();
  private scope: Scope = new Map();
  private variables: string[] = [];
  private at = 0;

  /** `globals` stand for the shader's bindings. */
  constructor(graph: Graph, shader: string, globals: Record<string, Value>) {
    this.graph = graph;
    this.tokens = shader.replace(/\/\/.*/g, '').match(TOKEN)!;
    this.globals = new Map(Object.entries(globals));
    while (this.at < this.tokens.length) this.declaration();
  }

  call(name: string, values: Value[]): Value {
    const declared = this.declared.get(name);
    if (!declared) return callBuiltIn(this.graph, name, values);
    const named = new Map(declared.names.map((field, i) => [field, values[i]]));
    if (!declared.body) return named;
    const caller = [this.at, this.scope, this.variables] as const;
    [this.at, this.scope, this.variables] = [declared.body, named, []];
    while (!this.takes('return')) this.statement();
    const result = this.expression();
    [this.at, this.scope, this.variables] = caller;
    return result;
  }

  private take(...expected: string[]): void {
    for (const token of expected) {
      if (!this.takes(token))
        throw new Error(`a kernel that runs in lanes has ${this.tokens[this.at]} in place of ${token}`);
    }
  }

  private takes(token: string): boolean {
    return this.tokens[this.at] === token && ++this.at > 0;
  }

  /** Moves past the next `end`, and returns the names on the way that are given a type. */
  private namesUntil(end: string): string[] {
    const start = this.at;
    this.at = this.tokens.indexOf(end, start) + 1;
    return this.tokens.slice(start, this.at).filter((_, i) => this.tokens[start + i + 1] === ':');
  }

  private declaration(): void {
    const [keyword, name] = [this.tokens[this.at++], this.tokens[this.at++]];
    if (keyword === 'struct') this.declared.set(name, { names: this.namesUntil('}') });
    else if (keyword === 'fn') {
      this.declared.set(name, { names: this.namesUntil('{'), body: this.at });
      for (let depth = 1; depth > 0; this.at++)
        depth += +(this.tokens[this.at] === '{') - +(this.tokens[this.at] === '}');
    } else {
      if (keyword === 'const' && this.takes('=')) this.globals.set(name, this.expression());
      this.namesUntil(';');
    }
  }

  private statement(): void {
    if (this.takes('for')) return this.loop();
    if (this.takes('var')) this.variables.push(this.tokens[this.at]);
    else if (!this.takes('let')) this.takes('const');
    const name = this.tokens[this.at++];
    this.take('=');
    this.scope.set(name, this.expression());
    this.take(';');
  }

  /** A lane that has left the loop keeps its values, so no sample depends on those beside it. */
  private loop(): void {
    const { graph, scope, variables } = this;
    this.take('(');
    this.statement();
    const counter = variables.at(-1)!;
    this.take(counter, '<');
    const limit = this.expression() as Scalar;
    this.take(';', counter, '+', '+', ')');
    const before = variables.map((name) => graph.add('variable', [scope.get(name) as Scalar]));
    const goesOn = graph.add('variable', [graph.apply('==', 0, 0)]);
    variables.forEach((name, i) => scope.set(name, before[i]));
    const start = graph.steps.length;
    this.take('{');
    while (!this.takes('if')) this.statement();
    const count = graph.apply('+', scope.get(counter) as Scalar, 1);
    scope.set(counter, count);
    const isDone = graph.apply('|', this.expression() as Scalar, graph.apply('>=', count, limit));
    const next = graph.add('&', [goesOn, graph.apply('!', isDone)]);
    this.take('{', 'break', ';', '}', '}');
    const updates = before.map((variable, i): [Step, Step] => {
      const update = graph.add('select', [scope.get(variables[i]) as Scalar, variable, goesOn]);
      scope.set(variables[i], variable);
      return [variable, update];
    });
    graph.endLoop({ start, updates: [...updates, [goesOn, next]], goesOn: next });
  }

  private expression(level = 0): Value {
    if (level === BINARY.length) return this.unary();
    let value = this.expression(level + 1);
    while (BINARY[level].includes(this.tokens[this.at])) {
      const operator = this.tokens[this.at++] as Operator;
      const right = this.expression(level + 1);
      value = operator === '*' ? multiply(this.graph, value, right) : each(this.graph, operator, value, right);
    }
    return value;
  }

  private unary(): Value {
    if (this.takes('-')) return each(this.graph, 'negate', this.unary());
    if (this.takes('!')) return each(this.graph, '!', this.unary());
    let value = this.primary();
    for (;;) {
      if (this.takes('.')) value = member(value, this.tokens[this.at++]);
      else if (this.takes('[')) value = (value as Value[])[this.list(']')[0] as number];
      else return value;
    }
  }

  private primary(): Value {
    const token = this.tokens[this.at++];
    if (token === '(') return this.list(')')[0];
    if (/^\.?\d/.test(token)) return parseFloat(token);
    if (this.takes('(')) return this.call(token, this.list(')'));
    const value = this.scope.get(token) ?? this.globals.get(token);
    if (value === undefined) throw new Error(`a kernel that runs in lanes cannot use ${token}`);
    return value;
  }

  private list(end: string): Value[] {
    const values = [];
    while (!this.takes(end)) {
      values.push(this.expression());
      this.takes(',');
    }
    return values;
  }
}
