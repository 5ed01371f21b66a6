import { length, load, normalize, store, vec3 } from '../math/vec3.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';

/** Kernels blend their three sides, and so are undefined at a corner itself. */
const NUDGE = 1e-12;

const weights = new Float64Array(3);
const n = vec3();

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
    if (Math.max(weights[0], u, v) > 1 - NUDGE) for (let k = 0; k < 3; k++) weights[k] += NUDGE * (1 - 3 * weights[k]);
    this.kernel.evaluate(record, weights, 1, sample);
    for (let k = 0; k < 3; k++) sample[k] = record[ORIGIN + k] + (record[ORIGIN_REST + k] + record[SIZE] * sample[k]);
    if (!(length(load(n, sample, 3)) > 0)) load(n, record, FACE_NORMAL);
    normalize(n);
    store(sample, 3, n);
    return sample;
  }
}
