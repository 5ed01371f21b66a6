// Joins charts into one starting mesh, wherever their edges coincide.
import { ApatchError } from '../../../errors.js';
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { connectedGroups, range } from '../../../math/lists.js';
import { distance, length, sub, type Vec3 } from '../../../math/vec3.js';
import { connect } from '../../../mesh/faces.js';
import { findWindings } from '../../../mesh/orient.js';
import { checkValues } from '../../../mesh/validate.js';
import { weld } from '../../../mesh/weld.js';
import { finish } from '../../../steps.js';
import { isSingular, type Sheet } from '../elements.js';
import { quartered, type Chart, type Place } from './chart.js';
import { offsetStart } from './mitre.js';
import { collapsePoles } from './poles.js';
import { edgesOf, keyOf, matchSides, nearestOn, type Triangles } from './sides.js';
import { bareSite, meanPlace, moveSite, type ChartSite } from './site.js';

/** Sides within this share of the diagonal are one: four decimals on a model of unit size. */
const GAP = 1e-4;
/** Vertices on one side are one within this share, since a shorter edge would be all gap. */
const SLACK = 3 * GAP;
/** A smaller share of it is no gap to speak of: float32 leaves as much. */
const LEAST_GAP = 2.5e-7;
/** Curves with the same ends are one if their middles are within this share of the chord. */
const SAME_CURVE = 1e-3;
/** Charts are quartered to part other such curves, but only so often, as charts that overlap would never be done. */
const MAX_QUARTERINGS = 2;

const sitesOf = (faces: ChartSite[][]): ChartSite[] => [...new Set(faces.flat())];
const pointsOf = (sites: ChartSite[]): Float64Array =>
  Float64Array.from(sites.flatMap(({ position }) => [...position]));
const noArea = (): ApatchError =>
  new ApatchError('invalid-option', 'the surface has no area: it is a curve or a point');

/** Gives the sites that pairs link one `vertex`, and returns the sites of each. */
function numberVertices(sites: ChartSite[], pairs: ChartSite[][]): ChartSite[][] {
  const links = new Map(sites.map((site) => [site, [] as ChartSite[]]));
  for (const pair of pairs) pair.forEach((site, end) => links.get(site)?.push(pair[1 - end]));
  const vertices = connectedGroups(sites, (site) => links.get(site)!);
  vertices.forEach((group, vertex) => group.forEach((site) => (site.vertex = vertex)));
  return vertices;
}

/** The charts' triangles, with one `vertex` for the sites at each point. */
function meetCharts(charts: Chart[]): { faces: ChartSite[][]; size: number } {
  const own = charts.map((chart) => {
    const sites = new Map([...new Set(chart.triangles.flat())].map((place: Place) => [place, bareSite(chart, place)]));
    return chart.triangles.map((places) => places.map((place) => sites.get(place)!));
  });
  const sites = sitesOf(own.flat());
  const points = pointsOf(sites);
  checkValues("the surface's points", points, 3, sites.length);
  const size = diagonalOf(boundsOf(points));
  sites.forEach((site, i) => (site.vertex = i));
  const welded = finish(
    weld(
      points,
      Int32Array.from(own.flat(2), ({ vertex }) => vertex),
    ),
  );
  sites.forEach((site, i) => (site.vertex = welded[i]));

  const triangles: Triangles = new Map(charts.map((chart, i) => [chart, collapsePoles(own[i], size)]));
  let faces = [...triangles.values()].flat();
  const firsts = new Map<number, ChartSite>();
  let pairs = sitesOf(faces).map((site) => {
    if (!firsts.has(site.vertex)) firsts.set(site.vertex, site);
    return [site, firsts.get(site.vertex)!];
  });
  // Exact partners come first, so that the two sides of a thin wall are closed before they could be taken for one.
  for (const gap of [LEAST_GAP, GAP]) {
    pairs = pairs.concat(matchSides(triangles, gap * size, SLACK * size));
    faces = [...triangles.values()].flat();
    numberVertices(sitesOf(faces), pairs);
  }
  return { faces, size };
}

const curveOf =
  (ends: ChartSite[]) =>
  (t: number): Vec3 =>
    ends[0].chart.point(meanPlace(ends, [1 - t, t]));

