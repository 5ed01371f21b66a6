import { faceOf, next } from '../edges.js';
import { valenceCost, type Evidence } from './evidence.js';

/** A chain is given up once it has cost this much more than it saved, or after this many steps in all its branches. */
const MAX_DEBT = 8;
const MAX_STEPS = 100;
/** A saving that rounding cannot explain. */
const SAVING = 1e-6;

/** Triangles in pairs, with the exact cost of each change. */
export class Pairing {
  /** For each triangle, its half-edge that is a diagonal, or −1. */
  readonly diagonals: Int32Array;
  /** The number of quads and lone triangles at each vertex. */
  readonly valences: Int32Array;
  readonly #evidence: Evidence;
  /** Triangles that the chain in hand has paired, and must not part again. */
  readonly #isFixed: Uint8Array;
  #steps = 0;

  constructor(evidence: Evidence) {
    const { corners, isBorder } = evidence;
    this.#evidence = evidence;
    this.diagonals = new Int32Array(corners.length / 3).fill(-1);
    this.#isFixed = new Uint8Array(this.diagonals.length);
    this.valences = new Int32Array(isBorder.length);
    for (let h = 0; h < corners.length; h++) this.valences[corners[h]]++;
  }

  #count(vertex: number, change: number): number {
    const isBorder = this.#evidence.isBorder[vertex];
    const before = valenceCost(isBorder, this.valences[vertex]);
    return valenceCost(isBorder, (this.valences[vertex] += change)) - before;
  }

  isRegular(vertex: number): boolean {
    return valenceCost(this.#evidence.isBorder[vertex], this.valences[vertex]) === 0;
  }

  canJoin(h: number): boolean {
    const { costs, twins } = this.#evidence;
    return costs[h] < Infinity && this.diagonals[faceOf(h)] < 0 && this.diagonals[faceOf(twins[h])] < 0;
  }

  /** Makes an edge a diagonal, and returns the change in cost. */
  join(h: number): number {
    const { corners, twins, costs } = this.#evidence;
    this.diagonals[faceOf(h)] = h;
    this.diagonals[faceOf(twins[h])] = twins[h];
    return this.#count(corners[h], -1) + this.#count(corners[next(h)], -1) + costs[h];
  }

  part(h: number): number {
    const { corners, twins, costs } = this.#evidence;
    this.diagonals[faceOf(h)] = this.diagonals[faceOf(twins[h])] = -1;
    return this.#count(corners[h], 1) + this.#count(corners[next(h)], 1) - costs[h];
  }

  /** A lone triangle takes a neighbour, whose partner does the same, and so on until the whole chain is a saving. */
  #extend(face: number, debt: number, limit: number): boolean {
    if (debt < -SAVING) return true;
    if (debt > limit || this.#steps-- <= 0) return false;
    const { twins, costs } = this.#evidence;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      if (costs[h] === Infinity || this.#isFixed[faceOf(twins[h])]) continue;
      const other = faceOf(twins[h]);
      const old = this.diagonals[other];
      const total = debt + (old < 0 ? 0 : this.part(old)) + this.join(h);
      this.#isFixed[face] = this.#isFixed[other] = 1;
      const saves = old < 0 ? total < -SAVING : this.#extend(faceOf(twins[old]), total, limit);
      this.#isFixed[face] = this.#isFixed[other] = 0;
      if (saves) return true;
      this.part(h);
      if (old >= 0) this.join(old);
    }
    return false;
  }

  /** Looks for a cheaper pairing along chains from a triangle. Returns whether it found one. */
  improve(face: number): boolean {
    const old = this.diagonals[face];
    const debt = old < 0 ? 0 : this.part(old);
    this.#steps = MAX_STEPS;
    if (this.#extend(face, debt, debt + MAX_DEBT)) return true;
    if (old >= 0) this.join(old);
    return false;
  }
}
