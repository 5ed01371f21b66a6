// What marked creases and corners mean for the normals of a net.
import { agree } from './creases.js';
import { next, ownerOf } from './edges.js';
import type { CleanMesh } from './intake.js';
import { SHARP } from './marks.js';
import { CREASED, POINTED, type Sectors } from './sectors.js';
import type { CheckedMesh } from './validate.js';

/** `sharpness` is that of each edge. */
export function markSectors(
  mesh: CleanMesh & Sectors & { twins: Int32Array },
  { normals, corners: marked }: CheckedMesh,
  sharpness?: Float64Array,
): Uint8Array {
  const { corners, cornerSources, edgeOf, sectorOf, sectorCorners, vertexSectors, twins } = mesh;
  const marks = new Uint8Array(mesh.sectorCount);
  for (let h = 0; normals && sharpness && h < corners.length; h++) {
    if (sharpness[edgeOf[h]] < SHARP) continue;
    const owner = ownerOf(mesh, edgeOf[h]);
    for (const own of [h, next(h)]) {
      const other = corners[owner] === corners[own] ? owner : next(owner);
      if (sectorOf[own] === sectorOf[other] || !agree(normals, cornerSources[own], cornerSources[other])) continue;
      marks[sectorOf[own]] = marks[sectorOf[other]] = CREASED;
    }
  }
  marked?.vertices.forEach((source, i) => {
    const vertex = mesh.vertexOfSource[source];
    if (vertex < 0 || marked.sharpness[i] < SHARP) return;
    for (let sector = vertexSectors[vertex]; sector < vertexSectors[vertex + 1]; sector++) {
      // A fan that is cut anywhere starts at the cut.
      if (twins[sectorCorners.items[sectorCorners.starts[sector]]] >= 0) marks[sector] = POINTED;
    }
  });
  return marks;
}
