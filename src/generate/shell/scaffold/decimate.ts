// Removes vertices by half-edge collapses, for as long as the walls stay within a tolerance of the input's.
import { add, angle, between, cross, dot, length, load, normalize, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Steps } from '../../../steps.js';
import type { ValueTest } from '../../elements/drift.js';
import { Column } from '../field/column.js';
import { layoutOf } from '../field/layout.js';
import { isSound } from '../field/validity.js';
import type { FeatureTest } from './features.js';
import { Gauge, type Points } from './points.js';
import { writePrism } from './prism.js';
import { CURVED, fanOf, REMOVED, type Scaffold } from './scaffold.js';

/** No collapse makes a smaller angle than this, unless there was one before. */
const LEAST_ANGLE = Math.PI / 12;
/** Busier vertices are left alone, which bounds the cost of a collapse. */
const MAX_VALENCE = 48;
/** A point this far outside a prism, in its coordinates, is on its side but for rounding. */
const ON_SIDE = 1e-9;
/** Tries between two yields. */
const SLICE = 8;

const [d, e] = [vec3(), vec3()];

/** The move of one vertex onto a neighbour. */
interface Collapse {
  from: number;
  to: number;
  /** The corners at `from` in the one or two faces that vanish, and in those that stay. */
  lost: number[];
  kept: number[];
  /** The far end of the feature curve through `from`, or −1. */
  beyond: number;
}

class Decimator {
  private readonly scaffold: Scaffold;
  private readonly points: Points;
  private readonly isFeature: FeatureTest;
  private readonly keepsValues: ValueTest;
  private readonly tolerance: number;
  private readonly gauge: Gauge;
  private readonly records: Float64Array[];
  /** The vertices removed from each stretch of a feature curve. */
  private readonly stretches = new Map<number, number[]>();
  /** Array, index and former value of each change that may have to be undone. */
  private journal: [Int32Array, number, number][] = [];

  constructor(scaffold: Scaffold, points: Points, isFeature: FeatureTest, keepsValues: ValueTest, tolerance: number) {
    const layout = layoutOf(0);
    this.scaffold = scaffold;
    this.points = points;
    this.isFeature = isFeature;
    this.keepsValues = keepsValues;
    this.tolerance = tolerance;
    this.gauge = new Gauge(points, new Column(layout));
    this.records = Array.from({ length: MAX_VALENCE }, () => new Float64Array(layout.stride));
  }

  /** A vertex's neighbours, each with a half-edge between the two. */
  spokes(fan: number[]): { end: number; h: number }[] {
    const { corners, twins } = this.scaffold;
    const spokes = fan.map((h) => ({ end: corners[next(h)], h }));
    const last = previous(fan[fan.length - 1]);
    if (twins[last] < 0) spokes.push({ end: corners[last], h: last });
    return spokes;
  }

  /** Tries a vertex's neighbours, nearest first. Returns them all if it was removed. */
  remove(from: number): number[] | undefined {
    const { centres, corners, states } = this.scaffold;
    const fan = fanOf(this.scaffold, from, MAX_VALENCE);
    if (fan.length > MAX_VALENCE || fan.some((h) => states[faceOf(h)] !== CURVED)) return undefined;
    const spokes = this.spokes(fan);
    const ring = spokes.map(({ end }) => end);
    const curve = spokes.filter(({ h }) => this.isFeature(h)).map(({ end }) => end);
    if ((curve.length !== 0 && curve.length !== 2) || new Set(ring).size < ring.length) return undefined;
    const reach = (to: number): number => length(between(d, centres, from, to));
    for (const to of (curve.length > 0 ? curve : ring).toSorted((a, b) => reach(a) - reach(b))) {
      const lost = fan.filter((h) => corners[next(h)] === to || corners[previous(h)] === to);
      const kept = fan.filter((h) => !lost.includes(h));
      const collapse = { from, to, lost, kept, beyond: curve.find((end) => end !== to) ?? -1 };
      if (this.keepsTopology(collapse, ring) && this.keepsCurve(collapse) && this.attempt(collapse, fan)) return ring;
    }
    return undefined;
  }

  private keepsTopology({ to, lost, kept, beyond }: Collapse, ring: number[]): boolean {
    const { corners, twins } = this.scaffold;
    const apexes = lost.map((h) => corners[next(h)] + corners[previous(h)] - to);
    const target = fanOf(this.scaffold, to, MAX_VALENCE);
    if (kept.length === 0 || target.length > MAX_VALENCE || apexes.includes(beyond)) return false;
    if (this.spokes(target).some(({ end }) => ring.includes(end) && !apexes.includes(end))) return false;
    return apexes.every((apex) => {
      const fan = fanOf(this.scaffold, apex, 3);
      return fan.length > (twins[fan[0]] < 0 ? 1 : 3);
    });
  }

