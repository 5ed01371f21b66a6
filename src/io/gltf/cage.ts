// A cage that can be posed. It stands apart so that reading a file loads no tessellator.
import { vertexWriter, type TessellateOptions } from '../../backend/cpu/tessellate.js';
import type { Vertices } from '../../backend/cpu/vertices.js';
import type { Surface } from '../../surface/surface.js';

export interface Cage {
  /** The cage's vertex for each input vertex, or −1. */
  vertexOfSource: Int32Array;
  /** The fine vertices for other positions of the input's. The next call writes over them. */
  pose(positions: Float64Array): Vertices;
}

/** Undefined unless the scheme subdivides. Posing the cage updates the surface. */
export function cageOf(surface: Surface, options: TessellateOptions): Cage | undefined {
  if (!surface.sampler) return undefined;
  const write = vertexWriter(surface, options);
  return {
    vertexOfSource: surface.table.net.vertexOfSource,
    pose(positions) {
      surface.update({ positions });
      return write();
    },
  };
}
