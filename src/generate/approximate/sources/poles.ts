// A line of a chart's domain may shrink to one point, as at the top of a surface of revolution.
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { distance } from '../../../math/vec3.js';
import type { Chart, Place } from './chart.js';
import { edgesOf, isOnLine, shareAlong, sidesOf } from './sides.js';
import { areaOf, mixPlaces, type ChartSite } from './site.js';

/** A line has shrunk if its point at this odd share of the way is within this share of the diagonal of its ends. */
const PROBE = 0.37;
const STILL = 1e-6;
/** Control points are one if they span less than these shares of the model's diagonal and of the next row's. */
const ROUNDED = 1e-4;
const OF_NEXT_ROW = 1e-2;

/** The diagonal of the box of some patches' control points. */
export const sizeOfNets = (patches: readonly { points: ArrayLike<number> }[]): number =>
  diagonalOf(boundsOf(patches.flatMap(({ points }) => Array.from(points))));

/** Makes one point of a side's control points if only rounding keeps them apart, and says whether they are one. */
export function snapSide(points: Float64Array, side: number[], nextRow: number[], size: number): boolean {
  const pointAt = (i: number): Float64Array => points.subarray(3 * i, 3 * i + 3);
  const spanOf = (row: number[]): number => diagonalOf(boundsOf(row.flatMap((i) => [...pointAt(i)])));
  const span = spanOf(side);
  if (span > ROUNDED * size || span > OF_NEXT_ROW * spanOf(nextRow)) return false;
  for (const i of side) points.set(pointAt(side[0]), 3 * i);
  return true;
}

/** `ChartSite.pole` for a line. The sides next to a collapsed one must lead to its two ends. */
function poleOn(chart: Chart, line: Place[]): (towards: Place) => Place {
  const sides = sidesOf(chart);
  const k = sides.findIndex((side) => line.every((place) => isOnLine(side, place)));
  if (k < 0) return (towards) => mixPlaces(line[0], line[1], shareAlong(line, towards));
  const [before, own, after] = [sides.at(k - 1)!, sides[k], sides[(k + 1) % sides.length]];
  return (towards) => {
    const from = Math.max(0, areaOf(before[0], before[1], towards));
    const to = Math.max(0, areaOf(after[0], after[1], towards));
    return mixPlaces(own[0], own[1], from + to > 0 ? from / (from + to) : 0.5);
  };
}

/** A chart's triangles with one site for each pole, less those that have shrunk. Sites that coincide have one `vertex`. */
export function collapsePoles(faces: ChartSite[][], size: number): ChartSite[][] {
  const poles: { line: Place[]; site: ChartSite }[] = [];
  const standIns = new Map<ChartSite, ChartSite>();
  for (const [a, b] of edgesOf(faces)) {
    if (a.vertex !== b.vertex) continue;
    const line = [a.place, b.place];
    if (distance(a.chart.point(mixPlaces(a.place, b.place, PROBE)), a.position) > STILL * size) continue;
    let pole = poles.find((known) => known.site.vertex === a.vertex && line.every((p) => isOnLine(known.line, p)));
    if (!pole) poles.push((pole = { line, site: { ...a, pole: poleOn(a.chart, line) } }));
    standIns.set(a, pole.site).set(b, pole.site);
  }
  return faces
    .map((sites) => sites.map((site) => standIns.get(site) ?? site))
    .filter((sites) => !sites.some((site, k) => site.pole && site.vertex === sites[(k + 1) % 3].vertex));
}
