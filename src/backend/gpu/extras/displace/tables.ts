// The tables in the buffer `chart`, which schemas.ts describes. They number faces and vertices as a piece does.
import { faceOf } from '../../../../mesh/edges.js';
import type { Net } from '../../../../mesh/net.js';
import { cornersAt, SHARED, type BoundLayer, type Displaced } from '../../../../sample/displace/chart.js';
import { faceErrors, MIP_COUNT } from '../../../../sample/displace/detail.js';
import { borderDirections } from '../../../../sample/displace/tiles.js';
import type { Piece } from '../../../../sample/piece.js';
import { faceSchema, JOIN_BITS, layerSchema } from './schemas.js';

const { FACE_SLOT, FACE_OWNED, FACE_JOINTS, FACE_SIDES, FACE_UVS } = faceSchema.offsets;
const { LAYER_FUNCTION } = layerSchema.offsets;

export interface Numbering {
  /** The net's vertex at each joint. */
  vertices: Int32Array;
  jointOf: Map<number, number>;
  /** The piece's number for a half-edge of the net, or −1. */
  sideOf: (h: number) => number;
}

const numberings = new WeakMap<Piece, Numbering>();

export function numberingOf({ corners, faceCount }: Net, piece: Piece): Numbering {
  if (!numberings.has(piece)) {
    const vertices = Int32Array.from(new Set(piece.vertexCorners.map((h) => corners[h])));
    const places = piece.count < faceCount && new Map(Array.from(piece.faces, (face, i) => [face, i]));
    numberings.set(piece, {
      vertices,
      jointOf: new Map(Array.from(vertices, (vertex, joint) => [vertex, joint])),
      sideOf: (h) => (!places ? h : places.has(faceOf(h)) ? 3 * places.get(faceOf(h))! + (h % 3) : -1),
    });
  }
  return numberings.get(piece)!;
}

export function writeFaces({ surface, chart }: Displaced, piece: Piece, words: Uint32Array): void {
  const { net } = surface.table;
  const { jointOf, sideOf } = numberingOf(net, piece);
  const { uvStride, uvs } = chart;
  const floats = new Float32Array(words.buffer);
  piece.faces.forEach((face, i) => {
    const at = (FACE_UVS + uvStride) * i;
    words[at + FACE_SLOT] = chart.slots[face];
    for (let k = 0, h = 3 * face; k < 3; k++, h++) {
      const point = piece.cornerVertices[3 * i + k];
      if (point < piece.cornerVertexCount && piece.vertexCorners[point] === h) words[at + FACE_OWNED] |= 1 << k;
      words[at + FACE_JOINTS + k] = (jointOf.get(net.corners[h])! << JOIN_BITS) | chart.vertexFlags[net.corners[h]];
      // Only an edge outside the piece's range has faces that the piece lacks.
      let other = chart.others[h];
      while (sideOf(other) < 0) other = chart.others[other];
      words[at + FACE_SIDES + k] = (sideOf(other) << JOIN_BITS) | chart.edgeFlags[net.edgeOf[h]];
    }
    for (let k = 0; k < uvStride; k++) floats[at + FACE_UVS + k] = uvs[uvStride * face + k];
  });
}

export function writeRings({ surface, chart }: Displaced, piece: Piece, words: Uint32Array): void {
  const { net } = surface.table;
  const { vertices, sideOf } = numberingOf(net, piece);
  let at = (words[0] = vertices.length + 1);
  vertices.forEach((vertex, joint) => {
    for (const h of cornersAt(net, vertex)) if (sideOf(h) >= 0) words[at++] = 2 * sideOf(h) + chart.isCounted[h];
    words[joint + 1] = at;
  });
}

export function writeDirections({ surface, chart }: Displaced, piece: Piece, floats: Float32Array): void {
  const { net } = surface.table;
  const directionAt = borderDirections(net);
  numberingOf(net, piece).vertices.forEach((vertex, joint) => {
    if (chart.vertexFlags[vertex] & SHARED) floats.set(directionAt(vertex), 3 * joint);
  });
}

export function writeErrors({ chart, layers }: Displaced, piece: Piece, floats: Float32Array): void {
  piece.faces.forEach((face, i) => {
    const layer = layers[chart.slots[face]];
    if (layer?.mips) faceErrors(chart, face, layer, floats, MIP_COUNT * i);
  });
}

/** `starts` are those of its mips, and `number` is that of its function, or 0. */
export function writeLayer(layer: BoundLayer, starts: number[], number: number, words: Uint32Array, at: number): void {
  const { scale, midlevel, bias, height = 0, spacing = 0, transform, wraps, size = [0, 0] } = layer;
  new Float32Array(words.buffer).set([scale, midlevel, bias, height, layer.mips ? 0 : spacing, ...transform], at);
  words.set([number, ...wraps, ...size, starts.length, ...starts], at + LAYER_FUNCTION);
}
