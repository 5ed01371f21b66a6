// A surface made of parametric charts, joined wherever their starting vertices coincide.
import { applyForm } from '../../../math/form.js';
import type { Jet } from '../../../math/shape.js';
import { addScaled, distance, dot, length, scale, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Sample } from '../../../schemes/hermite/point.js';
import { curveDistance, curvePoint, fitLegs } from '../curve.js';
import { chordOf, endsIn, isRim, type Edge, type Sheet } from '../elements.js';
import { offsetSample } from '../offset.js';
import { stepTowards } from '../patch.js';
import { sampleChart, type Chart, type Place } from './chart.js';
import { distancesAlong, shareAt } from './grid.js';
import { domainArea, joinCharts, meanPlace, type ChartSite } from './join.js';

/** The chords by which a line of the domain is measured. */
const PACE_STEPS = 8;
/** Newton's steps start at no more than this share of the line, and end at this share of that. */
const FIRST_REACH = 0.25;
const SETTLED = 1e-10;
/** The two sides of a seam must find the very same point; a middle off its line need only be near. */
const SEAM_STEPS = 20;
const FREE_STEPS = 4;
/** A chart stands still where its slope is under this share of the edge. The tangent is then taken a little inside. */
const STILL = 1e-6;
const INSIDE = 1e-4;
/** A chart's own legs are tried only within 0.15 chords of 0.35, where the curve keeps a fairly even pace. */
const EVEN_LEG = 0.35;
const LEG_SPREAD = 0.15;
/** A middle may leave its line if each half keeps this share of its area in the domain, and the edge is this straight. */
const LEAST_AREA_SHARE = 0.6;
const MOST_SPAN_RATIO = 1.2;

/** The offset surface's sample, and its point and first derivatives. */
function evaluate(chart: Chart, place: Place, offset: number): { sample: Sample; slopes: Jet } {
  const jet = chart.jet(place);
  const base = sampleChart(chart, place, jet);
  const sample = offsetSample(base, offset);
  const stretched = (slope: Vec3): Vec3 => addScaled(vec3(), slope, applyForm(vec3(), base.curvature, slope), offset);
  return { sample, slopes: [sample.position, stretched(jet[1]), stretched(jet[2])] };
}

export function atlasSheet(charts: Chart[], offset: number): Sheet<ChartSite> {
  const pointAt = (chart: Chart, place: Place): Vec3 =>
    offset === 0 ? chart.point(place) : offsetSample(sampleChart(chart, place), offset).position;
  const along = (ends: ChartSite[], t: number): Place => meanPlace(ends, [1 - t, t]);

  /** The derivative along a straight line of the domain. */
  function slopeAlong(ends: ChartSite[], [, su, sv]: Jet): Vec3 {
    const [from, to] = [along(ends, 0), along(ends, 1)];
    return addScaled(vec3(), scale(vec3(), su, to[0] - from[0]), sv, to[1] - from[1]);
  }

  /** The distance over the surface to even steps along a straight line of the domain. */
  function pace(ends: ChartSite[]): number[] {
    return distancesAlong((t) => pointAt(ends[0].chart, along(ends, t)), PACE_STEPS);
  }

  /** Gauss-Newton from a share t along a line of the domain towards a target, on that line or off it. */
  function approach(ends: ChartSite[], t: number, target: Vec3, isOnLine: boolean, steps: number): ChartSite {
    const { chart } = ends[0];
    const [from, to] = [along(ends, 0), along(ends, 1)];
    const line = [to[0] - from[0], to[1] - from[1]];
    let place = along(ends, t);
    let here = evaluate(chart, place, offset);
    let reach = FIRST_REACH * Math.hypot(...line);
    for (let step = 0; step < steps; step++) {
      const gap = sub(vec3(), target, here.sample.position);
      const slope = slopeAlong(ends, here.slopes);
      const move = isOnLine
        ? line.map((x) => (x * dot(gap, slope)) / dot(slope, slope))
        : stepTowards(gap, here.slopes);
      const stride = Math.hypot(...move);
      if (!(stride > SETTLED * reach)) break;
      const trial = place.map((x, k) => x + move[k] * Math.min(1, reach / stride)) as Place;
      const share = ((trial[0] - from[0]) * line[0] + (trial[1] - from[1]) * line[1]) / (line[0] ** 2 + line[1] ** 2);
      const there = (isOnLine ? share > 0 && share < 1 : chart.contains(trial)) && evaluate(chart, trial, offset);
      if (there && distance(target, there.sample.position) < length(gap)) [place, here] = [trial, there];
      else reach = Math.min(reach, stride) / 2;
    }
    return { ...here.sample, vertex: -1, chart, place };
  }

  /** The chart's own derivatives give legs too, which are exact on a cubic. The closer of the two curves is kept. */
  function rimLegs(edge: Edge<ChartSite>): Vec3[] {
    const { ends } = edge;
    const { chart } = ends[0];
    const slopeAt = (t: number): Vec3 => slopeAlong(ends, evaluate(chart, along(ends, t), offset).slopes);
    const slopes = [slopeAt(0), slopeAt(1)];
    const tangents = slopes.map((slope, end) => {
      const moving = length(slope) > STILL * edge.length ? slope : slopeAt(Math.abs(end - INSIDE));
      return length(moving) > 0
        ? scale(vec3(), moving, 1 / length(moving))
        : scale(vec3(), chordOf(edge), 1 / edge.length);
    });
    const fitted = fitLegs(edge, tangents);
    const own = slopes.map((slope) => scale(slope, slope, 1 / 3));
    if (own.some((leg) => Math.abs(length(leg) / edge.length - EVEN_LEG) > LEG_SPREAD)) return fitted;
    const missOf = (legs: Vec3[]): number =>
      Math.max(...[0.25, 0.5, 0.75].map((t) => curveDistance(pointAt(chart, along(ends, t)), edge, legs, t)));
    return missOf(own) < missOf(fitted) / 2 ? own : fitted;
  }

  return {
    ...joinCharts(charts, offset),
    legsOf: (edge) => (isRim(edge) ? rimLegs(edge) : fitLegs(edge)),

    allows: (sites) => sites.every(({ idleAxis }) => idleAxis === undefined) && domainArea(sites) > 0,
    spanOf: ({ ends }) => pace(ends).at(-1)!,

    middlesOf(edge) {
      const { ends, faces } = edge;
      const t = shareAt(pace(ends), 0.5);
      const target = curvePoint(vec3(), edge, edge.legs, 0.5);
      const onLine = approach(ends, t, target, true, 0);
      if (isRim(edge)) {
        return faces.map((face, i) =>
          i > 0 ? approach(endsIn(face, edge), t, onLine.position, true, SEAM_STEPS) : onLine,
        );
      }
      // The point under the curve's middle keeps triangles in shape however the chart bends, if it folds none there.
      const free = approach(ends, t, target, false, FREE_STEPS);
      const keepsShape = faces.every(({ sites }) => {
        const apex = sites.find((site) => !ends.includes(site))!;
        return ends.every((end) => domainArea([end, apex, free]) / domainArea([end, apex, onLine]) > LEAST_AREA_SHARE);
      });
      return faces.map(() => (keepsShape && edge.span < MOST_SPAN_RATIO * edge.length ? free : onLine));
    },

    pointOver: ({ sites }, u, v) => pointAt(sites[0].chart, meanPlace(sites, [1 - u - v, u, v])),
  };
}
