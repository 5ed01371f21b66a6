// Finds creases and corners from gradients alone. Points of the surface on every side of one, its supports, are drawn
// towards the place where their tangent planes meet, until they are all there.
import { addScaled, copy, cross, distance, dot, length, load, mix, normalize, reject, set } from '../../math/vec3.js';
import { store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { CORNER, Fan, next, NORMAL, OTHER_NORMAL, previous, ROW, SHARP, SURFACE, WALLS } from './mesh.js';
import type { HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';
import { Table } from './table.js';

/** Planes at a smaller sine, that of 3°, make no crease. */
const LEAST_SINE = 0.05;
/** A support goes these shares of the way to the meeting point: the first that keeps it on its own side. */
const STRIDES = [0.9, 0.5];
/** It has changed sides if its normal turns by this share of the angle to another's. */
const MOST_TURN = 0.4;
/** It has arrived within this share of the box, which is well above the step of a gradient by differences. */
const ARRIVED = 4e-6;
const MAX_ROUNDS = 24;
/** The tip of a thin wedge may be this many times as far off as its supports are apart. */
const REACH = 12;
/** Corners within this share of the box are one. */
const SAME_CORNER = 1e-6;

const [anchor, target, free] = [vec3(), vec3(), vec3()];
const taken = [vec3(), vec3(), vec3(), vec3()];
const fan = new Fan();

interface Side {
  point: Vec3;
  normal: Vec3;
}

const best = <T>(list: T[], merit: (item: T) => number): T => list.reduce((a, b) => (merit(b) > merit(a) ? b : a));

export class Sharpener {
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  private readonly meeting = vec3();
  private readonly points = [vec3(), vec3(), vec3()];
  private readonly normals = [vec3(), vec3(), vec3()];
  private readonly corners = new Table();

  constructor(mesh: HalfEdgeMesh, probe: Probe) {
    this.mesh = mesh;
    this.probe = probe;
  }

  /** Moves `v` to the crease that an edge crosses, if there is one. */
  crossingOf(h: number, v: number): boolean {
    const { mesh, points, normals } = this;
    const [a, b] = [mesh.corners[h], mesh.corners[next(h)]];
    const place = mesh.placeOf(h);
    if (!(place & SURFACE && this.support(0, a, b, place) && this.support(1, b, a, place))) return false;
    if (!(distance(normals[0], normals[1]) > LEAST_SINE)) return false;
    // Where the edge would cross if the crease were unfolded.
    sub(target, points[1], points[0]);
    const [before, after] = [Math.abs(dot(target, normals[1])), Math.abs(dot(target, normals[0]))];
    mix(anchor, points[0], points[1], before / (before + after) || 0);
    return this.meet(2, place & WALLS) && this.put(v);
  }

  /** Moves `v` to the crease that an edge runs along, near `near`. */
  slideAlong(h: number, near: Vec3, v: number): boolean {
    const { mesh, probe } = this;
    if (mesh.twins[h] < 0) return false;
    const span = Math.sqrt(mesh.lengthSquared(mesh.corners[h], mesh.corners[next(h)]));
    copy(anchor, near);
    for (let side = 0; side < 2; side++) {
      const apex = mesh.corners[previous(side === 0 ? h : mesh.twins[h])];
      if (!probe.project(mix(target, anchor, load(target, mesh.rows, ROW * apex), 1 / 3), 0, span)) return false;
      copy(this.points[side], probe.point);
      copy(this.normals[side], probe.normal);
    }
    return this.meet(2, 0) && distance(this.meeting, anchor) < span / 2 && this.put(v);
  }

  /** Moves a vertex near `seed` to the corner that the faces round it suggest, if that is new. */
  findCorner(seed: number): boolean {
    const { mesh, points, normals, meeting } = this;
    const { rows, places } = mesh;
    const around = [seed, ...mesh.gather(seed, fan).ring.subarray(0, fan.ends)];
    const sides = this.sidesRound(around);
    if (sides.length < 3) return false;
    const take = (i: number, merit: (side: Side) => number): void => {
      const { point, normal } = best(sides, merit);
      copy(points[i], point);
      copy(normals[i], normal);
    };
    load(anchor, rows, ROW * seed);
    take(0, ({ point }) => -distance(point, anchor));
    take(1, ({ normal }) => -Math.abs(dot(normal, normals[0])));
    cross(free, normals[0], normals[1]);
    take(2, ({ normal }) => Math.abs(dot(normal, free)));
    const movable = around.filter((v) => (places[v] & ~SHARP) === SURFACE);
    if (movable.length === 0 || !this.meet(3, 0)) return false;
    const sharp = movable.filter((v) => places[v] & SHARP);
    const v = best(sharp.length > 0 ? sharp : movable, (w) => -distance(meeting, load(target, rows, ROW * w)));
    const { min, size } = this.probe.domain;
    const [i, j, k] = [0, 1, 2].map((axis) => Math.round((meeting[axis] - min[axis]) / (SAME_CORNER * size) + 0.1));
    if (this.corners.claim(i, j, k, v) !== v) return false;
    places[v] |= CORNER;
    mesh.wake(v, mesh.gather(v, fan));
    return this.put(v);
  }

  /** Points off the creases, for the faces at these vertices: their smooth vertices, or else their middles. */
  private sidesRound(vertices: number[]): Side[] {
    const { mesh, probe } = this;
    const { rows, places, corners } = mesh;
    const sides: Side[] = [];
    const seen = new Set<number>();
    for (const v of vertices) {
      const { count, ring, edges } = mesh.gather(v, fan);
      for (let i = 0; i < count; i++) {
        if (corners[edges[i] | 3] !== SURFACE) continue;
        const smooth = [v, ring[i], ring[i + 1]].find((w) => !(places[w] & SHARP));
        const key = smooth ?? ~(edges[i] | 3);
        if (seen.has(key)) continue;
        seen.add(key);
        if (smooth !== undefined) {
          sides.push({ point: load(vec3(), rows, ROW * smooth), normal: load(vec3(), rows, ROW * smooth + NORMAL) });
          continue;
        }
        mix(target, load(target, rows, ROW * ring[i]), load(free, rows, ROW * ring[i + 1]), 1 / 2);
        const span = distance(target, load(free, rows, ROW * v));
        if (!probe.project(mix(target, target, free, 1 / 3), 0, span)) continue;
        sides.push({ point: copy(vec3(), probe.point), normal: copy(vec3(), probe.normal) });
      }
    }
    return sides;
  }

  /** Takes the end `v` of an edge as a support, or a point a little way along if it is on a crease. */
  private support(i: number, v: number, other: number, place: number): boolean {
    const { mesh, probe } = this;
    load(this.points[i], mesh.rows, ROW * v);
    load(this.normals[i], mesh.rows, ROW * v + NORMAL);
    if (!(mesh.places[v] & SHARP)) return true;
    const span = length(mesh.chord(target, v, other));
    if (!probe.project(addScaled(target, this.points[i], target, 1 / 16), place & WALLS, span)) return false;
    copy(this.points[i], probe.point);
    copy(this.normals[i], probe.normal);
    return true;
  }

  private put(v: number): true {
    this.mesh.put(v, this.meeting, this.normals[0]);
    store(this.mesh.rows, ROW * v + OTHER_NORMAL, this.normals[1]);
    this.mesh.places[v] |= SHARP;
    return true;
  }

  /** Draws the supports to where they meet, in the walls and as near to the anchor as that leaves. */
  private meet(count: number, walls: number): boolean {
    const { points, meeting } = this;
    const { domain } = this.probe;
    const arrived = Math.max(ARRIVED * domain.size, 16 * domain.precision);
    const reach = REACH * Math.max(distance(points[0], points[1]), distance(points[0], points[count - 1]), arrived);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if (!this.intersect(count, walls) || !(distance(meeting, anchor) <= reach)) return false;
      let [far, moved] = [0, 0];
      for (let i = 0; i < count; i++) {
        if (distance(points[i], meeting) <= arrived) continue;
        far++;
        if (this.advance(i, count, walls)) moved++;
      }
      if (far === 0) return domain.holds(meeting);
      if (moved === 0) return false;
    }
    return false;
  }

  /** Each move is along the planes already reached, and so keeps to them. */
  private intersect(count: number, walls: number): boolean {
    const { points, normals, meeting } = this;
    copy(meeting, anchor);
    let reached = 0;
    for (let axis = 0; axis < 3; axis++) if (walls & (3 << (2 * axis))) set(taken[reached++], 0, 0, 0)[axis] = 1;
    for (let i = 0; i < count; i++) {
      copy(free, normals[i]);
      for (let j = 0; j < reached; j++) reject(free, free, taken[j]);
      const sine = normalize(free);
      if (!(sine > LEAST_SINE)) return false;
      addScaled(meeting, meeting, free, dot(sub(target, points[i], meeting), normals[i]) / sine);
      copy(taken[reached++], free);
    }
    return true;
  }

  private advance(i: number, count: number, walls: number): boolean {
    const { probe, points, normals, meeting } = this;
    const span = distance(points[i], meeting);
    let gap = Infinity;
    for (let j = 0; j < count; j++) if (j !== i) gap = Math.min(gap, distance(normals[i], normals[j]));
    for (const stride of STRIDES) {
      if (!probe.project(mix(target, points[i], meeting, stride), walls, span)) continue;
      if (!(distance(probe.normal, normals[i]) < MOST_TURN * gap && distance(probe.point, meeting) < 0.8 * span))
        continue;
      copy(points[i], probe.point);
      copy(normals[i], probe.normal);
      return true;
    }
    return false;
  }
}
