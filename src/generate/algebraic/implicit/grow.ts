// The expansion of Bajaj, "Polynomial Surface Patch Representations": a first triangle at a
// seed, then one more on each open edge, until the edges are outside the box or next to a singular point.
import { Octree, type Ball } from '../mesh/octree.js';
import { cornersOf, Triangulation } from '../mesh/triangulation.js';
import { along, blend, cross, distance, point, segmentDistance, tangentTo } from '../mesh/vertex.js';
import type { Face, Point, Vertex } from '../mesh/vertex.js';
import type { Space } from '../space.js';
import type { Field } from './field.js';
import { Front, isOnSheetOf, Node, View, type Edge } from './front.js';
import { Reach } from './reach.js';
import type { SingularSet } from './singular.js';

/** Steps shorter than this mean a singular point that the search passed over. */
const SHORTEST = 2 ** -24;
/** How often blocked edges are tried again after clearing the faces round them. */
const RETRIES = 6;

export class Growth {
  readonly mesh: Triangulation;
  /** Edges that were left open next to a singular point. */
  readonly halted: Edge[] = [];
  /** Edges that found no triangle. */
  readonly blocked: Edge[] = [];
  private readonly field: Field;
  private readonly space: Space;
  private readonly singular: SingularSet;
  private readonly clearanceAt: (p: Point) => number;
  private readonly front: Front;
  private readonly reach: Reach;
  private readonly faces: Octree<Ball & { face: Face }>;
  private indexed = 0;

  /** `clearanceAt` keeps the mesh from surfaces other than the field's. */
  constructor(field: Field, space: Space, singular: SingularSet, clearanceAt: (p: Point) => number) {
    this.field = field;
    this.space = space;
    this.singular = singular;
    this.clearanceAt = clearanceAt;
    this.mesh = new Triangulation(space.goal.maxTriangles);
    this.front = new Front(this.mesh, space.goal.size);
    this.reach = new Reach(field.pieces[0].f.degree);
    this.faces = new Octree(point(0, 0, 0), 2 * space.goal.size);
  }

  /** Meshes the seed's component, unless that is done. */
  growFrom(seed: Point): void {
    const start = this.field.descend(seed, this.space.goal.size / 64);
    if (!start || this.singular.nearest(start, 1.5 * this.singular.width) || this.isCovered(start)) return;
    if (!this.plant(this.survey(start))) return;
    for (let round = 0; ; round++) {
      const blocked: Edge[] = [];
      for (let edge; (edge = this.front.next());) if (!this.expand(edge)) blocked.push(edge);
      const left = blocked.filter((edge) => edge.isOpen);
      if (left.length === 0 || round === RETRIES) {
        for (const edge of left) this.blocked.push(edge);
        break;
      }
      for (const { a, b } of left) {
        for (const v of [a, b]) {
          for (const face of v.faces) for (const corner of cornersOf(face)) (corner as Node).step *= 0.9;
          this.front.clear(v);
        }
      }
    }
    for (const face of this.mesh.faces.slice(this.indexed)) {
      const centre = blend(face.a, face.b, face.c, 1 / 3, 1 / 3);
      const radius = 1.1 * Math.max(distance(centre, face.a), distance(centre, face.b), distance(centre, face.c));
      if (face.isAlive) this.faces.add({ centre, radius, face });
    }
    this.indexed = this.mesh.faces.length;
  }

  private isCovered(v: Vertex): boolean {
    return this.faces.near(v, 0).some(({ face }) => cornersOf(face).some((corner) => isOnSheetOf(corner as Node, v)));
  }

  private survey(v: Vertex): Node {
    const { reach, field } = this;
    const { size, tolerance } = this.space.goal;
    const node = new Node(v, v.normal);
    const piece = field.pieceAt(v);
    reach.expand(piece, v);
    node.gap = reach.gap(size);
    node.clearance = Math.min(node.gap / 4, this.clearanceAt(v));
    // A spline's piece says nothing of the next one.
    const { min, max } = piece.bounds;
    const longest = field.pieces.length > 1 ? Math.min(...max.map((high, k) => high - min[k])) / 2 : Infinity;
    node.step = reach.step(Math.min(size / 8, Math.max(longest, size / 128)), Math.min(tolerance, node.clearance));
    return node;
  }

  private place(target: Point, near: Node[]): Node | undefined {
    const v = this.field.project(target, near);
    return v && isOnSheetOf(near[0], v) ? this.survey(v) : undefined;
  }

  private plant(seed: Node): boolean {
    if (this.isHalted(seed, seed.step)) return false;
    const room = this.front.near(seed, seed, 2 * seed.step).map(({ a, b }) => segmentDistance(seed, a, b));
    const radius = Math.min(0.55 * seed.step, 0.4 * Math.min(...room));
    const u = tangentTo(seed.normal);
    const v = cross(seed.normal, u);
    const [a, b, c] = [0.3, 2.4, 4.5].map((angle) =>
      this.place(along(along(seed, u, radius * Math.cos(angle)), v, radius * Math.sin(angle)), [seed]),
    );
    if (!a || !b || !c || radius < 0.05 * seed.step) return false;
    this.front.addFace(a, b, c);
    return true;
  }

  /** Towards a singular point the steps shrink without end, and faster than the distance if sheets touch there. */
  private isHalted(p: Point, step: number): boolean {
    const { singular } = this;
    if (step < SHORTEST) singular.add(p);
    if (singular.samples.length === 0 || step > 2 * singular.width) return false;
    return singular.nearest(p, singular.width * Math.min(6, Math.max(1, singular.width / (8 * step)))) !== undefined;
  }

  /** Gives the edge a triangle or a reason to stay open, or returns false. */
  private expand(edge: Edge): boolean {
    const { a, b, centre, radius } = edge;
    const step = Math.min(a.step, b.step);
    if (this.isHalted(centre, step)) return this.halted.push(edge) > 0;
    if (this.space.distanceTo(centre) > radius + 0.5 * Math.max(step, radius)) return true;
    if (2 * radius > 1.6 * step) return this.halve(edge);
    // Lengths from here on are in half lengths of the edge.
    const side = Math.min(2.8, Math.max(1.5, (a.step + b.step) / (2 * radius)));
    const height = Math.sqrt(side * side - 1);
    const view = new View(this.front, edge, 1.8 * side);
    // A vertex of the front serves if it sees the edge nearly as well as a new one would.
    let apex = view.delaunayVertex(1 / Math.tan(1.5 * Math.atan(1 / height)));
    if (!apex) {
      apex = this.place(along(centre, view.ahead, height * radius), [a, b]);
      if (!apex || apex.step < 0.4 * side * radius) {
        // The surface ahead is finer than it looked from here.
        a.step = b.step = 0.6 * Math.min(step, 2 * radius);
        return this.halve(edge);
      }
      if (!view.admits(apex, 0.4 * side)) apex = view.delaunayVertex(Infinity);
    }
    if (apex) this.front.addFace(a, b, apex);
    return apex !== undefined;
  }

  private halve(edge: Edge): boolean {
    const middle = this.place(edge.centre, [edge.a, edge.b]);
    if (middle) this.front.split(edge, middle);
    return middle !== undefined;
  }
}
