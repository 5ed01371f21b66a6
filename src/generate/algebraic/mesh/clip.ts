// Cuts a mesh by planes, with the new vertices on both the surface and the plane.
import { blend } from '../../../math/triangle.js';
import { distance, dot, length, mix, reject, vec3 } from '../../../math/vec3.js';
import { cuttingPlane, ON_PLANE, riseOf } from './chords.js';
import { refineWhile, type Work } from './refine.js';
import { after, cornersOf, facesOn } from './triangulation.js';
import { chordLength, heightOver, Vertex, type Face, type Plane } from './vertex.js';

/** Boundary curves are followed down to this share of the box. */
const SHORTEST_EDGE = 2 ** -16;
/** A cut is nearly straight if the slope of the height differs between corners by less than this share. */
const STRAIGHT_CUT = 0.7;
/** The quadratic is only a guess, so the surface is asked if it comes within this share of its bulge of the plane. */
const NEAR_MISS = 0.1;
/** The Illinois method needs far fewer, unless the projection jumps. */
const MAX_STEPS = 60;
/** The sine below which a normal is that of a plane. */
const PARALLEL = 1e-6;

const target = vec3();
const slopes = [vec3(), vec3(), vec3()];

const heightOf = (plane: Plane, v: Vertex): number => heightOver(plane, v.position);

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
  const nearest = Math.min(Math.abs(heightOf(plane, a)), Math.abs(heightOf(plane, b)), Math.abs(heightOf(plane, c)));
  if (nearest > chordLength(a, b) + chordLength(a, c) || a.isSingular || b.isSingular || c.isSingular) return false;
  const corners = cornersOf(face);
  const heights = corners.map((v) => heightOf(plane, v));
  const margin = ON_PLANE * goal.size;
  const [isAbove, isBelow] = [Math.max(...heights) > margin, Math.min(...heights) < -margin];
  if (isAbove && isBelow) {
    // The cut is nearly straight if the height climbs the same way at all corners.
    corners.forEach(({ normal }, k) => reject(slopes[k], plane.normal, normal));
    const change = Math.max(...slopes.map((slope, k) => distance(slope, slopes[(k + 1) % 3])));
    return change > STRAIGHT_CUT * Math.min(...slopes.map(length));
  }
  // The surface may cross the plane between corners that are all on one side.
  const side = isAbove ? -1 : 1;
  const facing = (side * corners.reduce((total, v) => total + dot(plane.normal, v.normal), 0)) / 3;
  const bulges = corners.map((p) => (facing * (riseOf(p, after(face, p)) + riseOf(after(face, p), p))) / 2);
  const { u, v, value } = topOfTriangle(
    heights.map((height) => side * height),
    bulges,
  );
  if (value < -NEAR_MISS * Math.max(...bulges.map(Math.abs))) return false;
  const top = geometry.project(blend(target, a.position, b.position, c.position, u, v), corners);
  return top !== undefined && side * heightOf(plane, top) > margin;
}

/** Where the surface over an edge meets the plane, by the Illinois method. */
function crossingOf({ geometry, goal }: Work, a: Vertex, b: Vertex, plane: Plane): Vertex | undefined {
  const shared = facesOn(a, b).length === 1 ? a.planes & b.planes : 0;
  for (const within of new Set([cuttingPlane(shared, a, goal), undefined])) {
    let [t0, h0, t1, h1] = [0, heightOf(plane, a), 1, heightOf(plane, b)];
    for (let step = 0; step < MAX_STEPS; step++) {
      const t = (t0 * h1 - t1 * h0) / (h1 - h0);
      const v = geometry.project(mix(target, a.position, b.position, t), [a, b], within);
      if (!v) break;
      const height = heightOf(plane, v);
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
  const [from, to] = [heightOf(plane, a), heightOf(plane, b)];
  const crossing = new Vertex(mix(vec3(), a.position, b.position, from / (from - to)), a.normal);
  crossing.isSingular = true;
  return crossing;
}

function cut(work: Work, plane: Plane, bit: number): void {
  const { mesh, goal } = work;
  const margin = ON_PLANE * goal.size;
  const isOutside = (v: Vertex): boolean => heightOf(plane, v) > margin;
  for (const a of mesh.vertices().filter(isOutside)) {
    for (const b of new Set(a.faces.flatMap(cornersOf))) {
      if (heightOf(plane, b) >= -margin) continue;
      const crossing = crossingOf(work, a, b, plane) ?? chordCrossing(a, b, plane);
      crossing.isSingular ||= a.isSingular && b.isSingular;
      mesh.split(a, b, crossing);
    }
    mesh.replace(a.faces, []);
  }
  const isOn = (v: Vertex): boolean => heightOf(plane, v) >= -margin;
  // A sheet that lies in the plane is not bounded by it, and its corners must not slide there.
  const liesIn = (v: Vertex): boolean =>
    length(reject(target, v.normal, plane.normal)) < PARALLEL && v.faces.every((face) => cornersOf(face).every(isOn));
  for (const v of mesh.vertices()) if (isOn(v) && !liesIn(v)) v.planes |= bit;
}

/** Keeps the part of the mesh that is inside the goal's planes. */
export function clip(work: Work): void {
  const { planes, size } = work.goal;
  const isBeyond = ({ a, b, c }: Face): boolean =>
    planes.some((plane) => heightOf(plane, a) > chordLength(a, b) + chordLength(a, c));
  const isCoarse = (face: Face): boolean => planes.some((plane) => hidesCut(work, face, plane)) && !isBeyond(face);
  refineWhile(work, isCoarse, SHORTEST_EDGE * size, false);
  planes.forEach((plane, i) => cut(work, plane, 1 << i));
}
