// The order in which shaders/stages/parts.wgsl takes a face's samples at one whole level for all edges. Those of one part of the
// face come together, so that its patch is loaded once, and not for every row. Any order gives the same vertices.
import { groupByKey } from '../../../math/lists.js';

/** The faces are quartered this often. Few trees go deeper, and their parts have few samples. */
const DEPTH = 3;
/** As in the shader, a sample on a border goes towards this point. */
const [LEAN, FACE_MIDDLE] = [1.5e-5, [0.29, 0.33, 0.38]];

let last = { level: 0, order: /* @__PURE__ */ new Uint32Array() };

const pack = (row: number, column: number): number => (row << 16) + column;

/** The place of a point in a walk through a tree that halves each of its coordinates. */
function treeKey(a: number, b: number, c: number): number {
  let key = 0;
  for (let scale = 2; scale <= 1 << DEPTH; scale *= 2)
    key = 8 * key + 4 * ((a * scale) & 1) + 2 * ((c * scale) & 1) + ((b * scale) & 1);
  return key;
}

/** A trigon has a square at each corner, and each half of that has a map of its own: see `rootOf` in cover.wgsl. */
function trigonKey(w: number[]): number {
  const k = w[0] >= w[1] && w[0] >= w[2] ? 0 : w[1] >= w[2] ? 1 : 2;
  const [after, before] = [w[(k + 1) % 3], w[(k + 2) % 3]];
  const least = Math.min(after, before);
  return (2 * k + +(after >= before)) * 8 ** DEPTH + treeKey(0, 2 * after + least, 2 * before + least);
}

function orderBy(level: number, keyOf: (w: number[]) => number, order: Uint32Array): void {
  const interior = order.length - 3 * (level - 1);
  const [keys, byRows] = [new Int32Array(interior), new Uint32Array(interior)];
  const w = [0, 0, 0];
  const unit = (1 - LEAN) / level;
  for (let row = 2, i = 0; row < level; row++) {
    for (let column = 1; column < row; column++, i++) {
      w[0] = unit * (level - row) + LEAN * FACE_MIDDLE[0];
      w[1] = unit * (row - column) + LEAN * FACE_MIDDLE[1];
      w[2] = unit * column + LEAN * FACE_MIDDLE[2];
      keys[i] = keyOf(w);
      byRows[i] = pack(row, column);
    }
  }
  groupByKey(keys, 6 * 8 ** DEPTH).items.forEach((i, turn) => (order[turn] = byRows[i]));
  for (let step = 1, at = interior; step < level; step++, at++) {
    order[at] = pack(step, 0);
    order[at + level - 1] = pack(level, step);
    order[at + 2 * (level - 1)] = pack(level - step, level - step);
  }
}

/** For each table of the shader. A face of one patch is taken row by row, as its vertices lie in the buffer. */
const KEYS = [(): number => 0, (w: number[]): number => treeKey(w[0], w[1], w[2]), trigonKey];

export function sampleOrder(level: number): Uint32Array {
  if (last.level === level) return last.order;
  const count = ((level - 1) * (level + 4)) / 2;
  const order = new Uint32Array(KEYS.length * count);
  KEYS.forEach((keyOf, table) => orderBy(level, keyOf, order.subarray(table * count, (table + 1) * count)));
  last = { level, order };
  return order;
}
