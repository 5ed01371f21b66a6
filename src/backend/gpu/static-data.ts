// What the device needs of a piece that never changes: how its faces share control points and strips, and its attributes.
import { faceOf } from '../../mesh/edges.js';
import { REVERSED, WRITES } from '../../mesh/seams.js';
import { descentsOf } from '../../sample/pattern.js';
import type { Piece } from '../../sample/piece.js';
import type { Surface } from '../../surface/surface.js';
import type { Layout } from './layout.js';
import { hasCurvature } from './recipes.js';
import { DESCENDS, FLAG_BITS, SHARP, WORD } from './structs.js';

/** A face has the control point at each corner, and then each side's strip and flags. */
export const SIDE_WORDS = 6;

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
export function staticData(surface: Surface, piece: Piece, layout: Layout, offsets: number[]): Uint32Array {
  const { twins, corners, cornerRanks = corners, cornerSources } = surface.table.net;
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
  const floats = new Float32Array(words.buffer, WORD * attributesAt);
  let first = 0;
  for (const attribute of layout.carried) {
    const { name, size } = attribute;
    const atCorners = layout.formats?.cornerValues(surface, attribute);
    const values = atCorners ?? surface.table.attributes[name].values;
    vertexCorners.forEach((h, point) => {
      const from = size * (atCorners ? h : cornerSources[h]);
      for (let k = 0; k < size; k++) floats[layout.carriedSize * point + first + k] = values[from + k];
    });
    first += size;
  }
  return words;
}
