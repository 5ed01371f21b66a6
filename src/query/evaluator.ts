import { length, load, normalize, store, vec3 } from '../math/vec3.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';

/** Kernels blend their three sides, and so are undefined at a corner itself. */
const NUDGE = 1e-12;

const weights = new Float64Array(3);
const n = vec3();

/** Writes a position and a unit normal for each of `count` triples of weights, which it moves off the corners. */
export function samplePatch(
  kernel: Kernel,
  record: Float64Array,
  weights: Float64Array,
  count: number,
  out: Float64Array,
): void {
  for (let at = 0; at < 3 * count; at += 3) {
    if (!(Math.max(weights[at], weights[at + 1], weights[at + 2]) > 1 - NUDGE)) continue;
    for (let i = at; i < at + 3; i++) weights[i] += NUDGE * (1 - 3 * weights[i]);
  }
  kernel.evaluate(record, weights, count, out);
  for (let at = 0; at < 6 * count; at += 6) {
    for (let k = 0; k < 3; k++)
      out[at + k] = record[ORIGIN + k] + (record[ORIGIN_REST + k] + record[SIZE] * out[at + k]);
    if (!(length(load(n, out, at + 3)) > 0)) load(n, record, FACE_NORMAL);
    normalize(n);
    store(out, at + 3, n);
  }
}

/** Evaluates single points in float64. It keeps the last face's record, so stay on a face while you can. */
export class PointEvaluator {
  /** Position and unit normal of the last point. */
  readonly sample = new Float64Array(6);
  private readonly surface: Surface;
  private readonly record: Float64Array;
  private kernel?: Kernel;
  private face = -1;
  private version = -1;

  constructor(surface: Surface) {
    this.surface = surface;
    this.record = new Float64Array(surface.stride);
  }

  /** The point at barycentric (1 − u − v, u, v) of a face. */
  evaluate(face: number, u: number, v: number): Float64Array {
    const { record, sample, surface } = this;
    if (!this.kernel || face !== this.face || surface.version !== this.version) {
      this.kernel = surface.expand(face, record);
      this.face = face;
      this.version = surface.version;
    }
    weights[0] = Math.max(0, 1 - u - v);
    weights[1] = u;
    weights[2] = v;
    samplePatch(this.kernel, record, weights, 1, sample);
    return sample;
  }
}
