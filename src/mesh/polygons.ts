// Which triangles make up each polygon. Where a mesh does not say, their order does: exporters write a polygon's
// triangles one after the other, mostly as a fan.
import { range } from '../math/lists.js';
import { faceOf, next, previous } from './edges.js';
import { edgeLength } from './face-geometry.js';
import type { CleanMesh } from './intake.js';

interface Triangles extends CleanMesh {
  /** For each half-edge, the one across it where the surface is smooth, else −1. */
  twins: Int32Array;
}

type Order = Omit<Triangles, 'positions'>;

/** Among triangles that never were polygons, fewer than this share pair up by chance. */
const LEAST_SHARE = 0.8;
/** A side is the longest only by this factor, so that rounding does not choose among equal ones. */
const CLEARLY_LONGER = 1.001;

/** The half-edge between a face and the next, or −1. */
export function sideToNext(twins: Int32Array, face: number): number {
  for (let h = 3 * face; h < 3 * face + 3; h++) if (twins[h] >= 0 && faceOf(twins[h]) === face + 1) return h;
  return -1;
}

/**
 * Cuts each run of neighbouring faces into a row of quads, or with `hasPentagons` takes a run of three whole. Returns
 * the number of faces grouped.
 */
function groupRuns(
  polygonOf: Int32Array,
  twins: Int32Array,
  continues: (face: number) => boolean,
  hasPentagons = false,
): number {
  let grouped = 0;
  for (let first = 0, end = 1; first < polygonOf.length; first = end++) {
    while (end < polygonOf.length && continues(end - 1) && sideToNext(twins, end - 1) >= 0) end++;
    const size = hasPentagons && end - first === 3 ? 3 : 2;
    for (let start = first; start + size <= end; start += size) {
      polygonOf.fill(start, start, start + size);
      grouped += size;
    }
  }
  return grouped;
}

/** Whether every two faces are a quad. A strip of triangles pairs up as well, but not across its longest sides. */
function areAllQuads(mesh: Triangles): boolean {
  let longest = 0;
  for (let face = 0; face < mesh.faceCount; face += 2) {
    const h = sideToNext(mesh.twins, face);
    if (h < 0) return false;
    const others = Math.max(edgeLength(mesh, next(h)), edgeLength(mesh, previous(h)));
    longest += +(edgeLength(mesh, h) > CLEARLY_LONGER * others);
  }
  return 4 * longest >= mesh.faceCount;
}

function givenPolygons({ faceCount }: Order, polygons: Int32Array): Int32Array {
  const polygonOf = new Int32Array(faceCount);
  for (let i = 1; i < polygons.length; i++) polygonOf.fill(polygons[i - 1], polygons[i - 1], polygons[i]);
  return polygonOf;
}

const sharesApex = (corners: Int32Array, face: number): boolean => corners[3 * face] === corners[3 * face + 3];

/** For each face, the first face of its polygon. Undefined for triangles that seem never to have been polygons. */
export function findPolygons(mesh: Triangles): Int32Array | undefined {
  if (mesh.polygons) return givenPolygons(mesh, mesh.polygons);
  const polygonOf = range(mesh.faceCount);
  const inFans = groupRuns(polygonOf, mesh.twins, (face) => sharesApex(mesh.corners, face), true);
  if (inFans >= LEAST_SHARE * mesh.faceCount) return polygonOf;
  return areAllQuads(mesh) ? polygonOf.map((_, face) => face & ~1) : undefined;
}

/** Like `findPolygons`, for a caller who knows that quads are wanted: every pair of triangles that can be one is. */
export function findQuads(mesh: Order): Int32Array {
  if (mesh.polygons) return givenPolygons(mesh, mesh.polygons);
  const polygonOf = range(mesh.faceCount);
  const isAlone = (face: number): boolean => polygonOf[face] === face && polygonOf[face + 1] !== face;
  // Fans go first, so that a triangle among quads does not take half of its neighbour.
  groupRuns(polygonOf, mesh.twins, (face) => sharesApex(mesh.cornerSources, face));
  groupRuns(polygonOf, mesh.twins, (face) => isAlone(face) && isAlone(face + 1));
  return polygonOf;
}
