// A B-spline surface as one chart for each pair of knot spans, so that no patch straddles a jump in a derivative.
import { ApatchError } from '../../../errors.js';
import { emptyJet, type Jet } from '../../../math/shape.js';
import { addScaled, load, scale, vec3, type Vec3 } from '../../../math/vec3.js';
import { badOption, checkInteger, checkKeys } from '../../../options.js';
import { areFinite } from '../../../schemes/hermite/point.js';
import type { BSpline } from '../types.js';
import type { Chart, Place } from './chart.js';
import { evenLines, gridLines, squareDomain } from './grid.js';
import { sizeOfNets, snapSide } from './poles.js';

const MAX_DEGREE = 15;
const MAX_SPANS = 100_000;
/** The orders in u and in v of each part of a jet. */
// prettier-ignore
const ORDERS = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

interface Axis {
  degree: number;
  knots: number[];
  /** The first knot of each span that has a length. */
  spans: number[];
  /** For each span, how many knots before it are repeated so often that they may be creases. */
  pieces: number[];
}

function checkAxis({ counts, degrees = [3, 3], knots: given }: BSpline, axis: number, label: string): Axis {
  const degree = checkInteger(`${label}degrees[${axis}]`, degrees?.[axis], 1, MAX_DEGREE);
  const count = checkInteger(`${label}counts[${axis}]`, counts?.[axis], degree + 1, MAX_SPANS);
  const total = count + degree + 1;
  if (given !== undefined && !areFinite(given?.[axis], total)) {
    throw badOption(`${label}knots[${axis}]`, `${total} finite numbers`, given?.[axis]);
  }
  const even = (i: number): number => Math.min(1, Math.max(0, (i - degree) / (count - degree)));
  const knots = Array.from({ length: total }, (_, i) => given?.[axis][i] ?? even(i));
  const fall = knots.findIndex((knot, i) => knot < knots[i - 1]);
  if (fall >= 0)
    throw badOption(`${label}knots[${axis}][${fall}]`, `at least the knot before it, ${knots[fall - 1]}`, knots[fall]);
  const spans = knots.flatMap((knot, i) => (i >= degree && i < count && knot < knots[i + 1] ? [i] : []));
  if (spans.length === 0) throw new ApatchError('invalid-option', `${label}knots[${axis}] has no span of any length`);
  let piece = 0;
  return { degree, knots, spans, pieces: spans.map((span, i) => (piece += +(span - spans[i - 1] >= degree))) };
}

/** The parameter at a share x along a span, counted among those that have a length. */
const knotAt = ({ knots, spans }: Axis, cell: number, x: number): number =>
  knots[spans[cell]] + x * (knots[spans[cell] + 1] - knots[spans[cell]]);

/** The span that holds a parameter, which a mitre may have taken out of its own. */
function spanAt({ knots, spans, pieces }: Axis, cell: number, t: number): number {
  while (t < knots[spans[cell]] && pieces[cell - 1] === pieces[cell]) cell--;
  while (t > knots[spans[cell] + 1] && pieces[cell + 1] === pieces[cell]) cell++;
  return spans[cell];
}

/** The basis functions that are not zero on a span, or a derivative of them by t / width: Cox and de Boor. */
function basis({ degree, knots }: Axis, span: number, t: number, width: number, order: number): number[] {
  const values = [1];
  for (let p = 1; p <= degree; p++) {
    const isSlope = p > degree - order;
    let carry = 0;
    for (let i = 0; i < p; i++) {
      const low = knots[span + 1 + i - p];
      const high = knots[span + 1 + i];
      const share = values[i] / (high - low);
      values[i] = carry + share * (isSlope ? -p * width : high - t);
      carry = share * (isSlope ? p * width : t - low);
    }
    values.push(carry);
  }
  return order > degree ? values.fill(0) : values;
}

interface Spline {
  axes: Axis[];
  counts: readonly number[];
  points: Float64Array;
  weights: Float64Array;
}

/** `source` is its number, if it is one of a list. */
function checkSpline(spline: BSpline, source?: number): Spline {
  const name = source === undefined ? 'bspline' : `bsplines[${source}]`;
  const label = source === undefined ? '' : `${name}.`;
  if (Array.isArray(spline)) throw badOption(name, 'one surface (a list of them goes in bsplines)', spline);
  if (typeof spline !== 'object' || spline === null) throw badOption(name, 'an object', spline);
  checkKeys(spline, ['points', 'counts', 'degrees', 'knots', 'weights']);
  const axes = [checkAxis(spline, 0, label), checkAxis(spline, 1, label)];
  const [rows, columns] = spline.counts;
  const count = rows * columns;
  if (axes[0].spans.length * axes[1].spans.length > MAX_SPANS) {
    throw new ApatchError('limit-exceeded', `${name} has more than ${MAX_SPANS} pairs of knot spans`);
  }
  if (!areFinite(spline.points, 3 * count))
    throw badOption(`${label}points`, `${3 * count} finite numbers`, spline.points);
  const given = spline.weights ?? new Float64Array(count).fill(1);
  if (!areFinite(given, count) || Array.from(given).some((weight) => weight <= 0)) {
    throw badOption(`${label}weights`, `${count} positive numbers`, given);
  }
  return { axes, counts: spline.counts, points: Float64Array.from(spline.points), weights: Float64Array.from(given) };
}

