// What the device needs of a piece that never changes: how its faces share control points and strips, and its attributes.
import { range } from '../../math/lists.js';
import { faceOf } from '../../mesh/edges.js';
import { findSeams, REVERSED, WRITES } from '../../mesh/seams.js';
import type { PatchTable } from '../../patch/table.js';
import { descentsOf } from '../../sample/pattern.js';
import type { Piece } from '../../sample/piece.js';
import type { Surface } from '../../surface/surface.js';
import type { Layout } from './layout.js';
import { hasCurvature } from './recipes.js';
import { DESCENDS, FLAG_BITS, SHARP } from './structs.js';

/** A face has the control point at each corner, and then each side's strip and flags. */
export const SIDE_WORDS = 6;

/** A vertex can name only one face, so where the layout does that, every edge is a seam. */
export function tableFor({ table }: Surface, { picks }: Layout): PatchTable {
  if (picks.length === 0) return table;
  const values = range(table.net.corners.length);
  return { ...table, seams: findSeams({ ...table.net, cornerSources: values }, { corner: { size: 1, values } }) };
}

const isOutside = ({ start, count }: Piece, face: number): boolean => face < start || face >= start + count;

/**
 * The faces that have a record. A corner vertex takes its curvature from the same face in every piece, so that pieces
 * meet bit for bit. Each whose face is outside the piece's range gets a record after those of `piece.faces`.
 */
export function recordedFaces(layout: Layout, piece: Piece): Int32Array {
  const owners = piece.vertexCorners.subarray(0, hasCurvature(layout) ? piece.cornerVertexCount : 0).map(faceOf);
  const borrowed = owners.filter((face) => isOutside(piece, face));
  return borrowed.length > 0 ? Int32Array.from([...piece.faces, ...borrowed]) : piece.faces;
}

/** All from the faces' sides up to the control points, at a `Resident`'s offsets. The estimates among it are zeros. */
export function staticData({ table }: Surface, piece: Piece, layout: Layout, offsets: number[]): Uint32Array {
  const { twins, corners, cornerRanks = corners, cornerSources, faceSources } = table.net;
  const { faces, vertexCorners, edgeCount } = piece;
  const [, , originalsAt, ownersAt, attributesAt, , end] = offsets.map((offset) => offset - offsets[1]);
  const words = new Uint32Array(end);
  for (let i = 0; i < faces.length; i++) {
    const descents = descentsOf(cornerRanks, 3 * faces[i]);
    for (let k = 0; k < 3; k++) {
      const code = piece.sideStrips[3 * i + k];
      const flags = (code & (WRITES | REVERSED)) | (twins[3 * faces[i] + k] < 0 ? SHARP : 0);
      words[SIDE_WORDS * i + k] = piece.cornerVertices[3 * i + k];
      words[SIDE_WORDS * i + 3 + k] = ((code >> 2) << FLAG_BITS) | flags | (DESCENDS * ((descents >> k) & 1));
    }
  }
  // For each strip that is not the first of its edge, the one that is. The neighbours' far sides share the edge before the first.
  words.set(piece.originals.subarray(edgeCount), originalsAt);
  words[ownersAt - 1] = -1;
  for (let point = 0, borrowed = faces.length; point < attributesAt - ownersAt; point++) {
    const h = vertexCorners[point];
    words[ownersAt + point] = isOutside(piece, faceOf(h)) ? 3 * borrowed++ + (h % 3) : h - 3 * piece.start;
  }
  const floats = new Float32Array(words.buffer, words.BYTES_PER_ELEMENT * attributesAt);
  let first = 0;
  for (const { name, size } of layout.carried) {
    const values = layout.picks.includes(name) ? undefined : table.attributes[name].values;
    vertexCorners.forEach((h, point) => {
      for (let k = 0, at = layout.carriedSize * point + first; k < size; k++) {
        // The picks are the face, and its (u, v).
        floats[at + k] = values
          ? values[size * cornerSources[h] + k]
          : size === 1
            ? faceSources[faceOf(h)]
            : +(h % 3 === k + 1);
      }
    });
    first += size;
  }
  return words;
}
