// Which triangles make up each polygon. Where a mesh does not say, their order does: exporters write a polygon's
// triangles one after the other, mostly as a fan.
import { range } from '../math/lists.js';
import { faceOf } from './edges.js';
import type { Faces } from './faces.js';
import type { CleanMesh } from './intake.js';
import type { CheckedMesh } from './validate.js';

interface Order extends Omit<CleanMesh, 'positions'> {
  /** For each half-edge, the one across it where the surface is smooth, else −1. */
  twins: Int32Array;
}

/** The polygons whose triangles have all come through mending, with the corners that they had. */
function keepPolygons({ faceSources, cornerSources }: Faces, indices: Int32Array, starts: Int32Array): Int32Array {
  const isIntact = (face: number): boolean => {
    const at = 3 * faceSources[face];
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const source = cornerSources[h];
      if (source !== indices[at] && source !== indices[at + 1] && source !== indices[at + 2]) return false;
    }
    return true;
  };
  const kept = new Int32Array(faceSources.length + 1);
  let count = 0;
  for (let polygon = 0, face = 0; face < faceSources.length; polygon++) {
    const first = face;
    let intact = 0;
    for (; faceSources[face] < starts[polygon + 1]; face++) intact += +isIntact(face);
    if (intact > 0 && intact === starts[polygon + 1] - starts[polygon]) kept[++count] = face;
    else for (let next = first + 1; next <= face; next++) kept[++count] = next;
  }
  return kept.slice(0, count + 1);
}

/** Tells a mesh that has just been cleaned which polygons its input had. */
export function withPolygons(mesh: CleanMesh, { indices, polygonStarts }: CheckedMesh): CleanMesh {
  mesh.polygons ??= polygonStarts && keepPolygons(mesh, indices, polygonStarts);
  return mesh;
}

/** The half-edge between a face and the next, or −1. */
export function sideToNext(twins: Int32Array, face: number): number {
  for (let h = 3 * face; h < 3 * face + 3; h++) if (twins[h] >= 0 && faceOf(twins[h]) === face + 1) return h;
  return -1;
}

/** Cuts each run of neighbouring faces into a row of quads. */
function groupRuns(polygonOf: Int32Array, twins: Int32Array, continues: (face: number) => boolean): void {
  for (let first = 0, end = 1; first < polygonOf.length; first = end++) {
    while (end < polygonOf.length && continues(end - 1) && sideToNext(twins, end - 1) >= 0) end++;
    for (let start = first; start + 2 <= end; start += 2) polygonOf.fill(start, start, start + 2);
  }
}

function givenPolygons({ faceCount }: Order, polygons: Int32Array): Int32Array {
  const polygonOf = new Int32Array(faceCount);
  for (let i = 1; i < polygons.length; i++) polygonOf.fill(polygons[i - 1], polygons[i - 1], polygons[i]);
  return polygonOf;
}

const sharesApex = (corners: Int32Array, face: number): boolean => corners[3 * face] === corners[3 * face + 3];

/** For each face, the first face of its polygon. Without given ones, every pair of triangles that can be a quad is. */
export function findQuads(mesh: Order): Int32Array {
  if (mesh.polygons) return givenPolygons(mesh, mesh.polygons);
  const polygonOf = range(mesh.faceCount);
  const isAlone = (face: number): boolean => polygonOf[face] === face && polygonOf[face + 1] !== face;
  // Fans go first, so that a triangle among quads does not take half of its neighbour.
  groupRuns(polygonOf, mesh.twins, (face) => sharesApex(mesh.cornerSources, face));
  groupRuns(polygonOf, mesh.twins, (face) => isAlone(face) && isAlone(face + 1));
  return polygonOf;
}
