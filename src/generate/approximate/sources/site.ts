// The sites of a surface that is made of charts.
import { applyForm } from '../../../math/form.js';
import type { Jet } from '../../../math/shape.js';
import { add, addScaled, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Sample } from '../../../schemes/hermite/point.js';
import type { Site } from '../elements.js';
import { offsetSample } from '../offset.js';
import { sampleChart, type Chart, type Place } from './chart.js';

export interface ChartSite extends Site {
  chart: Chart;
  place: Place;
  /** A pole is a whole line of the domain. This gives the place on it that faces another. */
  pole?: (towards: Place) => Place;
  /** From the chart's own point to `position`. It closes a gap to the next chart, and fades across this one. */
  shift: Vec3;
}

/** A weight that is as good as none, and still says where a pole is seen from. */
const LEAST_WEIGHT = 1e-50;

export const mixPlaces = (a: Place, b: Place, t: number): Place => [
  (1 - t) * a[0] + t * b[0],
  (1 - t) * a[1] + t * b[1],
];

/** Twice the signed area of a triangle. */
export const areaOf = (a: Place, b: Place, c: Place): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function meanOf(sites: ChartSite[], weights: number[], towards?: Place): Place | undefined {
  let [u, v, total] = [0, 0, 0];
  for (let k = 0; k < sites.length; k++) {
    const { pole } = sites[k];
    const place = pole ? towards && pole(towards) : sites[k].place;
    if (!place) continue;
    const weight = Math.max(LEAST_WEIGHT, weights[k]);
    u += weight * place[0];
    v += weight * place[1];
    total += weight;
  }
  return total > 0 ? [u / total, v / total] : undefined;
}

/** A weighted mean of places. A pole counts as its place that faces the mean of the others. */
export function meanPlace(sites: ChartSite[], weights: number[]): Place {
  const mean = meanOf(sites, weights) ?? sites[0].place;
  return sites.some(({ pole }) => pole) ? meanOf(sites, weights, mean)! : mean;
}

export const meanShift = (sites: ChartSite[], weights: number[]): Vec3 =>
  sites.reduce((sum, { shift }, k) => addScaled(sum, sum, shift, weights[k]), vec3());

/** Where a triangle's corners are in the domain. */
export const cornerPlaces = (sites: ChartSite[]): Place[] =>
  sites.map((corner) =>
    meanPlace(
      sites,
      sites.map((site) => +(site === corner)),
    ),
  );

/** Twice a triangle's area in the domain: positive if it faces as its chart's normals do. */
export function domainArea(sites: ChartSite[]): number {
  const [a, b, c] = cornerPlaces(sites);
  return sites[0].chart.isTurned ? areaOf(a, c, b) : areaOf(a, b, c);
}

/** The offset surface's sample, and its point and first derivatives. */
export function evaluate(chart: Chart, place: Place, offset: number): { sample: Sample; slopes: Jet } {
  const jet = chart.jet(place);
  const base = sampleChart(chart, place, jet);
  const sample = offsetSample(base, offset);
  const stretched = (slope: Vec3): Vec3 => addScaled(vec3(), slope, applyForm(vec3(), base.curvature, slope), offset);
  return { sample, slopes: [sample.position, stretched(jet[1]), stretched(jet[2])] };
}

/** Puts a site at a place of its chart's offset, and returns the slopes there. */
export function moveSite(site: ChartSite, place: Place, offset: number): Jet {
  const { sample, slopes } = evaluate(site.chart, place, offset);
  Object.assign(site, sample, { place, position: add(vec3(), sample.position, site.shift) });
  return slopes;
}

/** A site that has only its chart's point so far. */
export const bareSite = (chart: Chart, place: Place): ChartSite => ({
  position: chart.point(place),
  normal: vec3(),
  curvature: new Float64Array(6),
  vertex: -1,
  chart,
  place,
  pole: undefined,
  shift: vec3(),
});
