// Loop and DeRose, "A Multisided Generalization of Bézier Surfaces": a Bézier simplex, fed with the Wachspress
// coordinates of a regular polygon. Derivatives as in appendix B of Mann's thesis.
import { multiIndices } from '../../../math/lattice.js';
import { emptyJet, type Jet } from '../../../math/shape.js';
import { addScaled, load, vec3 } from '../../../math/vec3.js';
import { badOption, checkInteger } from '../../../options.js';
import { areFinite } from '../../../schemes/hermite/point.js';
import type { SPatch } from '../types.js';
import { quartered, type Chart, type Place } from './chart.js';
import { sizeOfNets, snapSide } from './poles.js';

const MAX_SIDES = 8;
const MAX_DEPTH = 8;

/**
 * The multi-index of each control point of an S-patch, in falling lexicographic order. Entry k is the pull of corner k.
 *
 * ```ts
 * sPatchIndices(3, 2); // [2, 0, 0], [1, 1, 0], [1, 0, 1], [0, 2, 0], [0, 1, 1], [0, 0, 2]
 * ```
 */
export function sPatchIndices(sides: number, depth: number): number[][] {
  return multiIndices(checkInteger('sides', sides, 3, MAX_SIDES), checkInteger('depth', depth, 1, MAX_DEPTH));
}

/** What `parentsOf` has worked out, for the patches of one surface to share. */
type Tables = Map<string, Int32Array>;

/** For each point one level up from `depth`, the points that a step of de Casteljau's algorithm mixes. */
function parentsOf(sides: number, depth: number, tables: Tables): Int32Array {
  const key = `${sides} ${depth}`;
  if (!tables.has(key)) {
    const numbers = new Map(multiIndices(sides, depth).map((index, i) => [index.join(), i]));
    const parents = multiIndices(sides, depth - 1).flatMap((index) =>
      index.map((_, corner) => numbers.get(index.map((n, k) => n + +(k === corner)).join())!),
    );
    tables.set(key, Int32Array.from(parents));
  }
  return tables.get(key)!;
}

/** A number with its derivatives, in the order of a jet. */
type Scalar = number[];

const productOf = (a: Scalar, b: Scalar): Scalar => [
  a[0] * b[0],
  a[1] * b[0] + a[0] * b[1],
  a[2] * b[0] + a[0] * b[2],
  a[3] * b[0] + 2 * a[1] * b[1] + a[0] * b[3],
  a[4] * b[0] + a[1] * b[2] + a[2] * b[1] + a[0] * b[4],
  a[5] * b[0] + 2 * a[2] * b[2] + a[0] * b[5],
];

function reciprocal([a, u, v, uu, uv, vv]: Scalar): Scalar {
  const second = (xy: number, x: number, y: number): number => ((2 * x * y) / a - xy) / a ** 2;
  return [1 / a, -u / a ** 2, -v / a ** 2, second(uu, u, u), second(uv, u, v), second(vv, v, v)];
}

/** A place's distance from each side. The corners lie on the unit circle, and side k runs from corner k to the next. */
const clearances = (sides: number, [u, v]: Place): Scalar[] =>
  Array.from({ length: sides }, (_, k) => {
    const turn = ((2 * k + 1) * Math.PI) / sides;
    const [x, y] = [Math.cos(turn), Math.sin(turn)];
    return [Math.cos(Math.PI / sides) - u * x - v * y, -x, -y, 0, 0, 0];
  });

function wachspress(sides: number, place: Place): Scalar[] {
  const distances = clearances(sides, place);
  const products = distances.map((_, corner) =>
    distances.filter((_, k) => k !== corner && (k + 1) % sides !== corner).reduce(productOf),
  );
  const inverse = reciprocal(products.reduce((sum, product) => sum.map((x, part) => x + product[part])));
  return products.map((product) => productOf(product, inverse));
}

