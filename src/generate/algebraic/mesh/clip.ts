// Cuts a mesh by planes, with the new vertices on both the surface and the plane.
import { cuttingPlane, ON_PLANE, riseOf } from './chords.js';
import { refineWhile, type Work } from './refine.js';
import { after, cornersOf, facesOn } from './triangulation.js';
import { along, blend, distance, dot, heightOver, mix, norm, Vertex } from './vertex.js';
import type { Face, Plane, Point } from './vertex.js';

/** Boundary curves are followed down to this share of the box. */
const FINEST = 2 ** -16;

/** The t in [0, 1] at which (1 − t) p + t q + t (1 − t) bulge is greatest. */
const topOfEdge = (p: number, q: number, bulge: number): number =>
  bulge > 0 ? Math.min(1, Math.max(0, 0.5 + (q - p) / (2 * bulge))) : 0;

/** Where the quadratic with these corner values and edge bulges is greatest on a triangle, and its value there. */
function topOfTriangle([p, q, r]: number[], [pq, qr, rp]: number[]): { u: number; v: number; value: number } {
  const onSecond = topOfEdge(q, r, qr);
  const candidates = [
    [topOfEdge(p, q, pq), 0],
    [1 - onSecond, onSecond],
    [0, topOfEdge(p, r, rp)],
  ];
  const mixed = pq + rp - qr;
  const determinant = 4 * pq * rp - mixed * mixed;
  const u = (2 * rp * (q - p + pq) - mixed * (r - p + rp)) / determinant;
  const v = (2 * pq * (r - p + rp) - mixed * (q - p + pq)) / determinant;
  if (u > 0 && v > 0 && u + v < 1) candidates.push([u, v]);
  return candidates
    .map(([u, v]) => ({ u, v, value: (1 - u - v) * (p + u * pq + v * rp) + u * q + v * r + u * v * qr }))
    .reduce((best, next) => (next.value > best.value ? next : best));
}

/** Whether the corners of a face misrepresent how the plane cuts the surface over it. */
function hidesCut({ geometry, goal }: Work, face: Face, plane: Plane): boolean {
  const { a, b, c } = face;
  const nearest = Math.min(
    Math.abs(heightOver(plane, a)),
    Math.abs(heightOver(plane, b)),
    Math.abs(heightOver(plane, c)),
  );
  if (nearest > distance(a, b) + distance(a, c) || a.isSingular || b.isSingular || c.isSingular) return false;
  const corners = cornersOf(face);
  const heights = corners.map((v) => heightOver(plane, v));
  const margin = ON_PLANE * goal.size;
  const [isAbove, isBelow] = [Math.max(...heights) > margin, Math.min(...heights) < -margin];
  if (isAbove && isBelow) {
    // The cut is nearly straight if the height climbs the same way at all corners.
    const slopes = corners.map(({ normal }): Point => along(plane.normal, normal, -dot(plane.normal, normal)));
    const change = Math.max(...slopes.map((slope, k) => distance(slope, slopes[(k + 1) % 3])));
    return change > 0.7 * Math.min(...slopes.map(norm));
  }
  // The surface may cross the plane between corners that are all on one side.
  const side = isAbove ? -1 : 1;
  const facing = (side * corners.reduce((total, v) => total + dot(plane.normal, v.normal), 0)) / 3;
  const bulges = corners.map((p) => (facing * (riseOf(p, after(face, p)) + riseOf(after(face, p), p))) / 2);
  const { u, v, value } = topOfTriangle(
    heights.map((height) => side * height),
    bulges,
  );
  if (value < -0.1 * Math.max(...bulges.map(Math.abs))) return false;
  const top = geometry.project(blend(a, b, c, u, v), corners);
  return top !== undefined && side * heightOver(plane, top) > margin;
}

/** Where the surface over an edge meets the plane, by the Illinois method. */
function crossingOf({ geometry, goal }: Work, a: Vertex, b: Vertex, plane: Plane): Vertex | undefined {
  const shared = facesOn(a, b).length === 1 ? a.planes & b.planes : 0;
  for (const within of new Set([cuttingPlane(shared, a, goal), undefined])) {
    let [t0, h0, t1, h1] = [0, heightOver(plane, a), 1, heightOver(plane, b)];
    for (let step = 0; step < 60; step++) {
      const t = (t0 * h1 - t1 * h0) / (h1 - h0);
      const v = geometry.project(mix(a, b, t), [a, b], within);
      if (!v) break;
      const height = heightOver(plane, v);
      if (Math.abs(height) <= ON_PLANE * goal.size) {
        v.planes = within ? shared : 0;
        return v;
      }
      if (height * h1 < 0) [t0, h0] = [t1, h1];
      else h0 /= 2;
      [t1, h1] = [t, height];
    }
  }
  return undefined;
}

/** Along a singular curve there is no one sheet to project to, but the edges are short. */
function chordCrossing(a: Vertex, b: Vertex, plane: Plane): Vertex {
  const [from, to] = [heightOver(plane, a), heightOver(plane, b)];
  const crossing = new Vertex(mix(a, b, from / (from - to)), a.normal);
  crossing.isSingular = true;
  return crossing;
}

function cut(work: Work, plane: Plane, bit: number): void {
  const { mesh, goal } = work;
  const margin = ON_PLANE * goal.size;
  const isOutside = (v: Vertex): boolean => heightOver(plane, v) > margin;
  for (const a of mesh.vertices().filter(isOutside)) {
    for (const b of new Set(a.faces.flatMap(cornersOf))) {
      if (heightOver(plane, b) >= -margin) continue;
      const crossing = crossingOf(work, a, b, plane) ?? chordCrossing(a, b, plane);
      crossing.isSingular ||= a.isSingular && b.isSingular;
      mesh.split(a, b, crossing);
    }
    mesh.replace(a.faces, []);
  }
  for (const v of mesh.vertices()) if (heightOver(plane, v) >= -margin) v.planes |= bit;
}

/** Keeps the part of the mesh that is inside the goal's planes. */
export function clip(work: Work): void {
  const { planes, size } = work.goal;
  const isBeyond = ({ a, b, c }: Face): boolean =>
    planes.some((plane) => heightOver(plane, a) > distance(a, b) + distance(a, c));
  const isCoarse = (face: Face): boolean => planes.some((plane) => hidesCut(work, face, plane)) && !isBeyond(face);
  refineWhile(work, isCoarse, FINEST * size, false);
  planes.forEach((plane, i) => cut(work, plane, 1 << i));
}
