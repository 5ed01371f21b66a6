// Cuts the leaves into tetrahedra that meet face to face, and joins the zeros on their edges. That gives a manifold
// with no doubtful cases. Each tetrahedron joins a triangle of the cell's faces to one apex.
import { copy, set, vec3, type Vec3 } from '../../math/vec3.js';
import { ROOT_WIDTH } from './domain.js';
import { GRAIN, HalfEdgeMesh, ROW, SURFACE } from './mesh.js';
import { BROKEN, CAPPED, CELL, CHILDREN, EMPTY, HALVED, LEVEL, PLAIN, POINTS, STATE, type Octree } from './octree.js';
import type { Probe } from './probe.js';
import { Samples } from './samples.js';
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
const BIT_COUNTS = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
/** A plain cell may hold detail this much finer than itself. */
const PLAIN_GRAIN = 1 / 8;
/** Growing arrays is slow, so they start with room for about as many vertices as a cell tends to give. */
const [ROOM_PER_CELL, MOST_ROOM] = [2, 1 << 16];

const [from, to] = [vec3(), vec3()];

export class March {
  readonly mesh: HalfEdgeMesh;
  /** A place where the field changed sign without a zero. */
  private jump?: Vec3;
  private readonly tree: Octree;
  private readonly probe: Probe;
  private readonly samples: Samples;
  private readonly vertices: Table;
  /** The sample at each point of the present cell, or −1. */
  private readonly local = new Int32Array(27);
  private readonly corners = new Int32Array(4);
  private cell = 0;
  private half = 0;
  private grain = 0;
  /** Whether the present cell is proved free of poles and jumps, so that only rounding can hide a zero. */
  private isContinuous = false;

  constructor(tree: Octree, probe: Probe) {
    this.tree = tree;
    this.probe = probe;
    const room = Math.min(MOST_ROOM, (ROOM_PER_CELL * tree.end) / CELL);
    this.mesh = new HalfEdgeMesh(room);
    this.samples = new Samples(probe, room);
    this.vertices = new Table(room);
  }