/** The sites that shared edges link, and the edges that their ends do not tell apart from another. */
function findSeams(faces: ChartSite[][], gap: number): { pairs: ChartSite[][]; doubles: ChartSite[][] } {
  const seen = new Map<number, ChartSite[]>();
  const pairs: ChartSite[][] = [];
  const doubles: ChartSite[][] = [];
  for (const ends of edgesOf(faces)) {
    const twin = seen.get(keyOf(ends));
    if (!twin) seen.set(keyOf(ends), ends);
    if (ends[0].vertex === ends[1].vertex) doubles.push(ends);
    if (!twin || ends.every((end) => twin.includes(end))) continue;
    for (const end of ends) pairs.push([end, twin.find(({ vertex }) => vertex === end.vertex)!]);
    const middle = curveOf(ends)(0.5);
    const reach = Math.max(gap, SAME_CURVE * distance(ends[0].position, ends[1].position));
    if (distance(middle, curveOf(twin)(0.5)) > reach && nearestOn(curveOf(twin), middle).gap > reach) {
      doubles.push(ends, twin);
    }
  }
  return { pairs, doubles };
}

/** Splits those of some edges that lie inside a chart. Two charts that share both sides of a corner have such a double. */
function splitInner(faces: ChartSite[][], edges: ChartSite[][]): void {
  let vertex = faces.flat().reduce((most, site) => Math.max(most, site.vertex), 0);
  for (const ends of edges) {
    const beside = faces.filter((sites) => ends.every((end) => sites.includes(end)));
    if (beside.length !== 2) continue;
    const middle = { ...bareSite(ends[0].chart, meanPlace(ends, [1, 1])), vertex: ++vertex };
    for (const sites of beside) {
      faces.push(sites.map((site) => (site === ends[0] ? middle : site)));
      sites[sites.indexOf(ends[1])] = middle;
    }
  }
}

/** The charts with a triangle whose three corners another has, at some distance. */
function findPillows(faces: ChartSite[][], gap: number): Chart[] {
  const seen = new Map<string, ChartSite[]>();
  const centreOf = (sites: ChartSite[]): Vec3 => sites[0].chart.point(meanPlace(sites, [1, 1, 1]));
  return faces.flatMap((sites) => {
    const key = String(sites.map(({ vertex }) => vertex).sort());
    const twin = seen.get(key);
    seen.set(key, sites);
    return twin && distance(centreOf(sites), centreOf(twin)) > gap ? [sites[0].chart, twin[0].chart] : [];
  });
}

/** The charts' triangles, so fine that their vertices tell all edges and faces apart, and the sites that seams link. */
function sew(charts: Chart[], round = 0): { faces: ChartSite[][]; pairs: ChartSite[][]; size: number } {
  const { faces, size } = meetCharts(charts);
  let { pairs, doubles } = findSeams(faces, GAP * size);
  if (doubles.length > 0) {
    splitInner(faces, doubles);
    ({ pairs, doubles } = findSeams(faces, GAP * size));
  }
  const coarse = new Set([...doubles.map(([{ chart }]) => chart), ...findPillows(faces, GAP * size)]);
  if (coarse.size === 0 || round === MAX_QUARTERINGS) return { faces, pairs, size };
  return sew(
    charts.map((chart) => (coarse.has(chart) ? quartered(chart) : chart)),
    round + 1,
  );
}

/** Turns whole sources over to agree with their neighbours, by the rule for a mesh's faces. */
function orientSources(faces: ChartSite[][], vertices: ChartSite[][]): void {
  const corners = Int32Array.from(faces.flat(), ({ vertex }) => vertex);
  const mesh = connect(vertices.length, corners, corners, range(faces.length));
  const signs = findWindings(mesh, undefined, undefined, pointsOf(vertices.map(([first]) => first)));
  const votes: number[] = [];
  faces.forEach(([{ chart }], f) => (votes[chart.source] = (votes[chart.source] ?? 0) + signs[f]));
  if (votes.length === 1) return;
  for (const sites of faces) {
    const { chart } = sites[0];
    chart.isTurned = votes[chart.source] < 0;
    if (chart.isTurned) sites.reverse();
  }
}

export function joinCharts(charts: Chart[], offset: number): Pick<Sheet<ChartSite>, 'start' | 'size' | 'closedGap'> {
  const met = sew(charts);
  const faces = met.faces.filter((sites) => new Set(sites.map(({ vertex }) => vertex)).size === 3);
  if (faces.length === 0) throw noArea();
  // Parts that only touch at a point keep their own vertices there, since their offsets part.
  const vertices = numberVertices(sitesOf(faces), met.pairs);
  orientSources(faces, vertices);

  let gap = 0;
  for (const sites of vertices) {
    const { position } = sites[0];
    for (const site of sites) {
      gap = Math.max(gap, length(sub(site.shift, position, site.position)));
      moveSite(site, site.place, 0);
      site.position = position;
    }
  }
  const start = faces.filter((sites) => !sites.every(isSingular));
  if (start.length === 0) throw noArea();
  if (offset !== 0) offsetStart(start, vertices, offset, met.size);
  const size = diagonalOf(boundsOf(pointsOf(sitesOf(start))));
  return { start, size, closedGap: gap > LEAST_GAP * size ? gap : undefined };
}
