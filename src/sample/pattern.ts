// The sampling pattern of one face, from the levels of its three sides. It knows nothing of geometry.
// shaders/stages/grid-adaptive.wgsl and indices.wgsl are its twin.
//
// The side with the lowest level is the base and the one with the highest is the left. Row r joins step r of the left
// side to the first step of the right side that is as far from the apex, in ⌈r · base / rows⌉ segments. Equal levels
// give the regular grid of level² triangles, and a face that bends one way only gets a single strip of triangles.
//
//        0            Levels (3, 3, 3): the apex is corner 0, the left is side 0 and the base is side 1.
//       · ·
//      · · ·
//     1 · · 2

export const MAX_LEVEL = 1024;

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** Points strictly inside a face: by Pick's theorem, those of a lattice triangle with legs `rows` and `base`. */
export function countInterior(l0: number, l1: number, l2: number): number {
  const rows = Math.max(l0, l1, l2);
  const base = Math.min(l0, l1, l2);
  return ((rows - 1) * (base - 1) + 1 - gcd(rows, base)) / 2;
}

export const countTriangles = (l0: number, l1: number, l2: number): number =>
  2 * countInterior(l0, l1, l2) + l0 + l1 + l2 - 2;

/** Points are numbered: the interior, then each side from its first corner on, then the three corners. */
export class Pattern {
  readonly levels = [0, 0, 0];
  /** The first point of each side, then that of the corners. The first is also the size of the interior. */
  readonly firsts = [0, 0, 0, 0];
  triangleCount = 0;
  /** Three barycentric weights per point. Like `triangles`, it may be longer than needed. */
  weights = new Float64Array(0);
  triangles = new Int32Array(0);

  /** Returns whether the pattern has changed. */
  set(l0: number, l1: number, l2: number): boolean {
    const { levels, firsts } = this;
    if (levels[0] === l0 && levels[1] === l1 && levels[2] === l2) return false;
    [levels[0], levels[1], levels[2]] = [l0, l1, l2];
    firsts[0] = countInterior(l0, l1, l2);
    for (let k = 0; k < 3; k++) firsts[k + 1] = firsts[k] + levels[k] - 1;
    this.triangleCount = countTriangles(l0, l1, l2);
    if (this.triangles.length < 3 * this.triangleCount) {
      this.triangles = new Int32Array(3 * this.triangleCount);
      this.weights = new Float64Array(3 * this.triangleCount + 6);
    }
    for (let k = 0; k < 3; k++) {
      for (let step = 0, level = levels[k]; step < level; step++) {
        const at = 3 * this.onSide(k, step);
        this.weights[at + k] = (level - step) / level;
        this.weights[at + ((k + 1) % 3)] = step / level;
        this.weights[at + ((k + 2) % 3)] = 0;
      }
    }
    this.fillRows();
    return true;
  }

  private onSide(k: number, step: number): number {
    if (step === 0) return this.firsts[3] + k;
    return step === this.levels[k] ? this.firsts[3] + ((k + 1) % 3) : this.firsts[k] + step - 1;
  }

  private fillRows(): void {
    const { levels, weights, triangles } = this;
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
          const toLeft = ((size - j) * row) / (size * rows);
          const toRight = (j * step) / (size * right);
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
