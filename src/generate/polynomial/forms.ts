// Coefficients in the power, Bernstein and B-spline bases, checked and multiplied out.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys } from '../../options.js';
import { binomial } from './dense.js';
import { fraction, fromNumber, product, sum, variable, type Exact } from './exact.js';

export type FormName = 'power' | 'tensor' | 'mixed' | 'barycentric' | 'b-spline';

export interface Coefficients {
  form: FormName;
  degrees: readonly number[];
  coefficients: ArrayLike<number>;
  knots?: readonly ArrayLike<number>[];
}

export interface Dimensions {
  variables: number;
  /** Numbers in each coefficient. */
  size: number;
  maxDegree: number;
}

/** How many variables each degree of a form stands for. */
export function groupsOf(form: FormName, variables: number): number[] {
  if (form === 'barycentric') return [variables];
  return form === 'mixed' ? [2, 1] : new Array<number>(variables).fill(1);
}

export function checkNumbers(name: string, values: unknown, count?: number): number[] {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values)) throw badOption(name, 'an array of numbers', values);
  const list = Array.from(values as ArrayLike<number>);
  if (count !== undefined && list.length !== count) {
    throw new ApatchError('invalid-option', `${name} must hold ${count} numbers, not ${list.length}`);
  }
  const bad = list.findIndex((x) => !Number.isFinite(x));
  if (bad >= 0) throw badOption(`${name}[${bad}]`, 'a finite number', list[bad]);
  return list;
}

function checkKnots(name: string, given: unknown, degree: number): number[] {
  const knots = checkNumbers(name, given);
  const refuse = (problem: string): ApatchError => new ApatchError('invalid-option', `${name} ${problem}`);
  if (knots.length < 2 * degree + 2) throw refuse(`must hold at least ${2 * degree + 2} numbers for degree ${degree}`);
  const fall = knots.findIndex((knot, i) => knot < knots[i - 1]);
  if (fall >= 0) throw refuse(`must not fall, as it does at index ${fall}`);
  if (knots[degree] === knots[knots.length - 1 - degree]) throw refuse('leaves the spline no interval');
  return knots;
}

/** A checked copy. `extras` are the further keys that the Bernstein forms may have. */
export function checkCoefficients(
  patch: Coefficients,
  { variables, size, maxDegree }: Dimensions,
  extras: readonly string[] = [],
): { form: FormName; degrees: number[]; coefficients: number[]; knots: number[][] } {
  const names: FormName[] = ['power', 'tensor', 'barycentric', 'b-spline'];
  const form = checkChoice('form', patch.form, variables === 3 ? [...names, 'mixed'] : names);
  checkKeys(patch, [
    'form',
    'degrees',
    'coefficients',
    ...(form === 'b-spline' ? ['knots'] : form === 'power' ? [] : extras),
  ]);
  const groups = groupsOf(form, variables);
  const degrees = checkNumbers('degrees', patch.degrees, groups.length);
  degrees.forEach((degree, k) => checkInteger(`degrees[${k}]`, degree, 0, 1e9));
  const total = degrees.reduce((a, b) => a + b);
  if (total > maxDegree) {
    throw new ApatchError('limit-exceeded', `the total degree ${total} is above the limit of ${maxDegree}`);
  }
  let knots: number[][] = [];
  let counts = degrees.map((degree, k) => binomial(degree + groups[k], degree));
  if (form === 'b-spline') {
    const given = patch.knots;
    if (given?.length !== variables) throw badOption('knots', `${variables} arrays, one for each variable`, given);
    knots = degrees.map((degree, k) => checkKnots(`knots[${k}]`, given[k], degree));
    counts = knots.map((list, k) => list.length - degrees[k] - 1);
  }
  const count = counts.reduce((a, b) => a * b, size);
  return { form, degrees, knots, coefficients: checkNumbers('coefficients', patch.coefficients, count) };
}

const raised = (f: Exact, n: number): Exact => (n === 0 ? fraction(1n) : product(f, raised(f, n - 1)));

/** The Bernstein polynomials of a simplex, with the power of the first coordinate running slowest. */
function simplexBasis(coordinates: readonly Exact[], degree: number, rest = fraction(1n)): Exact[] {
  if (coordinates.length === 0) return [raised(rest, degree)];
  const [first, ...others] = coordinates;
  const left = sum(rest, product(fraction(-1n), first));
  return Array.from({ length: degree + 1 }, (_, i) => {
    const factor = product(fromNumber(binomial(degree, i)), raised(first, i));
    return simplexBasis(others, degree - i, left).map((f) => product(factor, f));
  }).flat();
}

/** Multiplies out a power or Bernstein form, exactly. `coordinates` are what its variables stand for. */
export function expandForm(
  { form, degrees }: Coefficients,
  coefficients: readonly number[],
  coordinates: readonly Exact[],
): Exact {
  const left = [...coordinates];
  const bases = groupsOf(form, coordinates.length).map((count, k) =>
    form === 'power'
      ? Array.from({ length: degrees[k] + 1 }, (_, i) => raised(variable(k), i))
      : simplexBasis(left.splice(0, count), degrees[k]),
  );
  let at = 0;
  const contract = (k: number): Exact =>
    k === bases.length
      ? fromNumber(coefficients[at++])
      : bases[k].reduce((total, f) => sum(total, product(f, contract(k + 1))), fraction(0n));
  return contract(0);
}
