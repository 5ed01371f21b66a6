// WGSL's vectors, matrices and built-in functions, as operations on a graph's single numbers.
import type { Graph, Operator, Scalar } from './graph.ts';

/** A vector is an array, a matrix an array of columns, and a struct a map. */
export type Value = Scalar | Value[] | Map<string, Value>;

const isMatrix = (x: Value): x is Value[][] => Array.isArray(x) && Array.isArray(x[0]);
export const scalarsOf = (values: Value[]): Scalar[] =>
  values.flatMap((x) => (Array.isArray(x) ? scalarsOf(x) : x instanceof Map ? scalarsOf([...x.values()]) : [x]));

/** Component by component. A scalar goes with each. */
export function each(graph: Graph, operator: Operator, ...values: Value[]): Value {
  const vector = values.find((x) => Array.isArray(x));
  if (!vector) return graph.apply(operator, ...(values as Scalar[]));
  return vector.map((_, i) => each(graph, operator, ...values.map((x) => (Array.isArray(x) ? x[i] : x))));
}

const dot = (graph: Graph, a: Value[], b: Value[]): Value =>
  a.map((x, i) => each(graph, '*', x, b[i])).reduce((sum, term) => each(graph, '+', sum, term));

export function multiply(graph: Graph, a: Value, b: Value): Value {
  if (isMatrix(b) && Array.isArray(a))
    return b.map((column) => (isMatrix(a) ? dot(graph, a, column) : dot(graph, column, a)));
  return isMatrix(a) && Array.isArray(b) ? dot(graph, a, b) : each(graph, '*', a, b);
}

/** A field of a struct, or a swizzle. */
export function member(value: Value, name: string): Value | undefined {
  if (value instanceof Map) return value.get(name);
  const picked = [...name].map((letter) => (value as Value[])['xyzw'.indexOf(letter)]);
  if (picked.some((x) => x === undefined)) return undefined;
  return picked.length === 1 ? picked[0] : picked;
}

/** Undefined for a function that has no lanes. */
export function callBuiltIn(graph: Graph, name: string, values: Value[]): Value | undefined {
  const [a, b, c] = values;
  const [, columns, rows] = /^(?:vec|mat(\d)x)(\d)f$/.exec(name) ?? [];
  if (rows) {
    const scalars = scalarsOf(values);
    const column = (j: number): Value[] =>
      Array.from({ length: +rows }, (_, i) => scalars[(j * +rows + i) % scalars.length] ?? 0);
    return columns ? Array.from({ length: +columns }, (_, j) => column(j)) : column(0);
  }
  switch (name) {
    // Only a record's numbers are cast, and here they are floats already.
    case 'bitcast':
    case 'bitcast<f32>':
      return a;
    case 'abs':
    case 'sqrt':
      return each(graph, name, a);
    case 'select':
      return each(graph, name, b, a, c);
    // A truth is a lane of ones.
    case 'step':
      return each(graph, '&', each(graph, '<=', a, b), 1);
    case 'dot':
      return dot(graph, a as Value[], b as Value[]);
    case 'cross':
      return each(
        graph,
        '-',
        each(graph, '*', member(a, 'yzx')!, member(b, 'zxy')!),
        each(graph, '*', member(a, 'zxy')!, member(b, 'yzx')!),
      );
    default:
      return undefined;
  }
}
