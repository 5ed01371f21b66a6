// Where the walls of a shell pass through each other, though each prism is sound.
import { tessellate } from '../../backend/cpu/tessellate.js';
import { faceOf } from '../../mesh/edges.js';
import { findSolidTwins } from '../../mesh/solids.js';
import { findCrossings } from '../../query/crossings.js';
import { groupCrossings, skinOf } from '../../query/verdict.js';
import type { Surface } from '../../surface/surface.js';
import type { ShellPatches } from './contour/faces.js';
import type { Scaffold } from './scaffold/scaffold.js';

/** Crossings of the walls that hang together, as those along one curve do. */
export interface Overlap {
  /** Two input faces whose walls cross, and a point where they do. */
  faces: [number, number];
  position: [number, number, number];
}

/** The walls are tessellated into about so many triangles, at a level of no more than this. */
const TRIANGLES = 40_000;
const HIGHEST_LEVEL = 4;

/** Prisms that have a vertex in common are left to their own checks. */
export function findOverlaps(solid: Surface, { net, corners }: Scaffold): Overlap[] {
  const { lines } = solid.table.patches as ShellPatches;
  const level = Math.max(1, Math.min(HIGHEST_LEVEL, Math.floor(Math.sqrt(TRIANGLES / solid.table.net.faceCount))));
  const skin = skinOf(tessellate(solid, { level }));
  const prismOf = (face: number): number => faceOf(lines[3 * Math.floor(skin.faceSources[face] / level ** 2)]);
  const verticesOf = (face: number): Int32Array => corners.subarray(3 * prismOf(face), 3 * prismOf(face) + 3);
  const distant = findCrossings(skin, findSolidTwins(skin)).crossings.filter(
    ({ faces: [f, g] }) => !verticesOf(f).some((vertex) => verticesOf(g).includes(vertex)),
  );
  return groupCrossings(skin, distant).map(([{ faces, point }]) => ({
    faces: [net.faceSources[prismOf(faces[0])], net.faceSources[prismOf(faces[1])]],
    position: point,
  }));
}
