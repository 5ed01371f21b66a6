// A B-spline surface as one chart for each pair of knot spans, so that no patch straddles a jump in a derivative.
import { ApatchError } from '../../../errors.js';
import { emptyJet, type Jet } from '../../../math/shape.js';
import { addScaled, load, scale, vec3, type Vec3 } from '../../../math/vec3.js';
import { badOption, checkInteger, checkKeys } from '../../../options.js';
import { areFinite } from '../../../schemes/hermite/point.js';
import type { BSpline } from '../types.js';
import type { Chart, Place } from './chart.js';
import { evenLines, gridLines, squareDomain } from './grid.js';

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
}

function checkAxis({ counts, degrees = [3, 3], knots: given }: BSpline, axis: number): Axis {
  const degree = checkInteger(`degrees[${axis}]`, degrees?.[axis], 1, MAX_DEGREE);
  const count = checkInteger(`counts[${axis}]`, counts?.[axis], degree + 1, MAX_SPANS);
  const total = count + degree + 1;
  if (given !== undefined && !areFinite(given?.[axis], total)) {
    throw badOption(`knots[${axis}]`, `${total} finite numbers`, given?.[axis]);
  }
  const knots = Array.from({ length: total }, (_, i) => given?.[axis][i] ?? Math.min(count, Math.max(degree, i)));
  const fall = knots.findIndex((knot, i) => knot < knots[i - 1]);
  if (fall >= 0)
    throw badOption(`knots[${axis}][${fall}]`, `at least the knot before it, ${knots[fall - 1]}`, knots[fall]);
  const spans = knots.flatMap((knot, i) => (i >= degree && i < count && knot < knots[i + 1] ? [i] : []));
  if (spans.length === 0) throw new ApatchError('invalid-option', `knots[${axis}] has no span of any length`);
  return { degree, knots, spans };
}

/** The basis functions that are not zero on a span, or a derivative of them, at a share x along it: Cox and de Boor. */
function basis({ degree, knots }: Axis, span: number, x: number, order: number): number[] {
  const width = knots[span + 1] - knots[span];
  const t = knots[span] + x * width;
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

export function bsplineCharts(spline: BSpline): Chart[] {
  if (typeof spline !== 'object' || spline === null) throw badOption('bspline', 'an object', spline);
  checkKeys(spline, ['points', 'counts', 'degrees', 'knots', 'weights']);
  const axes = [checkAxis(spline, 0), checkAxis(spline, 1)];
  const [rows, columns] = spline.counts;
  const count = rows * columns;
  if (axes[0].spans.length * axes[1].spans.length > MAX_SPANS) {
    throw new ApatchError('limit-exceeded', `the B-spline has more than ${MAX_SPANS} pairs of knot spans`);
  }
  if (!areFinite(spline.points, 3 * count)) throw badOption('points', `${3 * count} finite numbers`, spline.points);
  const given = spline.weights ?? new Float64Array(count).fill(1);
  if (!areFinite(given, count) || Array.from(given).some((weight) => weight <= 0)) {
    throw badOption('weights', `${count} positive numbers`, given);
  }
  const [points, weights] = [Float64Array.from(spline.points), Float64Array.from(given)];
  const p = vec3();

  /** The first `parts` of the jet on a pair of spans. */
  function jetOn(spans: number[], place: Place, parts: number): Jet {
    const bases = axes.map((axis, k) => (parts > 1 ? [0, 1, 2] : [0]).map((n) => basis(axis, spans[k], place[k], n)));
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
    const spans = cells.map((cell, k) => axes[k].spans[cell]);
    return jetOn(spans, place.map((x, k) => x * counts[k] - cells[k]) as Place, 1)[0];
  };
  const least = counts.map((spans) => Math.max(3, spans));
  const cells = gridLines(overall, least).map((lines, k) => Math.round((lines.length - 1) / counts[k]));
  const domain = squareDomain(cells.map((count, k) => evenLines(Math.max(count, Math.ceil(3 / counts[k])))));
  return axes[0].spans.flatMap((i) =>
    axes[1].spans.map((j) => ({
      ...domain,
      point: (place) => jetOn([i, j], place, 1)[0],
      jet: (place) => jetOn([i, j], place, 6),
    })),
  );
}
