// A range of faces with corner vertices and strips of its own. A strip is always evaluated by the same face, even one outside
// the range, so pieces meet bit for bit.
import { range } from '../math/lists.js';
import { faceOf } from '../mesh/edges.js';
import type { Net } from '../mesh/net.js';
import { WRITES, type Seams } from '../mesh/seams.js';
import type { PatchTable } from '../patch/table.js';

/** A run of a surface's faces, numbered as in `surface.faceKinds`. */
export interface FaceRange {
  start: number;
  count: number;
}

/**
 * `cornerVertices` and `sideStrips` follow `faces` and hold the piece's own numbers. `vertexCorners` and `stripSides` hold
 * the net's half-edges. A neighbour's side that does not touch the range has the strip after the last.
 */
export interface Piece extends Seams, FaceRange {
  /** The faces of the range, then those that share an edge with it, or for a GPU's displacement a vertex. */
  faces: Int32Array;
  /** The corner vertices of the range. The others only give the neighbours their attributes. */
  cornerVertexCount: number;
  edgeCount: number;
  /** The first strip of each strip's edge. */
  originals: Int32Array;
}

const wholes = new WeakMap<Seams, Piece>();

/** The given faces, followed by the others that share an edge with them. */
export function withBorder({ edgeOf, edgeSides, faceCount }: Net, faces: Int32Array): Int32Array {
  if (faces.length === faceCount) return faces;
  const found = new Set(faces);
  const edges = new Set<number>();
  for (const face of faces) for (let k = 0; k < 3; k++) edges.add(edgeOf[3 * face + k]);
  for (const edge of edges) {
    for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) found.add(faceOf(edgeSides.items[i]));
  }
  return Int32Array.from(found);
}

export const listFaces = ({ start, count }: FaceRange): Int32Array => range(count).map((i) => start + i);

/** Numbers things in the order in which they are first asked for. */
function numberOf(numbers: Map<number, number>, key: number): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key)!;
}

function cut({ net, seams }: PatchTable, { start, count }: FaceRange, widen: typeof withBorder): Piece {
  const faces = widen(net, listFaces({ start, count }));
  const sides = range(3 * faces.length).map((i) => 3 * faces[faceOf(i)] + (i % 3));
  const own = sides.subarray(0, 3 * count);
  const [corners, strips] = [new Map<number, number>(), new Map<number, number>()];
  for (const h of own) numberOf(corners, seams.cornerVertices[h]);
  for (const h of own) numberOf(strips, net.edgeOf[h]);
  const [cornerVertexCount, edgeCount] = [corners.size, strips.size];
  for (const h of own) numberOf(strips, seams.sideStrips[h] >> 2);
  const cornerVertices = sides.map((h) => numberOf(corners, seams.cornerVertices[h]));
  const sideStrips = sides.map((h) => {
    const strip = strips.get(seams.sideStrips[h] >> 2);
    const flags = seams.sideStrips[h] & 3;
    return 4 * (strip ?? strips.get(net.edgeOf[h]) ?? strips.size) + (strip === undefined ? flags & ~WRITES : flags);
  });
  const vertexCorners = Int32Array.from(corners.keys(), (vertex) => seams.vertexCorners[vertex]);
  const stripSides = Int32Array.from(strips.keys(), (strip) => seams.stripSides[strip]);
  const originals = stripSides.map((h) => strips.get(net.edgeOf[h])!);
  return {
    start,
    count,
    faces,
    cornerVertexCount,
    edgeCount,
    originals,
    cornerVertices,
    vertexCorners,
    sideStrips,
    stripSides,
  };
}

export function pieceOf(table: PatchTable, faces: FaceRange, widen = withBorder): Piece {
  const { net, seams } = table;
  if (faces.count < net.faceCount) return cut(table, faces, widen);
  if (!wholes.has(seams)) {
    wholes.set(seams, {
      start: 0,
      ...seams,
      count: net.faceCount,
      faces: range(net.faceCount),
      cornerVertexCount: seams.vertexCorners.length,
      edgeCount: net.edgeCount,
      originals: seams.stripSides.map((h) => net.edgeOf[h]),
    });
  }
  return wholes.get(seams)!;
}
