// Probes are points of a patch, each beside the point of a pattern's flat triangles that has the same weights. Cells are
// triangles of probes. They begin as the pattern's own, and are quartered where a closer look is needed.
import { larger } from '../math/floats.js';
import type { Kernel } from '../patch/kernel.js';
import { Pattern, type Descents } from './pattern.js';

/** Kernels are undefined at a face's corners, which are therefore probed this far along a side. */
const INSET = 1e-12;
/** A cell that spans more of its face than this could hide a whole wave of the patch. */
const WIDEST = 0.4;
/** The size of the table that finds a middle again. If two fall on one slot, a point is merely evaluated twice. */
const SLOTS = 4096;
/**
 * What a cell's bound allows for all that its corners do not show: shares of its sag, and of how lopsided its edges are.
 * An A-patch can have a narrow step beside a side, which shows only as lopsidedness, and rises by half of it.
 */
export const [SAG_DOUBT, SKEW_DOUBT, SIDE_SKEW_DOUBT] = [0.24, 0.15, 0.5];

/** A cell's shape starts with each edge's sag. Then come its greatest sag, skew and corner's height, and its bound. */
export const [SAG, SKEW, HEIGHT, BOUND] = [3, 4, 5, 6];

const slots = new Int32Array(SLOTS);

const largestSize = (a: number, b: number, c: number): number => larger(larger(Math.abs(a), Math.abs(b)), Math.abs(c));

/** Lengths are in the record's frame. */
export class Probes {
  readonly pattern = new Pattern();
  /** Per cell: three probes, and the triangle that it is part of. Its edges are parallel to that triangle's, in order. */
  readonly cells: number[] = [];
  /** Where the cells end, and where those end that every face starts with. */
  end = 0;
  roots = 0;
  /** Per probe: a position and a unit normal. */
  samples = new Float64Array(0);
  /** Of the cell that was last examined. */
  readonly shape = new Float64Array(7);
  #weights = new Float64Array(0);
  /** Per probe: its flat point, its height above that, 0 if it is on a side or else 1, and the two probes that it halves. */
  #flats = new Float64Array(0);
  #count = 0;
  #rootCount = 0;
  #evaluated = 0;

  set(l0: number, l1: number, l2: number, descents: Descents): void {
    const { pattern } = this;
    if (pattern.set(l0, l1, l2, descents)) {
      const { weights, triangles, firsts } = pattern;
      this.#count = this.end = 0;
      for (let i = 0; i < 3 * firsts[3]; i += 3) this.#add(weights[i], weights[i + 1], weights[i + 2], -1, -1);
      this.#add(1 - INSET, INSET, 0, -1, -1);
      this.#add(0, 1 - INSET, INSET, -1, -1);
      this.#add(INSET, 0, 1 - INSET, -1, -1);
      for (let t = 0; t < pattern.triangleCount; t++) {
        const a = triangles[3 * t];
        const b = triangles[3 * t + 1];
        const c = triangles[3 * t + 2];
        const reach = larger(larger(this.reach(a, b), this.reach(b, c)), this.reach(c, a));
        this.divide(a, b, c, t, +(reach > WIDEST) + +(reach > 2 * WIDEST));
      }
      this.roots = this.end;
      this.#rootCount = this.#count;
    }
    this.rewind();
    this.#evaluated = 0;
  }

  /** Forgets the closer looks. */
  rewind(): void {
    this.end = this.roots;
    this.#count = this.#evaluated = this.#rootCount;
  }

  /** How far apart two probes' weights for a corner are. */
  span(a: number, b: number, corner: number): number {
    return Math.abs(this.#weights[3 * a + corner] - this.#weights[3 * b + corner]);
  }

  /** The share of the face between two probes. */
  reach(a: number, b: number): number {
    return (this.span(a, b, 0) + this.span(a, b, 1) + this.span(a, b, 2)) / 2;
  }

  #add(w: number, u: number, v: number, a: number, b: number): number {
    const i = this.#count++;
    if (3 * i === this.#weights.length) {
      const grown = (old: Float64Array, stride: number): Float64Array<ArrayBuffer> => {
        const values = new Float64Array(stride * (2 * i + 32));
        values.set(old);
        return values;
      };
      this.#weights = grown(this.#weights, 3);
      this.samples = grown(this.samples, 6);
      this.#flats = grown(this.#flats, 7);
    }
    const weights = this.#weights;
    const flats = this.#flats;
    weights[3 * i] = w;
    weights[3 * i + 1] = u;
    weights[3 * i + 2] = v;
    flats[7 * i + 4] = +(w * u * v > INSET);
    flats[7 * i + 5] = a;
    flats[7 * i + 6] = b;
    return i;
  }

