// What a file said beyond its triangles travels with the mesh. Programs copy a mesh and change parts of it, so this is
// only a hint: each part counts for as long as it fits the rest.
import type { Group, Mesh } from './mesh.js';

type Topology = NonNullable<Mesh['topology']>;

/** Changes with any one index, and with their number and order. */
export function checksumOf(indices: ArrayLike<number>): number {
  const ODD_MIXER = 0x85ebca6b;
  let hash = indices.length;
  for (let i = 0; i < indices.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ indices[i], ODD_MIXER);
  return hash;
}

/** The last of some rising `starts` that is at or before `place`. */
export function runAt(starts: ArrayLike<number>, place: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= place) low = middle;
    else high = middle - 1;
  }
  return low;
}

function fitPolygons(starts: Int32Array, triangleCount: number, groups: readonly Group[]): Int32Array | undefined {
  const rises = starts.every((start, i) => (i === 0 ? start === 0 : start > starts[i - 1]));
  const isBorder = (index: number): boolean => 3 * starts[runAt(starts, index / 3)] === index;
  const areWhole = groups.every(({ start, count }) => isBorder(start) && isBorder(start + count));
  return rises && areWhole && starts.at(-1) === triangleCount ? starts : undefined;
}

function fitShared(shared: Int32Array, positions: Float64Array): Int32Array | undefined {
  const isCopy = (first: number, vertex: number): boolean => {
    for (let k = 0; k < 3; k++) if (positions[3 * first + k] !== positions[3 * vertex + k]) return false;
    return first <= vertex && shared[first] === first;
  };
  return 3 * shared.length === positions.length && shared.every(isCopy) ? shared : undefined;
}

/** Copies of the parts of a hint that fit a checked mesh. */
export function fitTopology(
  hint: Topology | undefined,
  { positions, indices, groups }: { positions: Float64Array; indices: Int32Array; groups: readonly Group[] },
): { polygonStarts?: Int32Array; sharedVertices?: Int32Array; smoothingGroups?: Int32Array } {
  if (!hint || hint.checksum !== checksumOf(indices)) return {};
  const { polygonStarts, sharedVertices, smoothingGroups } = hint;
  return {
    polygonStarts: polygonStarts && fitPolygons(new Int32Array(polygonStarts), indices.length / 3, groups),
    sharedVertices: sharedVertices && fitShared(new Int32Array(sharedVertices), positions),
    smoothingGroups: smoothingGroups && new Int32Array(smoothingGroups),
  };
}
