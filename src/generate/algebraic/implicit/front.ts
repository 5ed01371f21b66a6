// The open edges of a growing mesh, and the choice of the triangle that one of them gets next.
import FlatQueue from 'flatqueue';
import { add, cross, dot, length, normalize, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { Octree, type Ball } from '../mesh/octree.js';
import { after, before, faceLeftOf, type Triangulation } from '../mesh/triangulation.js';
import { areaOf, chordLength, chordMiddle, Vertex, type Face } from '../mesh/vertex.js';

/** Normals on one sheet, a few steps apart, meet at a higher cosine. */
const SHEET_COSINE = 0.1;
/** Along one sheet the height changes by less than these shares of the distance and of a step together. */
const SHEET_SLOPE = 0.5;
const SHEET_SLACK = 0.1;
/** More than the edges that are ever queued, so that size ranks before turn. */
const TURNS = 2 ** 32;
/** The least height of an apex over its edge, in half lengths. A vertex of the front may be lower, to close a slit. */
const LEAST_OLD_HEIGHT = 0.02;
const LEAST_NEW_HEIGHT = 0.1;

const [mean, chord, area] = [vec3(), vec3(), vec3()];

/** A vertex of the growing mesh. */
export class Node extends Vertex {
  /** The length that its edges should have. */
  step = 0;
  /** The distance along the normal that is free of other sheets. */
  gap = 0;
  /** The open edges that start here. */
  open: Edge[] = [];
  /** The far ends of the edges from here that were halved. */
  parted?: Node[];
}

/** An edge that lacks the face on its left. */
export interface Edge extends Ball {
  a: Node;
  b: Node;
  isOpen: boolean;
}

/** Sheets next to each other face opposite ways, and the sheet after that is more than a gap away. */
export function isOnSheetOf(v: Node, other: Vertex): boolean {
  if (dot(v.normal, other.normal) < SHEET_COSINE) return false;
  add(mean, v.normal, other.normal);
  sub(chord, other.position, v.position);
  const height = Math.min(v.gap, SHEET_SLOPE * length(chord) + SHEET_SLACK * v.step);
  return Math.abs(dot(chord, mean)) <= length(mean) * height;
}

const turnsLeft = (v: Vertex, p: Vertex, q: Vertex): boolean => dot(areaOf(area, v, p, q), v.normal) > 0;

/** Whether `x` lies in the angle at `v` that starts at `p` and stops short of `q`. */
const isInAngle = (v: Vertex, p: Vertex, q: Vertex, x: Vertex): boolean =>
  x === p || (x !== q && turnsLeft(v, p, x) && turnsLeft(v, x, q));

/** Whether the angle from `p` to `q` is free of the faces at `v`, but for `old`. */
const hasRoomAt = (v: Vertex, p: Vertex, q: Vertex, old?: Face): boolean =>
  turnsLeft(v, p, q) &&
  v.faces.every((f) => f === old || !(isInAngle(v, p, q, after(f, v)) || isInAngle(v, after(f, v), before(f, v), p)));

/**
 * Views from different edges disagree about thin slits, and a front that once crosses another covers the surface again.
 * Each vertex therefore judges its faces in its own tangent plane, where they always look the same.
 */
const fits = (a: Vertex, b: Vertex, c: Vertex, old?: Face): boolean =>
  hasRoomAt(a, b, c, old) && hasRoomAt(b, c, a, old) && hasRoomAt(c, a, b, old);

export class Front {
  private readonly mesh: Triangulation;
  private readonly tree: Octree<Edge>;
  private readonly queue = new FlatQueue<Edge>();
  private queued = 0;

  constructor(mesh: Triangulation, size: number) {
    this.mesh = mesh;
    this.tree = new Octree(size);
  }

  /** Short edges go first, so that coarse fronts meet graded ones; like edges take turns, which keeps rows regular. */
  next(): Edge | undefined {
    for (let edge; (edge = this.queue.pop());) if (edge.isOpen) return edge;
    return undefined;
  }

  retry(edge: Edge): void {
    const { a, b } = edge;
    this.queue.push(edge, Math.round(Math.log2(Math.min(a.step, b.step))) * TURNS + this.queued++);
  }

  near(v: Node, centre: Vec3, radius: number): Edge[] {
    return this.tree.near(centre, radius).filter(({ a, b }) => isOnSheetOf(v, a) || isOnSheetOf(v, b));
  }

  addFace(a: Node, b: Node, c: Node): void {
    this.mesh.add(a, b, c);
    this.cover(a, b);
    this.cover(b, c);
    this.cover(c, a);
  }

  /** Takes back the faces at a vertex. */
  clear(v: Node): void {
    for (const face of [...v.faces]) {
      const [a, b, c] = [face.a, face.b, face.c] as Node[];
      this.mesh.remove(face);
      this.cover(b, a);
      this.cover(c, b);
      this.cover(a, c);
    }
  }

  /** Returns false if the middle would bend the edge over its neighbours. */
  split({ a, b }: Edge, middle: Node): boolean {
    const old = faceLeftOf(b, a);
    if (!old || !fits(middle, a, after(old, a), old) || !fits(b, middle, after(old, a), old)) return false;
    this.mesh.split(a, b, middle);
    (a.parted ??= []).push(b);
    this.cover(a, b);
    this.cover(middle, a);
    this.cover(b, middle);
    return true;
  }

  /** Notes a new face to the left of the edge from a to b. */
  private cover(a: Node, b: Node): void {
    const at = a.open.findIndex((edge) => edge.b === b);
    if (at >= 0) {
      const edge = a.open[at];
      // A copy has no spare room, which every vertex would otherwise keep.
      a.open = a.open.toSpliced(at, 1);
      edge.isOpen = false;
      this.tree.remove(edge);
    } else {
      const edge = { a: b, b: a, centre: chordMiddle(vec3(), a, b), radius: chordLength(a, b) / 2, isOpen: true };
      b.open.push(edge);
      this.tree.add(edge);
      this.retry(edge);
    }
  }
}

interface Flat {
  x: number;
  y: number;
  node?: Node;
}

const turn = (a: Flat, b: Flat, c: Flat): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/** The front near an edge, seen along the normal, with the edge from (−1, 0) to (1, 0). */
export class View {
  readonly ahead = vec3();
  private readonly right = vec3();
  private readonly edge: Edge;
  private readonly segments: [Flat, Flat][];
  private readonly range: number;

  /** `range` is in half lengths of the edge. */
  constructor(front: Front, edge: Edge, range: number) {
    const { a, b, centre, radius } = edge;
    this.edge = edge;
    this.range = range;
    normalize(sub(this.right, b.position, a.position));
    normalize(cross(this.ahead, add(mean, a.normal, b.normal), this.right));
    this.segments = front
      .near(a, centre, range * radius)
      .filter((other) => other !== edge)
      .map((other) => [this.flatten(other.a), this.flatten(other.b)]);
  }

  /** The vertex in sight that sees the edge under the widest angle, if that angle's cotangent is below `limit`. */
  delaunayVertex(limit: number): Node | undefined {
    let best: Node | undefined;
    for (const ends of this.segments) {
      for (const c of ends) {
        const square = c.x * c.x + c.y * c.y;
        const cotangent = (square - 1) / (2 * c.y);
        if (!(c.y > LEAST_OLD_HEIGHT && cotangent < limit && square <= this.range ** 2) || !this.isFree(c)) continue;
        [best, limit] = [c.node, cotangent];
      }
    }
    return best;
  }

  /** The neighbour along the front that leaves a notch with this edge, of an angle whose cosine is above `least`. */
  notchVertex(least: number): Node | undefined {
    const { a, b } = this.edge;
    const isNotch = (c: Flat, along: number): boolean =>
      c.y > LEAST_OLD_HEIGHT && along > least * Math.hypot(along, c.y) && this.isFree(c);
    for (const [p, q] of this.segments) {
      if (p.node === b && isNotch(q, 1 - q.x)) return q.node;
      if (q.node === a && isNotch(p, 1 + p.x)) return p.node;
    }
    return undefined;
  }

  /** Whether a new vertex makes a free triangle, and keeps `margin` half lengths from the front. */
  admits(v: Node, margin: number): boolean {
    const c = this.flatten(v);
    const isClear = ([p, q]: [Flat, Flat]): boolean => {
      const [dx, dy] = [q.x - p.x, q.y - p.y];
      const t = Math.min(1, Math.max(0, ((c.x - p.x) * dx + (c.y - p.y) * dy) / (dx * dx + dy * dy)));
      return (p.x + t * dx - c.x) ** 2 + (p.y + t * dy - c.y) ** 2 > margin * margin;
    };
    return c.y > LEAST_NEW_HEIGHT && this.segments.every(isClear) && this.isFree(c);
  }

  private flatten(node: Node): Flat {
    const { centre, radius } = this.edge;
    const offset = sub(chord, node.position, centre);
    return { x: dot(offset, this.right) / radius, y: dot(offset, this.ahead) / radius, node };
  }

  /** Whether the triangle with this apex crosses no open edge and holds no vertex. */
  private isFree(c: Flat): boolean {
    const a = { x: -1, y: 0, node: this.edge.a };
    const b = { x: 1, y: 0, node: this.edge.b };
    const apex = c.node;
    if (!apex || apex === a.node || apex === b.node) return false;
    if (faceLeftOf(b.node, apex) || faceLeftOf(apex, a.node) || !isOnSheetOf(a.node, apex)) return false;
    // A sliver over the halves of an edge would bring it back, to be halved again without end.
    if (apex.parted?.includes(b.node) || a.node.parted?.includes(apex)) return false;
    const crosses = (p: Flat, q: Flat, end: Flat): boolean =>
      p.node !== end.node &&
      q.node !== end.node &&
      turn(p, q, end) * turn(p, q, c) <= 0 &&
      turn(end, c, p) * turn(end, c, q) <= 0;
    const holds = (p: Flat): boolean =>
      p.node !== a.node && p.node !== b.node && p.node !== apex && p.y > 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
    const isApart = ([p, q]: [Flat, Flat]): boolean => {
      if (holds(p) || holds(q)) return false;
      return p.node === apex || q.node === apex || !(crosses(p, q, a) || crosses(p, q, b));
    };
    return this.segments.every(isApart) && fits(a.node, b.node, apex);
  }
}
