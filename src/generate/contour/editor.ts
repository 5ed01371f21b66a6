// Local edits. Each keeps the topology, keeps vertices on their walls and creases, and leaves faces no more flawed.
import { withRoom } from '../../math/lists.js';
import { segmentDistance } from '../../math/triangle.js';
import { addScaled, dot, dotAt, load, mix, normalize, reject, set, store, vec3, type Vec3 } from '../../math/vec3.js';
import { Gauge } from './gauge.js';
import {
  CORNER,
  Fan,
  GRAIN,
  LOOSE,
  next,
  NORMAL,
  OPEN,
  previous,
  ROW,
  SHARP,
  SIZE,
  SLACK,
  SURFACE,
  WALLS,
} from './mesh.js';
import type { HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';
import { Sharpener } from './sharp.js';

/** An edge between corners is a crease if its faces meet at a lower cosine, that of 2°. */
const FLAT_COSINE = 0.9994;
/** A loose border may be straightened by this share of the grain that it was drawn with, or by the tolerance. */
const LOOSE_SHARE = 0.5;
/** A collapse may not give a vertex more faces than this. */
const MOST_FACES = 24;
/** A slide under this share of the mean edge is not worth making. */
const LEAST_SLIDE = 0.04;

const [target, step, left, right] = [vec3(), vec3(), vec3(), vec3()];
const [fan, otherFan] = [new Fan(), new Fan()];

/** A list of faces, each as three vertices and a place. */
class Patch {
  faces = new Int32Array(256);
  end = 0;

  add(a: number, b: number, c: number, place: number): void {
    const faces = (this.faces = withRoom(this.faces, this.end + 4));
    faces[this.end] = a;
    faces[this.end + 1] = b;
    faces[this.end + 2] = c;
    faces[this.end + 3] = place;
    this.end += 4;
  }

  flaw(gauge: Gauge): number {
    const { faces, end } = this;
    let sum = 0;
    for (let f = 0; f < end; f += 4) sum += gauge.flaw(faces[f], faces[f + 1], faces[f + 2], faces[f + 3]);
    return sum;
  }

  error(gauge: Gauge): number {
    const { faces, end } = this;
    let most = 0;
    for (let f = 0; f < end; f += 4) {
      if (faces[f + 3] === SURFACE) most = Math.max(most, gauge.error(faces[f], faces[f + 1], faces[f + 2]));
    }
    return most;
  }
}

/** What an edit has to achieve, beyond doing no harm. */
export type Aim = 'none' | 'flaw' | 'error';

export class Editor {
  readonly gauge: Gauge;
  readonly sharpener: Sharpener;
  /** Whether edits must also keep the tolerance. */
  isStrict = false;
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  private readonly before = new Patch();
  private readonly after = new Patch();
  /** A vertex that is in no face, with which edits are tried. */
  private spare: number;

  constructor(mesh: HalfEdgeMesh, probe: Probe) {
    this.mesh = mesh;
    this.probe = probe;
    this.gauge = new Gauge(mesh, probe);
    this.sharpener = new Sharpener(mesh, probe);
    this.spare = mesh.addVertex(0);
  }

  /** Where an edge lies. */
  placeOf(h: number): number {
    const { mesh, gauge } = this;
    const { corners, places } = mesh;
    const place = mesh.placeOf(h);
    const [a, b] = [corners[h], corners[next(h)]];
    if (place !== SURFACE || !(places[a] & places[b] & SHARP)) return place;
    normalize(gauge.areaOf(left, a, b, corners[previous(h)]));
    normalize(gauge.areaOf(right, b, a, corners[previous(mesh.twins[h])]));
    const v = places[a] & CORNER ? b : a;
    const isCrease =
      places[v] & CORNER
        ? dot(left, right) < FLAT_COSINE
        : gauge.normalToward(v, left) !== gauge.normalToward(v, right);
    return isCrease ? place | SHARP : place;
  }

  /** Whether the faces `after` may replace those `before`. `touched` has the places of their vertices. */
  private isAcceptable(aim: Aim, touched: number): boolean {
    const { gauge, before, after } = this;
    const flaw = after.flaw(gauge);
    if (aim === 'flaw' ? !(flaw < 0.9 * before.flaw(gauge)) : flaw > 0 && flaw > before.flaw(gauge)) return false;
    // Corners have no normals to go by.
    if (!this.isStrict && !(touched & CORNER)) return true;
    const error = after.error(gauge);
    return aim === 'error' ? error < 0.98 * before.error(gauge) : error <= 1 || error <= before.error(gauge);
  }

  flip(h: number, aim: Aim): boolean {
    const { mesh, before, after } = this;
    const { corners, places } = mesh;
    const place = corners[h | 3];
    if (aim === 'flaw' ? mesh.placeOf(h) !== place : this.placeOf(h) !== place) return false;
    const [a, b, c, d] = [corners[h], corners[next(h)], corners[previous(h)], corners[previous(mesh.twins[h])]];
    before.end = after.end = 0;
    before.add(a, b, c, place);
    before.add(b, a, d, place);
    after.add(d, c, a, place);
    after.add(c, d, b, place);
    const { count, ring } = mesh.gather(c, otherFan);
    for (let i = 0; i <= count; i++) if (ring[i] === d) return false;
    if (c === d || !this.isAcceptable(aim, places[a] | places[b] | places[c] | places[d])) return false;
    mesh.flip(h);
    return true;
  }

  /** Merges a vertex into the one at `end` of its fan's ring, unless an edge would be stretched beyond `most`. */
  collapse(v: number, around: Fan, end: number, most: number, aim: Aim): boolean {
    const { mesh, gauge, before, after } = this;
    const { corners, places } = mesh;
    const { count, ring, edges } = around;
    const w = ring[end];
    if (places[v] !== SURFACE && !this.mayLeave(v, around, end)) return false;
    let touched = places[w];
    before.end = after.end = 0;
    for (let i = 0; i < count; i++) {
      const place = corners[edges[i] | 3];
      touched |= places[ring[i]];
      before.add(v, ring[i], ring[i + 1], place);
      if (ring[i] === w || ring[i + 1] === w) continue;
      if (most < Infinity && gauge.stretch(w, ring[i]) > most) return false;
      after.add(w, ring[i], ring[i + 1], place);
    }
    if (places[v] & OPEN && gauge.stretch(ring[0], ring[count]) > most) return false;
    if (!this.keepsTopology(around, w) || !this.isAcceptable(aim, touched)) return false;
    mesh.collapse(v, around, w);
    return true;
  }

  /** Merges the ends of an edge that is too short to matter, wherever they lie. */
  weld(v: number, around: Fan, end: number): boolean {
    const { mesh } = this;
    const w = around.ring[end];
    const isInner = !(mesh.places[v] & OPEN) || (end > 0 && end < around.count);
    if ((isInner && mesh.places[v] & OPEN) || !this.keepsTopology(around, w)) return false;
    if (mesh.places[v] & SURFACE && !(mesh.places[w] & SURFACE)) return false;
    mesh.places[w] |= mesh.places[v] & (WALLS | LOOSE);
    mesh.collapse(v, around, w);
    return true;
  }

  /** Whether an edge keeps to all the walls, creases and borders that its vertex is on. */
  private mayLeave(v: number, { count, ring, edges }: Fan, end: number): boolean {
    const { rows, places } = this.mesh;
    if (places[v] & ~this.placeOf(end < count ? edges[end] : previous(edges[count - 1]))) return false;
    if (!(places[v] & LOOSE)) return true;
    const gap = segmentDistance(
      load(target, rows, ROW * v),
      load(left, rows, ROW * ring[0]),
      load(right, rows, ROW * ring[count]),
    );
    return gap <= Math.max(LOOSE_SHARE * rows[ROW * v + GRAIN], rows[ROW * v + SLACK]);
  }

  /** Any neighbour in common but the apexes of the edge's faces would pinch the surface, or close a handle. */
  private keepsTopology({ count, ring }: Fan, w: number): boolean {
    const other = this.mesh.gather(w, otherFan);
    const isClosed = ring[count] === ring[0];
    const [ends, otherEnds] = [
      isClosed ? count : count + 1,
      other.ring[other.count] === other.ring[0] ? other.count : other.count + 1,
    ];
    let common = 0;
    for (let i = 0; i < ends; i++) for (let j = 0; j < otherEnds; j++) if (ring[i] === other.ring[j]) common++;
    const least = isClosed && otherEnds === other.count ? 6 : 2;
    const faces = count + other.count;
    return common === (isClosed ? 2 : 1) && faces > least && (faces <= MOST_FACES || count <= 4);
  }

  /** Gives the spare vertex the mean of two vertices' numbers, and a place. */
  private blend(a: number, b: number, place: number): number {
    const { spare } = this;
    const { rows, places } = this.mesh;
    for (let k = SIZE; k < ROW; k++) rows[ROW * spare + k] = (rows[ROW * a + k] + rows[ROW * b + k]) / 2;
    places[spare] = place;
    return spare;
  }

  /** Moves the spare vertex from a point to the surface, within its walls. */
  private settle(from: Vec3, reach: number): boolean {
    const { mesh, probe, spare } = this;
    const place = mesh.places[spare];
    if (!(place & SURFACE)) store(mesh.rows, ROW * spare, from);
    else if (probe.project(from, place & WALLS, reach) && probe.domain.holds(probe.point))
      mesh.put(spare, probe.point, probe.normal);
    else return false;
    return true;
  }

  private insert(h: number): true {
    const { mesh, spare } = this;
    mesh.split(h, spare);
    mesh.changed[spare] = mesh.round;
    this.spare = mesh.addVertex(0);
    return true;
  }

  split(h: number): boolean {
    const { mesh, gauge } = this;
    const { corners, rows, places } = mesh;
    const [a, b] = [corners[h], corners[next(h)]];
    const place = this.placeOf(h);
    const v = this.blend(a, b, place & ~SHARP);
    mix(target, load(left, rows, ROW * a), load(right, rows, ROW * b), 0.5);
    if (place & SHARP && this.sharpener.slideAlong(h, target, v)) return this.insert(h);
    if (!this.settle(target, Math.sqrt(mesh.lengthSquared(a, b)) / 2)) return false;
    if (place & SURFACE) {
      // The next sheet faces the other way.
      load(step, rows, ROW * v + NORMAL);
      const facing = (w: number): number => (places[w] & CORNER ? 1 : dotAt(step, rows, gauge.normalToward(w, step)));
      if (facing(a) + facing(b) <= 0) return false;
    }
    return this.insert(h);
  }

  /** Splits an edge where it crosses a crease. */
  sharpen(h: number): boolean {
    const { corners } = this.mesh;
    const v = this.blend(corners[h], corners[next(h)], this.mesh.placeOf(h));
    return this.sharpener.crossingOf(h, v) && this.insert(h);
  }

  /** Slides a vertex so that its edges come nearer to their ideal lengths. Returns the slide over the mean edge. */
  relax(v: number, aim: Aim): number {
    const { mesh, gauge, before, after } = this;
    const { rows, corners, places } = mesh;
    const place = places[v];
    if (place & (CORNER | LOOSE)) return 0;
    const { count, ring, edges } = mesh.gather(v, fan);
    const ends = place & OPEN ? count + 1 : count;
    const isBound = (place & (place - 1)) !== 0;
    // prettier-ignore
    let weights = 0, squares = 0, pulling = 0, along = 0;
    set(step, 0, 0, 0);
    for (let i = 0; i < ends; i++) {
      if (isBound && place & ~this.placeOf((along = i < count ? edges[i] : previous(edges[count - 1])))) continue;
      const square = dot(this.mesh.chord(left, v, ring[i]), left);
      const stretch = gauge.stretch(v, ring[i]);
      const weight = (stretch * Math.sqrt(stretch)) / square;
      addScaled(step, step, left, weight);
      weights += weight;
      squares += square;
      pulling++;
    }
    if (isBound && pulling !== 2) return 0;
    if (place === SURFACE) reject(step, step, load(left, rows, ROW * v + NORMAL));
    if (isBound) for (let i = ends - 1; place & SHARP && !(this.placeOf((along = edges[i])) & SHARP);) i--;
    const edge = Math.sqrt(squares / pulling);
    const slide = Math.sqrt(dot(step, step)) / weights / edge;
    if (!(slide > LEAST_SLIDE)) return 0;
    addScaled(target, load(target, rows, ROW * v), step, 1 / weights);
    const moved = this.blend(v, v, place);
    if (!(place & SHARP ? this.sharpener.slideAlong(along, target, moved) : this.settle(target, edge))) return 0;
    let touched = 0;
    before.end = after.end = 0;
    for (let i = 0; i < count; i++) {
      touched |= places[ring[i]];
      before.add(v, ring[i], ring[i + 1], corners[edges[i] | 3]);
      after.add(moved, ring[i], ring[i + 1], corners[edges[i] | 3]);
    }
    if (!this.isAcceptable(aim, touched)) return 0;
    mesh.copyRow(moved, v);
    return slide;
  }
}
