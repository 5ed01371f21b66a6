// The starting triangles of a chart over the unit square.
import { distance, type Vec3 } from '../../../math/vec3.js';
import type { Chart, Place } from './chart.js';

const MAX_CELLS = 128;
/** A prime, so that no periodic function is met at the same phase each time. */
const STEPS = 61;
/** Grid lines are evenly spaced in the domain unless that makes some cells this many times wider than others. */
const UNEVEN = 4;

/** Where the lines run along which a chart's pace is measured: clear of its sides, which may be poles. */
const PACE_LINES = [0.13, 0.5, 0.87];
/** Points nearer than this share of the chart's length are one. */
const SAME_POINT = 1e-6;

export const evenLines = (cells: number): number[] => Array.from({ length: cells + 1 }, (_, i) => i / cells);

/** The length of a curve on [0, 1] up to each of some even steps. */
export function distancesAlong(curve: (t: number) => Vec3, steps: number): number[] {
  const points = evenLines(steps).map(curve);
  let total = 0;
  return points.map((point, i) => (total += distance(point, points[i - 1] ?? point)));
}

/** Where on [0, 1] those distances reach a share of their whole. */
export function shareAt(distances: number[], share: number): number {
  const goal = share * distances.at(-1)!;
  const i = distances.findIndex((reached) => reached > goal);
  if (i < 1 || share === 0) return share;
  return (i - (distances[i] - goal) / (distances[i] - distances[i - 1])) / (distances.length - 1);
}

/** Lines across u and across v that make about square cells in space, and at least `least` cells each way. */
export function gridLines(point: (place: Place) => Vec3, least: number[]): number[][] {
  const at = (axis: number, t: number, across: number): Vec3 => point(axis === 0 ? [t, across] : [across, t]);
  const paces = [0, 1].map((axis) =>
    PACE_LINES.map((across) => distancesAlong((t) => at(axis, t, across), STEPS)).reduce((sum, distances) =>
      sum.map((x, i) => x + distances[i]),
    ),
  );
  const side = Math.min(...paces.map((pace, axis) => pace[STEPS] / least[axis]));
  return paces.map((pace, axis) => {
    const even = evenLines(Math.min(MAX_CELLS, Math.round(pace[STEPS] / side) || least[axis]));
    const paced = even.map((share) => shareAt(pace, share));
    const widths = paced.slice(1).map((x, i) => x - paced[i]);
    // Sides that meet in reverse, as on a Möbius strip, need lines that read the same both ways.
    const isTwisted = distance(at(axis, 0.25, 0), at(axis, 0.75, 1)) < SAME_POINT * pace[STEPS];
    return !isTwisted && Math.max(...widths) > UNEVEN * Math.min(...widths) ? paced : even;
  });
}

export function squareDomain([us, vs]: number[][]): Pick<Chart, 'triangles' | 'corners' | 'centre' | 'contains'> {
  const grid = us.map((u) => vs.map((v): Place => [u, v]));
  const triangles: Place[][] = [];
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const [a, b, c, d] = [grid[i - 1][j - 1], grid[i][j - 1], grid[i][j], grid[i - 1][j]];
      triangles.push([a, b, c], [a, c, d]);
    }
  }
  // prettier-ignore
  const corners: Place[] = [[0, 0], [1, 0], [1, 1], [0, 1]];
  return { triangles, corners, centre: [0.5, 0.5], contains: (place) => place.every((x) => x > 0 && x < 1) };
}