/** Makes a point of each side that nearly is one, and says whether any is. */
function snapSides({ sides, depth, points }: SPatch & { points: Float64Array }, size: number): boolean {
  const indices = multiIndices(sides, depth);
  const rowAt = (k: number, step: number): number[] =>
    indices.flatMap((index, i) => (index[k] + index[(k + 1) % sides] === depth - step ? [i] : []));
  return indices[0].map((_, k) => snapSide(points, rowAt(k, 0), rowAt(k, 1), size)).includes(true);
}

export function sPatchChart({ sides, depth, points }: SPatch, source = 0, tables: Tables = new Map()): Chart {
  const levels = Array.from({ length: depth }, (_, step) => parentsOf(sides, depth - step, tables));
  const pyramid = [Float64Array.from(points), ...levels.map(({ length }) => new Float64Array((3 * length) / sides))];
  const p = vec3();

  function jet(place: Place): Jet {
    const coordinates = wachspress(sides, place);
    const weights = coordinates.map(([value]) => value);
    levels.forEach((parents, step) => {
      const from = pyramid[step];
      const to = pyramid[step + 1].fill(0);
      for (let at = 0, i = 0; at < to.length; at += 3) {
        for (let k = 0; k < sides; k++, i++) {
          for (let c = 0; c < 3; c++) to[at + c] += weights[k] * from[3 * parents[i] + c];
        }
      }
    });
    // The last levels but one and two are the simplex's first and second derivatives.
    const out = emptyJet();
    load(out[0], pyramid[depth], 0);
    coordinates.forEach((a, i) => {
      load(p, pyramid[depth - 1], 3 * i);
      for (let part = 1; part < 6; part++) addScaled(out[part], out[part], p, depth * a[part]);
      if (depth === 1) return;
      coordinates.forEach((b, j) => {
        load(p, pyramid[depth - 2], 3 * levels[depth - 2][sides * i + j]);
        addScaled(out[3], out[3], p, depth * (depth - 1) * a[1] * b[1]);
        addScaled(out[4], out[4], p, depth * (depth - 1) * a[1] * b[2]);
        addScaled(out[5], out[5], p, depth * (depth - 1) * a[2] * b[2]);
      });
    });
    return out;
  }

  const centre: Place = [0, 0];
  const turns = Array.from({ length: sides }, (_, k) => (2 * Math.PI * k) / sides);
  const corners = turns.map((turn): Place => [Math.cos(turn), Math.sin(turn)]);
  return {
    triangles: sides === 3 ? [corners] : corners.map((corner, k) => [centre, corner, corners[(k + 1) % sides]]),
    corners,
    centre,
    contains: (place) => clearances(sides, place).every(([distance]) => distance > 0),
    point: (place) => jet(place)[0],
    jet,
    valuesAt: ([u, v]) => (sides === 4 ? [(1 - u + v) / 2, (1 - u - v) / 2] : [(1 + u) / 2, (1 + v) / 2]),
    source,
  };
}

export function sPatchCharts(patches: readonly SPatch[]): Chart[] {
  if (!Array.isArray(patches) || patches.length === 0)
    throw badOption('sPatches', 'a list of one patch or more', patches);
  const tables: Tables = new Map();
  const checked = Array.from(patches as (SPatch | undefined)[], (patch, i) => {
    const sides = checkInteger(`sPatches[${i}].sides`, patch?.sides, 3, MAX_SIDES);
    const depth = checkInteger(`sPatches[${i}].depth`, patch?.depth, 1, MAX_DEPTH);
    const count = 3 * multiIndices(sides, depth).length;
    const points = patch?.points;
    if (!areFinite(points, count)) throw badOption(`sPatches[${i}].points`, `${count} finite numbers`, points);
    return { sides, depth, points: Float64Array.from(points) };
  });
  const size = sizeOfNets(checked);
  return checked.map((patch, source) => {
    const hasPole = snapSides(patch, size);
    const chart = sPatchChart(patch, source, tables);
    // A pole needs triangles that reach no other corner.
    return hasPole ? quartered(patch.sides === 3 ? quartered(chart) : chart) : chart;
  });
}
