// The caller's function as a chart. Its derivatives are those of the quartic through 5 × 5 nearby points.
import { ApatchError } from '../../../errors.js';
import { emptyJet, type Jet } from '../../../math/shape.js';
import { addScaled, sub, type Vec3 } from '../../../math/vec3.js';
import { badOption } from '../../../options.js';
import { areFinite, showPlace, showValues, toVec3 } from '../../../schemes/hermite/point.js';
import type { ParametricSource } from '../types.js';
import type { Chart, Place } from './chart.js';
import { gridLines, squareDomain } from './grid.js';

/** As a share of the range. Rounding and truncation then both leave about 1e-9 of a second derivative. */
const STEP = 2 ** -11;
/** Twelve times the first and the second derivative at point 0, 1 or 2 of five. The other two mirror these. */
// prettier-ignore
const STENCILS = [
  [[-25, 48, -36, 16, -3], [35, -104, 114, -56, 11]],
  [[-3, -10, 18, -6, 1], [11, -20, 6, 4, -1]],
  [[1, -8, 0, 8, -1], [-1, 16, -30, 16, -1]],
];

function checkRange(name: string, range: unknown): [number, number] {
  if (areFinite(range, 2) && range[0] < range[1]) return [range[0], range[1]];
  throw badOption(name, 'two finite numbers in rising order', range);
}

export function parametricChart({ parametric, u = [0, 1], v = [0, 1] }: ParametricSource): Chart {
  if (typeof parametric !== 'function') throw badOption('parametric', 'a function', parametric);
  const ranges = [checkRange('u', u), checkRange('v', v)];
  const inRange = ([low, high]: number[], x: number): number => Math.min(high, Math.max(low, (1 - x) * low + x * high));

  function point(place: Place): Vec3 {
    const s = inRange(ranges[0], place[0]);
    const t = inRange(ranges[1], place[1]);
    const value: unknown = parametric(s, t);
    if (areFinite(value, 3)) return toVec3(value);
    const found = showValues(value);
    throw new ApatchError('invalid-option', `parametric${showPlace([s, t])} must give 3 finite numbers, not ${found}`);
  }

  function jet(place: Place): Jet {
    // Each stencil runs away from the nearer side, and is centred if there is room.
    const [du, dv] = place.map((x) => (x > 0.5 ? -STEP : STEP));
    const [i0, j0] = place.map((x) => Math.min(2, Math.floor(Math.max(0, Math.min(x, 1 - x)) / STEP)));
    const out = emptyJet();
    out[0] = point(place);
    for (let i = 0; i < 5; i++) {
      for (let j = 0; j < 5; j++) {
        const [byU, byV] = [STENCILS[i0][0][i] / (12 * du), STENCILS[j0][0][j] / (12 * dv)];
        if (i === i0 && j === j0) continue;
        const p = point([place[0] + (i - i0) * du, place[1] + (j - j0) * dv]);
        sub(p, p, out[0]);
        addScaled(out[4], out[4], p, byU * byV);
        if (j === j0) addScaled(out[1], out[1], p, byU);
        if (i === i0) addScaled(out[2], out[2], p, byV);
        if (j === j0) addScaled(out[3], out[3], p, STENCILS[i0][1][i] / (12 * STEP * STEP));
        if (i === i0) addScaled(out[5], out[5], p, STENCILS[j0][1][j] / (12 * STEP * STEP));
      }
    }
    return out;
  }

  const valuesAt = (place: Place): number[] => place.map((x, k) => inRange(ranges[k], x));
  return { ...squareDomain(gridLines(point, [4, 4])), point, jet, valuesAt, source: 0, isBounded: true };
}
