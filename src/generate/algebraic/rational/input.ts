// Turns text or control points into polynomials in the mesher's space, and patches into their first triangles.
import { ApatchError } from '../../../errors.js';
import { boundsOf, type Bounds } from '../../../math/bounds.js';
import { badOption } from '../../../options.js';
import { bivariate, forEachPower, slopesAt, type Bivariate } from '../../polynomial/bivariate.js';
import { readConstants } from '../../polynomial/constants.js';
import { bitLength, degreeOf, fraction, fromNumber, largestOf, mapTerms, powerOf } from '../../polynomial/exact.js';
import { product, ratio, sum, variable, type Exact, type Terms } from '../../polynomial/exact.js';
import { checkCoefficients, expandForm, type FormName } from '../../polynomial/forms.js';
import { commonFactor, quotient } from '../../polynomial/gcd.js';
import { parsePolynomial } from '../../polynomial/parse.js';
import { powersOn, spanAt, spansOf } from '../../polynomial/spline.js';
import { Space, type EquationOptions } from '../space.js';
import type { Chart } from './chart.js';
import { UNIT_TRIANGLE, type Domain } from './domain.js';

/** A rational surface in s and t, by its coefficients. */
export interface RationalPatch {
  /** `power` covers the whole plane, `tensor` the unit square, `barycentric` the unit triangle, `b-spline` its knots. */
  form: Exclude<FormName, 'mixed'>;
  /** That of s and that of t; for `barycentric`, one in all. */
  degrees: readonly number[];
  /** Four numbers each, (wx, wy, wz, w), in the order of nested loops over the indices of s and t, with t innermost. */
  coefficients: ArrayLike<number>;
  /** For `b-spline`: the knots of s and of t. */
  knots?: readonly ArrayLike<number>[];
}

/** X, Y, Z and W on the whole plane, in parameters that are the caller's divided by `stretch`. */
export interface WholePlane {
  space: Space;
  polynomials: Bivariate[];
  stretch: number[];
}

export interface Bounded {
  space: Space;
  cover(domain: Domain): void;
}

const MAX_DEGREE = 12;
const MAX_PIECES = 128 ** 2;
/** Parameters at which no surface that people write is special. */
// prettier-ignore
const GENERAL_PLACES = [[0.3183, 0.5772], [0.6931, 0.1414]];
/** A minor under this share of its largest term is zero. */
const CANCELLED = 1e-11;
/** The share by which a patch's own box is widened, so that it cuts nothing off. */
const BOX_MARGIN = 1e-3;
/** A place this far outside its chart is on the edge, but for rounding. */
const SLACK = 1e-9;

const refuse = (problem: string): ApatchError => new ApatchError('invalid-option', problem);

/** Whole coefficients for the surface in the mesher's space, without a common factor. */
function lowestTerms(given: readonly Exact[], space: Space): Terms[] {
  if (given[3].terms.size === 0) throw refuse('W is zero, so the surface has no finite point');
  const shifted = Array.from(space.origin, (x, k) => sum(given[k], product(fromNumber(-x), given[3])));
  const local = [...shifted, product(fromNumber(space.scale), given[3])];
  const denominator = local.reduce((total, f) => total * f.denominator, 1n);
  const terms = local.map((f) => mapTerms(f.terms, (c) => c * (denominator / f.denominator)));
  const problem = 'X, Y, Z and W share a factor that is too large to divide out';
  const common = terms.filter((f) => f.size > 0).reduce((a, b) => commonFactor(a, b, problem), terms[3]);
  return degreeOf(common) > 0 ? terms.map((f) => quotient(f, common) ?? f) : terms;
}

function toFloats(terms: readonly Terms[]): Bivariate[] {
  const degree = Math.max(1, ...terms.map(degreeOf));
  const divisor = 1n << BigInt(Math.max(...terms.map((f) => bitLength(largestOf(f)))));
  return terms.map((f) => {
    const result = bivariate(degree);
    for (const [key, c] of f) result.coefficients[powerOf(key, 0) * (degree + 1) + powerOf(key, 1)] = ratio(c, divisor);
    return result;
  });
}

