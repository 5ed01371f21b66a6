// On an edge inside a two-sided sheet four faces meet. Each side gets an edge of its own there, and so is smoothed as
// it would be alone. The sides keep their vertices in common, which an update moves for both.
import { groupByKey } from '../math/lists.js';
import { dot, load, store, unit, vec3 } from '../math/vec3.js';
import { faceOf, sideCount } from '../mesh/edges.js';
import type { CleanMesh } from '../mesh/intake.js';
import { findSectors } from '../mesh/sectors.js';
import { areaOf } from '../mesh/solids.js';

/** Faces whose normals have a lower cosine lie back to back. The two sides may cut a warped quad differently. */
const BACK_TO_BACK = -0.9;

const [n, m] = [vec3(), vec3()];

/** The same mesh if it has no such sheet. */
export function partSides(mesh: CleanMesh): CleanMesh {
  const { corners, edgeSides } = mesh;
  const cosine = (h: number, g: number): number =>
    dot(unit(areaOf(n, mesh, faceOf(h))), unit(areaOf(m, mesh, faceOf(g))));
  let edgeOf: Int32Array | undefined;
  const onSheets = new Uint8Array(mesh.vertexCount);
  let { edgeCount } = mesh;
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    if (sideCount(mesh, edge) !== 4) continue;
    const [first, ...others] = edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1]);
    const against = others
      .filter((h) => corners[h] !== corners[first])
      .sort((h, g) => cosine(first, h) - cosine(first, g));
    if (against.length !== 2) continue;
    const [back, twin] = against;
    const backOfTwin = others.find((h) => !against.includes(h))!;
    if (cosine(first, back) > BACK_TO_BACK || cosine(twin, backOfTwin) > BACK_TO_BACK) continue;
    edgeOf ??= mesh.edgeOf.slice();
    edgeOf[back] = edgeOf[backOfTwin] = edgeCount++;
    onSheets[corners[first]] = onSheets[corners[twin]] = 1;
  }
  return edgeOf ? { ...mesh, onSheets, edgeCount, edgeOf, edgeSides: groupByKey(edgeOf, edgeCount) } : mesh;
}

/** A view in which each side has vertices of its own too. `across` has the twin of each half-edge, however sharp. */
export function withOwnVertices<T extends CleanMesh>(mesh: T, across: Int32Array): T {
  const { sectorOf: corners, sectorCount: vertexCount } = findSectors(mesh, across);
  const positions = new Float64Array(3 * vertexCount);
  corners.forEach((vertex, h) => store(positions, 3 * vertex, load(n, mesh.positions, 3 * mesh.corners[h])));
  return { ...mesh, corners, vertexCount, positions, onSheets: undefined };
}
