// After the vertices, for a surface with a shared boundary: the positions along it, from its own curve.
import shader from '../../../shaders/stages/borders.wgsl?raw';
import { range } from '../../math/lists.js';
import { BorderCurve, isSharedEdge } from '../../mesh/border.js';
import { next } from '../../mesh/edges.js';
import type { Borders } from './job.js';
import { offsetOf } from './layout.js';

/** The words of a border in the heap: four vectors and three numbers, as the shader reads them. */
const BORDER_WORDS = 15;
const LANES = 8;

export const borders: Borders = {
  plan({ table: { net } }, { edgeCount, stripSides }) {
    const strips = range(edgeCount).filter((strip) => isSharedEdge(net, net.edgeOf[stripSides[strip]]));
    const count = strips.length;
    const size = (1 + BORDER_WORDS) * count;
    const pack = (address: number, anchor: number[]): Uint32Array => {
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
      return words;
    };
    return { count, size, pack };
  },
  recipe: ({ layout, isPlaced }, { adaptive, fractional }) => ({
    name: 'borders',
    lanes: LANES,
    values: {
      adaptive,
      fractional,
      placed: isPlaced,
      vertexStride: layout.stride,
      position: offsetOf(layout, 'position'),
    },
    source: () => shader,
  }),
};
