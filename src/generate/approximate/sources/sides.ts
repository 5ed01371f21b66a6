// Gives sides that run along each other the same starting vertices, however they are divided and paced.
import { BoxTree, distanceToBox } from '../../../math/box-tree.js';
import { boundsOf } from '../../../math/bounds.js';
import { segmentDistance } from '../../../math/triangle.js';
import { distance, type Vec3 } from '../../../math/vec3.js';
import { edgeKey } from '../elements.js';
import type { Chart, Place } from './chart.js';
import { evenLines } from './grid.js';
import { areaOf, bareSite, domainArea, mixPlaces, type ChartSite } from './site.js';

/** The starting triangles of each chart. */
export type Triangles = Map<Chart, ChartSite[][]>;

interface Side {
  chart: Chart;
  ends: Place[];
  /** The sites on it, in order, each with its share of the way. */
  stops: { site: ChartSite; t: number }[];
  /** Whether some edge of it has no other on the very same vertices. */
  isOpen: boolean;
  /** Points at even steps. */
  course: Vec3[];
}

/** Rounding in a domain that is about one unit across. */
const ON_LINE = 1e-9;
/** A side is traced by so many chords for each edge, and strays from one by less than this share of its length. */
const CHORDS = 6;
const STRAY = 0.25;
/** Golden sections: they leave 1e-12 of the range. */
const SECTIONS = 58;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A gap is less than this share of the edges beside it, so that a small part keeps its shape. */
const EDGE_SHARE = 0.25;
/** A vertex slides to meet another if its triangles keep this share of their area. Otherwise its edge is split. */
const KEPT_AREA = 0.55;

/** The point of a curve that is nearest a target, within a range in which it comes near only once. */
export function nearestOn(curve: (t: number) => Vec3, target: Vec3, low = 0, high = 1): { t: number; gap: number } {
  const at = (t: number): { t: number; gap: number } => ({ t, gap: distance(curve(t), target) });
  let [left, right] = [at(high - GOLDEN * (high - low)), at(low + GOLDEN * (high - low))];
  for (let step = 0; step < SECTIONS; step++) {
    if (left.gap < right.gap) [high, right, left] = [right.t, left, at(right.t - GOLDEN * (right.t - low))];
    else [low, left, right] = [left.t, right, at(left.t + GOLDEN * (high - left.t))];
  }
  return left;
}

