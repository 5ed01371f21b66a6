// After the vertices, for a surface with a shared boundary: the positions along it, from its own curve.
import shader from '../../../../shaders/stages/borders.wgsl?raw';
import { range } from '../../../math/lists.js';
import { BorderCurve, isSharedEdge } from '../../../mesh/border.js';
import { next } from '../../../mesh/edges.js';
import { NEVER } from '../changes.js';
import type { BorderStage, ChunkSetting } from '../job.js';
import { offsetOf } from '../layout.js';
import { WORD } from '../structs.js';
import { STORAGE } from '../usage.js';

/** The words of the shader's `Border`: four vectors, with a number after each of the first three. */
const BORDER_WORDS = 16;
const LANES = 8;

export function borderStage({ surface, piece, buffers, pipelines, layout, origin }: ChunkSetting): BorderStage {
  const { net } = surface.table;
  const { stripSides } = piece;
  const strips = range(piece.edgeCount).filter((strip) => isSharedEdge(net, net.edgeOf[stripSides[strip]]));
  if (strips.length === 0) return () => {};
  const words = new Uint32Array(BORDER_WORDS * strips.length);
  const floats = new Float32Array(words.buffer);
  const controls = buffers.create('borders', WORD * words.length, STORAGE);
  const curve = new BorderCurve();
  let version = NEVER;

  function upload(): void {
    strips.forEach((strip, i) => {
      const [at, h] = [BORDER_WORDS * i, stripSides[strip]];
      const { start, chord, first, second, isReversed } = curve.load(net, net.edgeOf[h]);
      // Adding 0 turns −0 into 0.
      [start, chord, first, second].forEach((vector, j) => {
        for (let k = 0; k < 3; k++) floats[at + 4 * j + k] = vector[k] - (j === 0 ? origin[k] : 0) + 0;
      });
      words[at + 3] = strip;
      words[at + 7] = +isReversed;
      words[at + 11] = +(isReversed !== net.cornerRanks![h] > net.cornerRanks![next(h)]);
    });
    buffers.device.queue.writeBuffer(controls, 0, words);
    version = surface.version;
  }

  return (pass, { adaptive, fractional }, placement, vertices) => {
    if (version !== surface.version) upload();
    const values = { adaptive, fractional, vertexStride: layout.stride, position: offsetOf(layout, 'position') };
    const recipe = { name: 'borders', lanes: LANES, values, source: () => shader };
    // With a whole level for each edge the starts say all, and a buffer that is not read may not be bound.
    const grid = adaptive && !fractional ? undefined : placement.grid;
    pipelines.dispatch(pass, recipe, strips.length, { ...placement, grid, controls, vertices });
  };
}