  middle(from: number, to: number): number {
    const weights = this.#weights;
    const flats = this.#flats;
    const a = Math.min(from, to);
    const b = from + to - a;
    const slot = (61 * a + b) & (SLOTS - 1);
    const i = slots[slot];
    if (i < this.#count && flats[7 * i + 5] === a && flats[7 * i + 6] === b) return i;
    const w = (weights[3 * a] + weights[3 * b]) / 2;
    const u = (weights[3 * a + 1] + weights[3 * b + 1]) / 2;
    return (slots[slot] = this.#add(w, u, (weights[3 * a + 2] + weights[3 * b + 2]) / 2, a, b));
  }

  /** Adds the cells that come of quartering one so many times. */
  divide(a: number, b: number, c: number, t: number, times: number): void {
    if (times === 0) return this.#addCell(a, b, c, t);
    const ab = this.middle(a, b);
    const bc = this.middle(b, c);
    const ca = this.middle(c, a);
    this.divide(a, ab, ca, t, times - 1);
    this.divide(ab, b, bc, t, times - 1);
    this.divide(ca, bc, c, t, times - 1);
    this.divide(bc, ca, ab, t, times - 1);
  }

  #addCell(a: number, b: number, c: number, t: number): void {
    const { cells, end } = this;
    cells[end] = a;
    cells[end + 1] = b;
    cells[end + 2] = c;
    cells[end + 3] = t;
    this.end += 4;
  }

  /** Evaluates the new probes. A patch's pace is not even, so only the offset's part along the normal is a height. */
  evaluate(kernel: Kernel, record: Float64Array): void {
    const { samples } = this;
    const weights = this.#weights;
    const flats = this.#flats;
    const count = this.#count;
    const first = this.#evaluated;
    if (first === 0) kernel.evaluate(record, weights, count, samples);
    else kernel.evaluate(record, weights.subarray(3 * first), count - first, samples.subarray(6 * first));
    for (let i = first; i < count; i++) {
      // prettier-ignore
      const at = 6 * i, own = 7 * i, a = (7 * flats[own + 5]) | 0, b = (7 * flats[own + 6]) | 0,
        inverse = 1 / (Math.sqrt(samples[at + 3] ** 2 + samples[at + 4] ** 2 + samples[at + 5] ** 2) || 1),
        x = (flats[own] = a < 0 ? samples[at] : (flats[a] + flats[b]) / 2),
        y = (flats[own + 1] = a < 0 ? samples[at + 1] : (flats[a + 1] + flats[b + 1]) / 2),
        z = (flats[own + 2] = a < 0 ? samples[at + 2] : (flats[a + 2] + flats[b + 2]) / 2);
      flats[own + 3] =
        (samples[at] - x) * (samples[at + 3] *= inverse) +
        (samples[at + 1] - y) * (samples[at + 4] *= inverse) +
        (samples[at + 2] - z) * (samples[at + 5] *= inverse);
    }
    this.#evaluated = count;
  }

  /** A cell's bound is the height of the quadratic that its corners suggest, with its doubts added. */
  examine(a: number, b: number, c: number): void {
    const { samples: s, shape } = this;
    const flats = this.#flats;
    // Each of ab to ac is how far an edge falls below the tangent plane at its start: on a parabola, four times its sag.
    // prettier-ignore
    const i = 6 * a, j = 6 * b, k = 6 * c,
      x0 = s[j] - s[i], y0 = s[j + 1] - s[i + 1], z0 = s[j + 2] - s[i + 2],
      x1 = s[k] - s[j], y1 = s[k + 1] - s[j + 1], z1 = s[k + 2] - s[j + 2],
      x2 = x0 + x1, y2 = y0 + y1, z2 = z0 + z1,
      ab = -(s[i + 3] * x0 + s[i + 4] * y0 + s[i + 5] * z0), ba = s[j + 3] * x0 + s[j + 4] * y0 + s[j + 5] * z0,
      bc = -(s[j + 3] * x1 + s[j + 4] * y1 + s[j + 5] * z1), cb = s[k + 3] * x1 + s[k + 4] * y1 + s[k + 5] * z1,
      ac = -(s[i + 3] * x2 + s[i + 4] * y2 + s[i + 5] * z2), ca = s[k + 3] * x2 + s[k + 4] * y2 + s[k + 5] * z2,
      s0 = (ab + ba) / 8, s1 = (bc + cb) / 8, s2 = (ca + ac) / 8,
      ha = flats[7 * a + 3], hb = flats[7 * b + 3], hc = flats[7 * c + 3],
      centre = (4 / 9) * (s0 + s1 + s2), sag = largestSize(s0, s1, s2), skew = largestSize(ab - ba, bc - cb, ca - ac),
      atCorners = largestSize(ha, hb, hc), onEdges = largestSize((ha + hb) / 2 + s0, (hb + hc) / 2 + s1, (hc + ha) / 2 + s2),
      isInner = flats[7 * a + 4] * flats[7 * b + 4] * flats[7 * c + 4];
    shape[0] = s0;
    shape[1] = s1;
    shape[2] = s2;
    shape[SAG] = sag;
    shape[SKEW] = skew;
    shape[HEIGHT] = atCorners;
    shape[BOUND] =
      larger(larger(atCorners, onEdges), Math.abs((ha + hb + hc) * (1 / 3) + centre)) +
      SAG_DOUBT * sag +
      (SIDE_SKEW_DOUBT - (SIDE_SKEW_DOUBT - SKEW_DOUBT) * isInner) * skew;
  }
}
