// Half-edge h = 3 f + k runs from corner k of face f to the next corner, and also names the corner it starts at.
import { firstOf, groupByKey, sizeOf, type Lists } from '../math/lists.js';

// These do without a branch, which a walk round a vertex would take at random.
export const next = (h: number): number => h + 1 - 3 * ((h % 3) >> 1);
export const previous = (h: number): number => h - 1 + 3 * +(h % 3 === 0);
export const faceOf = (h: number): number => (h / 3) | 0;

export interface Edges {
  edgeCount: number;
  /** The edge of each half-edge. */
  edgeOf: Int32Array;
  /** The half-edges of each edge. The first is its owner, and gives it its direction. */
  edgeSides: Lists;
}

/** This and `sideCount` meet so many sorts of mesh that V8 is slow to find their field. Hot loops ask the lists themselves. */
export const ownerOf = ({ edgeSides }: Edges, edge: number): number => firstOf(edgeSides, edge);

/** 1 for a half-edge that runs as its edge's owner does, and −1 for one that runs against it. */
export const directionOf = (mesh: Edges & { corners: Int32Array }, h: number): number =>
  2 * +(mesh.corners[h] === mesh.corners[firstOf(mesh.edgeSides, mesh.edgeOf[h])]) - 1;

/** The same with less to read, for a smooth edge or a boundary. */
export const smoothDirection = (twins: Int32Array, h: number): number => 2 * +(twins[h] >>> 0 > h) - 1;

export const sideCount = ({ edgeSides }: Edges, edge: number): number => sizeOf(edgeSides, edge);

/** One number for two of `count` vertices, in either order. */
export const pairKey = (a: number, b: number, count: number): number => Math.min(a, b) * count + Math.max(a, b);

/** The other half-edge of an edge that has just two. */
export function otherSide({ edgeOf, edgeSides: { starts, items } }: Edges, h: number): number {
  return items[starts[edgeOf[h]]] + items[starts[edgeOf[h]] + 1] - h;
}

/** Linear in the face count, whatever the valence. Faces other than triangles give the vertex that ends each half-edge. */
export function findEdges(corners: Int32Array, vertexCount: number, ends?: Int32Array): Edges {
  const edgeOf = new Int32Array(corners.length);
  for (let h = 0; h < corners.length; h++) {
    const rise = (ends ? ends[h] : corners[next(h)]) - corners[h];
    // For now, the lower of its two vertices.
    edgeOf[h] = corners[h] + (rise & (rise >> 31));
  }
  const { starts, items } = groupByKey(edgeOf, vertexCount);
  const edgeTo = new Int32Array(vertexCount).fill(-1);
  let edgeCount = 0;
  for (let low = 0; low < vertexCount; low++) {
    const firstEdge = edgeCount;
    for (let i = starts[low]; i < starts[low + 1]; i++) {
      const h = items[i];
      const high = corners[h] + (ends ? ends[h] : corners[next(h)]) - low;
      const isNew = +(edgeTo[high] < firstEdge);
      edgeOf[h] = edgeTo[high] += isNew * (edgeCount - edgeTo[high]);
      edgeCount += isNew;
    }
  }
  return { edgeCount, edgeOf, edgeSides: groupByKey(edgeOf, edgeCount, items) };
}
