// Local edits. Each keeps the topology, keeps vertices on their walls and creases, and leaves faces no more flawed.
import { segmentDistance } from '../../math/triangle.js';
import { add, dot, length, load, mix, normalize, reject, set } from '../../math/vec3.js';
import { store, vec3, type Vec3 } from '../../math/vec3.js';
import { ErrorGauge } from './error.js';
import { Gauge } from './gauge.js';
import { CORNER, Fan, GRAIN, LOOSE, next, NORMAL, OPEN, previous, ROW, SHARP, SIZE, SLACK } from './mesh.js';
import { SURFACE, WALLS, type HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';
import { Sharpener } from './sharp.js';

/** An edge between corners is a crease if its faces meet at a lower cosine, that of 2°. */
const FLAT_COSINE = 0.9994;
/** An edge under this share of the grain has no direction to speak of. */
const TINY = 0.02;
/** A loose border may be straightened by this share of the grain that it was drawn with, or by the tolerance. */
const LOOSE_SHARE = 0.5;
/** A collapse may not give a vertex more faces than this. */
const MOST_FACES = 24;
/** A slide under this share of the mean edge is not worth making. */
const LEAST_SLIDE = 0.18;
/** An edit that aims at the error must take it below this share of what it was. */
const LEAST_GAIN = 0.98;

/** A projection ends with a step under this share of an edge. Vertices are polished when they are written out. */
const ROUGHLY = 0.02;

const [target, step, left, right] = [vec3(), vec3(), vec3(), vec3()];
const [quad, otherFan] = [new Fan(), new Fan()];

/** What an edit has to achieve, beyond doing no harm. */
export type Aim = 'none' | 'flaw' | 'error' | 'shape' | 'anyhow';

export class Editor {
  readonly gauge: Gauge;
  readonly errors: ErrorGauge;
  readonly sharpener: Sharpener;
  /** Whether edits must also keep the tolerance. */
  isStrict = false;
  /** Whether edges and corners are sought. */
  hasCreases: boolean;
  readonly mesh: HalfEdgeMesh;
  readonly probe: Probe;
  private readonly check: (triangles: number) => void;
  /** A vertex that is in no face, with which edits are tried. */
  private spare: number;

  /** `check` hears of the triangles after each split. */
  constructor(mesh: HalfEdgeMesh, probe: Probe, check: (triangles: number) => void) {
    this.check = check;
    this.hasCreases = probe.field.hasCreases === true;
    this.mesh = mesh;
    this.probe = probe;
    this.gauge = new Gauge(mesh, probe);
    this.errors = new ErrorGauge(mesh, probe, this.gauge);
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

  /** Whether the faces from `apex` to a fan's ring may replace those from `old`. */
  private isAcceptable(old: number, apex: number, fan: Fan, aim: Aim): boolean {
    const { gauge } = this;
    if (aim === 'anyhow') return true;
    if (aim === 'shape' && !(gauge.thinness(apex, fan) < 0.9 * gauge.thinness(old, fan))) return false;
    const flaw = gauge.flaw(apex, fan);
    if (aim === 'flaw' ? !(flaw < 0.9 * gauge.flaw(old, fan)) : flaw > 0 && flaw > gauge.flaw(old, fan)) return false;
    if (!this.isStrict && !this.touchesCorner(fan)) return true;
    const error = this.errors.ofFan(apex, fan);
    if (aim !== 'error') return error <= 1 || error <= this.errors.ofFan(old, fan, error);
    return error < LEAST_GAIN * this.errors.ofFan(old, fan, error / LEAST_GAIN);
  }

  /** Corners have no normals to go by, so their faces are measured. */
  private touchesCorner({ ends, ring }: Fan): boolean {
    if (!this.hasCreases) return false;
    for (let i = 0; i < ends; i++) if (this.mesh.places[ring[i]] & CORNER) return true;
    return false;
  }

  flip(h: number, aim: Aim): boolean {
    const { mesh } = this;
    const { corners } = mesh;
    if ((aim === 'flaw' ? mesh.placeOf(h) : this.placeOf(h)) !== corners[h | 3]) return false;
    // The two faces are a fan from one corner of their quadrilateral, and become one from the next.
    const a = (quad.ring[0] = quad.ring[4] = corners[h]);
    const d = (quad.ring[1] = corners[previous(mesh.twins[h])]);
    quad.ring[2] = corners[next(h)];
    const c = (quad.ring[3] = corners[previous(h)]);
    quad.count = quad.ends = 4;
    for (let i = 0; i < 4; i++) quad.edges[i] = h;
    const { ends, ring } = mesh.gather(c, otherFan);
    for (let i = 0; i < ends; i++) if (ring[i] === d) return false;
    if (c === d || !this.isAcceptable(a, d, quad, aim)) return false;
    mesh.flip(h);
    return true;
  }

  /** Merges a vertex into the one at `end` of its fan's ring, unless an edge would be stretched beyond `most`. */
  collapse(v: number, fan: Fan, end: number, most: number, aim: Aim): boolean {
    const { mesh, gauge } = this;
    const { count, ends, ring } = fan;
    const w = ring[end];
    if (mesh.places[v] !== SURFACE && !this.mayLeave(v, fan, end)) return false;
    for (let i = 0; i < ends; i++) {
      const isNew = ends > count ? i !== end : Math.abs(i - end) > 1 && Math.abs(i - end) < count - 1;
      if (isNew && gauge.stretch(w, ring[i]) > most) return false;
    }
    if (!this.isAcceptable(v, w, fan, aim) || !this.keepsTopology(fan, w)) return false;
    mesh.collapse(v, fan, w);
    return true;
  }

  /** Merges the ends of an edge that is too short to matter, wherever they lie. */
  weld(v: number, around: Fan, end: number): boolean {
    const { mesh } = this;
    const w = around.ring[end];
    const isInner = !(mesh.places[v] & OPEN) || (end > 0 && end < around.count);
    if ((isInner && mesh.places[v] & OPEN) || !this.keepsTopology(around, w)) return false;
    if (mesh.places[v] & SURFACE && !(mesh.places[w] & SURFACE)) return false;
    if (mesh.places[v] & SHARP & ~mesh.places[w]) return false;
    mesh.places[w] |= mesh.places[v] & (WALLS | LOOSE);
    mesh.collapse(v, around, w);
    return true;
  }

  /** Whether an edge keeps to all the walls, creases and borders that its vertex is on. */
  private mayLeave(v: number, fan: Fan, end: number): boolean {
    const { count, ring } = fan;
    const { rows, places } = this.mesh;
    const lost = places[v] & ~this.placeOf(fan.edgeTo(end));
    if (lost && (lost & ~(SHARP | CORNER) || !this.isOnCreaseOf(v, ring[end]))) return false;
    if (!(places[v] & LOOSE)) return true;
    const gap = segmentDistance(
      load(target, rows, ROW * v),
      load(left, rows, ROW * ring[0]),
      load(right, rows, ROW * ring[count]),
    );
    return gap <= Math.max(LOOSE_SHARE * rows[ROW * v + GRAIN], rows[ROW * v + SLACK]);
  }

  /** Where faces are too small or too crooked to tell that an edge is a crease, its direction does. */
  private isOnCreaseOf(v: number, w: number): boolean {
    const { mesh } = this;
    if (mesh.places[v] & (SHARP | CORNER) & ~mesh.places[w]) return false;
    const span = normalize(mesh.chord(left, v, w));
    if (span < TINY * mesh.rows[ROW * v + GRAIN]) return true;
    return !(mesh.places[v] & CORNER) && Math.abs(dot(left, this.gauge.creaseAt(right, v))) > FLAT_COSINE;
  }

  /** Any neighbour in common but the apexes of the edge's faces would pinch the surface, or close a handle. */
  private keepsTopology({ count, ends, ring }: Fan, w: number): boolean {
    const other = this.mesh.gather(w, otherFan);
    let common = 0;
    for (let i = 0; i < ends; i++) for (let j = 0; j < other.ends; j++) if (ring[i] === other.ring[j]) common++;
    // A tetrahedron and a lone triangle are as small as parts get.
    const least = ends === count && other.ends === other.count ? 6 : 2;
    const faces = count + other.count;
    return common === (ends === count ? 2 : 1) && faces > least && (faces <= MOST_FACES || count <= 4);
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
    else if (probe.project(from, place & WALLS, reach, ROUGHLY * reach) && probe.domain.holds(probe.point))
      mesh.put(spare, probe.point, probe.normal);
    else return false;
    return true;
  }

  private insert(h: number): true {
    const { mesh, spare } = this;
    mesh.split(h, spare);
    mesh.changed[spare] = mesh.round;
    this.spare = mesh.addVertex(0);
    this.check(mesh.faceCount);
    return true;
  }

  split(h: number): boolean {
    const { mesh } = this;
    const { corners, rows, places } = mesh;
    const [a, b] = [corners[h], corners[next(h)]];
    const place = this.placeOf(h);
    const v = this.blend(a, b, place & ~SHARP);
    mix(target, load(left, rows, ROW * a), load(right, rows, ROW * b), 0.5);
    if (place & SHARP && this.sharpener.slideAlong(h, target, v)) return !this.wouldFold(h) && this.insert(h);
    if (place & SHARP && !this.isStrict && !((places[a] | places[b]) & CORNER)) return false;
    if (!this.settle(target, Math.sqrt(mesh.lengthSquared(a, b)) / 2)) return false;
    return !this.wouldFold(h) && this.insert(h);
  }

  /** Whether the spare vertex in an edge would turn a face over, as it does if it is on the next sheet. */
  private wouldFold(h: number): boolean {
    const { corners, twins } = this.mesh;
    quad.ring[0] = quad.ring[4] = corners[next(h)];
    quad.ring[1] = corners[previous(h)];
    quad.ring[2] = corners[h];
    quad.edges[0] = quad.edges[1] = h;
    quad.edges[2] = quad.edges[3] = twins[h];
    quad.count = twins[h] < 0 ? 2 : 4;
    if (twins[h] >= 0) quad.ring[3] = corners[previous(twins[h])];
    return this.gauge.flaw(this.spare, quad, 0) > 0;
  }

  /** Splits an edge where it crosses a crease. One that starts on another crease is tried only if `isThorough`. */
  sharpen(h: number, isThorough: boolean): boolean {
    const { corners, places } = this.mesh;
    const [a, b] = [corners[h], corners[next(h)]];
    if ((places[a] | places[b]) & SHARP && (!isThorough || this.placeOf(h) & SHARP)) return false;
    return this.sharpener.crossingOf(h, this.blend(a, b, this.mesh.placeOf(h))) && this.insert(h);
  }

  /** Slides a vertex so that its edges come nearer to their ideal lengths. Returns the slide over the mean edge. */
  relax(v: number, star: Fan, aim: Aim): number {
    const { mesh } = this;
    const { rows } = mesh;
    const place = mesh.places[v];
    if (place & (CORNER | LOOSE)) return 0;
    const { ends, ring, squares, stretches } = star;
    const isBound = (place & (place - 1)) !== 0;
    const p = ROW * v;
    // prettier-ignore
    let x = 0, y = 0, z = 0, weights = 0, total = 0, pulling = 0, along = 0;
    for (let i = 0; i < ends; i++) {
      const h = star.edgeTo(i);
      if (isBound && place & ~this.placeOf(h)) continue;
      // A stronger pull by the finer edges would set a graded mesh drifting.
      const weight = aim === 'shape' ? 1 : Math.sqrt(stretches[i] / squares[i]);
      x += weight * (rows[ROW * ring[i]] - rows[p]);
      y += weight * (rows[ROW * ring[i] + 1] - rows[p + 1]);
      z += weight * (rows[ROW * ring[i] + 2] - rows[p + 2]);
      weights += weight;
      total += squares[i];
      pulling++;
      along = h;
    }
    if (isBound && pulling !== 2) return 0;
    set(step, x / weights, y / weights, z / weights);
    if (place === SURFACE) reject(step, step, load(left, rows, p + NORMAL));
    const edge = Math.sqrt(total / pulling);
    const slide = length(step) / edge;
    if (!(slide > (aim === 'none' ? LEAST_SLIDE : 0))) return 0;
    add(target, load(target, rows, p), step);
    const moved = this.blend(v, v, place);
    if (!(place & SHARP ? this.sharpener.slideAlong(along, target, moved) : this.settle(target, edge))) return 0;
    if (!this.isAcceptable(v, moved, star, aim)) return 0;
    mesh.copyRow(moved, v);
    return slide;
  }
}
