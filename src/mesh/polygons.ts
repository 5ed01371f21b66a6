// A cage arrives as triangles, but its author subdivides polygons. Exporters write a polygon's triangles one after the
// other, so the polygons can be found again.
import { range } from '../math/lists.js';
import { faceOf, next, previous } from './edges.js';
import { edgeLength } from './face-geometry.js';
import type { CleanMesh } from './intake.js';

/** Among triangles that never were polygons, fewer than this share pair up by chance. */
const LEAST_SHARE = 0.8;

/** The half-edge between a face and the next, or −1. */
function sideToNext(twins: Int32Array, face: number): number {
  for (let h = 3 * face; h < 3 * face + 3; h++) if (twins[h] >= 0 && faceOf(twins[h]) === face + 1) return h;
  return -1;
}

/** Cuts each run of faces into polygons. A run of three is a pentagon, and a longer one is a row of quads. */
function groupRuns(faceCount: number, continues: (face: number) => boolean): Int32Array | undefined {
  const polygonOf = range(faceCount);
  let grouped = 0;
  for (let first = 0, end = 1; first < faceCount; first = end++) {
    while (end < faceCount && continues(end - 1)) end++;
    const size = end - first === 3 ? 3 : 2;
    for (let start = first; start + size <= end; start += size) {
      polygonOf.fill(start, start, start + size);
      grouped += size;
    }
  }
  return grouped >= LEAST_SHARE * faceCount ? polygonOf : undefined;
}

/** For each face, the first face of its polygon. Undefined for a mesh of plain triangles. */
export function findPolygons(mesh: CleanMesh, twins: Int32Array): Int32Array | undefined {
  const { corners, faceCount } = mesh;
  const fans = groupRuns(
    faceCount,
    (face) => corners[3 * face] === corners[3 * face + 3] && sideToNext(twins, face) >= 0,
  );
  if (fans) return fans;
  // A strip of triangles pairs up as well, but not across its longest sides.
  let longest = 0;
  for (let face = 0; face < faceCount; face += 2) {
    const h = sideToNext(twins, face);
    if (h < 0) return undefined;
    longest += +(edgeLength(mesh, h) > 1.001 * Math.max(edgeLength(mesh, next(h)), edgeLength(mesh, previous(h))));
  }
  return 4 * longest >= faceCount ? range(faceCount).map((face) => face & ~1) : undefined;
}