/** Scales s or t by the power of two that makes its lowest and highest terms alike in size. */
function balance(polynomials: readonly Bivariate[], axis: number): number {
  const sizes = new Array<number>(polynomials[0].degree + 1).fill(0);
  for (const f of polynomials) forEachPower(f, (c, ...powers) => (sizes[powers[axis]] += Math.abs(c)));
  const [low, high] = [sizes.findIndex((size) => size > 0), sizes.findLastIndex((size) => size > 0)];
  const stretch = high > low ? 2 ** Math.trunc(Math.log2(sizes[low] / sizes[high]) / (high - low)) : 1;
  for (const f of polynomials) {
    forEachPower(f, (_, i, j) => (f.coefficients[i * (f.degree + 1) + j] *= stretch ** (axis === 0 ? i : j)));
  }
  return stretch;
}

/** Refuses a map of rank below 2, by the minors of its Jacobian at points in general position. */
function checkIsSurface(charts: readonly (readonly Bivariate[])[]): void {
  const jet = new Float64Array(12);
  const spans = (polynomials: readonly Bivariate[], a: number, b: number): boolean => {
    polynomials.forEach((f, k) => slopesAt(f, a, b, jet, 3 * k));
    return [0, 3, 6].some((p) => {
      const [q, r] = [(p + 3) % 9, 9];
      const terms = [0, 1, 2].flatMap((i) => {
        const [j, k] = [(i + 1) % 3, (i + 2) % 3];
        return [jet[p + i] * jet[q + j] * jet[r + k], -jet[p + i] * jet[q + k] * jet[r + j]];
      });
      return Math.abs(terms.reduce((x, y) => x + y)) > CANCELLED * Math.max(...terms.map(Math.abs));
    });
  };
  if (!charts.some((polynomials) => GENERAL_PLACES.some(([a, b]) => spans(polynomials, a, b)))) {
    throw refuse('X, Y, Z and W describe a curve or a point, not a surface');
  }
}

function wholePlane(given: readonly Exact[], space: Space): WholePlane {
  const polynomials = toFloats(lowestTerms(given, space));
  const stretch = [0, 1].map((axis) => balance(polynomials, axis));
  checkIsSurface([polynomials]);
  return { space, polynomials, stretch };
}

/** A cube's worth of room round the control points, which hold the patch if the weights have one sign. */
function boxAround(coefficients: readonly number[]): Bounds {
  const weights = coefficients.filter((_, i) => i % 4 === 3);
  if (!weights.every((w) => w * weights[0] > 0))
    throw refuse('a patch with weights of zero or of both signs needs a box');
  const { min, max } = boundsOf(weights.flatMap((w, i) => [0, 1, 2].map((k) => coefficients[4 * i + k] / w)));
  const margin = BOX_MARGIN * Math.max(...max.map((high, k) => high - min[k])) || 1;
  return boundsOf([...min.map((x) => x - margin), ...max.map((x) => x + margin)]);
}

