// Cuts the leaves into tetrahedra that meet face to face, and joins the zeros on their edges. That gives a manifold
// with no doubtful cases. Each tetrahedron joins a triangle of the cell's faces to one apex.
import { withRoom } from '../../math/lists.js';
import { copy, set, vec3, type Vec3 } from '../../math/vec3.js';
import { ROOT_WIDTH } from './domain.js';
import { GRAIN, HalfEdgeMesh, ROW, SURFACE } from './mesh.js';
import { CAPPED, CELL, CHILDREN, EMPTY, HALVED, LEVEL, PLAIN, POINTS, STATE, type Octree } from './octree.js';
import type { Probe } from './probe.js';
import { Table } from './table.js';

const CENTRE = 13;
const CORNERS = [0, 2, 6, 8, 18, 20, 24, 26];
const STRIDES = [1, 3, 9];
/** For each wall, the middle of the cell's face, then its rim, counter-clockwise from outside and from a corner. */
const FACES = /* @__PURE__ */ [0, 1, 2, 3, 4, 5].map((wall) => {
  const [axis, sign] = [wall >> 1, wall & 1 ? 1 : -1];
  const [middle, u, v] = [CENTRE + sign * STRIDES[axis], sign * STRIDES[(axis + 1) % 3], STRIDES[(axis + 2) % 3]];
  return [0, -u - v, -v, u - v, u, u + v, v, v - u, -u, -u - v].map((step) => middle + step);
});
const FACE_BITS = /* @__PURE__ */ FACES.map((face) => face.reduce((bits, point) => bits | (1 << point), 0));
/** By the bits of its negative corners, a tetrahedron's corners in an even order with the odd one or those two first. */
// prettier-ignore
const ORDERS = [
  0, 0, 0, 0, 0, 1, 2, 3, 1, 0, 3, 2, 0, 1, 2, 3, 2, 3, 0, 1, 0, 2, 3, 1, 1, 2, 0, 3, 3, 2, 1, 0,
  3, 2, 1, 0, 0, 3, 1, 2, 1, 3, 2, 0, 2, 3, 0, 1, 2, 3, 0, 1, 1, 0, 3, 2, 0, 1, 2, 3,
];
const NEGATIVES = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
/** A plain cell may hold detail this much finer than itself. */
const PLAIN_GRAIN = 1 / 8;

const [from, to] = [vec3(), vec3()];

export class March {
  readonly mesh = new HalfEdgeMesh();
  /** A place where the field was undefined, or changed sign without a zero. */
  gap?: Vec3;
  private readonly tree: Octree;
  private readonly probe: Probe;
  private readonly samples = new Table();
  private readonly vertices = new Table();
  private values = new Float64Array(1 << 12);
  private sampleCount = 0;
  /** The sample at each point of the present cell, or −1. */
  private readonly local = new Int32Array(27);
  private readonly corners = new Int32Array(4);
  private cell = 0;
  private half = 0;
  private grain = 0;

  constructor(tree: Octree, probe: Probe) {
    this.tree = tree;
    this.probe = probe;
  }

  /** `check` hears of the triangles so far. */
  run(solid: boolean, check: (triangles: number) => void): void {
    const { cells, end, domain } = this.tree;
    const rootWidth = domain.widthAt(0);
    for (let cell = 0; cell < end; cell += CELL) {
      const state = cells[cell + STATE];
      if (cells[cell + CHILDREN] !== 0 || state === EMPTY) continue;
      const width = ROOT_WIDTH >> cells[cell + LEVEL];
      this.cell = cell;
      this.half = width >> 1;
      this.grain = ((rootWidth * width) / ROOT_WIDTH) * (state <= PLAIN ? PLAIN_GRAIN : 1);
      for (let point = 0; point < 27; point++) this.local[point] = -1;
      const walls = solid ? domain.wallsAt(cells[cell], cells[cell + 1], cells[cell + 2], width) : 0;
      this.visit(state !== CAPPED, walls);
      check(this.mesh.faceCount);
    }
  }

  private visit(mayHoldSurface: boolean, walls: number): void {
    const { cell } = this;
    const { cells } = this.tree;
    const halved = cells[cell + HALVED];
    if (halved === 0 && walls === 0) {
      let negatives = 0;
      for (let n = 0; n < 8; n++) if (this.valueAt(CORNERS[n]) < 0) negatives++;
      if (negatives === 0 || negatives === 8) return;
    }
    // Diagonals start at the corner whose coordinates are even, so that neighbours and children agree on them.
    const width = 2 * this.half;
    const even = (cells[cell] & width ? 2 : 0) + (cells[cell + 1] & width ? 6 : 0) + (cells[cell + 2] & width ? 18 : 0);
    const apex = halved === 0 ? even : CENTRE;
    for (let wall = 0; wall < 6; wall++) {
      const face = FACES[wall];
      const top = mayHoldSurface && !(FACE_BITS[wall] & (1 << apex)) ? apex : -1;
      const cap = walls & (1 << wall);
      if (top < 0 && !cap) continue;
      if (halved & FACE_BITS[wall]) {
        for (let i = 1; i < 9; i += 2) {
          const isHalved = halved & (1 << face[i + 1]);
          this.triangle(top, cap, face[0], face[i], face[isHalved ? i + 1 : i + 2]);
          if (isHalved) this.triangle(top, cap, face[0], face[i + 1], face[i + 2]);
        }
      } else {
        const near = FACE_BITS[wall] & (1 << even) ? even : 26 - even;
        const i = face[1] === near || face[5] === near ? 1 : 3;
        this.triangle(top, cap, face[i], face[i + 2], face[i + 4]);
        this.triangle(top, cap, face[i], face[i + 4], face[i === 1 ? 7 : 1]);
      }
    }
  }

