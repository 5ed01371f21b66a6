// Checks the prisms of a lofted shell, at feet on a grid, while a repair goes on.
import type { Lists } from '../../../math/lists.js';
import { cross, dot, length, load, scale, set, vec3, type Vec3 } from '../../../math/vec3.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import { SIZE, writeHeader } from '../../../patch/header.js';
import { BRIDGED } from '../../../schemes/a-patch/patches.js';
import type { Steps } from '../../../steps.js';
import { strainOf } from '../scaffold/strain.js';
import { CURVED, FOLDED, type Judge, type Loft, type Scaffold } from '../scaffold/scaffold.js';
import { footSchema, turnFoot, writeFoot } from './foot.js';
import { GradientFit } from './gradients.js';
import { loftSchema } from './layout.js';
import { Lift } from './lift.js';
import { writeArms } from './record.js';

const { LOFT_BASE } = loftSchema.offsets;
const { FIRST, SECOND } = footSchema.offsets;
const FOOT_SIZE = footSchema.size;

/** A grid of feet, and what it keeps in hand to cover the points between them. */
interface Grid {
  /** Segments on a side. */
  steps: number;
  strain: number;
  /** The least between an arm and the surface's normal. */
  cosine: number;
}
const COARSE: Grid = { steps: 3, strain: 0.5, cosine: 0.6 };
const FINE: Grid = { steps: 8, strain: 0.9, cosine: 0.3 };
/** For prisms that are nearly folded, and arms that graze the surface. */
const DENSE: Grid = { steps: 16, strain: 0.97, cosine: 0 };
/** For bridges that are strained at all. */
const DENSEST: Grid = { ...DENSE, steps: 32 };
/** Between the vertices an arm may be this many times the longest of theirs. */
const MOST_SWELL = 1.5;
/** The feet of at most so many faces are kept for their next check. */
const MOST_KEPT = 8192;
/** Prisms between two yields. */
const SLICE = 256;

const [w, d] = [vec3(), vec3()];

/** Patches turn fastest beside their corners and sides, so the feet crowd there. */
const crowd = (step: number): number => step * Math.sqrt(step);

const roomFor = ({ steps }: Grid): Float64Array => new Float64Array((FOOT_SIZE * (steps + 1) * (steps + 2)) / 2);

export class LoftInspector implements Judge {
  readonly failing = new Set<number>();
  readonly #scaffold: Scaffold;
  readonly #loft: Loft;
  readonly #fans: Lists;
  readonly #fit: GradientFit;
  readonly #lift = new Lift();
  readonly #record: Float64Array;
  readonly #base: Float64Array;
  readonly #coarse = roomFor(COARSE);
  readonly #dense = roomFor(DENSEST);
  readonly #fine = new Map<number, Float64Array>();
  #checks = 0;
  /** The worst that the last grid found, or the first that was 1 or more. */
  #strain = 0;

  constructor(scaffold: Scaffold, loft: Loft, fans: Lists) {
    this.#scaffold = scaffold;
    this.#loft = loft;
    this.#fans = fans;
    this.#fit = new GradientFit(scaffold, fans);
    this.#record = new Float64Array(LOFT_BASE + loft.surface.stride);
    this.#base = this.#record.subarray(LOFT_BASE);
  }

  check(): Steps {
    return this.#refit(this.#scaffold.anchors.keys(), this.#scaffold.states.keys());
  }

