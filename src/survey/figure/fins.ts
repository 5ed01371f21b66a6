// Two polygons that share two sides may both be cut between the far ends of those. That leaves two triangles back to
// back, on an edge with four faces, where the model has no such fin. The other diagonals give it back its thickness.
import { dot, unit, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous, sideCount } from '../../mesh/edges.js';
import { reconnect } from '../../mesh/faces.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { runAt } from '../../mesh/topology.js';
import { normalAt } from './twists.js';

/** Where a mesh has forgotten its polygons, faces within 60° may have been one. A true fin stands more upright. */
const ONE_POLYGON = 0.5;

const [n, m] = [vec3(), vec3()];

/** The four half-edges on an edge, as two pairs of a fin's face and the face to be flipped with it. */
function pairsOn(mesh: CleanMesh, edge: number): number[][] | undefined {
  const { positions, corners, edgeOf, edgeSides, polygons } = mesh;
  const sides = [...edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1])];
  const apexOf = (h: number): number => corners[previous(h)];
  const fin = sides.filter((h) => sides.some((other) => other !== h && apexOf(other) === apexOf(h)));
  if (fin.length !== 2 || [next, previous].some((side) => sideCount(mesh, edgeOf[side(fin[0])]) !== 2))
    return undefined;
  const isMate = (h: number, other: number): boolean =>
    corners[h] !== corners[other] &&
    (polygons
      ? runAt(polygons, faceOf(h)) === runAt(polygons, faceOf(other))
      : dot(unit(normalAt(n, positions, corners, h)), unit(normalAt(m, positions, corners, other))) > ONE_POLYGON);
  const pairs = fin.map((h) => [h, sides.find((other) => !fin.includes(other) && isMate(h, other)) ?? -1]);
  return pairs[0][1] !== pairs[1][1] && pairs.every(([, other]) => other >= 0) ? pairs : undefined;
}

/** The same mesh if it has no such fin. */
export function openFins(mesh: CleanMesh): CleanMesh {
  let opened: CleanMesh | undefined;
  const isFlipped = new Set<number>();
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const pairs = sideCount(mesh, edge) === 4 && pairsOn(mesh, edge);
    if (!pairs || pairs.flat().some((h) => isFlipped.has(faceOf(h)))) continue;
    opened ??= { ...mesh, corners: mesh.corners.slice(), cornerSources: mesh.cornerSources.slice() };
    for (const [h, twin] of pairs) {
      for (const array of [opened.corners, opened.cornerSources]) {
        [array[next(h)], array[next(twin)]] = [array[previous(twin)], array[previous(h)]];
      }
      isFlipped.add(faceOf(h)).add(faceOf(twin));
    }
  }
  return opened ? { ...opened, ...reconnect(opened) } : mesh;
}
