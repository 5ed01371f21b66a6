// How far a patch is from its own triangles, found by evaluating it between their vertices. Every large triangle gets a few
// test points. Small ones are ranked by points on their edges, and the worst are then tested closely.
import type { Net } from '../mesh/net.js';
import { CORNER_1, FACE_NORMAL, SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';
import { descentsOf, Pattern, WHOLE } from './pattern.js';

/** The share of a tolerance that test points may use. The rest is for what lies between them. */
export const MARGIN = 0.8;
/** The same on small triangles, whose distances are scaled to suit. */
const SMALL_MARGIN = 0.95;
/** Test points are evaluated this many at a time. */
const BATCH = 1024;
/** Tags of test points. 0, 1 and 2 are on edges that run roughly along that side. */
const INSIDE = 3;
/** Added on a crease or a boundary, where straying sideways counts too. */
const SHARP = 4;
/** Added on a small triangle. */
const SMALL = 8;
/** The level at which a face is tried to estimate the levels it needs. */
const TRIAL = 4;
// In shares of the face: a wide triangle gets more test points than its centre, and an edge more the longer it is.
const WIDE_TRIANGLE = 0.3;
const SMALL_TRIANGLE = 0.1;
const SHORT_EDGE = 0.15;
const LONG_EDGE = 0.4;
/** So many of a face's small triangles are tested, and more for each of its rows, on a grid of this level. */
const SUSPECTS = 4;
const SUSPECTS_A_ROW = 0.25;
const CLOSE_LEVEL = 6;
/** The search for the worst point ends at about this share of a triangle. */
const LAST_STEP = 0.02;
/** A ridge this near a side needs more rows across it, and few more segments along it: this share of the rows is enough. */
const HAIRLINE = 0.01;
const ALONG_HAIRLINE = 2 / 3;
/** A side sets an edge's length if its own steps are shorter by no more than this factor. */
const STEP_ROOM = 1.2;

const leastOf = (a: number, b: number, c: number): number => (a <= b && a <= c ? 0 : b <= c ? 1 : 2);

/** Measures one face at a time. Distances are in the model's units. */
export class Deviation {
  /** After `measure`: the largest distance that a higher level on each side would lower. */
  readonly errors = new Float64Array(4);
  protected face = -1;
  private readonly surface: Surface;
  private readonly net: Net;
  private readonly isFractional: boolean;
  private readonly record: Float64Array;
  /** Undefined until the face's record is needed. */
  private kernel?: Kernel;
  private readonly pattern = new Pattern();
  /** The pattern's points on the patch. */
  private points = new Float64Array(0);
  private count = 0;
  private readonly weights = new Float64Array(3 * BATCH);
  private readonly samples = new Float64Array(6 * BATCH);
  /** Per test point: its triangle, its tag, and its u and v in that triangle. */
  private readonly tests = new Float64Array(4 * BATCH);
  /** The same for the worst one on a small triangle, and then its distance and its weights. */
  private readonly worst = new Float64Array(8);
  /** Per triangle: about how far it strays, or 0 if it is large. */
  private ranks = new Float32Array(0);

  constructor(surface: Surface, isFractional: boolean) {
    this.isFractional = isFractional;
    this.surface = surface;
    this.net = surface.table.net;
    this.record = new Float64Array(surface.stride);
  }

  load(face: number): this {
    this.face = face;
    this.kernel = undefined;
    return this;
  }

  /** Returns the largest distance. */
  measure(l0: number, l1: number, l2: number): number {
    const { pattern, record, errors } = this;
    pattern.set(
      l0,
      l1,
      l2,
      this.isFractional ? descentsOf(this.net.cornerRanks ?? this.net.corners, 3 * this.face) : WHOLE,
    );
    const { weights, triangles, triangleCount } = pattern;
    const corners = pattern.firsts[3];
    if (this.points.length < 6 * corners + 18) this.points = new Float64Array(6 * corners + 18);
    (this.kernel ??= this.surface.expand(this.face, record)).evaluate(record, weights, corners, this.points);
    for (let i = 0; i < 9; i++) {
      this.points[6 * corners + 2 * i - (i % 3)] = i < 3 ? 0 : record[CORNER_1 + i - 3];
    }

    errors.fill(0);
    this.worst.fill(0);
    if (this.ranks.length < triangleCount) this.ranks = new Float32Array(2 * triangleCount);
    this.ranks.fill(0, 0, triangleCount);
    let hasSmall = false;
    for (let t = 0; t < triangleCount; t++) {
      const a = triangles[3 * t];
      const b = triangles[3 * t + 1];
      const c = triangles[3 * t + 2];
      const reach = Math.max(this.reachOf(a, b), this.reachOf(b, c), this.reachOf(c, a));
      if (reach <= SMALL_TRIANGLE) {
        hasSmall = true;
        // An A-patch's narrowest ridges run along its sides.
        this.testEdges(t, SMALL, Math.max(a, b, c) < pattern.firsts[0] ? 2 : 4);
        continue;
      }
      this.testEdges(t, 0);
      this.test(t, INSIDE, 1 / 3, 1 / 3);
      if (reach < WIDE_TRIANGLE) continue;
      this.test(t, INSIDE, 1 / 6, 1 / 6);
      this.test(t, INSIDE, 2 / 3, 1 / 6);
      this.test(t, INSIDE, 1 / 6, 2 / 3);
    }
    this.flush();
    if (hasSmall) this.testSuspects(SUSPECTS + SUSPECTS_A_ROW * Math.max(l0, l1, l2));

    // The inside of a triangle is up to 4/3 as far as its edges. Beyond that, it is a bump that all sides must meet.
    const onEdges = Math.max(errors[0], errors[1], errors[2]);
    const largest = Math.max(onEdges, errors[INSIDE]);
    for (let k = 0; k < 3; k++) {
      errors[k] = record[SIZE] * (largest < 2 * onEdges ? (errors[k] / onEdges) * largest : largest);
    }
    // A shared border cannot be given more rows.
    if (this.worst[4] * (MARGIN / SMALL_MARGIN) === largest && !this.surface.borders)
      this.blameRows(record[SIZE] * largest);
    return record[SIZE] * largest;
  }

  /**
   * If the worst point is at a tip, such as a cage's pole, it lays the error on the two sides that meet there.
   * If it is on a hairline ridge, it does so on the coarser of the two that cross it.
   */
  private blameRows(error: number): void {
    const { levels } = this.pattern;
    const tip = this.worst.subarray(5).findIndex((weight) => weight > 1 - SMALL_TRIANGLE / 2);
    if (tip >= 0) return void (this.errors.fill(error)[(tip + 1) % 3] = 0);
    const far = this.worst.subarray(5).findIndex((weight) => weight > 0 && weight < HAIRLINE);
    const side = (far + 1) % 3;
    const rows = Math.min(levels[(side + 1) % 3], levels[(side + 2) % 3]);
    if (far < 0 || levels[side] < ALONG_HAIRLINE * rows) return;
    for (let k = 0; k < 3; k++) this.errors[k] = k !== side && levels[k] <= STEP_ROOM * rows ? error : 0;
  }

  /** Writes the sags of the three sides: at level n, the distance is about sag / n². */
  estimate(sags: Float64Array): void {
    this.measure(TRIAL, TRIAL, TRIAL);
    for (let k = 0; k < 3; k++) sags[k] = TRIAL * TRIAL * this.errors[k];
  }

  /** The share of the face that an edge spans. */
  private reachOf(a: number, b: number): number {
    const { weights } = this.pattern;
    const d0 = weights[3 * a] - weights[3 * b];
    const d1 = weights[3 * a + 1] - weights[3 * b + 1];
    return Math.max(Math.abs(d0), Math.abs(d1), Math.abs(d0 + d1));
  }

  /** Tests the small triangles that rank worst on a grid, and then closes in on the worst point, since a ridge is sharp. */
  private testSuspects(count: number): void {
    const { worst } = this;
    const ranks = this.ranks.subarray(0, this.pattern.triangleCount);
    const least = ranks.toSorted().at(-count) ?? 0;
    for (let t = 0; t < ranks.length; t++) {
      if (ranks[t] === 0 || ranks[t] < least) continue;
      this.testEdges(t, SMALL, CLOSE_LEVEL, true);
      for (let i = 1; i < CLOSE_LEVEL; i++) {
        for (let j = 1; i + j < CLOSE_LEVEL; j++) this.test(t, SMALL + INSIDE, i / CLOSE_LEVEL, j / CLOSE_LEVEL);
      }
    }
    this.flush();
    for (let step = 0.5 / CLOSE_LEVEL; step > LAST_STEP; step /= 2) {
      const [t, tag, u, v] = worst;
      for (let i = 0; i < 9; i++) {
        const x = u + step * ((i % 3) - 1);
        const y = v + step * (Math.floor(i / 3) - 1);
        if (Math.min(x, y, 1 - x - y) > 0) this.test(t, SMALL + (tag & INSIDE), x, y);
      }
      this.flush();
    }
  }

  /** Unless `isAlone`, it leaves some edges to the triangles across them. */
  private testEdges(t: number, size: number, parts?: number, isAlone?: boolean): void {
    const { weights, levels, triangles } = this.pattern;
    for (let k = 0; k < 3; k++) {
      const a = triangles[3 * t + k];
      const b = triangles[3 * t + ((k + 1) % 3)];
      const d0 = Math.abs(weights[3 * a] - weights[3 * b]);
      const d1 = Math.abs(weights[3 * a + 1] - weights[3 * b + 1]);
      const d2 = Math.abs(weights[3 * a + 2] - weights[3 * b + 2]);
      const side = leastOf(d2, d0, d1);
      const far = side === 0 ? 2 : side - 1;
      const isOnSide = weights[3 * a + far] + weights[3 * b + far] === 0;
      const reach = Math.max(d0, d1, d2);
      if (!isOnSide && a > b && !isAlone) continue;
      // A side whose own steps are much shorter than this edge does not set its length.
      const most = Math.max(STEP_ROOM / reach, Math.min(levels[0], levels[1], levels[2]));
      let tag = leastOf(levels[0] > most ? 2 + d2 : d2, levels[1] > most ? 2 + d0 : d0, levels[2] > most ? 2 + d1 : d1);
      if (isOnSide && this.net.twins[3 * this.face + side] < 0) tag += SHARP;
      // A long edge can cross the patch at its middle and be far from it elsewhere.
      const n = parts ?? (reach > LONG_EDGE ? 6 : reach > SHORT_EDGE ? 4 : 2);
      for (let i = 1; i < n; i++) {
        this.test(t, tag + size, (k === 0 ? i : k === 1 ? n - i : 0) / n, (k === 1 ? i : k === 2 ? n - i : 0) / n);
      }
    }
  }

  private test(t: number, tag: number, u: number, v: number): void {
    if (this.count === BATCH) this.flush();
    const { weights, tests } = this;
    const { weights: from, triangles } = this.pattern;
    const at = this.count++;
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    // On an edge, a weight that is 0 at both ends must stay so.
    const w = u + v > 1 - 1e-9 ? 0 : 1 - u - v;
    for (let k = 0; k < 3; k++) weights[3 * at + k] = w * from[a + k] + u * from[b + k] + v * from[c + k];
    tests[4 * at] = t;
    tests[4 * at + 1] = tag;
    tests[4 * at + 2] = u;
    tests[4 * at + 3] = v;
  }

  private flush(): void {
    const { samples, tests, points, errors, ranks, worst } = this;
    const { triangles } = this.pattern;
    this.kernel!.evaluate(this.record, this.weights, this.count, samples);
    for (let i = 0; i < this.count; i++) {
      // prettier-ignore
      const t = tests[4 * i] | 0, tag = tests[4 * i + 1] | 0, u = tests[4 * i + 2], v = tests[4 * i + 3],
        a = 6 * triangles[3 * t], b = 6 * triangles[3 * t + 1], c = 6 * triangles[3 * t + 2];
      // A patch's pace is not even, so only part of the offset is a distance: the part along the normal, or on a
      // sharp edge the part across the chord.
      let along = 0;
      let square = 0;
      let offset = 0;
      let facing = 0;
      for (let k = 0; k < 3; k++) {
        const ab = points[b + k] - points[a + k];
        const ac = points[c + k] - points[a + k];
        const d = samples[6 * i + k] - points[a + k] - u * ab - v * ac;
        const x = tag & SHARP ? (v === 0 ? ab : u === 0 ? ac : ac - ab) : samples[6 * i + 3 + k];
        along += d * x;
        square += x * x;
        offset += d * d;
        facing += samples[6 * i + 3 + k] * this.record[FACE_NORMAL + k];
      }
      along = (along * along) / square;
      // Where the patch folds back, there may be no large triangle to its side. Small ones follow the fold, and at a
      // bridge's corner their whole offset falls only as fast as the level rises.
      let error = Math.sqrt(tag & SHARP ? offset - along : facing < 0 && tag < SMALL ? offset : along);
      if (tag & SMALL) {
        // On a quadric this is the same all along an edge. It is greater where a ridge lies near one end.
        const rank = error / (u * v + (u + v) * (1 - u - v));
        if (rank > ranks[t]) ranks[t] = rank;
        if (error > worst[4]) worst.set([t, tag, u, v, error, ...this.weights.subarray(3 * i, 3 * i + 3)]);
        error *= MARGIN / SMALL_MARGIN;
      }
      if (error > errors[tag & INSIDE]) errors[tag & INSIDE] = error;
    }
    this.count = 0;
  }
}
