// A surface made of parametric charts, joined wherever their starting vertices coincide.
import { ApatchError } from '../../errors.js';
import { boundsOf, diagonalOf } from '../../math/bounds.js';
import { applyForm } from '../../math/form.js';
import type { Jet } from '../../math/shape.js';
import { addScaled, dot, length, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { checkValues } from '../../mesh/validate.js';
import { weld } from '../../mesh/weld.js';
import type { Sample } from '../../schemes/hermite/point.js';
import { finish } from '../../steps.js';
import { curveDistance, curvePoint, fitLegs } from '../curve.js';
import { chordOf, endsIn, isRim, isSingular, type Edge, type Sheet, type Site } from '../network.js';
import { offsetSample, tornOffset } from '../offset.js';
import { stepTowards } from '../patch.js';
import { isDegenerate, sampleChart, type Chart, type Place } from './chart.js';

interface ChartSite extends Site {
  chart: Chart;
  place: Place;
  /** At a pole, the axis along which the point does not move. */
  idleAxis?: number;
}

/** A weighted mean of places. A pole has no say along its idle axis. */
function mix(sites: ChartSite[], weights: number[]): Place {
  const along = (axis: number): number => {
    let sum = 0;
    let total = 0;
    for (let k = 0; k < sites.length; k++) {
      const weight = sites[k].idleAxis === axis ? 1e-100 : Math.max(1e-50, weights[k]);
      sum += weight * sites[k].place[axis];
      total += weight;
    }
    return sum / total;
  };
  return [along(0), along(1)];
}

/** The offset surface's sample, and its point and first derivatives. */
function evaluate(chart: Chart, place: Place, offset: number): { sample: Sample; slopes: Jet } {
  const jet = chart.jet(place);
  const base = sampleChart(chart, place, jet);
  const sample = offsetSample(base, offset);
  const stretched = (slope: Vec3): Vec3 => addScaled(vec3(), slope, applyForm(vec3(), base.curvature, slope), offset);
  return { sample, slopes: [sample.position, stretched(jet[1]), stretched(jet[2])] };
}

function startOf(charts: Chart[], offset: number): { start: ChartSite[][]; size: number } {
  const sites: ChartSite[] = [];
  const bases: number[] = [];
  const indices = charts.flatMap((chart) => {
    const numbers = new Map<Place, number>();
    for (const place of new Set(chart.triangles.flat())) {
      const jet = chart.jet(place);
      const [u, v] = [length(jet[1]), length(jet[2])];
      const idleAxis = isDegenerate(jet) && Math.min(u, v) < 1e-6 * Math.max(u, v) ? +(v < u) : undefined;
      numbers.set(place, sites.length);
      sites.push({ ...offsetSample(sampleChart(chart, place, jet), offset), vertex: -1, chart, place, idleAxis });
      bases.push(...jet[0]);
    }
    return chart.triangles.flat().map((place) => numbers.get(place)!);
  });
  checkValues("the surface's points", bases, 3, sites.length);
  const vertices = finish(weld(Float64Array.from(bases), Int32Array.from(indices)));
  const size = diagonalOf(boundsOf(sites.flatMap(({ position }) => [...position])));
  const merged = sites.map((site, i) => {
    const first = sites[vertices[i]];
    if (length(sub(vec3(), site.position, first.position)) > 1e-5 * size)
      throw tornOffset(bases.slice(3 * i, 3 * i + 3));
    const axis = site.idleAxis;
    const isSamePole =
      axis !== undefined && first.chart === site.chart && first.place[1 - axis] === site.place[1 - axis];
    return isSamePole && first !== site
      ? first
      : Object.assign(site, { vertex: vertices[i], position: first.position });
  });
  const faces = Array.from({ length: indices.length / 3 }, (_, f) => [0, 1, 2].map((k) => merged[indices[3 * f + k]]));
  const start = faces.filter((face) => new Set(face.map(({ vertex }) => vertex)).size === 3 && !face.every(isSingular));
  if (start.length === 0) throw new ApatchError('invalid-option', 'the surface has no area: it is a curve or a point');
  return { start, size };
}

export function atlasSheet(charts: Chart[], offset: number): Sheet<ChartSite> {
  const pointAt = (chart: Chart, place: Place): Vec3 =>
    offset === 0 ? chart.point(place) : offsetSample(sampleChart(chart, place), offset).position;
  const along = (ends: ChartSite[], t: number): Place => mix(ends, [1 - t, t]);

  /** The derivative along a straight line of the domain. */
  function slopeAlong(ends: ChartSite[], [, su, sv]: Jet): Vec3 {
    const [from, to] = [along(ends, 0), along(ends, 1)];
    return addScaled(vec3(), scale(vec3(), su, to[0] - from[0]), sv, to[1] - from[1]);
  }

  /** Gauss-Newton towards a target, so that triangles keep their shape in space however the chart is stretched. */
  function approach(ends: ChartSite[], target: Vec3, isOnLine: boolean, steps: number): ChartSite {
    const { chart } = ends[0];
    const [from, to] = [along(ends, 0), along(ends, 1)];
    const line = [to[0] - from[0], to[1] - from[1]];
    let place = along(ends, 0.5);
    let here = evaluate(chart, place, offset);
    let reach = 0.25 * Math.hypot(...line);
    for (let step = 0; step < steps; step++) {
      const gap = sub(vec3(), target, here.sample.position);
      const slope = slopeAlong(ends, here.slopes);
      const move = isOnLine
        ? line.map((x) => (x * dot(gap, slope)) / dot(slope, slope))
        : stepTowards(gap, here.slopes);
      const stride = Math.hypot(...move);
      if (!(stride > 1e-10 * reach)) break;
      const trial = place.map((x, k) => x + move[k] * Math.min(1, reach / stride)) as Place;
      const share = ((trial[0] - from[0]) * line[0] + (trial[1] - from[1]) * line[1]) / (line[0] ** 2 + line[1] ** 2);
      const there = (isOnLine ? share > 0 && share < 1 : chart.contains(trial)) && evaluate(chart, trial, offset);
      if (there && length(sub(vec3(), target, there.sample.position)) < length(gap)) [place, here] = [trial, there];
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
      const moving = length(slope) > 1e-6 * edge.length ? slope : slopeAt(Math.abs(end - 1e-4));
      return length(moving) > 0
        ? scale(vec3(), moving, 1 / length(moving))
        : scale(vec3(), chordOf(edge), 1 / edge.length);
    });
    const fitted = fitLegs(edge, tangents);
    const own = slopes.map((slope) => scale(slope, slope, 1 / 3));
    if (own.some((leg) => Math.abs(length(leg) / edge.length - 0.35) > 0.15)) return fitted;
    const missOf = (legs: Vec3[]): number =>
      Math.max(...[0.25, 0.5, 0.75].map((t) => curveDistance(pointAt(chart, along(ends, t)), edge, legs, t)));
    return missOf(own) < missOf(fitted) / 2 ? own : fitted;
  }

  return {
    ...startOf(charts, offset),
    legsOf: (edge) => (isRim(edge) ? rimLegs(edge) : fitLegs(edge)),

    middlesOf(edge) {
      const first = approach(edge.ends, curvePoint(vec3(), edge, edge.legs, 0.5), isRim(edge), 4);
      return edge.faces.map((face, i) =>
        i > 0 && isRim(edge) ? approach(endsIn(face, edge), first.position, true, 20) : first,
      );
    },

    pointOver: ({ sites }, u, v) => pointAt(sites[0].chart, mix(sites, [1 - u - v, u, v])),
  };
}
