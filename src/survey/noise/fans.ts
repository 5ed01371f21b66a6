// Walks over a mended mesh that has no sectors yet.
import { range } from '../../math/lists.js';
import { next, sideCount } from '../../mesh/edges.js';
import type { Faces } from '../../mesh/faces.js';

/** The half-edge across one, or −1 unless its edge has two faces that are wound alike. */
export function across(mesh: Faces, h: number): number {
  const { edgeOf, edgeSides, corners } = mesh;
  if (sideCount(mesh, edgeOf[h]) !== 2) return -1;
  const first = edgeSides.starts[edgeOf[h]];
  const twin = edgeSides.items[first] + edgeSides.items[first + 1] - h;
  return corners[twin] === corners[h] ? -1 : twin;
}

export function twinsOf(mesh: Faces): Int32Array {
  const twins = new Int32Array(mesh.corners.length);
  for (let h = 0; h < twins.length; h++) twins[h] = across(mesh, h);
  return twins;
}

/** Per vertex, the lowest vertex of the part that some half-edges connect. Default: all. */
export function findParts({ corners, vertexCount }: Faces, halfEdges = range(corners.length)): Int32Array {
  const parts = range(vertexCount);
  const rootOf = (vertex: number): number => {
    while (parts[vertex] !== vertex) vertex = parts[vertex] = parts[parts[vertex]];
    return vertex;
  };
  for (const h of halfEdges) {
    const a = rootOf(corners[h]);
    const b = rootOf(corners[next(h)]);
    parts[Math.max(a, b)] = Math.min(a, b);
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) parts[vertex] = parts[parts[vertex]];
  return parts;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The i-th of some places among `count`, which are spread evenly however many are taken, and follow no period. */
export const scattered = (i: number, count: number): number => Math.floor((((i + 1) * GOLDEN) % 1) * count);
