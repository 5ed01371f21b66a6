// Takes the first mesh of a cavity to few faces, by merging the ends of edges where the field's tangent planes meet.
// That also restores the sharp edges that the grid has cut across.
//
// The remesher of contour/ does not serve here. A cavity has a crease wherever two places of the skin are equally near,
// and most of them fade out or end in thin wedges, where it folds faces over.
import { copy, cross, distance, dot, load, mix, normalize, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { Fan, next, NORMAL, previous, ROW, type HalfEdgeMesh } from '../contour/mesh.js';
import type { Depth } from './depth.js';
import { costAt, countPlanes, descend, isSheet, QUADRIC, writePlane } from './quadrics.js';

/** How much thinner, and how much thicker, a merge may make the wall, as shares of the grid's spacing. */
const [THINNER, THICKER] = [0.045, 0.075];
/** The first round takes edges up to this share of the grid's spacing, and each later one this much longer ones. */
const [FIRST_LENGTH, GROWTH] = [0.2, 1.35];
const MAX_ROUNDS = 60;
/** Edges under so many spacings are the grid's, and may merge beyond the tolerance if that is no worse than before. */
const GRID_EDGE = 2;
/** A face may turn as far as this cosine, and two may meet as sharply as that one, of 155°. */
const [LEAST_TURN_COSINE, LEAST_FOLD_COSINE] = [0.3, -0.9];
/** A face's height over its length. */
const LEAST_SHAPE = 0.02;
const MOST_FACES = 24;
/** An edge sags by a quarter of the distance from one end to the planes of the other. A long one may hide more. */
const [NEAR_PLANES, LONG_EDGE] = [4 * THINNER, 5];

const [target, start, p, q, d, e, normal, old] = Array.from({ length: 8 }, vec3);
const [fan, otherFan] = [new Fan(), new Fan()];
const sum = new Float64Array(QUADRIC);

export class Simplifier {
  private readonly mesh: HalfEdgeMesh;
  private readonly depth: Depth;
  private readonly limits: Float32Array;
  private readonly quadrics: Float64Array;
  /** The half-edges round the hole that an edge would leave, each followed by the next, and the new faces' normals. */
  private readonly rim = new Int32Array(MOST_FACES);
  private readonly normals = new Float64Array(3 * MOST_FACES);
  private count = 0;
  /** Of the last face measured: its height over its length. */
  private shape = 0;

  /** `limits` has, for each vertex, the length of the longest edge by which it may be merged. */
  constructor(mesh: HalfEdgeMesh, depth: Depth, limits: Float32Array) {
    this.mesh = mesh;
    this.depth = depth;
    this.limits = limits.slice();
    this.quadrics = new Float64Array(QUADRIC * mesh.vertexEnd);
    for (let v = 0; v < mesh.vertexEnd; v++) {
      writePlane(this.quadrics, QUADRIC * v, load(p, mesh.rows, ROW * v), load(normal, mesh.rows, ROW * v + NORMAL));
    }
  }

  /** `size` is that of the whole cavity. */
  run(size: number): void {
    const { mesh, limits } = this;
    const { corners, twins, changed } = mesh;
    const mergedIn = new Int32Array(mesh.vertexEnd);
    let [tried, limit, merges] = [-1, (FIRST_LENGTH * this.depth.spacing) ** 2, 0];
    while ((merges > 0 || tried < size * size) && mesh.round < MAX_ROUNDS) {
      const round = ++mesh.round;
      merges = 0;
      for (let h = 0; h < mesh.faceEnd; h++) {
        if (corners[h | 3] === 0) h |= 3;
        if ((h & 3) === 3 || twins[h] < h) continue;
        // prettier-ignore
        const a = corners[h], b = corners[next(h)], square = mesh.lengthSquared(a, b);
        if (square > limit || mergedIn[a] === round || mergedIn[b] === round) continue;
        if (square > Math.min(limits[a], limits[b]) ** 2) continue;
        if (square <= tried && Math.max(changed[a], changed[b]) < round - 1) continue;
        if (!this.merge(a, b)) continue;
        mergedIn[b] = round;
        merges++;
      }
      [tried, limit] = [limit, limit * GROWTH * GROWTH];
    }
  }

  private merge(a: number, b: number): boolean {
    const { mesh, quadrics } = this;
    if (!this.place(a, b) || !this.traceRim(a, b) || !this.keepsForm() || !this.keepsDepth(a, b)) return false;
    mesh.wake(b, otherFan);
    mesh.collapse(a, fan, b);
    store(mesh.rows, ROW * b, target);
    quadrics.set(sum, QUADRIC * b);
    this.limits[b] = Math.min(this.limits[a], this.limits[b]);
    return true;
  }

  /** Finds the `target` of a merge, if the planes of both ends have one. */
  private place(a: number, b: number): boolean {
    const { mesh, quadrics } = this;
    for (let k = 0; k < QUADRIC; k++) sum[k] = quadrics[QUADRIC * a + k] + quadrics[QUADRIC * b + k];
    mix(start, load(p, mesh.rows, ROW * a), load(q, mesh.rows, ROW * b), 0.5);
    // An end on a crease or a corner stays there.
    const end = costAt(sum, 0, p) < costAt(sum, 0, q) ? p : q;
    if (costAt(sum, 0, end) < costAt(sum, 0, start) - 1e-6) copy(start, end);
    descend(copy(target, start), sum);
    const { spacing } = this.depth;
    const reach = distance(p, q) + GRID_EDGE * spacing;
    return costAt(sum, 0, target) <= (THICKER * spacing) ** 2 * countPlanes(sum, 0) && distance(target, start) <= reach;
  }

  /** Returns false if the merge would pinch the surface or close a handle. */
  private traceRim(a: number, b: number): boolean {
    const { mesh, rim } = this;
    mesh.gather(a, fan);
    mesh.gather(b, otherFan);
    const count = (this.count = fan.count + otherFan.count - 4);
    if (count < 3 || count > MOST_FACES) return false;
    // prettier-ignore
    let common = 0, toB = 0, toA = 0;
    for (let i = 0; i < fan.count; i++) {
      if (fan.ring[i] === b) toB = i;
      for (let j = 0; j < otherFan.count; j++) if (fan.ring[i] === otherFan.ring[j]) common++;
    }
    while (otherFan.ring[toA] !== a) toA++;
    let at = 0;
    for (let i = 1; i < fan.count - 1; i++) rim[at++] = next(fan.edges[(toB + i) % fan.count]);
    for (let j = 1; j < otherFan.count - 1; j++) rim[at++] = next(otherFan.edges[(toA + j) % otherFan.count]);
    return common === 2;
  }

  /** Writes the unit normal of the face from a half-edge to an apex, or to its own, and sets `shape`. */
  private measure(out: Vec3, h: number, apex?: Vec3): Vec3 {
    const { rows, corners } = this.mesh;
    load(p, rows, ROW * corners[h]);
    sub(d, load(d, rows, ROW * corners[next(h)]), p);
    sub(e, apex ?? load(e, rows, ROW * corners[previous(h)]), p);
    // prettier-ignore
    const dd = dot(d, d), ee = dot(e, e), third = dd + ee - 2 * dot(d, e);
    this.shape = normalize(cross(out, d, e)) / Math.max(dd, ee, third) || 0;
    return out;
  }

  /** Whether no new face is turned over, folded on its neighbour, or a sliver that is worse than the old ones. */
  private keepsForm(): boolean {
    const { mesh, rim, normals, count } = this;
    // prettier-ignore
    let shape = 1, oldShape = 1;
    for (let i = 0; i < count; i++) {
      store(normals, 3 * i, this.measure(normal, rim[i], target));
      shape = Math.min(shape, this.shape);
      this.measure(old, rim[i]);
      oldShape = Math.min(oldShape, this.shape);
      if (dot(normal, old) < LEAST_TURN_COSINE && this.shape > LEAST_SHAPE) return false;
    }
    if (shape < LEAST_SHAPE && shape < oldShape / 2) return false;
    for (let i = 0; i < count; i++) {
      load(normal, normals, 3 * i);
      if (dot(normal, load(old, normals, 3 * ((i + 1) % count))) < LEAST_FOLD_COSINE) return false;
      if (dot(normal, this.measure(old, mesh.twins[rim[i]])) < LEAST_FOLD_COSINE) return false;
    }
    return true;
  }

  /** How far a point is from the cavity's true wall, over what is allowed. */
  private errorAt(point: Vec3): number {
    const value = this.depth.valueAt(point) / this.depth.spacing;
    return value > 0 ? value / THINNER : -value / THICKER;
  }

  /** Whether the new faces keep to the true wall. The field is dear, so it is asked only what the planes leave in doubt. */
  private keepsDepth(a: number, b: number): boolean {
    const { mesh, quadrics, rim, count } = this;
    const { rows, corners } = mesh;
    const isSmooth = isSheet(sum, 0);
    const isShort = mesh.lengthSquared(a, b) < (GRID_EDGE * this.depth.spacing) ** 2;
    // The shortest edges must go, even at some cost, or rounding to float32 could join their ends.
    const leeway = +(mesh.lengthSquared(a, b) < (FIRST_LENGTH * this.depth.spacing) ** 2);
    if (!isSmooth && this.errorAt(target) > 1) return false;
    for (let i = 0; i < count; i++) {
      const v = corners[rim[i]];
      const isOtherSmooth = isSheet(quadrics, QUADRIC * v);
      load(p, rows, ROW * v);
      const offset = Math.max(
        isSmooth ? costAt(sum, 0, p) / countPlanes(sum, 0) : 0,
        isOtherSmooth ? costAt(quadrics, QUADRIC * v, target) / countPlanes(quadrics, QUADRIC * v) : 0,
      );
      const isLong = distance(p, target) > LONG_EDGE * this.depth.spacing;
      if (!isLong && (isSmooth || isOtherSmooth) && offset < (NEAR_PLANES * this.depth.spacing) ** 2) continue;
      const error = this.errorAt(mix(q, p, target, 1 / 2));
      if (error > 1) {
        mix(q, p, load(d, rows, ROW * corners[previous(rim[i])]), 1 / 2);
        if (!isShort || error > this.errorAt(q) + leeway) return false;
      } else if (isLong && this.errorAt(mix(q, q, load(d, rows, ROW * corners[next(rim[i])]), 1 / 3)) > 1) return false;
    }
    return true;
  }
}
