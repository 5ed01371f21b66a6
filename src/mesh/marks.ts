// Creases name edges by their ends, but a mesh may have several copies of each end.
import { range } from '../math/lists.js';
import { finish } from '../steps.js';
import { next, pairKey, type Edges } from './edges.js';
import type { Creases } from './mesh.js';
import { weld } from './weld.js';

/** Any sharpness from this one up is infinite. */
export const INFINITELY_SHARP = 10;
/** Schemes that know no degrees of sharpness take this or more as sharp, and less as smooth. */
export const SHARP = 1;

type CreaseArrays = Creases<Int32Array, Float64Array>;

interface Triangles {
  positions: Float64Array;
  indices: Int32Array;
  polygonStarts?: Int32Array;
  sharedVertices?: Int32Array;
}

/** Adds the sides that some creases name, where `same` tells which vertices are one. Returns those that name none. */
function matchSides(
  { indices, polygonStarts }: Triangles,
  { edges, sharpness }: CreaseArrays,
  wanted: Int32Array,
  same: Int32Array,
  found: Creases<number[], number[]>,
): Int32Array {
  const keyOf = (vertices: Int32Array, i: number, j: number): number =>
    pairKey(same[vertices[i]], same[vertices[j]], same.length);
  const isEnd = new Uint8Array(same.length);
  const greatest = new Map<number, number>();
  for (const i of wanted) {
    isEnd[same[edges[2 * i]]] = isEnd[same[edges[2 * i + 1]]] = 1;
    const key = keyOf(edges, 2 * i, 2 * i + 1);
    greatest.set(key, Math.max(sharpness[i], greatest.get(key) ?? 0));
  }
  const named = new Set<number>();
  const sides = new Map<number, number>();
  const count = polygonStarts ? polygonStarts.length - 1 : indices.length / 3;
  for (let polygon = 0, h = 0; polygon < count; polygon++) {
    for (const end = 3 * (polygonStarts ? polygonStarts[polygon + 1] : polygon + 1); h < end; h++) {
      if (!isEnd[same[indices[h]]] || !isEnd[same[indices[next(h)]]]) continue;
      if (!greatest.has(keyOf(indices, h, next(h)))) continue;
      // A diagonal comes up twice in its polygon. So does the side of a triangle that repeats a vertex.
      const own = pairKey(indices[h], indices[next(h)], same.length);
      const apex = indices[next(next(h))];
      if (apex === indices[h] || apex === indices[next(h)] || !sides.delete(own)) sides.set(own, h);
    }
    if (sides.size === 0) continue;
    for (const side of sides.values()) {
      const key = keyOf(indices, side, next(side));
      named.add(key);
      found.edges.push(indices[side], indices[next(side)]);
      found.sharpness.push(greatest.get(key)!);
    }
    sides.clear();
  }
  return wanted.filter((i) => !named.has(keyOf(edges, 2 * i, 2 * i + 1)));
}

/**
 * The sides of faces that creases name, and the creases that name none. Positions count only for a crease that the
 * vertex numbers do not place, so that it does not spread to an edge that merely coincides.
 */
export function findMarkedSides(mesh: Triangles, creases: CreaseArrays): { sides: CreaseArrays; strays: Int32Array } {
  const found: Creases<number[], number[]> = { edges: [], sharpness: [] };
  const same = mesh.sharedVertices ?? range(mesh.positions.length / 3);
  let strays = range(creases.sharpness.length);
  if (strays.length > 0) strays = matchSides(mesh, creases, strays, same, found);
  if (strays.length > 0) {
    const places = finish(weld(mesh.positions, mesh.indices)).map((place, vertex) => (place < 0 ? vertex : place));
    strays = matchSides(mesh, creases, strays, places, found);
  }
  return { sides: { edges: Int32Array.from(found.edges), sharpness: Float64Array.from(found.sharpness) }, strays };
}

/** Some creases, or none, and more. */
export function addMarkedEdges(creases: CreaseArrays | undefined, edges: number[], sharpness: number[]): CreaseArrays {
  return {
    edges: Int32Array.from([...(creases?.edges ?? []), ...edges]),
    sharpness: Float64Array.from([...(creases?.sharpness ?? []), ...sharpness]),
  };
}

/** The marked sharpness of each edge. `vertexOf` gives the mesh's vertex for each input vertex, or −1. */
export function markedSharpness(
  { corners, ends, edgeOf, edgeCount }: Edges & { corners: Int32Array; ends?: Int32Array },
  creases: CreaseArrays | undefined,
  vertexOf: Int32Array,
): Float64Array {
  const sharpness = new Float64Array(edgeCount);
  if (!creases) return sharpness;
  const marked = new Map<number, number>();
  const isEnd = new Uint8Array(vertexOf.length);
  creases.sharpness.forEach((value, i) => {
    const [u, v] = [vertexOf[creases.edges[2 * i]], vertexOf[creases.edges[2 * i + 1]]];
    if (u < 0 || v < 0) return;
    const key = pairKey(u, v, vertexOf.length);
    isEnd[u] = isEnd[v] = 1;
    marked.set(key, Math.max(value, marked.get(key) ?? 0));
  });
  for (let h = 0; h < corners.length; h++) {
    const end = ends ? ends[h] : corners[next(h)];
    if (isEnd[corners[h]] && isEnd[end])
      sharpness[edgeOf[h]] = marked.get(pairKey(corners[h], end, vertexOf.length)) ?? 0;
  }
  return sharpness;
}
