// Cuts a range of faces into pieces whose buffers are within the device's limits.
import { ApatchError } from '../../errors.js';
import type { Surface } from '../../surface/surface.js';
import { gridOf, type Grid, type Levels } from '../../sample/grid.js';
import { pieceOf, type Piece } from '../../sample/piece.js';
import type { Layout } from './layout.js';
import { patchBytes } from './patch-buffers.js';

/** A piece with the room that its output needs. With a camera there is no grid until the GPU has made it. */
export interface Share {
  piece: Piece;
  grid?: Grid;
  vertexCount: number;
  indexCount: number;
}

export function shareAt(surface: Surface, piece: Piece, levels: Levels): Share {
  const grid = gridOf(surface.table.net, piece, levels);
  return { ...grid, grid };
}

/** A piece's part of a camera's triangles. A fine mesh has half a vertex a triangle, and seams add some. */
export function shareOfBudget(piece: Piece, whole: Piece, maxTriangles: number): Share {
  const triangles = Math.floor((maxTriangles * piece.count) / whole.count);
  return { piece, vertexCount: piece.cornerVertexCount + Math.ceil(0.7 * triangles), indexCount: 3 * triangles };
}

/** Keeps the `current` pieces if the whole is too large and they still fit, so that buffers stay where they are. */
export function partition(
  { surface, layout, limit }: { surface: Surface; layout: Layout; limit: number },
  whole: Piece,
  current: Piece[],
  shareOf: (piece: Piece) => Share,
): Share[] {
  const bytesOf = ({ piece, vertexCount, indexCount }: Share): number =>
    Math.max(patchBytes(surface, piece, layout), 4 * layout.stride * vertexCount, 4 * indexCount);
  const split = (share: Share): Share[] => {
    const bytes = bytesOf(share);
    if (bytes <= limit) return [share];
    const { start, count } = share.piece;
    if (count === 1) {
      const found = `face ${surface.faceSources[start]} alone needs a buffer of ${bytes} bytes`;
      throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${limit}`);
    }
    // Pieces repeat the vertices on their borders.
    const parts = Math.min(count, Math.ceil((1.1 * bytes) / limit));
    const cut = (i: number): number => Math.floor((count * i) / parts);
    return Array.from({ length: parts }, (_, i) =>
      split(shareOf(pieceOf(surface.table, { start: start + cut(i), count: cut(i + 1) - cut(i) }))),
    ).flat();
  };
  const share = shareOf(whole);
  if (bytesOf(share) <= limit || current.length < 2) return split(share);
  const kept = current.map(shareOf);
  return kept.every((share) => bytesOf(share) <= limit) ? kept : split(share);
}