  /** An arm enters its neighbours' gradients, and so reaches their faces too. */
  checkAround(vertices: Iterable<number>): Steps {
    const { corners } = this.#scaffold;
    const { starts, items } = this.#fans;
    const [ring, faces] = [new Set<number>(), new Set<number>()];
    for (const vertex of vertices) {
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++)
        ring.add(vertex).add(corners[next(items[i])]).add(corners[previous(items[i])]);
    }
    for (const vertex of ring) for (let i = starts[vertex]; i < starts[vertex + 1]; i++) faces.add(faceOf(items[i]));
    return this.#refit(ring, faces);
  }

  /** The surface's normals at those feet of a vertex's faces that are nearer to it than to another corner. */
  normalsAround(vertex: number): Vec3[] {
    const { starts, items } = this.#fans;
    const { steps } = FINE;
    const normals = [];
    for (const h of items.subarray(starts[vertex], starts[vertex + 1])) {
      const feet = this.#fineFeet(faceOf(h));
      for (let i = 0, at = 0; i <= steps; i++) {
        for (let j = 0; i + j <= steps; j++, at += FOOT_SIZE) {
          if (set(w, steps - i - j, i, j)[h % 3] < Math.max(w[0], w[1], w[2])) continue;
          normals.push(cross(vec3(), load(w, feet, at + FIRST), load(d, feet, at + SECOND)));
        }
      }
    }
    return normals;
  }

  /** The smooth surface is one wall, so no prism can be made flat. */
  *demote(): Steps {
    for (const face of this.failing) this.#scaffold.states[face] = FOLDED;
    this.failing.clear();
    yield 1;
  }

  finish(): void {
    const { states } = this.#scaffold;
    for (let face = states.indexOf(FOLDED); face >= 0; face = states.indexOf(FOLDED, face + 1)) {
      if (this.#passes(face, this.#findFeet(face, DENSEST.steps, this.#dense), { ...DENSEST, strain: 1 }))
        states[face] = CURVED;
    }
  }

  *#refit(vertices: Iterable<number>, faces: Iterable<number>): Steps {
    const { states } = this.#scaffold;
    for (const vertex of vertices) {
      this.#fit.fit(vertex, this.#loft.gradients);
      if (vertex % SLICE === 0) yield Math.min(1, this.#checks / states.length);
    }
    for (const face of faces) {
      if (states[face] === FOLDED || this.#isSound(face)) this.failing.delete(face);
      else this.failing.add(face);
      if (++this.#checks % SLICE === 0) yield Math.min(1, this.#checks / states.length);
    }
  }

  #isSound(face: number): boolean {
    // A bridge is where the surface had no room, and can turn sharply anywhere.
    const isBridge = this.#loft.surface.faceKinds[face] === BRIDGED;
    const mayBePlain = !isBridge && !this.#fine.has(face);
    if (mayBePlain && this.#passes(face, this.#findFeet(face, COARSE.steps, this.#coarse), COARSE)) return true;
    if (this.#passes(face, this.#fineFeet(face), isBridge ? COARSE : FINE)) return true;
    const grid = isBridge ? DENSEST : DENSE;
    return this.#strain < grid.strain && this.#passes(face, this.#findFeet(face, grid.steps, this.#dense), grid);
  }

  #fineFeet(face: number): Float64Array {
    let feet = this.#fine.get(face);
    if (feet) return feet;
    if (this.#fine.size === MOST_KEPT) this.#fine.clear();
    this.#fine.set(face, (feet = this.#findFeet(face, FINE.steps, roomFor(FINE))));
    return feet;
  }

  #findFeet(face: number, steps: number, room: Float64Array): Float64Array {
    const feet = room.subarray(0, (FOOT_SIZE * (steps + 1) * (steps + 2)) / 2);
    const { net } = this.#scaffold;
    const kernel = this.#loft.surface.expand(face, this.#base);
    for (let i = 0, at = 0; i <= steps; i++) {
      for (let j = 0; i + j <= steps; j++, at += FOOT_SIZE) {
        set(w, crowd(steps - i - j), crowd(i), crowd(j));
        writeFoot(feet, at, kernel, this.#base, scale(w, w, 1 / (w[0] + w[1] + w[2])));
      }
    }
    // At a corner the tessellators take the net's normal.
    turnFoot(feet, 0, cornerNormal(d, net, 3 * face));
    turnFoot(feet, feet.length - FOOT_SIZE, cornerNormal(d, net, 3 * face + 1));
    turnFoot(feet, steps * FOOT_SIZE, cornerNormal(d, net, 3 * face + 2));
    return feet;
  }

  #passes(face: number, feet: Float64Array, margins: Grid): boolean {
    const { net, arms, corners } = this.#scaffold;
    writeHeader(net, face, this.#base);
    writeArms(this.#scaffold, this.#loft, face, this.#record);
    const lift = this.#lift.load(this.#record);
    const { first, second, arm, armByFirst, armBySecond } = lift;
    let longest = 0;
    for (let h = 3 * face; h < 3 * face + 3; h++) longest = Math.max(longest, length(load(d, arms, 3 * corners[h])));
    longest *= MOST_SWELL / this.#base[SIZE];
    let isUpright = true;
    this.#strain = 0;
    for (let at = 0; at < feet.length && this.#strain < 1; at += FOOT_SIZE) {
      lift.aim(feet, at);
      const reach = length(arm);
      const strain =
        reach <= longest ? strainOf(first, second, armByFirst, armBySecond, arm, this.#loft.shift) : Infinity;
      this.#strain = Math.max(this.#strain, strain);
      isUpright &&= dot(cross(d, first, second), arm) > margins.cosine * reach;
    }
    return isUpright && this.#strain < margins.strain;
  }
}
