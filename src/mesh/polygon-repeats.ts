import { sideCount } from './edges.js';
import type { Outlines } from './outlines.js';

/** The same for two rings that have the same vertices in the same order, wherever they start. */
function keyOf(ring: Int32Array): string {
  const lowest = ring.indexOf(ring.reduce((a, b) => Math.min(a, b)));
  return `${ring.subarray(lowest).join()},${ring.subarray(0, lowest).join()}`.replace(/,$/, '');
}

/**
 * Marks copies of polygons with 1, as `dropRepeats` would drop them: a reversed copy stays where it is the back of a
 * sheet with a rim. Undefined if there are none.
 */
export function findRepeatedPolygons(mesh: Outlines): Uint8Array | undefined {
  const { polygonStarts, polygonOf, corners, twins, edgeOf, edgeSides } = mesh;
  // A copy that can be dropped, or the sheet that it belongs to, has a crowded or twisted edge.
  let h = twins.indexOf(-1);
  while (h >= 0 && sideCount(mesh, edgeOf[h]) === 1) h = twins.indexOf(-1, h + 1);
  if (h < 0) return undefined;

  const [COPY, BACK] = [1, 2];
  const kinds = new Uint8Array(polygonStarts.length - 1);
  const uses = new Int32Array(mesh.edgeCount);
  const seen = new Set<string>();
  for (let polygon = 0; polygon < kinds.length; polygon++) {
    const [from, to] = [polygonStarts[polygon], polygonStarts[polygon + 1]];
    let isSuspect = false;
    for (h = from; h < to; h++) isSuspect ||= twins[h] < 0;
    if (isSuspect) {
      const ring = corners.slice(from, to);
      const key = keyOf(ring);
      kinds[polygon] = seen.has(key) ? COPY : seen.has(keyOf(ring.reverse())) ? BACK : 0;
      seen.add(key);
    }
    if (kinds[polygon] !== COPY) for (h = from; h < to; h++) uses[edgeOf[h]]++;
  }

  const sheetEdges = Array.from(edgeOf.filter((edge, side) => kinds[polygonOf[side]] === BACK && uses[edge] === 2));
  const reached = new Uint8Array(mesh.edgeCount);
  for (const edge of sheetEdges) {
    if (reached[edge]) continue;
    reached[edge] = 1;
    for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) {
      const polygon = polygonOf[edgeSides.items[i]];
      if (kinds[polygon] !== BACK) continue;
      kinds[polygon] = 0;
      for (h = polygonStarts[polygon]; h < polygonStarts[polygon + 1]; h++) sheetEdges.push(edgeOf[h]);
    }
  }
  return kinds.some(Boolean) ? kinds.map((kind) => +(kind > 0)) : undefined;
}
