// The expansion of Bajaj, "Polynomial Surface Patch Representations": a first triangle at a
// seed, then one more on each open edge, until the edges are outside the box or next to a singular point.
import { blend, segmentDistance } from '../../../math/triangle.js';
import {
  addScaled,
  cross,
  distance,
  distanceSquared,
  dot,
  perpendicular,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { Octree, type Ball } from '../mesh/octree.js';
import { cornersOf, Triangulation } from '../mesh/triangulation.js';
import type { Face, Vertex } from '../mesh/vertex.js';
import { distanceOutside, type Region } from '../space.js';
import type { Field } from './field.js';
import { Front, isOnSheetOf, Node, View, type Edge } from './front.js';
import { Reach } from './reach.js';
import type { SingularSet } from './singular.js';

/** Steps shorter than this mean a singular point that the search passed over. */
const SHORTEST = 2 ** -24;
/** How often blocked edges are tried again after clearing the faces round them. */
const RETRIES = 6;
/** Each retry shortens the steps there by this factor, so that the faces fall differently. */
const RETRY_SHRINK = 0.9;
/** A seed is nearer to its surface than this share of the box, */
const SEED_REACH = 1 / 64;
/** and is not grown from within this many singular widths of a singular point. */
const SEED_CLEARANCE = 1.5;
/** A face's ball is widened by this factor, to hold the surface over the face too. */
const BALL_MARGIN = 1.1;
/** The longest step as a share of the box, and the least to which a spline's narrow pieces may shorten that. */
const LONGEST_STEP = 1 / 8;
const LEAST_PIECE_STEP = 1 / 128;
/** Chords stray by no more than this share of the gap, so that the meshes of two sheets stay apart. */
const GAP_SHARE = 1 / 4;
/** The first triangle's corners: a third of a turn apart and off the axes, at a radius that gives sides of a step. */
const FIRST_ANGLES = [0.3, 2.4, 4.5];
const FIRST_RADIUS = 0.55;
/** It takes no more than this share of the room to the front, and is given up below this share of a step. */
const ROOM_SHARE = 0.4;
const LEAST_FIRST_RADIUS = 0.05;
/** Growth halts one singular width from a singular point, and up to six once steps are under an eighth of a width. */
const MOST_HALT_WIDTHS = 6;
const HALT_STEPS = 8;
/** An open edge of more steps than this is halved. */
const LONGEST_EDGE = 1.6;
/** The bounds on a new triangle's sides, in half lengths of its base, which let sizes change only gradually. */
const SHORTEST_SIDE = 1.5;
const LONGEST_SIDE = 2.8;
/** The front is looked at up to this many sides away. */
const VIEW_SIDES = 1.8;
/** A vertex of the front serves if it sees the edge under 1.5 halves of the angle that a new one would have. */
const SERVING_ANGLE = 1.5;
/** A new vertex keeps this share of a side from the front. */
const FRONT_MARGIN = 0.4;
/** If its step is under this share of a side, the surface is finer than it looked, and the edge's steps shrink. */
const ABRUPT_STEP = 0.4;
const ABRUPT_SHRINK = 0.6;
/** A halted edge looks at the front within this many half lengths, and fills an angle whose cosine is above this. */
const NOTCH_RANGE = 3;
const NOTCH_COSINE = -0.4;
/** The normals round it must meet at a higher cosine than this. */
const NOTCH_FLATNESS = 0.8;

const [target, first, second] = [vec3(), vec3(), vec3()];

/** Writes the centre of a ball round a face, and returns its radius. */
function ballAround(centre: Vec3, face: Face): number {
  const [a, b, c] = [face.a.position, face.b.position, face.c.position];
  blend(centre, a, b, c, 1 / 3, 1 / 3);
  return BALL_MARGIN * Math.max(distance(centre, a), distance(centre, b), distance(centre, c));
}

export class Growth {
  readonly mesh: Triangulation;
  /** Edges that were left open next to a singular point. */
  readonly halted: Edge[] = [];
  /** Edges that found no triangle. */
  readonly blocked: Edge[] = [];
  private readonly field: Field;
  private readonly region: Region;
  private readonly singular: SingularSet;
  private readonly clearanceAt: (p: Vec3) => number;
  private readonly front: Front;
  private readonly reach: Reach;
  private readonly faces: Octree<Ball & { face: Face }>;
  private indexed = 0;

  /** `clearanceAt` keeps the mesh from surfaces other than the field's. */
  constructor(field: Field, region: Region, singular: SingularSet, clearanceAt: (p: Vec3) => number) {
    this.field = field;
    this.region = region;
    this.singular = singular;
    this.clearanceAt = clearanceAt;
    this.mesh = new Triangulation(region.goal.maxTriangles);
    this.front = new Front(this.mesh, region.goal.size);
    this.reach = new Reach(field.pieces[0].f.degree);
    this.faces = new Octree(region.goal.size);
  }

  /** Meshes the seed's component, unless that is done. */
  growFrom(seed: Vec3): void {
    const start = this.field.descend(seed, SEED_REACH * this.region.goal.size);
    if (!start || this.singular.nearest(start.position, SEED_CLEARANCE * this.singular.width)) return;
    if (this.isCovered(start) || !this.plant(this.survey(start))) return;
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
          for (const face of v.faces) for (const corner of cornersOf(face)) (corner as Node).step *= RETRY_SHRINK;
          this.front.clear(v);
        }
      }
    }
    for (const face of this.mesh.faces.slice(this.indexed)) {
      // Twice the ball about a corner holds it, and needs no centre of its own.
      if (face.isAlive) this.faces.add({ centre: face.a.position, radius: 2 * ballAround(target, face), face });
    }
    this.indexed = this.mesh.faces.length;
  }

  private isCovered(v: Vertex): boolean {
    return this.faces.near(v.position, 0).some(({ face }) => {
      const radius = ballAround(target, face);
      if (distanceSquared(target, v.position) > radius * radius) return false;
      return cornersOf(face).some((corner) => isOnSheetOf(corner as Node, v));
    });
  }

  private survey(v: Vertex): Node {
    const { reach, field } = this;
    const { size, tolerance } = this.region.goal;
    const node = new Node(v.position, v.normal);
    const piece = field.pieceAt(v.position);
    reach.expand(piece, v);
    node.gap = reach.gap(size);
    node.clearance = Math.min(GAP_SHARE * node.gap, this.clearanceAt(v.position));
    // A spline's piece says nothing of the next one.
    const { min, max } = piece.bounds;
    const longest = field.pieces.length > 1 ? Math.min(...max.map((high, k) => high - min[k])) / 2 : Infinity;
    const limit = Math.min(LONGEST_STEP * size, Math.max(longest, LEAST_PIECE_STEP * size));
    node.step = reach.step(limit, Math.min(tolerance, node.clearance));
    return node;
  }

  private place(target: Vec3, near: Node[]): Node | undefined {
    const v = this.field.project(target, near);
    return v && isOnSheetOf(near[0], v) ? this.survey(v) : undefined;
  }

  private plant(seed: Node): boolean {
    const { position, normal, step } = seed;
    if (this.isHalted(position, step)) return false;
    const room = this.front
      .near(seed, position, 2 * step)
      .map(({ a, b }) => segmentDistance(position, a.position, b.position));
    const radius = Math.min(FIRST_RADIUS * step, ROOM_SHARE * Math.min(...room));
    cross(second, normal, perpendicular(first, normal));
    const [a, b, c] = FIRST_ANGLES.map((angle) => {
      addScaled(target, position, first, radius * Math.cos(angle));
      return this.place(addScaled(target, target, second, radius * Math.sin(angle)), [seed]);
    });
    if (!a || !b || !c || radius < LEAST_FIRST_RADIUS * step) return false;
    this.front.addFace(a, b, c);
    return true;
  }

  /** Towards a singular point the steps shrink without end, and faster than the distance if sheets touch there. */
  private isHalted(p: Vec3, step: number): boolean {
    const { singular } = this;
    if (step < SHORTEST) singular.add(p);
    if (singular.samples.length === 0 || step > 2 * singular.width) return false;
    const widths = Math.min(MOST_HALT_WIDTHS, Math.max(1, singular.width / (HALT_STEPS * step)));
    return singular.nearest(p, singular.width * widths) !== undefined;
  }

  /** Gives the edge a triangle or a reason to stay open, or returns false. */
  private expand(edge: Edge): boolean {
    const { a, b, centre, radius } = edge;
    const step = Math.min(a.step, b.step);
    if (this.isHalted(centre, step)) return this.fillNotch(edge) || this.halted.push(edge) > 0;
    if (distanceOutside(this.region, centre) > radius + 0.5 * Math.max(step, radius)) return true;
    if (2 * radius > LONGEST_EDGE * step) return this.halve(edge);
    // Lengths from here on are in half lengths of the edge.
    const side = Math.min(LONGEST_SIDE, Math.max(SHORTEST_SIDE, (a.step + b.step) / (2 * radius)));
    const height = Math.sqrt(side * side - 1);
    const view = new View(this.front, edge, VIEW_SIDES * side);
    let apex = view.delaunayVertex(1 / Math.tan(SERVING_ANGLE * Math.atan(1 / height)));
    if (!apex) {
      apex = this.place(addScaled(target, centre, view.ahead, height * radius), [a, b]);
      if (!apex || apex.step < ABRUPT_STEP * side * radius) {
        a.step = b.step = ABRUPT_SHRINK * Math.min(step, 2 * radius);
        return this.halve(edge);
      }
      if (!view.admits(apex, FRONT_MARGIN * side)) apex = view.delaunayVertex(Infinity);
    }
    if (apex) this.front.addFace(a, b, apex);
    return apex !== undefined;
  }

  /** A front that halts ragged would fold the last row of triangles. */
  private fillNotch(edge: Edge): boolean {
    const { a, b } = edge;
    const apex = new View(this.front, edge, NOTCH_RANGE).notchVertex(NOTCH_COSINE);
    // The ring round an apex must stay open, be the cone steep or flat.
    if (!apex || Math.min(dot(apex.normal, a.normal), dot(apex.normal, b.normal)) < NOTCH_FLATNESS) return false;
    blend(target, a.position, b.position, apex.position, 1 / 3, 1 / 3);
    if (this.singular.nearest(target, this.singular.width / 2)) return false;
    this.front.addFace(a, b, apex);
    return true;
  }

  private halve(edge: Edge): boolean {
    const middle = this.place(edge.centre, [edge.a, edge.b]);
    return middle !== undefined && this.front.split(edge, middle);
  }
}
