// Joins charts into one starting mesh, wherever their vertices coincide.
import { ApatchError } from '../../../errors.js';
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { distance, length, type Vec3 } from '../../../math/vec3.js';
import { checkValues } from '../../../mesh/validate.js';
import { weld } from '../../../mesh/weld.js';
import { finish } from '../../../steps.js';
import { edgeKey, isSingular, type Sheet, type Site } from '../elements.js';
import { offsetSample, tornOffset } from '../offset.js';
import { inwardOf, isDegenerate, sampleChart, type Chart, type Place } from './chart.js';

export interface ChartSite extends Site {
  chart: Chart;
  place: Place;
  /** At a pole, the axis along which the point does not move. */
  idleAxis?: number;
}

type Start = Pick<Sheet<ChartSite>, 'start' | 'size'>;

/** Weights that are as good as none. A pole's is the less, so that any other site outweighs it even at the pole. */
const LEAST_WEIGHT = 1e-50;
const IDLE_WEIGHT = 1e-100;
/** An axis is idle if a move of this odd share of the way inward shifts the point by under this share of the other slope. */
const IDLE_PROBE = 0.37;
const STILL = 1e-7;
/** Offsets of one point that are further apart than this share of the diagonal have come from two normals. */
const TORN = 1e-5;
/** Curves whose middles are further apart than this share of their chord are two. */
const SAME_CURVE = 1e-3;
/** Charts are quartered to part such curves, but only so often, as charts that overlap would never be done. */
const MAX_QUARTERINGS = 2;

/** A weighted mean of places. A pole has no say along its idle axis. */
export function meanPlace(sites: ChartSite[], weights: number[]): Place {
  const along = (axis: number): number => {
    let sum = 0;
    let total = 0;
    for (let k = 0; k < sites.length; k++) {
      const weight = sites[k].idleAxis === axis ? IDLE_WEIGHT : Math.max(LEAST_WEIGHT, weights[k]);
      sum += weight * sites[k].place[axis];
      total += weight;
    }
    return sum / total;
  };
  return [along(0), along(1)];
}

/** Twice a triangle's signed area in the domain. */
export function domainArea(sites: ChartSite[]): number {
  const [a, b, c] = sites.map((corner) =>
    meanPlace(
      sites,
      sites.map((site) => +(site === corner)),
    ),
  );
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

function weldCharts(charts: Chart[], offset: number): Start {
  const sites: ChartSite[] = [];
  const bases: number[] = [];
  const indices = charts.flatMap((chart) => {
    const numbers = new Map<Place, number>();
    for (const place of new Set(chart.triangles.flat())) {
      const jet = chart.jet(place);
      const isIdle = (axis: number): boolean => {
        const moved = place.map((x, k) => (k === axis ? x + IDLE_PROBE * inwardOf(chart, place, k) : x)) as Place;
        return distance(chart.point(moved), jet[0]) < STILL * length(jet[2 - axis]);
      };
      const idleAxis = isDegenerate(jet) ? [0, 1].find(isIdle) : undefined;
      numbers.set(place, sites.length);
      sites.push({ ...offsetSample(sampleChart(chart, place, jet), offset), vertex: -1, chart, place, idleAxis });
      bases.push(...jet[0]);
    }
    return chart.triangles.flat().map((place) => numbers.get(place)!);
  });
  checkValues("the surface's points", bases, 3, sites.length);
  // Offsets of a seam's two sides differ by their normals' rounding, so the surface itself is what is welded.
  const vertices = finish(weld(Float64Array.from(bases), Int32Array.from(indices)));
  const size = diagonalOf(boundsOf(sites.flatMap(({ position }) => [...position])));
  const merged = sites.map((site, i) => {
    const first = sites[vertices[i]];
    if (distance(site.position, first.position) > TORN * size) throw tornOffset(bases.slice(3 * i, 3 * i + 3));
    Object.assign(site, { vertex: vertices[i], position: first.position });
    const axis = site.idleAxis;
    return axis !== undefined && first.chart === site.chart && first.place[1 - axis] === site.place[1 - axis]
      ? first
      : site;
  });
  const faces = Array.from({ length: indices.length / 3 }, (_, f) => [0, 1, 2].map((k) => merged[indices[3 * f + k]]));
  const start = faces.filter((face) => new Set(face.map(({ vertex }) => vertex)).size === 3 && !face.every(isSingular));
  if (start.length === 0) throw new ApatchError('invalid-option', 'the surface has no area: it is a curve or a point');
  return { start, size };
}

/** Whether two different curves run between the same two vertices, and so would be taken for one edge. */
function hasDoubleEdge({ start }: Start): boolean {
  const seen = new Map<number, ChartSite[]>();
  const middleOf = (ends: ChartSite[]): Vec3 => ends[0].chart.point(meanPlace(ends, [1, 1]));
  return start.some((sites) =>
    sites.some((a, k) => {
      const ends = [a, sites[(k + 1) % 3]];
      const key = edgeKey(a.vertex, ends[1].vertex);
      const twin = seen.get(key);
      seen.set(key, ends);
      if (!twin || ends.every((end) => twin.includes(end))) return false;
      return distance(middleOf(ends), middleOf(twin)) > SAME_CURVE * distance(a.position, ends[1].position);
    }),
  );
}

function quartered(chart: Chart): Chart {
  const middles = new Map<string, Place>();
  const middle = (a: Place, b: Place): Place => {
    const place: Place = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    if (!middles.has(place.join())) middles.set(place.join(), place);
    return middles.get(place.join())!;
  };
  const triangles = chart.triangles.flatMap(([a, b, c]) => {
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    // prettier-ignore
    return [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
  });
  return { ...chart, triangles };
}

export function joinCharts(charts: Chart[], offset: number): Start {
  for (let round = 0; ; round++) {
    const joined = weldCharts(charts, offset);
    if (round === MAX_QUARTERINGS || !hasDoubleEdge(joined)) return joined;
    charts = charts.map(quartered);
  }
}
