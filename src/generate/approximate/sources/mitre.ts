// The offsets of the two sides of a crease part or cross. Each is carried on, or cut back, to the line where they meet.
import { ApatchError } from '../../../errors.js';
import { addOuter, solvePositive } from '../../../math/cholesky.js';
import { add, addScaled, distance, dot, mix, sub, unit, vec3, type Vec3 } from '../../../math/vec3.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import { stepTowards } from '../patch.js';
import type { Place } from './chart.js';
import { edgesOf, isOnLine, keyOf, shareAlong, sidesOf } from './sides.js';
import { domainArea, evaluate, mixPlaces, moveSite, type ChartSite } from './site.js';

/** As shares of the diagonal: offsets further apart than the first come from two normals, and meet within the second. */
const PARTED = 1e-5;
const MET = 1e-4;
const SETTLED = 1e-12;
const MAX_STEPS = 24;
/** Keeps the point from running along sheets that meet at under a degree or so. */
const DAMPING = 1e-3;
/** Of a domain that is about one unit across. */
const LONGEST_STEP = 0.5;
/** Where a mitre leaves a triangle less than this share of its area, the other vertices make room. */
const SQUEEZED = 0.4;
const SWEEPS = 200;
const OVER_RELAXATION = 1.7;
const SLIDE_STEPS = 8;

const refusal = (offset: number, position: Vec3, reason: string): ApatchError =>
  new ApatchError('invalid-option', `offset ${offset} fails at the crease near ${showPlace(position)}: ${reason}`);

/** One step of Newton's method for a site towards a point. It keeps to a line of the domain if given one. */
function stepSite(site: ChartSite, target: Vec3, offset: number, line?: Place[]): void {
  if (site.pole) return;
  const move = stepTowards(sub(vec3(), target, site.position), evaluate(site.chart, site.place, offset).slopes);
  const share = Math.min(1, LONGEST_STEP / Math.hypot(...move));
  if (!(share > 0)) return;
  const place = site.place.map((x, k) => x + share * move[k]) as Place;
  moveSite(site, line ? mixPlaces(line[0], line[1], shareAlong(line, place)) : place, offset);
}

/** The point near `from` that is on the tangent planes of all sites. */
function meetPlanes(sites: ChartSite[], from: Vec3): Vec3 {
  const matrix = Float64Array.of(DAMPING, 0, 0, 0, DAMPING, 0, 0, 0, DAMPING);
  const move = vec3();
  for (const { position, normal } of sites) {
    addOuter(matrix, normal, 3, 1);
    addScaled(move, move, normal, dot(sub(vec3(), position, from), normal));
  }
  solvePositive(matrix, move, 3);
  return add(move, move, from);
}

/** Brings the sites of one vertex to one point. Returns whether that took a mitre. */
export function unite(sites: ChartSite[], offset: number, size: number): boolean {
  const spreadFrom = (centre: Vec3): number => Math.max(...sites.map(({ position }) => distance(position, centre)));
  const origin = sites[0].position;
  const isMitred = offset !== 0 && spreadFrom(origin) > PARTED * size;
  let point = origin;
  if (isMitred) {
    if (sites.some(({ chart }) => chart.isBounded)) {
      throw refusal(offset, origin, 'only B-splines and S-patches can be carried on to where its sides meet again');
    }
    point = sites.reduce((mean, { position }) => addScaled(mean, mean, position, 1 / sites.length), vec3());
    for (let step = 0; step < MAX_STEPS && spreadFrom(point) > SETTLED * size; step++) {
      point = meetPlanes(sites, point);
      for (const site of sites) stepSite(site, point, offset);
    }
    if (!(spreadFrom(point) < MET * size)) {
      const isPole = sites.some(({ pole }) => pole);
      throw refusal(
        offset,
        origin,
        isPole ? 'a collapsed side ends there' : 'its sides do not meet again in one point',
      );
    }
  }
  for (const site of sites) {
    add(site.shift, site.shift, sub(vec3(), point, site.position));
    site.position = point;
  }
  return isMitred;
}

/** For each site, those next to it, and whether the way there is along the side of a smooth piece. */
function linksOf(start: ChartSite[][]): Map<ChartSite, { to: ChartSite; isSide: boolean }[]> {
  const twins = new Map<number, ChartSite[][]>();
  for (const ends of edgesOf(start)) twins.set(keyOf(ends), [...(twins.get(keyOf(ends)) ?? []), ends]);
  const links = new Map<ChartSite, { to: ChartSite; isSide: boolean }[]>();
  for (const edges of twins.values()) {
    const [[a], other] = edges;
    const isSame = (site: ChartSite): boolean =>
      site === a || (!!a.chart.piece && site.chart.piece === a.chart.piece && isAtSameUv(site, a));
    const isSide = edges.length !== 2 || !other.some(isSame);
    for (const ends of edges) {
      ends.forEach((site, end) => links.set(site, [...(links.get(site) ?? []), { to: ends[1 - end], isSide }]));
    }
  }
  return links;
}

