// After the vertices, for a surface with a shared boundary: the positions along it, from its own curve.
import shader from '../../../../shaders/stages/borders.wgsl?raw';
import { range } from '../../../math/lists.js';
import { BorderCurve, isSharedEdge } from '../../../mesh/border.js';
import { next } from '../../../mesh/edges.js';
import type { BorderPlan, Borders } from '../job.js';
import { offsetOf } from '../layout.js';
import { WORD } from '../structs.js';

/** The words of a border in the heap: four vectors and three numbers, as the shader reads them. */
const BORDER_WORDS = 15;
const LANES = 8;

export const borders: Borders = {
  plan(device, { table: { net } }, { edgeCount, stripSides }) {
    const strips = range(edgeCount).filter((strip) => isSharedEdge(net, net.edgeOf[stripSides[strip]]));
    const count = strips.length;
    const size = (1 + BORDER_WORDS) * count;
    const plan: BorderPlan = { count, size, upload };
    function upload(heap: GPUBuffer, end: number, anchor: number[]): void {
      const address = (plan.at = end - size);
      const words = new Uint32Array(size);
      const floats = new Float32Array(words.buffer);
      const curve = new BorderCurve();
      strips.forEach((strip, i) => {
        const [at, h] = [count + BORDER_WORDS * i, stripSides[strip]];
        const { start, chord, first, second, isReversed } = curve.load(net, net.edgeOf[h]);
        // Adding 0 turns −0 into 0.
        [start, chord, first, second].forEach((vector, j) => {
          for (let k = 0; k < 3; k++) floats[at + 3 * j + k] = vector[k] - (j === 0 ? anchor[k] : 0) + 0;
        });
        words.set([strip, +isReversed, +(isReversed !== net.cornerRanks![h] > net.cornerRanks![next(h)])], at + 12);
        words[i] = address + at;
      });
      device.queue.writeBuffer(heap, WORD * address, words);
    }
    return plan;
  },
  recipe: ({ layout, placement }, { adaptive, fractional }) => ({
    name: 'borders',
    lanes: LANES,
    values: {
      adaptive,
      fractional,
      placed: !!placement,
      vertexStride: layout.stride,
      position: offsetOf(layout, 'position'),
    },
    source: () => shader,
  }),
};
