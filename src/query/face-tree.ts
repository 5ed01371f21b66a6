// Flat triangles in a tree of boxes, for the many questions that a distance field asks of them.
import { BoxTree } from '../math/box-tree.js';
import { addScaled, between, dot, dotAt, load, set, store, unit, vec3, type Vec3 } from '../math/vec3.js';
import { passageOf } from '../mesh/nesting.js';
import { areaOf, writeFaceBox, type Triangles } from '../mesh/solids.js';

/** A face's numbers: its first corner, the two sides from there, its unit normal, and the sides' dual basis. */
const [SIDES, NORMAL, DUALS, FACE] = [3, 9, 12, 18];
/** Deeper than a tree that is split at medians can be. */
const MOST_DEPTH = 64;

const [d, e, dual] = [vec3(), vec3(), vec3()];

/** The share of a side at which it is nearest to a point, both given from its start. */
function shareAlong(x: number, y: number, z: number, sx: number, sy: number, sz: number): number {
  const along = x * sx + y * sy + z * sz;
  const square = sx * sx + sy * sy + sz * sz;
  return along <= 0 ? 0 : along >= square ? 1 : along / square;
}

function squareToBox(boxes: Float64Array, at: number, px: number, py: number, pz: number): number {
  // The sum of a number and its size is twice its positive part, with no branch.
  // prettier-ignore
  const x0 = boxes[at] - px, x1 = px - boxes[at + 3], y0 = boxes[at + 1] - py, y1 = py - boxes[at + 4],
    z0 = boxes[at + 2] - pz, z1 = pz - boxes[at + 5],
    x = x0 + Math.abs(x0) + (x1 + Math.abs(x1)), y = y0 + Math.abs(y0) + (y1 + Math.abs(y1)),
    z = z0 + Math.abs(z0) + (z1 + Math.abs(z1));
  return (x * x + y * y + z * z) / 4;
}

export class FaceTree {
  readonly mesh: Triangles;
  readonly tree: BoxTree;
  /** What `nearest` last found: a face, the weights of its second and third corner, and that point. */
  face = 0;
  readonly weights = new Float64Array(2);
  readonly foot = vec3();
  private readonly faces: Float64Array;
  private readonly tried = new Float64Array(2);
  private readonly nodes = new Int32Array(MOST_DEPTH);
  private readonly squares = new Float64Array(MOST_DEPTH);

  /** The mesh has at least one face. A face may be a segment or a point. */
  constructor(mesh: Triangles) {
    const { positions, corners } = (this.mesh = mesh);
    const count = corners.length / 3;
    const faces = (this.faces = new Float64Array(FACE * count));
    this.tree = new BoxTree(count);
    for (let face = 0, at = 0; face < count; face++, at += FACE) {
      writeFaceBox(mesh, face, this.tree.boxes, 6 * face);
      store(faces, at, load(d, positions, 3 * corners[3 * face]));
      store(faces, at + NORMAL, unit(areaOf(d, mesh, face)));
      store(faces, at + SIDES, between(d, positions, corners[3 * face], corners[3 * face + 1]));
      store(faces, at + SIDES + 3, between(e, positions, corners[3 * face], corners[3 * face + 2]));
      // These are NaN for a face with no area, so that no point is over it.
      addScaled(dual, d, e, -dot(d, e) / dot(e, e));
      for (let k = 0; k < 3; k++) faces[at + DUALS + k] = dual[k] / dot(dual, dual);
      addScaled(dual, e, d, -dot(d, e) / dot(d, d));
      for (let k = 0; k < 3; k++) faces[at + DUALS + 3 + k] = dual[k] / dot(dual, dual);
    }
    this.tree.build();
  }

  normalOf(out: Vec3, face: number): Vec3 {
    return load(out, this.faces, FACE * face + NORMAL);
  }

  /** How far a point is in front of a face's plane. */
  heightOver(face: number, p: Vec3): number {
    const { faces } = this;
    const at = FACE * face;
    return dotAt(set(d, p[0] - faces[at], p[1] - faces[at + 1], p[2] - faces[at + 2]), faces, at + NORMAL);
  }

