// How quickly a patch's normal turns. A displacement magnifies that: an arc of θ that is moved by h sags by h θ² / 8 more.
import { load, normalize, store, vec3, type Vec3 } from '../../math/vec3.js';
import type { Surface } from '../../surface/surface.js';

/** A face is tried at this many times the level that it needs, within limits, so that tight bends show. */
const TRIAL_FACTOR = 3;
const [LEAST_TRIAL, MOST_TRIAL] = [4, 64];
/** Kernels are undefined at a face's corners, so the grid is drawn in by this weight. */
const INSET = 1e-3;
/** No side's turn counts for less than this share of the face's greatest: long thin triangles miss a twist. */
const LEAST_SHARE = 0.5;

/** The points of a regular grid come row after row, from the first corner on. */
const pointAt = (row: number, column: number): number => (row * (row + 1)) / 2 + column;

export class Turns {
  private readonly surface: Surface;
  private readonly record: Float64Array;
  private readonly weights = new Float64Array(3 * pointAt(MOST_TRIAL + 1, 0));
  private readonly samples = new Float64Array(6 * pointAt(MOST_TRIAL + 1, 0));
  private readonly normal = vec3();

  constructor(surface: Surface) {
    this.surface = surface;
    this.record = new Float64Array(surface.stride);
  }

  /** For each side: the radians that the normal would turn along it, if it did so everywhere at its greatest pace. */
  measure(face: number, level: number, out: Vec3): void {
    const { weights, samples, record, normal } = this;
    const n = Math.max(LEAST_TRIAL, Math.min(MOST_TRIAL, Math.ceil(TRIAL_FACTOR * level)));
    const step = (1 - 3 * INSET) / n;
    for (let row = 0, at = 0; row <= n; row++) {
      for (let column = 0; column <= row; column++) {
        weights[at++] = INSET + step * (n - row);
        weights[at++] = INSET + step * (row - column);
        weights[at++] = INSET + step * column;
      }
    }
    const count = pointAt(n + 1, 0);
    this.surface.expand(face, record).evaluate(record, weights, count, samples);
    for (let at = 3; at < 6 * count; at += 6) {
      normalize(load(normal, samples, at));
      store(samples, at, normal);
    }
    out.fill(0);
    for (let row = 0; row < n; row++) {
      for (let column = 0; column <= row; column++) {
        const [top, left] = [pointAt(row, column), pointAt(row + 1, column)];
        out[0] = Math.max(out[0], this.gap(top, left));
        out[1] = Math.max(out[1], this.gap(left, left + 1));
        out[2] = Math.max(out[2], this.gap(left + 1, top));
      }
    }
    const least = LEAST_SHARE * Math.max(out[0], out[1], out[2]);
    for (let k = 0; k < 3; k++) out[k] = Math.max(out[k], least) / step;
  }

  /** The distance between two points' unit normals. */
  private gap(a: number, b: number): number {
    let square = 0;
    for (let k = 3; k < 6; k++) square += (this.samples[6 * a + k] - this.samples[6 * b + k]) ** 2;
    return Math.sqrt(square);
  }
}
