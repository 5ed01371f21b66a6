// A surface made of parametric charts, joined along the sides that they share.
import type { Jet } from '../../../math/shape.js';
import { add, addScaled, copy, cross, distance, dot, length, normalize, scale, sub } from '../../../math/vec3.js';
import { unit, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Cargo } from '../cargo.js';
import { curveDistance, curvePoint, fitLegs } from '../curve.js';
import { chordOf, endsIn, isRim, type Edge, type Face, type Sheet } from '../elements.js';
import { offsetSample } from '../offset.js';
import { stepTowards } from '../patch.js';
import { sampleChart, type Chart, type Place } from './chart.js';
import { distancesAlong, shareAt } from './grid.js';
import { joinCharts } from './join.js';
import { unite } from './mitre.js';
import { shareAlong } from './sides.js';
import { cornerPlaces, domainArea, evaluate, meanPlace, meanShift, type ChartSite } from './site.js';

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
/** Offsets that meet at a smaller sine stray too little from their charts' sides to need a course of their own. */
const LEAST_MITRE_SINE = 0.03;

/** Each source is a group, and its parameters are UVs. */
const sourceCargo = (charts: Chart[]): Omit<Cargo, 'loads'> => ({
  layout: [['uv', 2]],
  groups: Array.from({ length: charts.at(-1)!.source + 1 }, (_, start) => ({ start, count: 1, material: start })),
});

