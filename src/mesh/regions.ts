// The parts of a net near some vertices, so that an edit recomputes only what it reaches. Lists are sorted.
import { range } from '../math/lists.js';
import { faceOf, next, previous } from './edges.js';
import type { Net } from './net.js';

/** By a net's corners. A pose asks for these some twenty times. */
const countings = new WeakMap<Int32Array, Int32Array>();

/** All of a net's vertices, sectors, edges or faces, of which there are so many. It must not be changed. */
export function everything({ corners }: Pick<Net, 'corners'>, count: number): Int32Array {
  let numbers = countings.get(corners);
  if (!numbers || numbers.length < count) countings.set(corners, (numbers = range(count)));
  return numbers.subarray(0, count);
}

function collect(
  net: Net,
  vertices: Int32Array,
  total: number,
  visit: (found: Set<number>, corner: number) => void,
): Int32Array {
  // Past this share it is quicker to take everything than to look.
  if (vertices.length > 64 && vertices.length > net.vertexCount / 4) return everything(net, total);
  const { starts, items } = net.sectorCorners;
  const found = new Set<number>();
  for (const v of vertices) {
    for (let i = starts[net.vertexSectors[v]]; i < starts[net.vertexSectors[v + 1]]; i++) visit(found, items[i]);
  }
  return Int32Array.from(found).sort();
}

export const facesAround = (net: Net, vertices: Int32Array): Int32Array =>
  collect(net, vertices, net.faceCount, (found, h) => found.add(faceOf(h)));

export const edgesAround = (net: Net, vertices: Int32Array): Int32Array =>
  collect(net, vertices, net.edgeCount, (found, h) => found.add(net.edgeOf[h]).add(net.edgeOf[previous(h)]));

export const sectorsAt = (net: Net, vertices: Int32Array): Int32Array =>
  collect(net, vertices, net.sectorCount, (found, h) => found.add(net.sectorOf[h]));

/** The vertices and their neighbours. */
export const withNeighbours = (net: Net, vertices: Int32Array): Int32Array =>
  collect(net, vertices, net.vertexCount, (found, h) =>
    found.add(net.corners[h]).add(net.corners[next(h)]).add(net.corners[previous(h)]),
  );
