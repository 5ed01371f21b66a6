// The gradient of the field of arms at a vertex, by least squares over its edges.
import { addOuter, factorise, substitute } from '../../../math/cholesky.js';
import type { Lists } from '../../../math/lists.js';
import { addScaled, between, copy, dot, dotAt, length, load, store, vec3, type Vec3 } from '../../../math/vec3.js';
import { next, previous } from '../../../mesh/edges.js';
import type { Scaffold } from '../scaffold/scaffold.js';

/** As a share of the edges' squares. It only keeps a flat fan's system regular. */
const LEAST_DAMPING = 1e-14;
/** Arms that change faster than this fold their prisms, so no steeper a gradient is expected. */
const STEEPEST = 1;
/** A gradient's square may be this many times that of its steepest edge. A ball's is 3 times. */
const MOST_GAIN = 4;
const DAMPING_STEP = 8;
/** Normals whose cosine is higher are the same. */
const SAME_NORMAL = 1 - 1e-10;
/** Sides that meet at much less than the root of this, in radians, share one fit. */
const PARTING = 1e-2;
const ROUNDS = 8;
/** A corner's field may lose this many times its thickness over an edge. Hermite's cubic stays positive up to 3. */
const MOST_FALL = 1.5;
/** Over an edge it may change by this share of the shorter arm more than the arms do. */
const MOST_SWING = 0.5;

const [edge, change, normal, other, miss] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const [moments, factor, sums, gradient, rows, spread] = Array.from({ length: 6 }, () => new Float64Array(9));

/** G e, for a gradient whose columns follow each other. */
function apply(out: Vec3, g: Float64Array, e: Vec3): Vec3 {
  for (let i = 0; i < 3; i++) out[i] = g[i] * e[0] + g[3 + i] * e[1] + g[6 + i] * e[2];
  return out;
}

const traceOf = (matrix: Float64Array): number => matrix[0] + matrix[4] + matrix[8];

function squareOf(matrix: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < 9; i++) sum += matrix[i] * matrix[i];
  return sum;
}

function addProduct(matrix: Float64Array, a: Vec3, b: Vec3): void {
  for (let j = 0; j < 3; j++) for (let i = 0; i < 3; i++) matrix[3 * j + i] += a[j] * b[i];
}

/** Solves (matrix + damping) x = x in place. */
function solveDamped(matrix: Float64Array, damping: number, x: Float64Array, width: number): void {
  factor.set(matrix);
  for (let i = 0; i < 9; i += 4) factor[i] += damping + LEAST_DAMPING * traceOf(matrix);
  if (factorise(factor, 3)) substitute(factor, x, 3, width);
  else x.fill(0);
}

export class GradientFit {
  readonly #scaffold: Scaffold;
  readonly #fans: Lists;
  /** The corners at the far ends of the edges in a fit. */
  readonly #ends: number[] = [];
  #vertex = 0;

  constructor(scaffold: Scaffold, fans: Lists) {
    this.#scaffold = scaffold;
    this.#fans = fans;
  }