  private keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.scaffold.vertexCount + Math.max(a, b);
  }

  private stretchOf({ from, to, beyond }: Collapse): number[] {
    return [to, beyond].flatMap((end) => this.stretches.get(this.keyOf(from, end)) ?? []).concat(from);
  }

  /** The points bound the walls' movement along the prisms. This bounds a feature curve's movement across them. */
  private keepsCurve(collapse: Collapse): boolean {
    const { centres, arms } = this.scaffold;
    const { to, beyond } = collapse;
    if (beyond < 0) return true;
    add(e, load(e, arms, 3 * to), load(d, arms, 3 * beyond));
    normalize(cross(e, e, between(d, centres, to, beyond)));
    return this.stretchOf(collapse).every((v) => Math.abs(dot(e, between(d, centres, to, v))) <= this.tolerance);
  }

  private leastAngle(fan: number[]): number {
    const { centres, corners } = this.scaffold;
    let least = Math.PI;
    for (const h of fan) {
      const [a, b, c] = [corners[h], corners[next(h)], corners[previous(h)]];
      const first = angle(between(d, centres, a, b), between(e, centres, a, c));
      const second = angle(between(d, centres, b, a), between(e, centres, b, c));
      least = Math.min(least, first, second, Math.PI - first - second);
    }
    return least;
  }

  private change(array: Int32Array, index: number, value: number): void {
    if (index < 0) return;
    this.journal.push([array, index, array[index]]);
    array[index] = value;
  }

  private rewire({ from, to, lost, beyond }: Collapse, fan: number[]): void {
    const { corners, twins, origins, anchors } = this.scaffold;
    // Each face takes the corner that `to` has on the same side of the feature curve.
    const ahead = lost.find((h) => corners[next(h)] === to);
    const behind = lost.find((h) => corners[previous(h)] === to);
    let origin = origins[ahead === undefined ? previous(lost[0]) : next(ahead)];
    for (let i = 0, start = fan.indexOf(ahead ?? fan[0]); i < fan.length; i++) {
      const h = fan[(start + i) % fan.length];
      if (behind !== undefined && corners[next(h)] === beyond) origin = origins[previous(behind)];
      if (lost.includes(h)) continue;
      this.change(corners, h, to);
      this.change(origins, h, origin);
      this.change(anchors, to, h);
    }
    for (const h of lost) {
      const near = h === ahead ? twins[previous(h)] : twins[h];
      const far = twins[next(h)];
      this.change(twins, near, far);
      this.change(twins, far, near);
      const apex = h === ahead ? next(near) : near;
      this.change(anchors, corners[apex], apex);
    }
    this.change(anchors, from, -1);
  }

  /** The points of the old faces, dealt to the new ones, or nothing if one of them is too far from its wall or its values. */
  private deal({ from, lost, kept }: Collapse): number[][] | undefined {
    const { gauge, records } = this;
    const dealt = kept.map((): number[] => []);
    const sources = [[2 * from, 2 * from + 1], ...[...lost, ...kept].map((h) => this.points.lists[faceOf(h)])];
    let home = 0;
    for (const list of sources) {
      for (const point of list) {
        let least = gauge.find(records[home], point);
        if (least > ON_SIDE) {
          for (let i = 0, tried = home; i < kept.length && least > ON_SIDE; i++) {
            const outside = i === tried ? Infinity : gauge.find(records[i], point);
            if (outside < least) [least, home] = [outside, i];
          }
          if (least === Infinity) return undefined;
          if (least > ON_SIDE) gauge.find(records[home], point);
        }
        if (!(
          this.keepsValues(point, faceOf(kept[home]), gauge.a, gauge.b) &&
          gauge.distance(records[home], point) <= this.tolerance * gauge.leeway(records[home]) &&
          gauge.uprightness(point) >= 1
        ))
          return undefined;
        dealt[home].push(point);
      }
    }
    return dealt;
  }

  private attempt(collapse: Collapse, fan: number[]): boolean {
    const { scaffold, records, points } = this;
    const { column } = this.gauge;
    const { to, lost, kept, beyond } = collapse;
    const leastAngle = Math.min(LEAST_ANGLE, this.leastAngle(fan));
    this.journal = [];
    this.rewire(collapse, fan);
    const dealt =
      this.leastAngle(kept) >= leastAngle &&
      kept.every((h, i) => writePrism(scaffold, column.layout, faceOf(h), records[i])) &&
      this.deal(collapse);
    if (!dealt || !kept.every((_, i) => isSound(column, records[i]))) {
      for (const [array, index, value] of this.journal.reverse()) array[index] = value;
      return false;
    }
    kept.forEach((h, i) => (points.lists[faceOf(h)] = dealt[i]));
    for (const h of lost) {
      scaffold.states[faceOf(h)] = REMOVED;
      points.lists[faceOf(h)] = [];
    }
    if (beyond >= 0) this.stretches.set(this.keyOf(to, beyond), this.stretchOf(collapse));
    return true;
  }
}

/** Works in passes, shortest edges first. No two neighbours go in one pass, so the mesh thins evenly. */
export function* decimate(
  scaffold: Scaffold,
  points: Points,
  isFeature: FeatureTest,
  keepsValues: ValueTest,
  tolerance: number,
): Steps {
  const decimator = new Decimator(scaffold, points, isFeature, keepsValues, tolerance);
  const shortest = new Float64Array(scaffold.vertexCount);
  let tries = 0;
  for (let waiting = [...scaffold.anchors.keys()]; waiting.length > 0;) {
    for (const vertex of waiting) {
      const spokes = decimator.spokes(fanOf(scaffold, vertex, MAX_VALENCE));
      shortest[vertex] = Math.min(...spokes.map(({ end }) => length(between(d, scaffold.centres, vertex, end))));
    }
    const changed = new Set<number>();
    for (const vertex of waiting.sort((a, b) => shortest[a] - shortest[b])) {
      if (changed.has(vertex)) continue;
      decimator.remove(vertex)?.forEach((neighbour) => changed.add(neighbour));
      // Most meshes take a few tries for each vertex.
      if (++tries % SLICE === 0) yield tries / (tries + scaffold.vertexCount);
    }
    waiting = [...changed];
  }
}
