// Which primitives of one space are pieces of one surface.
import { faceOf, findEdges, previous } from '../../mesh/edges.js';
import { weld } from '../../mesh/weld.js';
import { stage, type Steps } from '../../steps.js';
import { joinIndices, joinValues, vectors, type Primitive } from './primitive.js';

/** More faces than this on one edge are copies of each other, and pairing them would take quadratic time. */
const MAX_SIDES = 16;

/**
 * The numbers of the primitives in each surface. Two are joined where an edge is open in both, so solids that rest on each
 * other stay apart. So do two that have a face in common there, such as a mesh and its outline: mending would drop one.
 */
export function* findTouching(primitives: readonly Primitive[]): Steps<number[][]> {
  const sets = primitives.map((_, i) => [i]);
  if (primitives.length < 2) return sets;
  const indices = joinIndices(primitives);
  const { values } = joinValues(primitives, ({ positions }) => vectors(positions));
  const places = yield* stage(0, 0.8, weld(values, indices));
  const corners = indices.map((vertex) => places[vertex]);
  const owners = new Int32Array(corners.length / 3);
  primitives.reduce(
    (first, one, i) => (owners.fill(i, first, first + one.indices.length / 3), first + one.indices.length / 3),
    0,
  );
  const ownerOf = (h: number): number => owners[faceOf(h)];

  const touches = primitives.map(() => new Set<number>());
  const overlaps = primitives.map(() => new Set<number>());
  const { edgeCount, edgeSides } = findEdges(corners, places.length);
  const { starts, items } = edgeSides;
  for (let edge = 0; edge < edgeCount; edge++) {
    const [first, end] = [starts[edge], starts[edge + 1]];
    if (ownerOf(items[first]) === ownerOf(items[end - 1]) || end - first > MAX_SIDES) continue;
    const sides = items.subarray(first, end);
    const open = sides.filter((h) => !sides.some((g) => g !== h && ownerOf(g) === ownerOf(h)));
    for (const h of open) {
      for (const g of open) {
        if (g !== h) (corners[previous(h)] === corners[previous(g)] ? overlaps : touches)[ownerOf(h)].add(ownerOf(g));
      }
    }
  }

  for (const [i, others] of touches.entries()) {
    for (const j of others) {
      const [mine, theirs] = [sets[i], sets[j]];
      if (mine === theirs || theirs.some((k) => [...overlaps[k]].some((other) => sets[other] === mine))) continue;
      for (const k of theirs) (sets[k] = mine).push(k);
    }
  }
  return [...new Set(sets)].map((set) => set.sort((a, b) => a - b));
}