/** How far along a line a place is, as seen at right angles. */
export const shareAlong = ([a, b]: Place[], [u, v]: Place): number =>
  ((u - a[0]) * (b[0] - a[0]) + (v - a[1]) * (b[1] - a[1])) / ((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);

export const isOnLine = ([a, b]: Place[], place: Place): boolean => Math.abs(areaOf(a, b, place)) < ON_LINE;

export const sidesOf = ({ corners }: Chart): Place[][] =>
  corners.map((corner, k) => [corner, corners[(k + 1) % corners.length]]);

/** The three edges of each triangle. */
export const edgesOf = (faces: ChartSite[][]): ChartSite[][] =>
  faces.flatMap((sites) => sites.map((site, k) => [site, sites[(k + 1) % 3]]));

export const keyOf = ([a, b]: ChartSite[]): number => edgeKey(a.vertex, b.vertex);

const pointOn = ({ chart, ends }: Side, t: number): Vec3 => chart.point(mixPlaces(ends[0], ends[1], t));

/** The sides that have not shrunk to a pole. */
function findSides(triangles: Triangles): Side[] {
  const counts = new Map<number, number>();
  for (const key of edgesOf([...triangles.values()].flat()).map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...triangles].flatMap(([chart, faces]) => {
    const sites = [...new Set(faces.flat())];
    return sidesOf(chart).flatMap((ends) => {
      const stops = sites.flatMap((site) => {
        const place = site.pole?.(mixPlaces(ends[0], ends[1], 0.5)) ?? site.place;
        return isOnLine(ends, place) ? [{ site, t: shareAlong(ends, place) }] : [];
      });
      stops.sort((a, b) => a.t - b.t);
      const isOpen = stops.some(({ site }, i) => i > 0 && counts.get(keyOf([site, stops[i - 1].site])) === 1);
      return stops.length > 1 ? [{ chart, ends, stops, isOpen, course: [] }] : [];
    });
  });
}

/** Where a side passes within reach of a point. */
function passing(side: Side, point: Vec3, reach: number): number | undefined {
  const { course } = side;
  const chords = course.length - 1;
  for (let i = 0; i < chords; i++) {
    const [a, b] = [course[i], course[i + 1]];
    if (!(segmentDistance(point, a, b) <= reach + STRAY * distance(a, b))) continue;
    const { t, gap } = nearestOn((x) => pointOn(side, x), point, i / chords, (i + 1) / chords);
    // The next chord's part of the side may come nearer still.
    const [low, high] = [Math.max(0, t - 0.5 / chords), Math.min(1, t + 0.5 / chords)];
    if (gap <= reach) return nearestOn((x) => pointOn(side, x), point, low, high).t;
  }
  return undefined;
}

/** Puts a site on a side at t: one that is not `held` and may slide there, or a new one. */
function placeStop(side: Side, faces: ChartSite[][], t: number, held: Set<ChartSite>): ChartSite {
  const { chart, ends, stops } = side;
  const added = bareSite(chart, mixPlaces(ends[0], ends[1], t));
  const after = Math.max(
    1,
    stops.findIndex((stop, i) => stop.t > t || i === stops.length - 1),
  );
  const [a, b] = [stops[after - 1], stops[after]];
  const nearer = t - a.t < b.t - t ? a : b;
  const swapped = (sites: ChartSite[], old: ChartSite): ChartSite[] => sites.map((s) => (s === old ? added : s));
  const keepsArea = (sites: ChartSite[]): boolean =>
    !sites.includes(nearer.site) || domainArea(swapped(sites, nearer.site)) > KEPT_AREA * domainArea(sites);
  if (!held.has(nearer.site) && faces.every(keepsArea)) {
    nearer.t = t;
    return Object.assign(nearer.site, { place: added.place, position: added.position });
  }
  const f = faces.findIndex((sites) => sites.includes(a.site) && sites.includes(b.site));
  if (f >= 0) faces.splice(f, 1, swapped(faces[f], b.site), swapped(faces[f], a.site));
  stops.splice(after, 0, { site: added, t });
  return added;
}

/** How far each site may be from one that it belongs with. */
function reachesOf(triangles: Triangles, slack: number): Map<ChartSite, number> {
  const reaches = new Map<ChartSite, number>();
  for (const ends of edgesOf([...triangles.values()].flat())) {
    const reach = EDGE_SHARE * distance(ends[0].position, ends[1].position);
    for (const end of ends) reaches.set(end, Math.min(reaches.get(end) ?? slack, reach));
  }
  return reaches;
}

/**
 * Wherever a site lies within `gap` of another side, gives that side a site there, unless it has one within `slack`.
 * Sites that coincide exactly must have the same `vertex`. Returns the pairs that belong together.
 */
export function matchSides(triangles: Triangles, gap: number, slack: number): ChartSite[][] {
  const sides = findSides(triangles);
  if (!sides.some(({ isOpen }) => isOpen)) return [];
  const tree = new BoxTree(sides.length);
  sides.forEach((side, i) => {
    side.course = evenLines(CHORDS * side.stops.length).map((t) => pointOn(side, t));
    const margin = gap + STRAY * Math.max(...side.course.map((p, j) => distance(p, side.course[j - 1] ?? p)));
    const { min, max } = boundsOf(side.course.flatMap((p) => [...p]));
    tree.boxes.set([...min.map((x) => x - margin), ...max.map((x) => x + margin)], 6 * i);
  });
  tree.build();

  const sitesOn = (some: Side[]): ChartSite[] => some.flatMap(({ stops }) => stops.map(({ site }) => site));
  const corners = sides.flatMap(({ stops }) => [stops[0].site, stops.at(-1)!.site]);
  const all = new Set([...corners, ...sitesOn(sides)]);
  const loose = new Set(sitesOn(sides.filter(({ isOpen }) => isOpen)));
  const held = new Set(corners);
  const firsts = new Map<number, ChartSite>();
  for (const site of all) {
    const first = firsts.get(site.vertex);
    if (first) held.add(first).add(site);
    else firsts.set(site.vertex, site);
  }

  const reaches = reachesOf(triangles, slack);
  const pairs: ChartSite[][] = [];
  for (const site of all) {
    const reach = reaches.get(site)!;
    const visit = (i: number): void => {
      const side = sides[i];
      if (!(side.isOpen || loose.has(site)) || side.stops.some((stop) => stop.site === site)) return;
      const gapTo = (other: ChartSite): number => distance(other.position, site.position);
      const nearest = side.stops.reduce((a, b) => (gapTo(b.site) < gapTo(a.site) ? b : a)).site;
      const both = Math.min(reach, reaches.get(nearest) ?? Infinity);
      const isAtStop = gapTo(nearest) <= Math.min(gap, both);
      const t = isAtStop ? NaN : passing(side, site.position, Math.min(gap, both));
      if (t === undefined) return;
      const other = gapTo(nearest) <= both ? nearest : placeStop(side, triangles.get(side.chart)!, t, held);
      held.add(site).add(other);
      pairs.push([site, other]);
    };
    tree.search({ limit: 0, bound: (boxes, at) => distanceToBox(site.position, boxes, at), visit });
  }
  return pairs;
}
