// How far a patch is from its own triangles, found by evaluating it between their vertices.
import type { Net } from '../mesh/net.js';
import { CORNER_1, FACE_NORMAL, SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';
import { descentsOf, Pattern, WHOLE } from './pattern.js';

/** Test points are evaluated this many at a time. */
const BATCH = 1024;
/** Tags of test points. 0, 1 and 2 are on edges that run roughly along that side. */
const INSIDE = 3;
/** Added on a crease or a boundary, where straying sideways counts too. */
const SHARP = 4;
/** The level at which a face is tried to estimate the levels it needs. */
const TRIAL = 4;
// In shares of the face: a wide triangle gets more test points than its centre, and an edge more the longer it is.
const WIDE_TRIANGLE = 0.3;
const SHORT_EDGE = 0.15;
const LONG_EDGE = 0.4;
/** A side sets an edge's length if its own steps are shorter by no more than this factor. */
const STEP_ROOM = 1.2;

const leastOf = (a: number, b: number, c: number): number => (a <= b && a <= c ? 0 : b <= c ? 1 : 2);

/** Measures one face at a time. Distances are in the model's units. */
export class Deviation {
  /** After `measure`: the largest distance that a higher level on each side would lower. */
  readonly errors = new Float64Array(4);
  private readonly surface: Surface;
  private readonly net: Net;
  private readonly isFractional: boolean;
  private readonly record: Float64Array;
  private kernel!: Kernel;
  private face = -1;
  private readonly pattern = new Pattern();
  /** The pattern's points on the patch. */
  private points = new Float64Array(0);
  private count = 0;
  private readonly weights = new Float64Array(3 * BATCH);
  private readonly samples = new Float64Array(6 * BATCH);
  /** Per test point: its place on the flat triangles. */
  private readonly flats = new Float64Array(3 * BATCH);
  /** Per test point: its tag, and the ends of its edge. */
  private readonly tests = new Int32Array(3 * BATCH);

  constructor(surface: Surface, isFractional: boolean) {
    this.isFractional = isFractional;
    this.surface = surface;
    this.net = surface.table.net;
    this.record = new Float64Array(surface.stride);
  }

  load(face: number): this {
    this.face = face;
    this.kernel = this.surface.expand(face, this.record);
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
    const { weights, triangles } = pattern;
    const corners = pattern.firsts[3];
    if (this.points.length < 6 * corners + 18) this.points = new Float64Array(6 * corners + 18);
    this.kernel.evaluate(record, weights, corners, this.points);
    for (let i = 0; i < 9; i++) {
      this.points[6 * corners + 2 * i - (i % 3)] = i < 3 ? 0 : record[CORNER_1 + i - 3];
    }

    errors.fill(0);
    for (let at = 0; at < 3 * pattern.triangleCount; at += 3) {
      const a = triangles[at];
      const b = triangles[at + 1];
      const c = triangles[at + 2];
      const reach = Math.max(this.testEdge(a, b), this.testEdge(b, c), this.testEdge(c, a));
      this.test(INSIDE, a, b, c, 1 / 3, 1 / 3);
      if (reach < WIDE_TRIANGLE) continue;
      this.test(INSIDE, a, b, c, 1 / 6, 1 / 6);
      this.test(INSIDE, a, b, c, 2 / 3, 1 / 6);
      this.test(INSIDE, a, b, c, 1 / 6, 2 / 3);
    }
    this.flush();

    // The inside of a triangle is up to 4/3 as far as its edges. Beyond that, it is a bump that all sides must meet.
    const onEdges = Math.max(errors[0], errors[1], errors[2]);
    const largest = Math.max(onEdges, errors[INSIDE]);
    for (let k = 0; k < 3; k++) {
      errors[k] = record[SIZE] * (largest < 2 * onEdges ? (errors[k] / onEdges) * largest : largest);
    }
    return record[SIZE] * largest;
  }

  /** Writes the sags of the three sides: at level n, the distance is about sag / n². */
  estimate(sags: Float64Array): void {
    this.measure(TRIAL, TRIAL, TRIAL);
    for (let k = 0; k < 3; k++) sags[k] = TRIAL * TRIAL * this.errors[k];
  }

  /** Tests an edge, unless the triangle across it does. Returns the share of the face that it spans. */
  private testEdge(a: number, b: number): number {
    const { weights, levels } = this.pattern;
    const d0 = Math.abs(weights[3 * a] - weights[3 * b]);
    const d1 = Math.abs(weights[3 * a + 1] - weights[3 * b + 1]);
    const d2 = Math.abs(weights[3 * a + 2] - weights[3 * b + 2]);
    const side = leastOf(d2, d0, d1);
    const far = side === 0 ? 2 : side - 1;
    const isOnSide = weights[3 * a + far] + weights[3 * b + far] === 0;
    const reach = Math.max(d0, d1, d2);
    if (isOnSide || a < b) {
      // A side whose own steps are much shorter than this edge does not set its length.
      const most = Math.max(STEP_ROOM / reach, Math.min(levels[0], levels[1], levels[2]));
      let tag = leastOf(levels[0] > most ? 2 + d2 : d2, levels[1] > most ? 2 + d0 : d0, levels[2] > most ? 2 + d1 : d1);
      if (isOnSide && this.net.twins[3 * this.face + side] < 0) tag += SHARP;
      // A long edge can cross the patch at its middle and be far from it elsewhere.
      const parts = reach > LONG_EDGE ? 6 : reach > SHORT_EDGE ? 4 : 2;
      for (let i = 1; i < parts; i++) this.test(tag, a, b, b, i / parts, 0);
    }
    return reach;
  }

  private test(tag: number, a: number, b: number, c: number, u: number, v: number): void {
    if (this.count === BATCH) this.flush();
    const { points, weights, flats, tests } = this;
    const from = this.pattern.weights;
    const at = 3 * this.count++;
    const w = 1 - u - v;
    for (let k = 0; k < 3; k++) {
      weights[at + k] = w * from[3 * a + k] + u * from[3 * b + k] + v * from[3 * c + k];
      flats[at + k] = w * points[6 * a + k] + u * points[6 * b + k] + v * points[6 * c + k];
    }
    tests[at] = tag;
    tests[at + 1] = a;
    tests[at + 2] = b;
  }

  private flush(): void {
    const { samples, flats, tests, points, errors } = this;
    this.kernel.evaluate(this.record, this.weights, this.count, samples);
    for (let at = 0; at < 3 * this.count; at += 3) {
      const isSharp = tests[at] >= SHARP;
      // A patch's pace is not even, so only part of the offset is a distance: the part along the normal, or on a
      // sharp edge the part across the chord.
      let along = 0;
      let square = 0;
      let offset = 0;
      let facing = 0;
      for (let k = 0; k < 3; k++) {
        const d = samples[2 * at + k] - flats[at + k];
        const x = isSharp ? points[6 * tests[at + 2] + k] - points[6 * tests[at + 1] + k] : samples[2 * at + 3 + k];
        along += d * x;
        square += x * x;
        offset += d * d;
        facing += samples[2 * at + 3 + k] * this.record[FACE_NORMAL + k];
      }
      along = (along * along) / square;
      // Where the patch folds back, there may be no triangle to its side.
      const error = Math.sqrt(isSharp ? offset - along : facing < 0 ? offset : along);
      if (error > errors[tests[at] & INSIDE]) errors[tests[at] & INSIDE] = error;
    }
    this.count = 0;
  }
}
