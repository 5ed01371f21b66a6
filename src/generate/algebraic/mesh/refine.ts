// Longest-edge bisection, after Rivara, which keeps angles from shrinking.
import { distance, dot, vec3 } from '../../../math/vec3.js';
import { boundaryError, cuttingPlane, isInside, measureError, toleranceAt } from './chords.js';
import { cornersOf, facesOn, replacing, type Triangulation } from './triangulation.js';
import { areaOf, chordLength, chordMiddle, chordSquared, type Face, type Geometry, type Goal } from './vertex.js';
import type { Vertex } from './vertex.js';

/** A mesh with the surface that it stands for. */
export interface Work {
  mesh: Triangulation;
  geometry: Geometry;
  goal: Goal;
}

/** The share of the tolerance that sampled errors may use; the rest covers what lies between the samples. */
export const SAMPLED_SHARE = 0.94;
/** A neighbour's edge is split first if it is this many times as long. Doing so for less would spread far. */
export const MUCH_LONGER = 1.3;
/** A middle that lands further from its edge than this share of the length is on another part of the surface. */
const MOST_SAG = 0.4;

const [target, area] = [vec3(), vec3()];

export function longestEdge({ a, b, c }: Face): [Vertex, Vertex] {
  const [ab, bc, ca] = [chordSquared(a, b), chordSquared(b, c), chordSquared(c, a)];
  return ab >= bc && ab >= ca ? [a, b] : bc >= ca ? [b, c] : [c, a];
}

/** Splits an edge at the surface, unless that would turn a face over. A clipped mesh stays inside its planes. */
export function splitEdge({ mesh, geometry, goal }: Work, a: Vertex, b: Vertex, isClipped: boolean): boolean {
  if (a.isSingular && b.isSingular) return false;
  const faces = facesOn(a, b);
  const planes = isClipped && faces.length === 1 ? a.planes & b.planes : 0;
  const middle = geometry.project(chordMiddle(target, a, b), [a, b], cuttingPlane(planes, a, goal));
  if (!middle || distance(middle.position, target) > MOST_SAG * chordLength(a, b)) return false;
  if (isClipped && !isInside(middle.position, goal)) return false;
  for (const face of faces) {
    for (const end of [a, b]) if (dot(areaOf(area, ...replacing(face, end, middle)), middle.normal) <= 0) return false;
  }
  middle.planes = planes;
  mesh.split(a, b, middle);
  return true;
}

/** Splits a face's longest edge, after any longer edges that lead away from it. */
function bisect(work: Work, face: Face, isClipped: boolean): void {
  const path = [face];
  while (path.length > 0) {
    const last = path[path.length - 1];
    if (!last.isAlive) {
      path.pop();
      continue;
    }
    const [a, b] = longestEdge(last);
    const longer = facesOn(a, b).find((other) => chordLength(...longestEdge(other)) > MUCH_LONGER * chordLength(a, b));
    if (longer) path.push(longer);
    else if (!splitEdge(work, a, b, isClipped)) break;
  }
  if (face.isAlive) splitEdge(work, ...longestEdge(face), isClipped);
}

/** Bisects faces, and those that this makes, until none is too coarse or they are down to `shortest`. */
export function refineWhile(work: Work, isCoarse: (face: Face) => boolean, shortest: number, isClipped: boolean): void {
  const { faces } = work.mesh;
  for (let i = 0; i < faces.length; i++) {
    const face = faces[i];
    if (face.isAlive && isCoarse(face) && chordLength(...longestEdge(face)) > shortest) bisect(work, face, isClipped);
  }
}

/** Brings the faces and the boundary of a clipped mesh within the tolerance. */
export function refineToTolerance(work: Work): void {
  const { mesh, geometry, goal } = work;
  for (let i = 0; i < mesh.faces.length; i++) {
    const face = mesh.faces[i];
    cornersOf(face).forEach((a, k, corners) => {
      const b = corners[(k + 1) % 3];
      if (!face.isAlive || !(a.planes & b.planes) || facesOn(a, b).length > 1) return;
      if (boundaryError(a, b, geometry, goal) > goal.tolerance) splitEdge(work, a, b, true);
    });
  }
  const isCoarse = (face: Face): boolean => {
    if (face.isChecked) return false;
    const corners = cornersOf(face);
    const isOver = measureError(corners, geometry) > SAMPLED_SHARE * toleranceAt(corners, goal);
    face.isChecked = !isOver;
    return isOver;
  };
  refineWhile(work, isCoarse, goal.tolerance, true);
}
