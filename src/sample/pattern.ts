// The sampling pattern of one face, from the levels of its three sides. It knows nothing of geometry.
// grid-adaptive.wgsl, indices.wgsl and the two fractional shaders in shaders/stages are its twin.
//
// Whole spacing. The side with the lowest level is the base and the one with the highest is the left. Row r joins step r
// of the left side to the first step of the right side that is as far from the apex, in ⌈r · base / rows⌉ segments. Equal
// levels give the regular grid of level² triangles, and a face that bends one way only gets a single strip of triangles.
//
//        0            Levels (3, 3, 3): the apex is corner 0, the left is side 0 and the base is side 1.
//       · ·
//      · · ·
//     1 · · 2
//
// Graded spacing is whole spacing whose steps, at high levels, are shorter towards the ends of each side and row. Patches
// bend most tightly beside their sides and corners, and the finer the triangles, the more of that they must follow.
//
// Fractional spacing. The face has the regular grid of its inner level. Each side is a ruler (ruler.ts) that runs from its
// lower-numbered vertex, so that its faces agree. The grid's points on a side fall on their ancestors in that ruler, and
// the triangles that this empties are left out. The pattern is continuous in all three levels.
import { ancestorOf, newestOf, placeOf } from './ruler.js';

export const MAX_LEVEL = 1024;

/**
 * With fractional spacing, bit k is set if side k runs against its ruler. A face has one or two such sides, so no bit at
 * all can mean whole spacing, and all three graded.
 */
export type Descents = number;
export const WHOLE: Descents = 0;
export const GRADED: Descents = 7;

/** Grading starts above this level, and is full at twice it. Steps are then half as long at the ends, and 5/4 in the middle. */
const EVEN_LEVEL = 12;

/** Where a step of a side or a row lies, in even steps. */
function graded(step: number, level: number, descents: Descents): number {
  const grading = descents === GRADED ? Math.max(0, Math.min(1, level / EVEN_LEVEL - 1)) : 0;
  return step - grading * step * (1 - step / level) * (0.5 - step / level);
}

