// The connected pieces of a mesh. Each is a machined part or not, on its own evidence.
import { groupByKey, range, type Lists } from '../../math/lists.js';
import { agree } from '../../mesh/creases.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import { SHARP } from '../../mesh/marks.js';
import type { Hinges } from '../figure/hinges.js';
import type { Part } from './facets.js';
import { toleranceOf } from './precision.js';

export function partOf({ mesh, across, cosines }: Hinges): Part {
  const { cornerSources, normals, sharpness } = mesh;
  const statedCreases = new Uint8Array(mesh.edgeCount);
  for (let edge = 0; (normals || sharpness) && edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    const twin = across[h];
    if (twin < 0) continue;
    const isSplit =
      !!normals &&
      (agree(normals, cornerSources[h], cornerSources[next(twin)]) === false ||
        agree(normals, cornerSources[next(h)], cornerSources[twin]) === false);
    statedCreases[edge] = +(isSplit || (!!sharpness && sharpness[edge] >= SHARP));
  }
  return { mesh, across, cosines, statedCreases, tolerance: toleranceOf(mesh.positions) };
}

/** The faces of each piece. With `endsAtCreases`, stated creases part them too. */
export function findPieces({ mesh, across, statedCreases }: Part, endsAtCreases: boolean): Lists {
  const pieceOf = new Int32Array(mesh.faceCount).fill(-1);
  const stack = new Int32Array(mesh.faceCount);
  let count = 0;
  for (let seed = 0; seed < mesh.faceCount; seed++) {
    if (pieceOf[seed] >= 0) continue;
    pieceOf[(stack[0] = seed)] = count;
    for (let size = 1; size > 0;) {
      const face = stack[--size];
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (across[h] < 0 || pieceOf[faceOf(across[h])] >= 0 || (endsAtCreases && statedCreases[mesh.edgeOf[h]]))
          continue;
        pieceOf[(stack[size++] = faceOf(across[h]))] = count;
      }
    }
    count++;
  }
  return count === 1
    ? { starts: Int32Array.of(0, mesh.faceCount), items: range(mesh.faceCount) }
    : groupByKey(pieceOf, count);
}
