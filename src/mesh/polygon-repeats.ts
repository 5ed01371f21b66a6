import { sideCount } from './edges.js';
import type { Outlines } from './outlines.js';
import { findStrays } from './repeats.js';

/** The same for two rings that have the same vertices in the same order, wherever they start. */
function keyOf(ring: Int32Array): string {
  const lowest = ring.indexOf(ring.reduce((a, b) => Math.min(a, b)));
  return `${ring.subarray(lowest).join()},${ring.subarray(0, lowest).join()}`.replace(/,$/, '');
}

/** Per polygon: whether it copies an earlier one, and the one that is its reverse, or −1. Undefined if none has either. */
function matchPolygons(mesh: Outlines): { copies: Uint8Array; backOf: Int32Array } | undefined {
  const { polygonStarts, corners, twins, edgeOf } = mesh;
  // A copy that can be dropped, or the sheet that it belongs to, has a crowded or twisted edge.
  let h = twins.indexOf(-1);
  while (h >= 0 && sideCount(mesh, edgeOf[h]) === 1) h = twins.indexOf(-1, h + 1);
  if (h < 0) return undefined;

  const copies = new Uint8Array(polygonStarts.length - 1);
  const backOf = new Int32Array(copies.length).fill(-1);
  const seen = new Map<string, number>();
  for (let polygon = 0; polygon < copies.length; polygon++) {
    const [from, to] = [polygonStarts[polygon], polygonStarts[polygon + 1]];
    if (!twins.subarray(from, to).includes(-1)) continue;
    const ring = corners.slice(from, to);
    const key = keyOf(ring);
    if ((copies[polygon] = +seen.has(key))) continue;
    const back = seen.get(keyOf(ring.reverse()));
    if (back !== undefined) backOf[(backOf[polygon] = back)] = polygon;
    seen.set(key, polygon);
  }
  return copies.includes(1) || backOf.some((back) => back >= 0) ? { copies, backOf } : undefined;
}

/** Drops polygons as `dropRepeats` does triangles. `without` traces a mesh again, leaving out those marked with 1. */
export function dropRepeatedPolygons(
  mesh: Outlines,
  without: (mesh: Outlines, dropped: Uint8Array) => Outlines,
): { mesh: Outlines; hasBacks: boolean } {
  const matches = matchPolygons(mesh);
  if (!matches) return { mesh, hasBacks: false };
  if (matches.copies.includes(1)) return dropRepeatedPolygons(without(mesh, matches.copies), without);
  const strays = findStrays(mesh, matches.backOf, mesh.polygonStarts, mesh.polygonOf);
  return { mesh: strays.includes(1) ? without(mesh, strays) : mesh, hasBacks: true };
}

/**
 * Gives each side of a two-sided sheet the `twins` that it would have alone, so that the two subdivide alike. Marks the
 * corners on such sheets with 1.
 */
export function partSheets(mesh: Outlines): Uint8Array {
  const { polygonStarts, polygonOf, corners, twins, edgeSides } = mesh;
  const marks = new Uint8Array(corners.length);
  const backOf = matchPolygons(mesh)?.backOf;
  if (!backOf) return marks;
  const backAt = (h: number): number => backOf[polygonOf[h]];
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    if (sideCount(mesh, edge) !== 4) continue;
    const sides = edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1]);
    if (sides.some((h) => backAt(h) < 0)) continue;
    for (const h of sides) {
      twins[h] = sides.find((g) => corners[g] !== corners[h] && polygonOf[g] !== backAt(h))!;
      if (!marks[h]) marks.fill(1, polygonStarts[polygonOf[h]], polygonStarts[polygonOf[h] + 1]);
    }
  }
  for (let h = 0; h < twins.length; h++)
    if (marks[h] && twins[h] >= 0 && polygonOf[twins[h]] === backAt(h)) twins[h] = -1;
  return marks;
}
