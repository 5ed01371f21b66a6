// What a mesh must be to have an inside: closed, and with each part facing away from its matter.
import { load, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { Nesting } from '../../mesh/nesting.js';
import { findParts, type Part } from '../../mesh/solids.js';
import { badMesh } from '../../mesh/validate.js';
import { showPlace } from '../../schemes/hermite/point.js';

export const showCorner = ({ positions, corners }: CleanMesh, h: number): string =>
  showPlace(load(vec3(), positions, 3 * corners[h]));

/** `twins` are those of `findSolidTwins`. */
export function checkClosed(mesh: CleanMesh, twins: Int32Array): void {
  const h = twins.indexOf(-1);
  if (h < 0) return;
  const count = twins.filter((twin) => twin < 0).length;
  const place = `from ${showCorner(mesh, h)} to ${showCorner(mesh, next(h))} in face ${mesh.faceSources[faceOf(h)]}`;
  const edges = count === 1 ? `1 edge is open, ${place}` : `${count} edges are open, the first ${place}`;
  throw badMesh(`the mesh is not closed, so it has no inside: ${edges}; close it, or thicken it as a shell`);
}

/** The parts that are inside out. The voids in such a part face outward, and are among them. */
export function findInsideOut(mesh: CleanMesh, twins: Int32Array): Part[] {
  const nesting = new Nesting(mesh, findParts(mesh, twins));
  const { solids } = nesting;
  const isOnOutward = new Uint8Array(mesh.vertexCount);
  const cornersOf = ({ faces }: Part): number[] =>
    [...faces].flatMap((face) => [0, 1, 2].map((k) => mesh.corners[3 * face + k]));
  const inward = solids.filter(({ volume }) => volume < 0);
  if (solids.length > 0 && inward.length === 0) return [];
  for (const part of solids) if (part.volume > 0) for (const vertex of cornersOf(part)) isOnOutward[vertex] = 1;
  const back = inward.find((part) => cornersOf(part).every((vertex) => isOnOutward[vertex]));
  if (back || solids.length === 0) {
    const place = showCorner(mesh, 3 * (back?.faces[0] ?? 0));
    throw badMesh(
      `the mesh encloses nothing: its faces lie back to back, as at ${place}; keep only those that face outward`,
    );
  }
  const wasBuried = solids.map((_, i) => nesting.isBuried(i));
  return solids.filter((part, i) => {
    const isWrong = part.volume < 0 ? !nesting.isBuried(i) : !wasBuried[i] && nesting.isBuried(i);
    if (isWrong) part.volume *= -1;
    return isWrong;
  });
}
