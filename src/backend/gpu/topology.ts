// How a piece's faces share control points and strips. It goes up once, and every later stage reads it.
import { REVERSED, WRITES } from '../../mesh/seams.js';
import { descentsOf } from '../../sample/pattern.js';
import type { ChunkSetting } from './job.js';
import { DESCENDS, FACE, FLAG_BITS, SHARP } from './structs.js';
import { STORAGE } from './usage.js';

export interface Topology {
  /** A `FACE` for each of `piece.faces`. */
  faces: GPUBuffer;
  /** For each strip that is not the first of its edge, the one that is. */
  originals: GPUBuffer;
}

export function uploadTopology({ buffers, surface, piece }: ChunkSetting): Topology {
  const { twins, corners, cornerRanks = corners } = surface.table.net;
  const { cornerPoints, sideCodes } = FACE.at;
  const faces = new Uint32Array(FACE.words * piece.faces.length);
  for (let i = 0, at = 0; i < piece.faces.length; i++, at += FACE.words) {
    const descents = descentsOf(cornerRanks, 3 * piece.faces[i]);
    for (let k = 0; k < 3; k++) {
      const code = piece.sideStrips[3 * i + k];
      const flags = (code & (WRITES | REVERSED)) | (twins[3 * piece.faces[i] + k] < 0 ? SHARP : 0);
      faces[at + cornerPoints + k] = piece.cornerVertices[3 * i + k];
      faces[at + sideCodes + k] = ((code >> 2) << FLAG_BITS) | flags | (DESCENDS * ((descents >> k) & 1));
    }
  }
  // The strip after the last has the edge after the last.
  const copies = piece.originals.subarray(piece.edgeCount);
  const originals = new Uint32Array(copies.length + 1).fill(piece.edgeCount);
  originals.set(copies);
  return { faces: buffers.from('faces', faces, STORAGE), originals: buffers.from('strips', originals, STORAGE) };
}