export function atlasSheet(charts: Chart[], offset: number, cargo = sourceCargo(charts)): Sheet<ChartSite> {
  const joined = joinCharts(charts, offset);
  const pointAt = (chart: Chart, place: Place): Vec3 =>
    offset === 0 ? chart.point(place) : offsetSample(sampleChart(chart, place), offset).position;
  const pointOf = (sites: ChartSite[], weights: number[], place = meanPlace(sites, weights)): Vec3 => {
    const shift = meanShift(sites, weights);
    return add(shift, shift, pointAt(sites[0].chart, place));
  };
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
    const shift = meanShift(ends, [1 - t, t]);
    const aim = sub(vec3(), target, shift);
    const line = [to[0] - from[0], to[1] - from[1]];
    let place = along(ends, t);
    let here = evaluate(chart, place, offset);
    let reach = FIRST_REACH * Math.hypot(...line);
    for (let step = 0; step < steps; step++) {
      const gap = sub(vec3(), aim, here.sample.position);
      const slope = slopeAlong(ends, here.slopes);
      const move = isOnLine
        ? line.map((x) => (x * dot(gap, slope)) / dot(slope, slope))
        : stepTowards(gap, here.slopes);
      const stride = Math.hypot(...move);
      if (!(stride > SETTLED * reach)) break;
      const trial = place.map((x, k) => x + move[k] * Math.min(1, reach / stride)) as Place;
      const share = ((trial[0] - from[0]) * line[0] + (trial[1] - from[1]) * line[1]) / (line[0] ** 2 + line[1] ** 2);
      const there = (isOnLine ? share > 0 && share < 1 : chart.contains(trial)) && evaluate(chart, trial, offset);
      if (there && distance(aim, there.sample.position) < length(gap)) [place, here] = [trial, there];
      else reach = Math.min(reach, stride) / 2;
    }
    const position = add(vec3(), here.sample.position, shift);
    return { ...here.sample, position, vertex: -1, chart, place, pole: undefined, shift };
  }

  /** The middle of a boundary, a seam or a crease, for each of its faces. */
  function rimMiddles(edge: Edge<ChartSite>): ChartSite[] {
    let target: Vec3 | undefined;
    const sites = edge.faces.map((face) => {
      const ends = endsIn(face, edge);
      const site = approach(ends, shareAt(pace(ends), 0.5), target ?? vec3(), true, target ? SEAM_STEPS : 0);
      target ??= site.position;
      return site;
    });
    unite(sites, offset, joined.size);
    return sites;
  }

  /** For each mitred edge and a site at its end: how far its middle lies off its line of that site's domain. */
  const bows = new WeakMap<Edge<ChartSite>, Map<ChartSite, number[]>>();

  /** A mitre runs where two offsets meet, along no line of either domain. Nothing for another edge. */
  function mitreLegs(edge: Edge<ChartSite>): Vec3[] | undefined {
    if (offset === 0) return undefined;
    const views = edge.faces.map((face) => endsIn(face, edge));
    const lines = edge.ends.map(({ normal }, end) => {
      const all = views.map((ends) => cross(vec3(), normal, ends[end].normal));
      const line = all.reduce((a, b) => (length(b) > length(a) ? b : a));
      return normalize(line) > LEAST_MITRE_SINE ? scale(line, line, Math.sign(dot(line, chordOf(edge)))) : undefined;
    });
    if (!lines.some(Boolean)) return undefined;
    const middles = rimMiddles(edge);
    const bowOf = (ends: ChartSite[], { place }: ChartSite): number[] => {
      const [from, to] = [along(ends, 0), along(ends, 1)];
      const onLine = along(ends, shareAlong([from, to], place));
      return place.map((x, k) => x - onLine[k]);
    };
    bows.set(edge, new Map(views.flatMap((ends, i) => ends.map((end) => [end, bowOf(ends, middles[i])]))));
    const tangents = lines.map((line, end) => line ?? rimTangent(edge, end));
    const missOf = (legs: Vec3[]): number => curveDistance(middles[0].position, edge, legs, 0.5);
    return views.map((ends) => fitLegs({ ...edge, ends }, tangents)).reduce((a, b) => (missOf(b) < missOf(a) ? b : a));
  }

  /** A face's place in its domain, where its sides are straight unless they are mitred. */
  function placeIn({ sites, edges }: Face<ChartSite>, weights: number[]): Place {
    const place = meanPlace(sites, weights);
    for (let k = 0; k < 3 && offset !== 0; k++) {
      const share = 4 * weights[k] * weights[(k + 1) % 3];
      const bow = bows.get(edges[k])?.get(sites[k]);
      bow?.forEach((x, axis) => (place[axis] += share * x));
    }
    return place;
  }

  const rimSlope = ({ ends }: Edge<ChartSite>, t: number): Vec3 =>
    slopeAlong(ends, evaluate(ends[0].chart, along(ends, t), offset).slopes);

  function rimTangent(edge: Edge<ChartSite>, end: number, slope = rimSlope(edge, end)): Vec3 {
    const moving = length(slope) > STILL * edge.length ? slope : rimSlope(edge, Math.abs(end - INSIDE));
    return unit(length(moving) > 0 ? copy(vec3(), moving) : chordOf(edge));
  }

  /** The chart's own derivatives give legs too, which are exact on a cubic. The closer of the two curves is kept. */
  function rimLegs(edge: Edge<ChartSite>): Vec3[] {
    const { ends } = edge;
    const slopes = [rimSlope(edge, 0), rimSlope(edge, 1)];
    const tangents = slopes.map((slope, end) => rimTangent(edge, end, slope));
    const fitted = fitLegs(edge, tangents);
    const own = slopes.map((slope) => scale(slope, slope, 1 / 3));
    if (own.some((leg) => Math.abs(length(leg) / edge.length - EVEN_LEG) > LEG_SPREAD)) return fitted;
    const missOf = (legs: Vec3[]): number =>
      Math.max(...[0.25, 0.5, 0.75].map((t) => curveDistance(pointOf(ends, [1 - t, t]), edge, legs, t)));
    return missOf(own) < missOf(fitted) / 2 ? own : fitted;
  }

  return {
    ...joined,
    cargo: { ...cargo, loads: joined.start.map(([{ chart }]) => ({ band: chart.source, corners: [[], [], []] })) },
    hasOwnUvs: true,
    valuesOf: (sites) => cornerPlaces(sites).map((place) => sites[0].chart.valuesAt(place)),
    legsOf: (edge) => (isRim(edge) ? (mitreLegs(edge) ?? rimLegs(edge)) : fitLegs(edge)),

    allows: (sites) => sites.every(({ pole }) => !pole) && domainArea(sites) > 0,
    spanOf: ({ ends }) => pace(ends).at(-1)!,

    middlesOf(edge) {
      if (isRim(edge)) return rimMiddles(edge);
      const { ends, faces } = edge;
      const t = shareAt(pace(ends), 0.5);
      const target = curvePoint(vec3(), edge, edge.legs, 0.5);
      const onLine = approach(ends, t, target, true, 0);
      // The point under the curve's middle keeps triangles in shape however the chart bends, if it folds none there.
      const free = approach(ends, t, target, false, FREE_STEPS);
      const keepsShape = faces.every(({ sites }) => {
        const apex = sites.find((site) => !ends.includes(site))!;
        return ends.every((end) => domainArea([end, apex, free]) / domainArea([end, apex, onLine]) > LEAST_AREA_SHARE);
      });
      return faces.map(() => (keepsShape && edge.span < MOST_SPAN_RATIO * edge.length ? free : onLine));
    },

    pointOver(face, u, v) {
      const weights = [1 - u - v, u, v];
      return pointOf(face.sites, weights, placeIn(face, weights));
    },
  };
}