  private triangle(apex: number, cap: number, a: number, b: number, c: number): void {
    if (apex >= 0) this.tetrahedron(apex, a, b, c);
    if (cap) this.cap(cap, a, b, c);
  }

  private tetrahedron(p: number, q: number, r: number, s: number): void {
    const { corners, mesh } = this;
    const bits =
      +(this.valueAt(p) < 0) |
      (+(this.valueAt(q) < 0) << 1) |
      (+(this.valueAt(r) < 0) << 2) |
      (+(this.valueAt(s) < 0) << 3);
    if (bits === 0 || bits === 15) return;
    corners[0] = p;
    corners[1] = q;
    corners[2] = r;
    corners[3] = s;
    const a = corners[ORDERS[4 * bits]];
    const b = corners[ORDERS[4 * bits + 1]];
    const c = corners[ORDERS[4 * bits + 2]];
    const d = corners[ORDERS[4 * bits + 3]];
    if (NEGATIVES[bits] === 1) return this.face(this.zero(a, b), this.zero(a, c), this.zero(a, d), SURFACE);
    if (NEGATIVES[bits] === 3) return this.face(this.zero(b, a), this.zero(d, a), this.zero(c, a), SURFACE);
    const [ac, ad, bd, bc] = [this.zero(a, c), this.zero(a, d), this.zero(b, d), this.zero(b, c)];
    const isFirstShorter = (ac | ad | bd | bc) >= 0 && mesh.lengthSquared(ac, bd) < mesh.lengthSquared(ad, bc);
    this.face(ac, ad, isFirstShorter ? bd : bc, SURFACE);
    this.face(bd, bc, isFirstShorter ? ac : ad, SURFACE);
  }

  /** The negative part of a triangle in a wall. */
  private cap(wall: number, ...points: number[]): void {
    const polygon: number[] = [];
    points.forEach((a, k) => {
      const b = points[(k + 1) % 3];
      const isInside = this.valueAt(a) < 0;
      if (isInside) polygon.push(this.zero(a, a));
      if (isInside !== this.valueAt(b) < 0) polygon.push(isInside ? this.zero(a, b) : this.zero(b, a));
    });
    for (let i = 2; i < polygon.length; i++) this.face(polygon[0], polygon[i - 1], polygon[i], wall);
  }

  private face(a: number, b: number, c: number, place: number): void {
    if ((a | b | c) >= 0) this.mesh.addFace(a, b, c, place);
  }

  private grid(point: number, axis: number): number {
    return this.tree.cells[this.cell + axis] + POINTS[point][axis] * this.half;
  }

  private place(out: Vec3, point: number): Vec3 {
    return this.tree.domain.place(out, this.grid(point, 0), this.grid(point, 1), this.grid(point, 2));
  }

  private wallsAt(point: number): number {
    return this.tree.domain.wallsAt(this.grid(point, 0), this.grid(point, 1), this.grid(point, 2), 0);
  }

  private valueAt(point: number): number {
    if (this.local[point] < 0) this.sample(point);
    return this.values[this.local[point]];
  }

  private sample(point: number): void {
    const id = this.samples.claim(this.grid(point, 0), this.grid(point, 1), this.grid(point, 2), this.sampleCount);
    this.local[point] = id;
    if (id < this.sampleCount) return;
    this.values = withRoom(this.values, ++this.sampleCount);
    this.values[id] = this.probe.field.valueAt(this.place(from, point));
    if (Number.isNaN(this.values[id])) this.noteGap(from);
  }

  private noteGap(p: Vec3): void {
    this.gap ??= copy(vec3(), p);
  }

  /** The vertex between a negative point and one that is not, or −1. From a point to itself, it is that point. */
  private zero(a: number, b: number): number {
    const { mesh, probe, local, values } = this;
    const v = this.vertices.claim(local[a], local[b], 0, mesh.vertexEnd);
    if (v < mesh.vertexEnd) return mesh.places[v] === 0 ? -1 : v;
    const walls = this.wallsAt(a) & this.wallsAt(b);
    this.place(from, a);
    if (a === b) {
      mesh.put(mesh.addVertex(walls), from, set(to, 0, 0, 0));
    } else if (
      !Number.isNaN(values[local[b]]) &&
      probe.cross(from, values[local[a]], this.place(to, b), values[local[b]])
    ) {
      mesh.put(mesh.addVertex(walls | SURFACE), probe.point, probe.normal);
    } else {
      if (!Number.isNaN(values[local[b]])) this.noteGap(probe.point);
      mesh.addVertex(0);
      return -1;
    }
    mesh.rows[ROW * v + GRAIN] = this.grain;
    return v;
  }
}