  /** The squared distance to a face, or any number from `limit` up if it is no less. */
  squareTo(face: number, p: Vec3, limit: number): number {
    const { faces, tried } = this;
    const at = FACE * face;
    // prettier-ignore
    const x = p[0] - faces[at], y = p[1] - faces[at + 1], z = p[2] - faces[at + 2],
      height = x * faces[at + NORMAL] + y * faces[at + NORMAL + 1] + z * faces[at + NORMAL + 2];
    if (height * height >= limit) return limit;
    // prettier-ignore
    const u = x * faces[at + DUALS] + y * faces[at + DUALS + 1] + z * faces[at + DUALS + 2],
      v = x * faces[at + DUALS + 3] + y * faces[at + DUALS + 4] + z * faces[at + DUALS + 5],
      ax = faces[at + SIDES], ay = faces[at + SIDES + 1], az = faces[at + SIDES + 2],
      bx = faces[at + SIDES + 3], by = faces[at + SIDES + 4], bz = faces[at + SIDES + 5];
    let least = Infinity;
    // The nearest point is on a side that the point is beyond, or else under the point.
    for (let side = 0; side < 4; side++) {
      if (side === 0 ? v > 0 : side === 1 ? u > 0 : side === 2 ? u + v < 1 : least < Infinity) continue;
      // prettier-ignore
      let s = u, t = v;
      if (side === 0) {
        s = shareAlong(x, y, z, ax, ay, az);
        t = 0;
      } else if (side === 1) {
        s = 0;
        t = shareAlong(x, y, z, bx, by, bz);
      } else if (side === 2) {
        t = shareAlong(x - ax, y - ay, z - az, bx - ax, by - ay, bz - az);
        s = 1 - t;
      }
      // prettier-ignore
      const dx = x - s * ax - t * bx, dy = y - s * ay - t * by, dz = z - s * az - t * bz,
        square = dx * dx + dy * dy + dz * dz;
      if (!(square < least)) continue;
      least = square;
      tried[0] = s;
      tried[1] = t;
    }
    return least;
  }

  /** The distance to the nearest face. It is quickest for a point near the last one. */
  nearest(p: Vec3): number {
    const { nodes, squares, weights, tried, faces, foot } = this;
    const { boxes, children, count, root } = this.tree;
    // prettier-ignore
    const x = p[0], y = p[1], z = p[2];
    let least = this.squareTo(this.face, p, Infinity);
    weights[0] = tried[0];
    weights[1] = tried[1];
    nodes[0] = root;
    squares[0] = 0;
    for (let top = 1; top-- > 0;) {
      if (squares[top] >= least) continue;
      const node = nodes[top];
      if (node < count) {
        const square = this.squareTo(node, p, least);
        if (square >= least) continue;
        least = square;
        this.face = node;
        weights[0] = tried[0];
        weights[1] = tried[1];
        continue;
      }
      const left = children[2 * (node - count)];
      const right = children[2 * (node - count) + 1];
      const toLeft = squareToBox(boxes, 6 * left, x, y, z);
      const toRight = squareToBox(boxes, 6 * right, x, y, z);
      const leftFirst = +(toLeft < toRight);
      nodes[top + leftFirst] = left;
      squares[top + leftFirst] = toLeft;
      nodes[top + 1 - leftFirst] = right;
      squares[top + 1 - leftFirst] = toRight;
      top += 2;
    }
    for (let k = 0, at = FACE * this.face; k < 3; k++, at++) {
      foot[k] = faces[at] + weights[0] * faces[at + SIDES] + weights[1] * faces[at + SIDES + 3];
    }
    return Math.sqrt(least);
  }

  /** Visits the faces that come within `reach` of a point, until `visit` returns false. Returns whether all were. */
  everyNear(p: Vec3, reach: number, visit: (face: number) => boolean): boolean {
    const { nodes } = this;
    const square = reach * reach;
    const { boxes, children, count, root } = this.tree;
    nodes[0] = root;
    for (let top = 1; top-- > 0;) {
      const node = nodes[top];
      if (squareToBox(boxes, 6 * node, p[0], p[1], p[2]) > square) continue;
      if (node >= count) {
        nodes[top++] = children[2 * (node - count)];
        nodes[top++] = children[2 * (node - count) + 1];
      } else if (this.squareTo(node, p, square) < square && !visit(node)) return false;
    }
    return true;
  }

  /** How many times closed faces wind round a point: 1 in a solid, 0 outside it, and 2 where two overlap. */
  windingAt(p: Vec3): number {
    const { nodes } = this;
    const { boxes, children, count, root } = this.tree;
    let winding = 0;
    nodes[0] = root;
    for (let top = 1; top-- > 0;) {
      const node = nodes[top];
      const at = 6 * node;
      if (p[0] < boxes[at] || p[1] < boxes[at + 1] || p[0] > boxes[at + 3] || p[1] > boxes[at + 4]) continue;
      if (p[2] > boxes[at + 5]) continue;
      if (node >= count) {
        nodes[top++] = children[2 * (node - count)];
        nodes[top++] = children[2 * (node - count) + 1];
      } else winding += passageOf(this.mesh, node, p);
    }
    return winding;
  }

  /** Mixes `size` numbers of each corner of the last face found, as at its foot. */
  mixAtFoot(out: Float64Array, values: ArrayLike<number>, size: number): Float64Array {
    const { weights, face } = this;
    const { corners } = this.mesh;
    for (let k = 0; k < size; k++) {
      const first = values[size * corners[3 * face] + k];
      const second = values[size * corners[3 * face + 1] + k];
      const third = values[size * corners[3 * face + 2] + k];
      out[k] = first + weights[0] * (second - first) + weights[1] * (third - first);
    }
    return out;
  }
}