  /** Writes a vertex's gradient. */
  fit(vertex: number, out: Float64Array): void {
    const { starts, items } = this.#fans;
    this.#vertex = vertex;
    this.#ends.length = 0;
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) this.#ends.push(next(items[i]), previous(items[i]));
    gradient.fill(0);
    const steepness = this.#improve(rows);
    gradient.set(rows);
    if (this.#partSides(rows)) {
      const share = Math.min(1, Math.sqrt(steepness / squareOf(rows)) || 0);
      for (let i = 0; i < 9; i++) gradient[i] += share * rows[i];
    }
    this.#limit();
    out.set(gradient, 9 * vertex);
  }

  /** Sets `edge`, and `change` to the part of the arms' change along it that `gradient` leaves, along `along` if given. */
  #measure(end: number, along?: Vec3): void {
    const { net, corners, arms } = this.#scaffold;
    between(edge, net.positions, net.corners[this.#scaffold.anchors[this.#vertex]], net.corners[end]);
    addScaled(change, between(change, arms, this.#vertex, corners[end]), apply(miss, gradient, edge), -1);
    if (along) addScaled(change, miss.fill(0), along, dot(change, along));
  }

  /**
   * What `gradient` lacks on `#ends`. A fan is nearly flat, and would explain any misfit by a huge derivative along its
   * normal. So the fit is damped by its own misfit, and stays exact where there is none. Returns the square of the steepest change.
   */
  #improve(out: Float64Array, along?: Vec3): number {
    let [squares, steepness] = [0, 0];
    moments.fill(0);
    sums.fill(0);
    for (const end of this.#ends) {
      this.#measure(end, along);
      addOuter(moments, edge, 3, 1);
      addProduct(sums, edge, change);
      squares += dot(change, change);
      steepness = Math.max(steepness, dot(change, change) / dot(edge, edge) || 0);
    }
    out.set(sums);
    solveDamped(moments, 0, out, 3);
    for (let i = 0; i < 9; i++) squares -= out[i] * sums[i];
    if (steepness === 0) return 0;
    let damping = squares / this.#ends.length / Math.min(STEEPEST, steepness);
    // Few edges, or edges nearly in line, leave no misfit and can still ask for a wild gradient.
    for (; damping > 0 || squareOf(out) > MOST_GAIN * steepness; damping *= DAMPING_STEP) {
      damping = Math.max(damping, LEAST_DAMPING * traceOf(moments));
      out.set(sums);
      solveDamped(moments, damping, out, 3);
      if (!(squareOf(out) > MOST_GAIN * steepness)) break;
    }
    return steepness;
  }

  /**
   * The thickness on each side of a crease, and on a plane beside a fillet, should follow from that side's own edges.
   * Writes what `gradient` lacks for that, or returns false.
   */
  #partSides(out: Float64Array): boolean {
    const { normals } = this.#scaffold;
    const fan = this.#fans.items.subarray(this.#fans.starts[this.#vertex], this.#fans.starts[this.#vertex + 1]);
    const ends = this.#ends;
    const hasNormal = (h: number): boolean => dotAt(normal, normals, 6 * h) > SAME_NORMAL;
    const isFlat = (h: number): boolean => hasNormal(next(h)) && hasNormal(previous(h));
    const lacks = [];
    for (let i = 0; i < fan.length && lacks.length <= 3; i++) {
      load(normal, normals, 6 * fan[i]);
      if (fan.findIndex(hasNormal) < i) continue;
      const side = fan.filter(hasNormal);
      const own = side.some(isFlat) ? side.filter(isFlat) : side;
      if (own.length === fan.length) return false;
      ends.length = 0;
      for (const h of own) ends.push(next(h), previous(h));
      const lack = new Float64Array(9);
      this.#improve(lack, normal);
      lacks.push({ lack, normal: copy(vec3(), normal) });
    }
    // More sides than three, as at a cone's point, cannot all have their way.
    if (lacks.length > 3) return false;
    spread.fill(0);
    for (const side of lacks) addOuter(spread, side.normal, 3, 1);
    // Each round leaves a share of the lack that is small unless the sides are nearly parallel.
    for (let j = 0; j < 3; j++) {
      other.fill(0);
      for (let round = 0; round < ROUNDS; round++) {
        miss.fill(0);
        for (const side of lacks)
          addScaled(miss, miss, side.normal, dotAt(side.normal, side.lack, 3 * j) - dot(side.normal, other));
        solveDamped(spread, PARTING, miss, 1);
        addScaled(other, other, miss, 1);
      }
      store(out, 3 * j, other);
    }
    return true;
  }

  /** A thin vertex beside thick ones must not have a field that swings through the surface. */
  #limit(): void {
    const { net, corners, normals, arms } = this.#scaffold;
    const { starts, items } = this.#fans;
    const vertex = this.#vertex;
    const reach = length(load(normal, arms, 3 * vertex));
    let share = 1;
    for (let i = 2 * starts[vertex]; i < 2 * starts[vertex + 1]; i++) {
      const h = items[i >> 1];
      const end = i & 1 ? next(h) : previous(h);
      apply(change, gradient, between(edge, net.positions, net.corners[h], net.corners[end]));
      const fall = -dotAt(change, normals, 6 * h);
      if (fall > 0) share = Math.min(share, (MOST_FALL * Math.max(0, dotAt(normal, normals, 6 * h))) / fall);
      const leeway = MOST_SWING * Math.min(reach, length(load(other, arms, 3 * corners[end])));
      share = Math.min(share, (length(between(other, arms, vertex, corners[end])) + leeway) / length(change));
    }
    for (let i = 0; i < 9; i++) gradient[i] *= share;
  }
}
