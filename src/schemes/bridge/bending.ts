// How much a bridge bends, measured on a grid: the sum over its edges of length × angle, with a price on each fold.
import { add, length, load, normalize, set, store, vec3 } from '../../math/vec3.js';
import { chordOf } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';

const LEVEL = 8;
/** A folded edge costs as much bending as this many radians along the face's longest edge. */
const FOLD_COST = 3;
/** Below about this, in radians, a turn counts by its square. That spreads a bend out, where the 1-norm would not care. */
const SOFT_TURN = 0.2;

/** In steps of the grid. A kernel is undefined at a corner, so the points are drawn in a little. */
const INSET = 1e-6;

const INSIDE = ((LEVEL - 1) * (LEVEL - 2)) / 2;
const POINTS = INSIDE + 3 * LEVEL;
const FACETS = LEVEL * LEVEL;

export interface Grid {
  /** Barycentric triples, those inside first. */
  weights: Float64Array;
  /** Three points each. */
  facets: Int32Array;
  /** Two points, then the normals on the left and the right. On the boundary that is the surface's, after the facets'. */
  hinges: Int32Array;
}

export function makeGrid(level: number): Grid {
  const insides = ((level - 1) * (level - 2)) / 2;
  const count = insides + 3 * level;
  const weights = new Float64Array(3 * count);
  const facets: number[] = [];
  const hinges = new Map<number, number[]>();
  const addFacet = (...points: number[]): void => {
    const facet = facets.push(...points) / 3 - 1;
    points.forEach((a, k) => {
      const b = points[(k + 1) % 3];
      const twin = hinges.get(b * count + a);
      if (twin) twin[3] = facet;
      else hinges.set(a * count + b, [a, b, facet, level * level + a - insides]);
    });
  };
  let above: number[] = [];
  for (let row = 0, inside = 0, around = insides; row <= level; row++) {
    const below: number[] = [];
    for (let j = 0; j <= row; j++) {
      const w = [level - row, row - j, j];
      below[j] = w.includes(0) ? around++ : inside++;
      weights.set(
        w.map((x) => (x + INSET) / (level + 3 * INSET)),
        3 * below[j],
      );
      if (j > 0) addFacet(above[j - 1], below[j - 1], below[j]);
      if (j > 0 && j < row) addFacet(above[j - 1], below[j], above[j]);
    }
    above = below;
  }
  return { weights, facets: Int32Array.from(facets), hinges: Int32Array.from([...hinges.values()].flat()) };
}

const { weights, facets, hinges } = /* @__PURE__ */ makeGrid(LEVEL);
const d = vec3();
const ends = [vec3(), vec3()];

/** One bridge on the grid, whose inside can be moved along a change of its record without evaluating it again. */
export class SampledBridge {
  private kernel!: Kernel;
  private record!: Float64Array;
  private readonly samples = new Float64Array(6 * POINTS);
  /** The inside as it was loaded, and where the last change of the record takes it. */
  private readonly loaded = new Float64Array(6 * INSIDE);
  private readonly changed = new Float64Array(6 * INSIDE);
  private readonly normals = new Float64Array(3 * (FACETS + 3 * LEVEL));

  load(kernel: Kernel, record: Float64Array): this {
    const { samples } = this;
    this.kernel = kernel;
    this.record = record;
    kernel.evaluate(record, weights, POINTS, samples);
    this.loaded.set(samples.subarray(0, 6 * INSIDE));
    for (let i = 0; i < hinges.length; i += 4) {
      if (hinges[i + 3] < FACETS) continue;
      for (let end = 0; end < 2; end++) normalize(load(ends[end], samples, 6 * hinges[i + end] + 3));
      normalize(add(d, ends[0], ends[1]));
      store(this.normals, 3 * hinges[i + 3], d);
    }
    return this;
  }

  /** Samples the inside again, while the record is changed. */
  noteChange(): void {
    this.kernel.evaluate(this.record, weights, INSIDE, this.changed);
  }

  /** Moves the points by a multiple of that change. */
  addChange(multiple: number): void {
    const { samples, changed, loaded } = this;
    for (let i = 0; i < 6 * INSIDE; i += 6) {
      samples[i] += multiple * (changed[i] - loaded[i]);
      samples[i + 1] += multiple * (changed[i + 1] - loaded[i + 1]);
      samples[i + 2] += multiple * (changed[i + 2] - loaded[i + 2]);
    }
  }

  /** Its bending as it is now. */
  measure(): number {
    const { samples, normals, record } = this;
    for (let i = 0; i < FACETS; i++) {
      // prettier-ignore
      const a = 6 * facets[3 * i], b = 6 * facets[3 * i + 1], c = 6 * facets[3 * i + 2],
      dx = samples[b] - samples[a], dy = samples[b + 1] - samples[a + 1], dz = samples[b + 2] - samples[a + 2],
      ex = samples[c] - samples[a], ey = samples[c + 1] - samples[a + 1], ez = samples[c + 2] - samples[a + 2];
      normalize(set(d, dy * ez - dz * ey, dz * ex - dx * ez, dx * ey - dy * ex));
      store(normals, 3 * i, d);
    }
    // A flat, even grid comes to 0. An uneven one has longer edges, and is the likelier to fold at a finer level.
    let sum = 0;
    for (let k = 0; k < 3; k++) sum -= (SOFT_TURN * (LEVEL + 1) * length(chordOf(d, record, k))) / 2;
    for (let i = 0; i < hinges.length; i += 4) {
      // prettier-ignore
      const a = 6 * hinges[i], b = 6 * hinges[i + 1], left = 3 * hinges[i + 2], right = 3 * hinges[i + 3],
      x = samples[b] - samples[a], y = samples[b + 1] - samples[a + 1], z = samples[b + 2] - samples[a + 2],
      versine = Math.abs(1 - normals[left] * normals[right] - normals[left + 1] * normals[right + 1] - normals[left + 2] * normals[right + 2]),
      // Grows slowly up to a right angle, and hardly at all once the facets are folded.
      fold = versine * versine * versine * versine;
      sum += Math.sqrt((x * x + y * y + z * z) * (2 * versine + SOFT_TURN ** 2)) + (FOLD_COST * fold) / (fold + 3);
    }
    return sum;
  }
}
