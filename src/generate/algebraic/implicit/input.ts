// Turns text or coefficients into fields in the mesher's space.
import { ApatchError } from '../../../errors.js';
import { boundsOf, type Bounds } from '../../../math/bounds.js';
import { add, copy, cross, dot, length, scale, sub, unit, vec3, vector, type Vec3 } from '../../../math/vec3.js';
import { badOption } from '../../../options.js';
import { densePolynomial, indexOf, type Dense } from '../../polynomial/dense.js';
import {
  degreeOf,
  fromNumber,
  product,
  stretched,
  sum,
  toDense,
  translated,
  variable,
} from '../../polynomial/exact.js';
import type { Exact, Terms } from '../../polynomial/exact.js';
import { checkCoefficients, checkNumbers, expandForm, groupsOf, type FormName } from '../../polynomial/forms.js';
import { distinctFactors } from '../../polynomial/gcd.js';
import { nearlyDistinctFactors } from '../../polynomial/near-gcd.js';
import type { Factored } from '../../polynomial/parse.js';
import { powersOn, repeatedKnot, spanAt, spansOf } from '../../polynomial/spline.js';
import type { Plane } from '../mesh/vertex.js';
import { Space, type EquationOptions } from '../space.js';
import { Field, type Piece } from './field.js';

/**
 * A polynomial or spline in x, y and z, by its coefficients. A spline needs a continuous gradient, and has at most 32³
 * pieces: give a larger grid to `meshVolume`.
 */
export interface ImplicitPatch {
  /** `power` is a sum of monomials. The Bernstein forms live on a cube (`tensor`), a prism (`mixed`) or a tetrahedron. */
  form: FormName;
  /** One for each variable; for `mixed`, that of x and y and that of z; for `barycentric`, one in all. */
  degrees: readonly number[];
  /** In the order of nested loops over the indices of x, y and z, with z innermost. */
  coefficients: ArrayLike<number>;
  /** For `b-spline`: the knots of each variable. */
  knots?: readonly ArrayLike<number>[];
  /** For the Bernstein forms: twelve numbers that place the domain's (0, 0, 0), (1, 0, 0), (0, 1, 0) and (0, 0, 1). */
  corners?: ArrayLike<number>;
}

export interface Implicit {
  space: Space;
  /** One for each distinct factor. */
  fields: Field[];
  /** The sign of the equation as it was given, if that may differ from a field's. */
  signAt?: (p: Vec3) => number;
  hasRepeats: boolean;
  /** The whole equation with its sign, if it is one factor and the box is all that bounds it. */
  whole?: Dense;
}

export const MAX_DEGREE = 20;
const MAX_PIECES = 32 ** 3;
/** Axes that span less than this share of the volume that they would at right angles lie in one plane. */
const LEAST_VOLUME = 1e-9;
const UNIT_CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];

const everywhere = (): ApatchError =>
  new ApatchError('invalid-option', 'the equation reduces to 0 = 0, which every point satisfies');

export function fromFactors({ sign, factors: typed, isRounded }: Factored, space: Space): Implicit {
  if (sign === 0) throw everywhere();
  const factors = typed.map((f) => f.terms);
  const fieldOf = (terms: Terms): Field => {
    const f = toDense(stretched(translated(terms, [...space.origin]), space.exponent));
    return new Field([{ f, origin: vec3(), bounds: space.box }]);
  };
  const distinct = isRounded ? nearlyDistinctFactors(distinctFactors(factors)) : distinctFactors(factors);
  const degree = (list: readonly Terms[]): number => list.reduce((total, f) => total + degreeOf(f), 0);
  const given = factors.map(fieldOf);
  const jet = new Float64Array(4);
  const hasRepeats = degree(distinct) < degree(factors);
  const only = given.length === 1 && !hasRepeats ? given[0].pieces[0].f : undefined;
  return {
    space,
    fields: distinct.map(fieldOf),
    signAt: (p) => given.reduce((total, field) => total * Math.sign(field.gradientAt(p, jet)[0]), sign),
    hasRepeats,
    whole: only && { ...only, coefficients: only.coefficients.map((c) => sign * c) },
  };
}

/** The coordinates of a Bernstein form's domain as functions of x, y and z, with its walls and its bounds. */
function placeDomain(form: FormName, given: unknown): { coordinates: Exact[]; walls: Plane[]; bounds: Bounds } {
  const numbers = checkNumbers('corners', given, 12);
  const [origin, ...ends] = [0, 3, 6, 9].map((at) => vector(numbers[at], numbers[at + 1], numbers[at + 2]));
  const axes = ends.map((end) => sub(end, end, origin));
  const volume = dot(cross(vec3(), axes[0], axes[1]), axes[2]);
  if (!(Math.abs(volume) > LEAST_VOLUME * length(axes[0]) * length(axes[1]) * length(axes[2]))) {
    throw new ApatchError('invalid-option', 'corners must not lie in one plane');
  }
  const duals = axes.map((_, k) => scale(vec3(), cross(vec3(), axes[(k + 1) % 3], axes[(k + 2) % 3]), 1 / volume));
  const shifted = Array.from(origin, (x, k) => sum(variable(k), fromNumber(-x)));
  const coordinates = duals.map((dual) => Array.from(dual, (x, k) => product(fromNumber(x), shifted[k])).reduce(sum));
  const wall = (slope: Vec3, limit: number): Plane => ({
    normal: unit(copy(vec3(), slope)),
    offset: (limit + dot(slope, origin)) / length(slope),
  });
  const walls = duals.map((dual) => wall(scale(vec3(), dual, -1), 0));
  let vertices = [origin];
  for (const count of groupsOf(form, 3)) {
    const slope = duals.splice(0, count).reduce((a, b) => add(vec3(), a, b));
    const steps = axes.splice(0, count);
    walls.push(wall(slope, 1));
    vertices = vertices.flatMap((v) => [v, ...steps.map((step) => add(vec3(), v, step))]);
  }
  return { coordinates, walls, bounds: boundsOf(vertices.flatMap((v) => [...v])) };
}

