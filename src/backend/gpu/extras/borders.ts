// After the vertices, for a surface with a shared boundary: the positions along it, from its own curve.
import shader from '../../../../shaders/stages/borders.wgsl?raw';
import { range } from '../../../math/lists.js';
import { BorderCurve, isSharedEdge } from '../../../mesh/border.js';
import { next } from '../../../mesh/edges.js';
import type { Piece } from '../../../sample/piece.js';
import type { Surface } from '../../../surface/surface.js';
import type { BorderPlan } from '../job.js';
import { offsetOf } from '../layout.js';
import type { Instance, Share } from '../plan.js';
import type { Mode, Recipe, Style } from '../recipes.js';
import type { Run } from '../stages.js';
import { WORD } from '../structs.js';

/** The words of a border in the heap: four vectors and three numbers, as the shader reads them. */
const BORDER_WORDS = 15;
const LANES = 8;

export function planBorders(
  device: GPUDevice,
  { table: { net } }: Surface,
  { edgeCount, stripSides }: Piece,
): BorderPlan {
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
}

export const bordersRecipe = ({ layout, placement }: Style, { adaptive, fractional }: Mode): Recipe => ({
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
});

export const hasBorders = (residents: Share['residents']): boolean => residents.some(({ borders }) => borders);

/** Of the instances that have `listsOf`. */
export function writeBorders(
  style: Style,
  mode: Mode,
  { residents, shown }: Share,
  run: Run,
  listsOf: (instance: Instance) => unknown,
): void {
  if (!hasBorders(residents)) return;
  run('borders', bordersRecipe(style, mode), shown, (instance) =>
    listsOf(instance) ? instance.resident.borders : undefined,
  );
}
