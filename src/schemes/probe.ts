// Tries a patch on a grid, for the cases that sign tests cannot settle.
import { between, cross, dot, length, load, unit, vec3 } from '../math/vec3.js';
import { CORNER_1, CORNER_2 } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';

/** The two lesser weights of the points, which are uneven, since folds start beside the corners and edges. The most telling come first. */
// prettier-ignore
const STOPS = [
  [0.004, 0.04], [0.13, 0.13], [0.28, 0.28], [0.004, 0.13], [0.004, 0.28], [0.004, 0.498], [0.04, 0.04], [0.04, 0.13],
  [0.04, 0.28], [0.04, 0.48], [0.13, 0.28], [0.13, 0.435], [0.28, 0.36],
];
const STEP = 1e-5;
/** The range of a patch's area for a unit of its face's. Below it the grid is about to fold, and above it a balloon. */
const LEAST_AREA = 0.15;
const GREATEST_AREA = 4;
/** The least cosine between the gradient and the normal of the points, which differ if a ray misses its root. */
const LEAST_AGREEMENT = 0.99;
/** A patch whose area at so many first points is within these bounds needs no more. None such has failed at another. */
const FIRST_PROBES = 9;
const ROOMY_LEAST = 0.3;
const ROOMY_GREATEST = 3;
const ROOMY_AGREEMENT = 0.9999;

const points = [
  ...STOPS.flatMap(([least, middle]) => {
    const most = 1 - least - middle;
    // prettier-ignore
    return [
      [least, middle, most], [middle, most, least], [most, least, middle],
      [middle, least, most], [least, most, middle], [most, middle, least],
    ].slice(0, middle > least && most > middle + 1e-9 ? 6 : 3);
  }),
  [1 / 3, 1 / 3, 1 / 3],
];

/** Barycentric triples. */
export const probePoints = Float64Array.from(points.flat());
export const PROBE_COUNT = probePoints.length / 3;
/** Each point, and its neighbours in u and in v. */
const probes = Float64Array.from(
  points.flatMap(([w, u, v]) => [w, u, v, w - STEP, u + STEP, v, w - STEP, u, v + STEP]),
);
const samples = /* @__PURE__ */ new Float64Array(2 * probes.length);
const [du, dv, area] = [vec3(), vec3(), vec3()];

function keepsWithin(
  kernel: Kernel,
  record: Float64Array,
  count: number,
  least: number,
  greatest: number,
  agreement: number,
): boolean {
  kernel.evaluate(record, probes, 3 * count, samples);
  const flat = STEP * STEP * length(cross(area, load(du, record, CORNER_1), load(dv, record, CORNER_2)));
  for (let at = 0; at < 6 * count; at += 6) {
    cross(area, between(du, samples, at, at + 2), between(dv, samples, at, at + 4));
    const signed = dot(area, unit(load(du, samples, 3 * at + 3)));
    if (!(signed > least * flat && signed < greatest * flat && signed > agreement * length(area))) return false;
  }
  return true;
}

/** Whether the grid of an implicit patch neither folds nor balloons. */
export function passesProbes(kernel: Kernel, record: Float64Array): boolean {
  return (
    keepsWithin(kernel, record, FIRST_PROBES, ROOMY_LEAST, ROOMY_GREATEST, ROOMY_AGREEMENT) ||
    keepsWithin(kernel, record, PROBE_COUNT, LEAST_AREA, GREATEST_AREA, LEAST_AGREEMENT)
  );
}