/** A vertex that may move to make room. */
interface Slider {
  sites: ChartSite[];
  /** The sites whose moves it follows. */
  around: ChartSite[];
  /** On a plain side: each site's line of its domain. */
  lines?: (Place[] | undefined)[];
  /** On a mitre: its direction. */
  course?: Vec3;
}

/** All vertices but poles and the corners of smooth pieces. */
function findSliders(start: ChartSite[][], vertices: ChartSite[][], moves: Map<ChartSite, Vec3>): Slider[] {
  const links = linksOf(start);
  return vertices.flatMap((sites): Slider[] => {
    if (sites.some((site) => site.pole || !links.has(site))) return [];
    const sides = sites.map((site) => links.get(site)!.flatMap(({ to, isSide }) => (isSide ? [to] : [])));
    const around = sides.flat();
    if (around.length === 0) return [{ sites, around: sites.flatMap((site) => links.get(site)!.map(({ to }) => to)) }];
    const ends = [...new Map(around.map(({ vertex, position }) => [vertex, position])).values()];
    if (ends.length !== 2) return [];
    if (moves.has(sites[0])) return [{ sites, around, course: unit(sub(vec3(), ends[1], ends[0])) }];
    const lines = sites.map(({ chart, place }, i) =>
      sidesOf(chart).find(
        (side) => isOnLine(side, place) && sides[i].every((to) => moves.has(to) || isOnLine(side, to.place)),
      ),
    );
    return lines.every(Boolean) ? [{ sites, around, lines }] : [];
  });
}

/** Spreads the moves of mitred sites over the other vertices, and along the mitres. */
function makeRoom(sliders: Slider[], moves: Map<ChartSite, Vec3>, offset: number): void {
  const made = new Map(moves);
  const still = vec3();
  const baseOf = (site: ChartSite): Vec3 => sub(vec3(), site.position, made.get(site) ?? still);
  // Moves then vary evenly with distance, however unevenly the vertices lie.
  const shares = sliders.map(({ sites, around }) => {
    const weights = around.map((to) => 1 / distance(baseOf(to), baseOf(sites[0])));
    const total = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / total);
  });
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    sliders.forEach(({ sites, around, course }, i) => {
      const mean = around.reduce((sum, to, k) => addScaled(sum, sum, moves.get(to) ?? still, shares[i][k]), vec3());
      mix(mean, moves.get(sites[0]) ?? still, mean, OVER_RELAXATION);
      for (const site of sites) {
        moves.set(site, course ? addScaled(vec3(), made.get(site)!, course, dot(mean, course)) : mean);
      }
    });
  }
  for (const { sites, lines } of sliders) {
    const target = add(vec3(), baseOf(sites[0]), moves.get(sites[0])!);
    for (let step = 0; step < SLIDE_STEPS; step++)
      sites.forEach((site, i) => stepSite(site, target, offset, lines?.[i]));
  }
}

function isAtSameUv(a: ChartSite, b: ChartSite): boolean {
  const [p, q] = [a.chart.valuesAt(a.place), b.chart.valuesAt(b.place)];
  return p.every((x, k) => Math.fround(x) === Math.fround(q[k]));
}

/** Moves a starting mesh to the offset surface. `vertices` has the sites of each. */
export function offsetStart(start: ChartSite[][], vertices: ChartSite[][], offset: number, size: number): void {
  const areas = start.map(domainArea);
  const before = start.map((sites) => sites.map(({ position }) => position));
  // Mitres that pass each other on all sides turn a triangle round, which keeps the sign of its area.
  const isTurnedRound = (sites: ChartSite[], old: Vec3[]): boolean =>
    [1, 2].every((k) => dot(sub(vec3(), sites[k].position, sites[0].position), sub(vec3(), old[k], old[0])) < 0);
  const squeezedTo = (share: number): ChartSite[] | undefined =>
    start.find((sites, f) => !(domainArea(sites) > share * areas[f]) || isTurnedRound(sites, before[f]));
  const moves = new Map<ChartSite, Vec3>();
  for (const sites of vertices) {
    for (const site of sites) moveSite(site, site.place, offset);
    const own = sites.map(({ position }) => position);
    if (!unite(sites, offset, size)) continue;
    sites.forEach((site, i) => moves.set(site, sub(vec3(), site.position, own[i])));
  }
  if (moves.size === 0 || !squeezedTo(SQUEEZED)) return;
  const sliders = findSliders(start, vertices, moves);
  makeRoom(sliders, moves, offset);
  for (const { sites } of sliders) unite(sites, offset, size);
  const lost = squeezedTo(0);
  if (lost) throw refusal(offset, lost[0].position, 'it would cut away a whole patch, or too much of one');
}
