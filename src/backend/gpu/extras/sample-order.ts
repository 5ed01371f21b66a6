// The order in which shaders/stages/parts.wgsl takes a face's samples at one whole level for all edges. Those of one part of the
// face come together, so that its patch is loaded once, and not for every row. Any order gives the same vertices.
import { groupByKey } from '../../../math/lists.js';

/** The faces are quartered this often. Few trees go deeper, and their parts have few samples. */
const DEPTH = 3;

let last = { level: 0, order: /* @__PURE__ */ new Uint32Array() };

const pack = (second: number, third: number): number => second + (third << 16);

/** The column of parts that holds a step. One on a border goes towards the face's middle, as in the shader. */
function columnOf(step: number, level: number): number {
  const place = (step << DEPTH) / level;
  return 3 * step < level ? Math.floor(place) : Math.ceil(place) - 1;
}

/** Each sample's two steps, in 16 bits each: the interior in the order of a walk through the tree, and then the three sides. */
export function sampleOrder(level: number): Uint32Array {
  if (last.level === level) return last.order;
  const interior = ((level - 1) * (level - 2)) / 2;
  const keys = new Int32Array(interior);
  const byRows = new Uint32Array(interior);
  const order = new Uint32Array(interior + 3 * (level - 1));
  for (let row = 2, i = 0; row < level; row++) {
    for (let step = 1; step < row; step++, i++) {
      const [a, b, c] = [columnOf(level - row, level), columnOf(row - step, level), columnOf(step, level)];
      for (let bit = DEPTH - 1; bit >= 0; bit--)
        keys[i] = 8 * keys[i] + 4 * ((a >> bit) & 1) + 2 * ((c >> bit) & 1) + ((b >> bit) & 1);
      byRows[i] = pack(row - step, step);
    }
  }
  groupByKey(keys, 8 ** DEPTH).items.forEach((i, turn) => (order[turn] = byRows[i]));
  for (let step = 1, at = interior; step < level; step++, at++) {
    order[at] = pack(step, 0);
    order[at + level - 1] = pack(level - step, step);
    order[at + 2 * (level - 1)] = pack(0, level - step);
  }
  last = { level, order };
  return order;
}