function fromSpline(degrees: number[], knots: number[][], coefficients: number[], options: EquationOptions): Implicit {
  const [min, max] = [
    knots.map((list, k) => list[degrees[k]]),
    knots.map((list, k) => list[list.length - 1 - degrees[k]]),
  ];
  const { walls, bounds } = placeDomain(
    'tensor',
    UNIT_CORNERS.map((x, i) => (x ? max : min)[i % 3]),
  );
  const space = new Space({ ...options, box: options.box ?? bounds }, walls);
  const origin = [...space.origin];
  const spans = knots.map((list, k) => {
    const crease = repeatedKnot(spansOf(list, degrees[k]), degrees[k] - 1);
    if (crease !== undefined) {
      const rule = 'an inner knot must occur fewer times than the degree';
      throw new ApatchError('invalid-option', `the spline has no gradient at ${'xyz'[k]} = ${crease}; ${rule}`);
    }
    const all = spansOf(
      list.map((x) => (x - origin[k]) / space.scale),
      degrees[k],
    );
    return all.filter(({ from, to }) => from < space.box.max[k] && to > space.box.min[k]);
  });
  const count = spans.reduce((total, list) => total * list.length, 1);
  if (count > MAX_PIECES) {
    throw new ApatchError(
      'limit-exceeded',
      `the spline has ${count} pieces in the box, above the limit of ${MAX_PIECES}; meshVolume takes larger grids`,
    );
  }
  const largest = coefficients.reduce((most, c) => Math.max(most, Math.abs(c)), 0);
  const counts = knots.map((list, k) => list.length - degrees[k] - 1);
  const boxes = spans[0].flatMap((x) => spans[1].flatMap((y) => spans[2].map((z) => [x, y, z])));
  const pieces = boxes.map((box): Piece => {
    const f = densePolynomial(degrees[0] + degrees[1] + degrees[2]);
    const powers = powersOn(box, counts, (i) => coefficients[i] / (largest || 1));
    const corner = vector(box[0].from, box[1].from, box[2].from);
    if (powers.every((c) => c === 0)) {
      const place = space.toWorld(corner).join(', ');
      throw new ApatchError('invalid-option', `the spline is zero on the whole piece that starts at (${place})`);
    }
    for (let i = 0, at = 0; i <= degrees[0]; i++) {
      for (let j = 0; j <= degrees[1]; j++)
        for (let k = 0; k <= degrees[2]; k++) f.coefficients[indexOf(f, i, j, k)] = powers[at++];
    }
    const low = box.map(({ from }, k) => Math.max(from, space.box.min[k]));
    const high = box.map(({ to }, k) => Math.min(to, space.box.max[k]));
    return { f, origin: corner, bounds: boundsOf([...low, ...high]) };
  });
  const [xs, ys, zs] = spans;
  const pieceAt = (p: Vec3): Piece =>
    pieces[(spanAt(xs, p[0]) * ys.length + spanAt(ys, p[1])) * zs.length + spanAt(zs, p[2])];
  return { space, fields: count > 0 ? [new Field(pieces, pieceAt)] : [], hasRepeats: false };
}

export function fromPatch(equation: ImplicitPatch, options: EquationOptions): Implicit {
  if (typeof equation !== 'object' || equation === null || Array.isArray(equation)) {
    throw badOption('the equation', 'text, a function, or an object with coefficients', equation);
  }
  const patch = checkCoefficients(equation, { variables: 3, size: 1, maxDegree: MAX_DEGREE }, ['corners']);
  if (patch.form === 'b-spline') return fromSpline(patch.degrees, patch.knots, patch.coefficients, options);
  const { coordinates, walls, bounds } = placeDomain(patch.form, equation.corners ?? UNIT_CORNERS);
  const space =
    patch.form === 'power' ? new Space(options) : new Space({ ...options, box: options.box ?? bounds }, walls);
  const f = expandForm(patch, patch.coefficients, coordinates);
  const isRounded = patch.coefficients.some((c) => Math.fround(c) !== c);
  const implicit = fromFactors({ sign: Math.sign(f.terms.size), factors: [f], isRounded }, space);
  return patch.form === 'power' ? implicit : { ...implicit, whole: undefined };
}