function snapSides({ counts: [rows, columns], points }: Spline, size: number): void {
  const row = (i: number): number[] => Array.from({ length: columns }, (_, j) => i * columns + j);
  const column = (j: number): number[] => Array.from({ length: rows }, (_, i) => i * columns + j);
  snapSide(points, row(0), row(1), size);
  snapSide(points, row(rows - 1), row(rows - 2), size);
  snapSide(points, column(0), column(1), size);
  snapSide(points, column(columns - 1), column(columns - 2), size);
}

function chartsOf({ axes, counts: [, columns], points, weights }: Spline, source: number): Chart[] {
  const p = vec3();

  /** The first `parts` of the jet on a pair of spans. */
  function jetOn(cell: number[], place: Place, parts: number): Jet {
    const spans = [0, 0];
    const bases = axes.map((axis, k) => {
      const t = knotAt(axis, cell[k], place[k]);
      const own = axis.spans[cell[k]];
      const width = axis.knots[own + 1] - axis.knots[own];
      spans[k] = place[k] >= 0 && place[k] <= 1 ? own : spanAt(axis, cell[k], t);
      return (parts > 1 ? [0, 1, 2] : [0]).map((order) => basis(axis, spans[k], t, width, order));
    });
    const jet = parts > 1 ? emptyJet() : [vec3()];
    const w = jet.map((sum, part) => {
      let total = 0;
      bases[0][ORDERS[part][0]].forEach((a, i) =>
        bases[1][ORDERS[part][1]].forEach((b, j) => {
          const at = (spans[0] - axes[0].degree + i) * columns + spans[1] - axes[1].degree + j;
          addScaled(sum, sum, load(p, points, 3 * at), a * b * weights[at]);
          total += a * b * weights[at];
        }),
      );
      return total;
    });
    // Leibniz's rule on (w S), solved for each derivative of S in turn.
    jet.forEach((sum, part) => {
      if (part > 0) addScaled(sum, sum, jet[0], -w[part]);
      const [a, b] = [part === 5 ? 2 : 1, part === 3 ? 1 : 2];
      if (part > 2) addScaled(sum, addScaled(sum, sum, jet[a], -w[b]), jet[b], -w[a]);
      scale(sum, sum, 1 / w[0]);
    });
    return jet;
  }

  const counts = axes.map(({ spans }) => spans.length);
  const overall = (place: Place): Vec3 => {
    const cells = place.map((x, k) => Math.min(counts[k] - 1, Math.floor(x * counts[k])));
    return jetOn(cells, place.map((x, k) => x * counts[k] - cells[k]) as Place, 1)[0];
  };
  const least = counts.map((spans) => Math.max(3, spans));
  const cells = gridLines(overall, least).map((lines, k) => Math.round((lines.length - 1) / counts[k]));
  const domain = squareDomain(cells.map((count, k) => evenLines(Math.max(count, Math.ceil(3 / counts[k])))));
  const pieces = new Map<string, object>();
  return axes[0].spans.flatMap((_, i) =>
    axes[1].spans.map((_, j): Chart => {
      const cell = [i, j];
      const key = [axes[0].pieces[i], axes[1].pieces[j]].join();
      if (!pieces.has(key)) pieces.set(key, {});
      return {
        ...domain,
        point: (place) => jetOn(cell, place, 1)[0],
        jet: (place) => jetOn(cell, place, 6),
        valuesAt: (place) => place.map((x, k) => knotAt(axes[k], cell[k], x)),
        source,
        piece: pieces.get(key),
      };
    }),
  );
}

function allCharts(splines: Spline[]): Chart[] {
  const size = sizeOfNets(splines);
  for (const spline of splines) snapSides(spline, size);
  return splines.flatMap(chartsOf);
}

export const bsplineCharts = (spline: BSpline): Chart[] => allCharts([checkSpline(spline)]);

export function modelCharts(splines: readonly BSpline[]): Chart[] {
  if (!Array.isArray(splines) || splines.length === 0) {
    throw badOption('bsplines', 'a list of one surface or more', splines);
  }
  return allCharts(Array.from(splines as BSpline[], checkSpline));
}
