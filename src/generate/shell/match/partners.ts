// A point of the outer wall for each vertex of the inner. The nearest points would leave gaps where the outer wall
// bulges, and crowd where it is hollow, so the lines to them are evened out first.
import { add, addScaled, between, copy, dot, length, load, store } from '../../../math/vec3.js';
import { sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { next, ownerOf } from '../../../mesh/edges.js';
import type { FaceTree } from '../../../query/face-tree.js';
import { BORDER, CORNER, CREASE, featuresOf, type Wall } from './wall.js';

/** A crease or a corner is another's partner within so many times the gap between the walls there. */
const REACH = 3;
/** A line is followed to the outer wall in so many steps, unless it meets the wall at a lower cosine than this. */
const [STEPS, LEAST_COSINE] = [3, 0.2];

const [p, q, line, normal] = [vec3(), vec3(), vec3(), vec3()];

export class Partners {
  /** By welded vertex: what of the outer wall its partner keeps to, or 0 for anywhere. */
  readonly ties: Uint8Array;
  private readonly inner: Wall;
  private readonly faces: FaceTree;
  /** The outer wall's, by kind. */
  readonly features: Map<number, FaceTree | undefined>;
  /** From each vertex towards its partner. */
  private readonly lines: Float64Array;
  /** The same before they are evened. */
  private readonly shortest: Float64Array;
  private corners?: FaceTree;

  /** `faces` are the outer wall's. */
  constructor(inner: Wall, outer: Wall, faces: FaceTree) {
    const { positions, vertexCount } = inner.mesh;
    this.inner = inner;
    this.faces = faces;
    this.features = new Map([CORNER, BORDER, CREASE].map((kind) => [kind, featuresOf(outer, kind)]));
    this.ties = new Uint8Array(vertexCount);
    this.lines = new Float64Array(3 * vertexCount);
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const gap = faces.nearest(load(p, positions, 3 * vertex));
      copy(q, faces.foot);
      for (const [kind, tree] of this.features) {
        if (!tree || !(inner.kinds[vertex] & kind) || (tree.nearest(p) > REACH * gap && kind !== BORDER)) continue;
        if (kind === CORNER && !this.isNearestCorner(vertex, tree.foot)) continue;
        this.ties[vertex] = kind;
        copy(q, tree.foot);
        break;
      }
      store(this.lines, 3 * vertex, sub(q, q, p));
    }
    this.shortest = this.lines.slice();
  }

  /** Two corners of the inner wall must not take the same one of the outer. */
  private isNearestCorner(vertex: number, point: Vec3): boolean {
    const corners = (this.corners ??= featuresOf(this.inner, CORNER)!);
    corners.nearest(point);
    return corners.mesh.corners[3 * corners.face] === vertex;
  }

  /** Starts afresh, and draws each line towards those of its neighbours: on a curve, its neighbours along that. */
  even(rounds: number): void {
    const { lines, ties, inner } = this;
    const { mesh } = inner;
    const [sums, weights] = [new Float64Array(lines.length), new Float64Array(ties.length)];
    const pull = (vertex: number, other: number, weight: number): void => {
      if (ties[vertex] === CORNER || (ties[vertex] && !(inner.kinds[other] & ties[vertex]))) return;
      for (let k = 0; k < 3; k++) sums[3 * vertex + k] += weight * (lines[3 * other + k] - lines[3 * vertex + k]);
      weights[vertex] += weight;
    };
    lines.set(this.shortest);
    for (let round = 0; round < rounds; round++) {
      for (let edge = 0; edge < mesh.edgeCount; edge++) {
        // prettier-ignore
        const h = ownerOf(mesh, edge), a = mesh.corners[h], b = mesh.corners[next(h)];
        // The ends of a short edge must agree best, or its faces turn over.
        const weight = 1 / length(between(p, mesh.positions, a, b));
        pull(a, b, weight);
        pull(b, a, weight);
      }
      // Half a step, as a whole one would only swap the lines at the ends of a very short edge.
      for (let i = 0; i < lines.length; i++) lines[i] += sums[i] / (2 * weights[(i / 3) | 0] || 1);
      sums.fill(0);
      weights.fill(0);
    }
  }

  /** Where a vertex's line meets the outer wall's triangles, or the curve that it is tied to. */
  find(out: Vec3, vertex: number): Vec3 {
    const { faces } = this;
    load(p, this.inner.mesh.positions, 3 * vertex);
    add(out, p, load(line, this.lines, 3 * vertex));
    const tree = this.features.get(this.ties[vertex]) ?? faces;
    tree.nearest(out);
    for (let step = 0; step < STEPS && tree === faces; step++) {
      const slope = dot(faces.normalOf(normal, faces.face), line);
      const share = -faces.heightOver(faces.face, p) / slope;
      if (!(Math.abs(slope) > LEAST_COSINE * length(line) && share > 0)) break;
      if (faces.nearest(addScaled(out, p, line, share)) < 1e-6 * length(line)) break;
    }
    return copy(out, tree.foot);
  }
}
