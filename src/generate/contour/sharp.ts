// Finds creases and corners from gradients alone. Points of the surface on every side of one, its supports, are drawn
// towards the place where their tangent planes meet, until they are all there.
import { addScaled, copy, cross, distance, dot, dotAt, load, mix, normalize, reject, set } from '../../math/vec3.js';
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
    if (!(place & SURFACE) || (mesh.places[a] | mesh.places[b]) & SHARP) return false;
    this.support(0, a);
    this.support(1, b);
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

  /** Moves a vertex near a face to the corner that the faces round it suggest, if that is new. */
  findCorner(f: number): boolean {
    const { mesh, normals, meeting } = this;
    const { rows, places } = mesh;
    const around: number[] = [];
    for (let h = f; h < f + 3; h++) around.push(...mesh.gather(mesh.corners[h], fan).ring.subarray(0, fan.count + 1));
    const smooth = around.filter((v) => (places[v] & (SURFACE | SHARP)) === SURFACE);
    if (smooth.length < 3) return false;
    const best = (list: number[], merit: (v: number) => number): number =>
      list.reduce((v, w) => (merit(w) > merit(v) ? w : v));
    const nearness = (p: Vec3) => (v: number) => -distance(p, load(target, rows, ROW * v));
    load(anchor, rows, ROW * mesh.corners[f]);
    this.support(0, best(smooth, nearness(anchor)));
    this.support(
      1,
      best(smooth, (v) => -Math.abs(dotAt(normals[0], rows, ROW * v + NORMAL))),
    );
    cross(free, normals[0], normals[1]);
    this.support(
      2,
      best(smooth, (v) => Math.abs(dotAt(free, rows, ROW * v + NORMAL))),
    );
    if (!this.meet(3, 0)) return false;
    const movable = around.filter((v) => (places[v] & ~SHARP) === SURFACE);
    if (movable.length === 0) return false;
    const sharp = movable.filter((v) => places[v] & SHARP);
    const v = best(sharp.length > 0 ? sharp : movable, nearness(meeting));
    const { min, size } = this.probe.domain;
    const [i, j, k] = [0, 1, 2].map((axis) => Math.round((meeting[axis] - min[axis]) / (SAME_CORNER * size) + 0.1));
    if (this.corners.claim(i, j, k, v) !== v) return false;
    places[v] |= CORNER;
    mesh.wake(v, mesh.gather(v, fan));
    return this.put(v);
  }

  private support(i: number, v: number): void {
    load(this.points[i], this.mesh.rows, ROW * v);
    load(this.normals[i], this.mesh.rows, ROW * v + NORMAL);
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
