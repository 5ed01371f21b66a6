// What an OBJ file's smoothing groups state. Only a contrast states anything: exporters write `s off` or `s 1` over a
// whole object whatever its shape, so a connected part that is all in one group is left to the evidence.
import { agree } from '../mesh/creases.js';
import { faceOf, next, sideCount } from '../mesh/edges.js';
import { inputVertexAt, type CleanMesh } from '../mesh/intake.js';
import { addMarkedEdges } from '../mesh/marks.js';
import { isFlatShaded } from '../mesh/sharpness.js';
import type { CheckedMesh } from '../mesh/validate.js';

/** The group of `s off`. Its faces are sharp against any group's, and say nothing of each other. */
const OFF = 0;

/** Calls `visit` for each edge with two faces that the file's normals leave open, with one half-edge and both groups. */
function forEachPair(
  mesh: CleanMesh,
  { smoothingGroups: groups, normals, indices }: CheckedMesh,
  visit: (h: number, twin: number, group: number, other: number) => void,
): void {
  if (!groups || 3 * groups.length !== indices.length) return;
  const { edgeSides, faceSources, cornerSources } = mesh;
  // The format has normals take the place of groups. One to a face, they say no more than the faces do.
  const stated = normals && !isFlatShaded(indices, normals) ? normals : undefined;
  const areKnown = (h: number, g: number): boolean => agree(stated!, cornerSources[h], cornerSources[g]) !== undefined;
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    if (sideCount(mesh, edge) !== 2) continue;
    const h = edgeSides.items[edgeSides.starts[edge]];
    const twin = edgeSides.items[edgeSides.starts[edge] + 1];
    if (stated && areKnown(h, next(twin)) && areKnown(next(h), twin)) continue;
    visit(h, twin, groups[faceSources[faceOf(h)]], groups[faceSources[faceOf(twin)]]);
  }
}

/** Marks the edges between groups as creases of the input. */
export function markGroupBorders(mesh: CleanMesh, input: CheckedMesh): void {
  const edges: number[] = [];
  forEachPair(mesh, input, (h, twin, group, other) => {
    // A cage may keep the two sides' vertices apart.
    if (group !== other) edges.push(...[h, next(h), twin, next(twin)].map((corner) => inputVertexAt(mesh, corner)));
  });
  if (edges.length > 0)
    input.creases = addMarkedEdges(input.creases, edges, Array<number>(edges.length / 2).fill(Infinity));
}

/** The edges inside the groups that meet another. */
export function findGroupInsides(mesh: CleanMesh, input: CheckedMesh): Int32Array | undefined {
  if (!input.smoothingGroups) return undefined;
  const insides = new Int32Array(mesh.corners.length).fill(-1);
  const faces: number[] = [];
  forEachPair(mesh, input, (h, twin, group, other) => {
    if (group !== other) faces.push(faceOf(h), faceOf(twin));
    else if (group !== OFF) [insides[h], insides[twin]] = [twin, h];
  });
  const edges: number[] = [];
  for (const face of faces) {
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const twin = insides[h];
      if (twin < 0) continue;
      insides[h] = insides[twin] = -1;
      edges.push(mesh.edgeOf[h]);
      faces.push(faceOf(twin));
    }
  }
  return Int32Array.from(edges);
}
