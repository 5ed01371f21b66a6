// Runs a kernel's WGSL on symbols, which leaves a graph of what it computes. It reads the part of the language that kernels
// without branches use: structs, aliases of arrays, constants, calls, `let` and `var`.
import type { AbstractElem, ExpressionElem, Statement, TypedDeclElem } from 'wesl/core';
import type { Graph, Operator } from './graph.ts';
import { parse } from './parse.ts';
import { callBuiltIn, each, member, multiply, type Value } from './values.ts';

type Placed = { start: number; end: number };

/** No expression has an effect, so `&&` and `||` need not stop short. */
// prettier-ignore
const BINARY: Partial<Record<string, Operator>> = {
  '+': '+', '-': '-', '*': '*', '/': '/', '<': '<', '>': '>', '<=': '<=', '>=': '>=', '==': '==',
  '&': '&', '&&': '&', '|': '|', '||': '|',
};
const UNARY: Partial<Record<string, Operator>> = { '-': 'negate', '!': '!' };

const nameOf = ({ name }: { name: TypedDeclElem }): string => name.decl.ident.originalName;

/** The names in a block. */
interface Scope {
  values: Map<string, Value>;
  /** Those that were declared with `var`. */
  variables: string[];
}

const scopeOf = (values: [string, Value][] = []): Scope => ({ values: new Map(values), variables: [] });

export class Tracer {
  private readonly graph: Graph;
  private readonly source: string;
  private readonly bindings: Map<string, Value>;
  private readonly declared = new Map<string, AbstractElem>();

  /** `bindings` stand for the shader's global variables. */
  constructor(graph: Graph, source: string, bindings: Record<string, Value>) {
    this.graph = graph;
    this.source = source;
    this.bindings = new Map(Object.entries(bindings));
    for (const node of parse(source, 'its shader').decls) {
      if (node.kind === 'const') this.declared.set(nameOf(node), node);
      if (node.kind === 'fn' || node.kind === 'struct' || node.kind === 'alias')
        this.declared.set(node.name.ident.originalName, node);
    }
  }

  /** Undefined for a function that is not known. */
  call(name: string, values: Value[]): Value | undefined {
    const node = this.declared.get(name);
    if (node?.kind === 'struct') return new Map(values.map((value, i) => [node.members[i].name.name, value]));
    if (node?.kind === 'alias' && /=\s*array</.test(this.source.slice(node.start, node.end))) return values;
    if (node?.kind !== 'fn') return callBuiltIn(this.graph, name, values);
    const scope = scopeOf(node.params.map((parameter, i) => [nameOf(parameter), values[i]]));
    for (const statement of node.body.body) {
      if (statement.kind === 'return' && statement.value) return this.valueOf(statement.value, scope);
      this.run(statement, scope);
    }
    return this.refuse('a function without a result', node);
  }

  private refuse(what: string, { start, end }: Placed): never {
    throw new Error(`${what} cannot be traced: ${this.source.slice(start, end).split('\n')[0]}`);
  }

  private run(node: Statement, scope: Scope): void {
    if (node.kind === 'let' || node.kind === 'const' || node.kind === 'var') {
      const name = nameOf(node);
      scope.values.set(name, this.valueOf(node.init ?? this.refuse('a variable without a value', node), scope));
      if (node.kind === 'var') scope.variables.push(name);
    } else if (node.kind === 'assign') {
      const { lhs, op, rhs } = node;
      if (lhs.kind !== 'ref' || !scope.variables.includes(lhs.ident.originalName)) {
        this.refuse('an assignment to anything but a whole local variable', node);
      }
      const value = op.value === '=' ? this.valueOf(rhs, scope) : this.combine(op.value.slice(0, -1), lhs, rhs, scope);
      scope.values.set(lhs.ident.originalName, value);
    } else this.refuse(`the statement \`${node.kind}\``, node);
  }

  private combine(symbol: string, left: ExpressionElem, right: ExpressionElem, scope: Scope): Value {
    const place = { start: left.start, end: right.end };
    const operator = BINARY[symbol] ?? this.refuse(`the operator ${symbol}`, place);
    const [a, b] = [this.valueOf(left, scope), this.valueOf(right, scope)];
    // Numbers have no types here, so only a point tells that such a quotient is not rounded down.
    const mayRound = operator === '/' && Number.isInteger(a) && Number.isInteger(b);
    if (mayRound && !/\d\./.test(this.source.slice(place.start, place.end)))
      this.refuse('a division of integers', place);
    return operator === '*' ? multiply(this.graph, a, b) : each(this.graph, operator, a, b);
  }

  private valueOf(node: ExpressionElem, scope: Scope): Value {
    switch (node.kind) {
      case 'literal': {
        const value = Number(node.value.replace(/[iu]$|(?<!x.*)f$/i, ''));
        return Number.isNaN(value) ? this.refuse('the literal', node) : value;
      }
      case 'ref': {
        const name = node.ident.originalName;
        const global = this.declared.get(name);
        const value = scope.values.get(name) ?? this.bindings.get(name);
        if (value !== undefined) return value;
        return global?.kind === 'const' ? this.valueOf(global.init!, scopeOf()) : this.refuse('the name', node);
      }
      case 'parenthesized-expression':
        return this.valueOf(node.expression, scope);
      case 'unary-expression': {
        const operator = UNARY[node.operator.value] ?? this.refuse(`the operator ${node.operator.value}`, node);
        return each(this.graph, operator, this.valueOf(node.expression, scope));
      }
      case 'binary-expression':
        return this.combine(node.operator.value, node.left, node.right, scope);
      case 'component-member-expression':
        return member(this.valueOf(node.base, scope), node.access.name) ?? this.refuse('the member', node);
      case 'component-expression': {
        const [base, index] = [this.valueOf(node.base, scope) as Value[], this.valueOf(node.access, scope)];
        if (typeof index !== 'number') this.refuse('an index that is no constant', node);
        return base[index] ?? this.refuse(`the index ${index}, with only ${base.length} items,`, node);
      }
      case 'call-expression': {
        const name = this.source.slice(node.function.start, node.function.end);
        const values = node.arguments.map((argument) => this.valueOf(argument, scope));
        return this.call(name, values) ?? this.refuse(`the function ${name}`, node);
      }
      case 'type':
        return this.refuse('the type', node);
    }
  }
}
