// Cuts a range of faces into pieces whose buffers are within the device's limits.
import { ApatchError } from '../../errors.js';
import { gridOf, type Grid, type Levels } from '../../sample/grid.js';
import { pieceOf, type Piece } from '../../sample/piece.js';
import type { Setting } from './job.js';
import { recordBytes } from './stages/records.js';
import { WORD } from './structs.js';

/** Room for a camera's vertices. A fine mesh has half a vertex a triangle, and seams add some. */
const VERTICES_A_TRIANGLE = 0.7;
/** Pieces repeat the vertices on their borders, so together they are larger than the whole. */
const BORDER_GROWTH = 1.1;

/** A piece with the room that its output needs. With a camera there is no grid until the GPU has made it. */
export interface Share {
  piece: Piece;
  grid?: Grid;
  vertexCount: number;
  indexCount: number;
}

/** What the output must hold: given levels, or a camera's triangles. With neither, there is no output yet. */
export interface Need {
  levels?: Levels;
  maxTriangles?: number;
}

export interface Plan extends Need {
  shares: Share[];
}

/** The last plan if it meets the same need. Else its pieces are kept while they fit, so that buffers stay where they are. */
export function planFor(setting: Setting, whole: Piece, need: Need, last?: Plan): Plan {
  const { levels, maxTriangles } = need;
  if (last && last.levels === levels && last.maxTriangles === maxTriangles) return last;
  const shareOf = (piece: Piece): Share => {
    if (levels) {
      const grid = gridOf(setting.surface.table.net, piece, levels);
      return { ...grid, grid };
    }
    if (!maxTriangles) return { piece, vertexCount: 0, indexCount: 0 };
    const triangles = Math.floor((maxTriangles * piece.count) / whole.count);
    const vertexCount = piece.cornerVertexCount + Math.ceil(VERTICES_A_TRIANGLE * triangles);
    return { piece, vertexCount, indexCount: 3 * triangles };
  };
  const fits = (share: Share): boolean => largestBufferOf(setting, share) <= setting.limit;
  const share = shareOf(whole);
  if (fits(share)) return { ...need, shares: [share] };
  const kept = last && last.shares.length > 1 ? last.shares.map(({ piece }) => shareOf(piece)) : undefined;
  return { ...need, shares: kept?.every(fits) ? kept : split(setting, share, shareOf) };
}

/** In bytes. No buffer of control points holds more for each than a vertex does. */
function largestBufferOf(setting: Setting, { piece, vertexCount, indexCount }: Share): number {
  const vertexWords = setting.layout.stride * Math.max(vertexCount, piece.vertexCorners.length);
  return Math.max(recordBytes(setting, piece), WORD * vertexWords, WORD * indexCount);
}

function split(setting: Setting, share: Share, shareOf: (piece: Piece) => Share): Share[] {
  const { surface, limit } = setting;
  const bytes = largestBufferOf(setting, share);
  if (bytes <= limit) return [share];
  const { start, count } = share.piece;
  if (count === 1) {
    const found = `face ${surface.faceSources[start]} alone needs a buffer of ${bytes} bytes`;
    throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${limit}`);
  }
  const parts = Math.min(count, Math.ceil((BORDER_GROWTH * bytes) / limit));
  const cut = (i: number): number => Math.floor((count * i) / parts);
  return Array.from({ length: parts }, (_, i) => {
    const piece = pieceOf(surface.table, { start: start + cut(i), count: cut(i + 1) - cut(i) });
    return split(setting, shareOf(piece), shareOf);
  }).flat();
}