  /** A place where the field has a pole or a jump, or is undefined. */
  get gap(): Vec3 | undefined {
    return this.jump ?? this.samples.gap;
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
      this.isContinuous = this.probe.field.boundsOver !== undefined && state !== CAPPED && state !== BROKEN;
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
      let kinds = 0;
      for (let n = 0; n < 8; n++) kinds |= 1 << this.signOf(this.sampleAt(CORNERS[n]));
      if (!(kinds & (kinds - 1))) return;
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

  /** Meshes the tetrahedron from an apex to three of the cell's points, and the cap in them. */
  private triangle(apex: number, cap: number, p: number, q: number, r: number): void {
    // prettier-ignore
    const a = this.sampleAt(p), b = this.sampleAt(q), c = this.sampleAt(r);
    if (apex >= 0) this.tetrahedron(this.sampleAt(apex), a, b, c);
    if (cap) this.cap(cap, [a, b, c]);
  }

  private sampleAt(point: number): number {
    if (this.local[point] >= 0) return this.local[point];
    const { cell, half } = this;
    const { cells } = this.tree;
    const step = POINTS[point];
    const sample = this.samples.atGrid(
      cells[cell] + step[0] * half,
      cells[cell + 1] + step[1] * half,
      cells[cell + 2] + step[2] * half,
    );
    return (this.local[point] = sample);
  }

  /** A bit if a sample is negative, and another four places up if it has no value. */
  private signOf(sample: number): number {
    const value = this.samples.valueOf(sample);
    return +(value < 0) | (+(value !== value) << 4);
  }

  private tetrahedron(p: number, q: number, r: number, s: number): void {
    const { corners, mesh } = this;
    const signs = this.signOf(p) | (this.signOf(q) << 1) | (this.signOf(r) << 2) | (this.signOf(s) << 3);
    const bits = signs < 16 ? signs : 15 - (signs >> 4);
    if (bits === 0 || bits === 15) return;
    corners[0] = p;
    corners[1] = q;
    corners[2] = r;
    corners[3] = s;
    const a = corners[ORDERS[4 * bits]];
    const b = corners[ORDERS[4 * bits + 1]];
    const c = corners[ORDERS[4 * bits + 2]];
    const d = corners[ORDERS[4 * bits + 3]];
    if (signs >= 16) return this.definedPart(BIT_COUNTS[bits], a, b, c, d);
    if (BIT_COUNTS[bits] === 1) return this.face(this.zero(a, b), this.zero(a, c), this.zero(a, d), SURFACE);
    if (BIT_COUNTS[bits] === 3) return this.face(this.zero(b, a), this.zero(d, a), this.zero(c, a), SURFACE);
    // prettier-ignore
    const ac = this.zero(a, c), ad = this.zero(a, d), bd = this.zero(b, d), bc = this.zero(b, c);
    const isFirstShorter = (ac | ad | bd | bc) >= 0 && mesh.lengthSquared(ac, bd) < mesh.lengthSquared(ad, bc);
    this.face(ac, ad, isFirstShorter ? bd : bc, SURFACE);
    this.face(bd, bc, isFirstShorter ? ac : ad, SURFACE);
  }

  /** Cuts a tetrahedron down to where the field has values, which it has at `count` of the corners. */
  private definedPart(count: number, a: number, b: number, c: number, d: number): void {
    const border = (from: number, to: number): number => this.samples.onBorder(from, to);
    if (count === 1) return this.tetrahedron(a, border(a, b), border(a, c), border(a, d));
    // A prism, whose first three corners run counter-clockwise as seen from the last three.
    const [p, q, r, s, t, u] =
      count === 2
        ? [a, border(a, c), border(a, d), b, border(b, c), border(b, d)]
        : [border(b, a), border(c, a), border(d, a), b, c, d];
    const apex = Math.min(p, q, r, s, t, u);
    // prettier-ignore
    for (const face of [[p, r, q], [s, t, u], [p, q, t, s], [q, r, u, t], [r, p, s, u]]) {
      if (face.includes(apex)) continue;
      // Diagonals start at the earliest sample, so that neighbours agree on them.
      const first = face.indexOf(Math.min(...face));
      const at = (i: number): number => face[(first + i) % face.length];
      for (let i = 2; i < face.length; i++) this.tetrahedron(apex, at(0), at(i - 1), at(i));
    }
  }

  /** The negative part of a triangle in a wall. */
  private cap(wall: number, corners: number[]): void {
    if (corners.some((sample) => this.signOf(sample) > 1)) return;
    const polygon: number[] = [];
    corners.forEach((a, k) => {
      const b = corners[(k + 1) % 3];
      if (this.signOf(a)) polygon.push(this.zero(a, a));
      if (this.signOf(a) !== this.signOf(b)) polygon.push(this.signOf(a) ? this.zero(a, b) : this.zero(b, a));
    });
    for (let i = 2; i < polygon.length; i++) this.face(polygon[0], polygon[i - 1], polygon[i], wall);
  }

  private face(a: number, b: number, c: number, place: number): void {
    if ((a | b | c) >= 0) this.mesh.addFace(a, b, c, place);
  }

  /** The vertex between a negative sample and one that is not, or −1. From a sample to itself, it is that sample. */
  private zero(a: number, b: number): number {
    const { mesh, probe, samples } = this;
    const v = this.vertices.claim(a, b, 0, mesh.vertexEnd);
    if (v < mesh.vertexEnd) return mesh.places[v] === 0 ? -1 : v;
    const walls = samples.wallsOf(a) & samples.wallsOf(b);
    const isOnBorder = a !== b && samples.gap !== undefined && samples.crossBorder(a, b);
    samples.place(from, a);
    if (a === b) {
      mesh.put(mesh.addVertex(walls), from, set(to, 0, 0, 0));
    } else if (
      isOnBorder ||
      probe.cross(from, samples.valueOf(a), samples.place(to, b), samples.valueOf(b)) ||
      this.isContinuous
    ) {
      mesh.put(mesh.addVertex(walls | SURFACE), probe.point, probe.normal);
    } else {
      this.jump ??= copy(vec3(), probe.point);
      mesh.addVertex(0);
      return -1;
    }
    mesh.rows[ROW * v + GRAIN] = isOnBorder ? PLAIN_GRAIN * this.grain : this.grain;
    return v;
  }
}