/** Those of the face whose first corner is `corners[h]`. */
export function descentsOf(corners: Int32Array, h: number): Descents {
  return +(corners[h] > corners[h + 1]) + 2 * +(corners[h + 1] > corners[h + 2]) + 4 * +(corners[h + 2] > corners[h]);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/**
 * The highest of the sides' levels. But without an inner point, a side of level 2 between two of level 1 could be left with
 * a triangle of no area, so the point of level 3 comes out as far as the levels differ.
 */
function innerLevel(l0: number, l1: number, l2: number): number {
  const highest = Math.max(l0, l1, l2);
  const spread = highest - Math.min(l0, l1, l2);
  return spread > 0 ? Math.max(highest, 2 + Math.min(spread, 1)) : highest;
}

/** Points strictly inside a face: by Pick's theorem, those of a lattice triangle with legs `rows` and `base`. */
export function countInterior(l0: number, l1: number, l2: number, isFractional = false): number {
  const rows = isFractional ? Math.ceil(innerLevel(l0, l1, l2)) : Math.max(l0, l1, l2);
  const base = isFractional ? rows : Math.min(l0, l1, l2);
  return ((rows - 1) * (base - 1) + 1 - gcd(rows, base)) / 2;
}

export const countTriangles = (l0: number, l1: number, l2: number, isFractional = false): number =>
  2 * countInterior(l0, l1, l2, isFractional) + Math.ceil(l0) + Math.ceil(l1) + Math.ceil(l2) - 2;

/** Writes the weights of the points inside side k, from its first corner on. */
export function weighSide(k: number, level: number, descents: Descents, out: Float64Array, at: number): void {
  const end = (k + 1) % 3;
  const far = (k + 2) % 3;
  const segments = Math.ceil(level);
  for (let step = 1; step < segments; step++, at += 3) {
    if (segments === level) {
      const place = graded(step, level, descents);
      out[at + k] = (level - place) / level;
      out[at + end] = place / level;
    } else {
      const place = (descents >> k) & 1 ? 1 - placeOf(segments - step, level) : placeOf(step, level);
      out[at + k] = 1 - place;
      out[at + end] = place;
    }
    out[at + far] = 0;
  }
}

/** Points are numbered: the interior, then each side from its first corner on, then the three corners. */
export class Pattern {
  readonly levels = [0, 0, 0];
  /** The first point of each side, then that of the corners. The first is also the size of the interior. */
  readonly firsts = [0, 0, 0, 0];
  triangleCount = 0;
  /** Three barycentric weights per point. Like `triangles`, it may be longer than needed. */
  weights = new Float64Array(0);
  triangles = new Int32Array(0);
  #descents = WHOLE;

  /** Returns whether the pattern has changed. */
  set(l0: number, l1: number, l2: number, descents = WHOLE): boolean {
    const { levels, firsts } = this;
    if (levels[0] === l0 && levels[1] === l1 && levels[2] === l2 && this.#descents === descents) return false;
    levels[0] = l0;
    levels[1] = l1;
    levels[2] = l2;
    this.#descents = descents;
    const isFractional = descents !== WHOLE && descents !== GRADED;
    firsts[0] = countInterior(l0, l1, l2, isFractional);
    for (let k = 0; k < 3; k++) firsts[k + 1] = firsts[k] + Math.ceil(levels[k]) - 1;
    this.triangleCount = countTriangles(l0, l1, l2, isFractional);
    if (this.triangles.length < 3 * this.triangleCount) {
      this.triangles = new Int32Array(3 * this.triangleCount);
      this.weights = new Float64Array(3 * this.triangleCount + 6);
    }
    for (let k = 0; k < 3; k++) weighSide(k, levels[k], descents, this.weights, 3 * firsts[k]);
    for (let i = 0; i < 9; i++) this.weights[3 * firsts[3] + i] = i % 4 === 0 ? 1 : 0;
    if (isFractional) {
      const inner = innerLevel(l0, l1, l2);
      this.#joinGrid(Math.ceil(inner));
      this.#slideInterior(inner);
    } else this.#fillRows();
    return true;
  }

  onSide(k: number, step: number): number {
    if (step === 0) return this.firsts[3] + k;
    return step >= this.levels[k] ? this.firsts[3] + ((k + 1) % 3) : this.firsts[k] + step - 1;
  }

  /** The point that stands for a step along side k of the grid of level n. */
  #onRuler(k: number, step: number, n: number): number {
    const m = Math.ceil(this.levels[k]);
    return this.onSide(k, (this.#descents >> k) & 1 ? m - ancestorOf(n - step, n, m) : ancestorOf(step, n, m));
  }

  #onGrid(row: number, column: number, n: number): number {
    if (column === 0) return this.#onRuler(0, row, n);
    if (row === n) return this.#onRuler(1, column, n);
    return column === row ? this.#onRuler(2, n - row, n) : ((row - 1) * (row - 2)) / 2 + column - 1;
  }

  #joinGrid(n: number): void {
    const { triangles } = this;
    for (let row = 1, at = 0; row <= n; row++) {
      let top = this.#onGrid(row - 1, 0, n);
      let bottom = this.#onGrid(row, 0, n);
      // Upright and inverted triangles take turns.
      for (let t = 0; t < 2 * row - 1; t++) {
        const next = this.#onGrid(row - (t & 1), (t >> 1) + 1, n);
        if (top !== bottom && next !== top && next !== bottom) {
          triangles[at++] = top;
          triangles[at++] = bottom;
          triangles[at++] = next;
        }
        if (t & 1) top = next;
        else bottom = next;
      }
    }
  }

  /**
   * The grid of level n − 1 breaks into three parts, one for each corner, and a strip of triangles opens between each two,
   * up to the newest segment of their side. So a point starts from its parent, which has one step less towards that corner.
   * The strips meet inside the face, so that the outermost rows stay parallel to the sides, and no triangle between a row and
   * a side can turn over. Only if the newest segment is at an end does a whole row start from a side.
   */
  #slideInterior(level: number): void {
    const { weights } = this;
    const descents = this.#descents;
    const n = Math.ceil(level);
    const newest = newestOf(n);
    const rest = n - level;
    // The corners in the order of their vertices: both rulers start at `low`, and both end at `high`.
    const following = (descents << 1) | (descents >> 2);
    const low = (following & ~descents & 7) >> 1;
    const high = (descents & ~following) >> 1;
    const middle = 3 - low - high;
    const steps = [0, 0, 0];
    for (let row = 2, at = 0; row < n; row++) {
      for (let column = 1; column < row; column++, at += 3) {
        steps[0] = n - row;
        steps[1] = row - column;
        steps[2] = column;
        const corner = steps[high] > newest ? high : steps[middle] === 1 || n - steps[low] <= newest ? low : middle;
        const side = (corner + 1) % 3;
        let parent = -1;
        if (steps[corner] === 1) {
          const isNewestFirst = (newest === 0) !== (((descents >> side) & 1) === 1);
          parent = 3 * this.#onRuler(side, steps[(corner + 2) % 3] + +isNewestFirst, n);
        }
        for (let k = 0; k < 3; k++) {
          const from = parent < 0 ? (steps[k] - +(k === corner)) / (n - 1) : weights[parent + k];
          weights[at + k] = rest * from + ((1 - rest) * steps[k]) / n;
        }
      }
    }
  }

  #fillRows(): void {
    const { levels, weights, triangles } = this;
    const descents = this.#descents;
    const baseSide = levels[1] <= levels[0] && levels[1] <= levels[2] ? 1 : levels[2] <= levels[0] ? 2 : 0;
    const after = (baseSide + 1) % 3;
    const apex = (baseSide + 2) % 3;
    const isMirrored = levels[after] > levels[apex];
    const leftSide = isMirrored ? after : apex;
    const rightSide = isMirrored ? apex : after;
    const leftCorner = isMirrored ? after : baseSide;
    const rows = levels[leftSide];
    const right = levels[rightSide];
    const base = levels[baseSide];
    const second = isMirrored ? 2 : 1;

    let above = [this.firsts[3] + apex];
    let interior = 0;
    let at = 0;
    for (let row = 1; row <= rows; row++) {
      const size = Math.ceil((row * base) / rows);
      const step = Math.ceil((row * right) / rows);
      const below = [this.onSide(leftSide, isMirrored ? rows - row : row)];
      for (let j = 1; j < size; j++) {
        if (row === rows) below.push(this.onSide(baseSide, isMirrored ? base - j : j));
        else {
          const along = graded(j, size, descents);
          const toLeft = ((size - along) * graded(row, rows, descents)) / (size * rows);
          const toRight = (along * graded(step, right, descents)) / (size * right);
          weights[3 * interior + apex] = 1 - toLeft - toRight;
          weights[3 * interior + leftCorner] = toLeft;
          weights[3 * interior + 3 - apex - leftCorner] = toRight;
          below.push(interior++);
        }
      }
      below.push(this.onSide(rightSide, isMirrored ? step : right - step));
      // Upright and inverted triangles take turns. If both rows end at one point, the last has no area.
      const isPinched = above[above.length - 1] === below[size];
      const count = above.length - 1 + size - (isPinched ? 1 : 0);
      // Between rows of one size, the other diagonal is the shorter in the right half.
      const firstFlipped = count === 2 * size ? (size + 1) >> 1 : size;
      for (let t = 0; t < count; t++, at += 3) {
        const j = t >> 1;
        const flip = j < firstFlipped ? 0 : 1;
        triangles[at] = above[j + (t & flip)];
        triangles[at + second] = below[j + (t & (1 - flip))];
        triangles[at + 3 - second] = (t & 1) === flip ? below[j + 1] : above[j + 1];
      }
      above = below;
    }
  }
}