function spline(degrees: number[], knots: number[][], coefficients: number[], space: Space): Bounded {
  const [rows, columns] = knots.map((list, k) => spansOf(list, degrees[k]));
  if (rows.length * columns.length > MAX_PIECES) {
    const problem = `the spline has ${rows.length * columns.length} pieces, above the limit of ${MAX_PIECES}`;
    throw new ApatchError('limit-exceeded', problem);
  }
  const counts = knots.map((list, k) => list.length - degrees[k] - 1);
  const { origin } = space;
  const largest = coefficients.reduce((most, c, i) => (i % 4 === 3 ? Math.max(most, Math.abs(c)) : most), 0);
  if (largest === 0) throw refuse('W is zero, so the surface has no finite point');
  const local = (i: number, k: number): number =>
    (k === 3
      ? coefficients[4 * i + 3]
      : (coefficients[4 * i + k] - origin[k] * coefficients[4 * i + 3]) / space.scale) / largest;
  // Each chart is its span's unit square.
  const charts = rows.map((row) =>
    columns.map((column) => {
      const [width, height] = [row.to - row.from, column.to - column.from];
      const chart: Chart = {
        polynomials: [0, 1, 2, 3].map((k) => {
          const f = bivariate(Math.max(1, degrees[0] + degrees[1]));
          powersOn([row, column], counts, (i) => local(i, k)).forEach((c, at) => {
            const [i, j] = [Math.floor(at / (degrees[1] + 1)), at % (degrees[1] + 1)];
            f.coefficients[i * (f.degree + 1) + j] = c * width ** i * height ** j;
          });
          return f;
        }),
      };
      chart.locate = (a, b) => {
        if (Math.min(a, b, 1 - a, 1 - b) >= -SLACK) return { chart, a, b };
        const [s, t] = [row.from + a * width, column.from + b * height];
        const [i, j] = [spanAt(rows, s), spanAt(columns, t)];
        [a, b] = [
          (s - rows[i].from) / (rows[i].to - rows[i].from),
          (t - columns[j].from) / (columns[j].to - columns[j].from),
        ];
        return Math.min(a, b, 1 - a, 1 - b) >= -SLACK ? { chart: charts[i][j], a, b } : undefined;
      };
      return chart;
    }),
  );
  checkIsSurface(charts.flat().map((chart) => chart.polynomials));
  const cover = (domain: Domain): void =>
    charts.forEach((row, i) =>
      row.forEach((chart, j) =>
        domain.addSquare(chart, [`${i} ${j}`, `${i + 1} ${j}`, `${i + 1} ${j + 1}`, `${i} ${j + 1}`]),
      ),
    );
  return { space, cover };
}

function triangle(given: readonly Exact[], space: Space): Bounded {
  const chart: Chart = { polynomials: toFloats(lowestTerms(given, space)) };
  chart.locate = (a, b) => (Math.min(a, b, 1 - a - b) >= -SLACK ? { chart, a, b } : undefined);
  checkIsSurface([chart.polynomials]);
  return { space, cover: (domain) => domain.addNamed(chart, UNIT_TRIANGLE, ['a', 'b', 'c']) };
}

export function readRational(
  surface: readonly string[] | RationalPatch,
  options: EquationOptions,
): WholePlane | Bounded {
  if (Array.isArray(surface)) {
    if (surface.length !== 3 && surface.length !== 4)
      throw refuse(`expected X, Y, Z and W, not ${surface.length} polynomials`);
    const constants = readConstants(options.constants, 'st');
    const given = surface.map((text: unknown, k) => {
      if (typeof text !== 'string') throw badOption('XYZW'[k], 'text', text);
      return parsePolynomial(text, { label: 'XYZW'[k], variables: 'st', maxDegree: MAX_DEGREE, constants });
    });
    return wholePlane([...given, fraction(1n)].slice(0, 4), new Space(options));
  }
  if (typeof surface !== 'object' || surface === null) {
    throw badOption('the surface', 'an array of four texts, or an object with coefficients', surface);
  }
  const patch = checkCoefficients(surface as RationalPatch, { variables: 2, size: 4, maxDegree: MAX_DEGREE });
  const { form, degrees, coefficients } = patch;
  const space = new Space(form === 'power' ? options : { ...options, box: options.box ?? boxAround(coefficients) });
  if (form === 'b-spline') return spline(degrees, patch.knots, coefficients, space);
  if (form === 'tensor') {
    const knots = degrees.map((n) => Array.from({ length: 2 * n + 2 }, (_, i) => (i > n ? 1 : 0)));
    return spline(degrees, knots, coefficients, space);
  }
  const given = [0, 1, 2, 3].map((k) =>
    expandForm(
      patch,
      coefficients.filter((_, i) => i % 4 === k),
      [variable(0), variable(1)],
    ),
  );
  return form === 'power' ? wholePlane(given, space) : triangle(given, space);
}
