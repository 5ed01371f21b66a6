// How far flat triangles are from the surface, and how well they are shaped.
import type { Corners } from './triangulation.js';
import { areaVector, blend, distance, distanceSquared, dot, heightOver, mix, norm } from './vertex.js';
import type { Geometry, Goal, Plane, Point, Vertex } from './vertex.js';

/** Sample weights of the second and third corner: the inner points of a grid of sixths. */
const SAMPLES: number[] = [];
for (let i = 0; i < 6; i++) for (let j = 0; j < 6 && i + j <= 6; j++) if (i + j > 0) SAMPLES.push(i / 6, j / 6);

/** The sine of the smallest angle. */
export function shapeOf([a, b, c]: Corners): number {
  const p = distanceSquared(a, b);
  const q = distanceSquared(b, c);
  const r = distanceSquared(c, a);
  return norm(areaVector(a, b, c)) * Math.sqrt(Math.min(p, q, r) / (p * q * r)) || 0;
}

/** The cosine of the widest angle between the triangle's normal and the surface's at its corners. */
export function alignmentOf([a, b, c]: Corners): number {
  const area = areaVector(a, b, c);
  const size = norm(area);
  if (size === 0) return -1;
  const cosine = (v: Vertex): number => (v.isSingular ? 1 : dot(area, v.normal) / size);
  return Math.min(cosine(a), cosine(b), cosine(c));
}

export const toleranceAt = ([a, b, c]: Corners, goal: Goal): number =>
  Math.min(goal.tolerance, a.clearance, b.clearance, c.clearance);

/** The slope at which the surface leaves the chord from a to b, times the chord's length. */
export function riseOf(a: Vertex, b: Vertex): number {
  if (a.isSingular) return b.isSingular ? 0 : riseOf(b, a);
  return (a.x - b.x) * a.normal.x + (a.y - b.y) * a.normal.y + (a.z - b.z) * a.normal.z;
}

/** Where `estimateError` found its largest height. */
const peak = { u: 0, v: 0 };

/** The largest height over the triangle of the cubic that has the normals of its corners. */
export function estimateError([a, b, c]: Corners): number {
  const ab = riseOf(a, b);
  const ba = riseOf(b, a);
  const bc = riseOf(b, c);
  const cb = riseOf(c, b);
  const ca = riseOf(c, a);
  const ac = riseOf(a, c);
  const centre = (ab + ba + bc + cb + ca + ac) / 2;
  let largest = -1;
  for (let i = 0; i < SAMPLES.length; i += 2) {
    const u = SAMPLES[i];
    const v = SAMPLES[i + 1];
    const w = 1 - u - v;
    const height = Math.abs(
      w * u * (w * ab + u * ba + v * centre) + u * v * (u * bc + v * cb) + v * w * (v * ca + w * ac),
    );
    if (height <= largest) continue;
    largest = height;
    peak.u = u;
    peak.v = v;
  }
  return largest;
}

/** Where the surface itself is asked: the centroid, then a grid of quarters. */
const PROBES = [[1 / 3, 1 / 3]];
for (let i = 0; i < 4; i++) for (let j = 0; j < 4 && i + j <= 4; j++) if (i + j > 0) PROBES.push([i / 4, j / 4]);

/** The estimate, or more if the surface itself says so. NaN if the surface is not found. */
export function measureError(corners: Corners, geometry: Geometry): number {
  const [a, b, c] = corners;
  const gapAt = (u: number, v: number): number => {
    // An edge between singular vertices follows a singular curve, where projection has no meaning.
    if ((a.isSingular || u + v > 0.99) && (b.isSingular || u === 0) && (c.isSingular || v === 0)) return 0;
    const p = blend(a, b, c, u, v);
    const foot = geometry.project(p, corners);
    return foot ? distance(p, foot) : NaN;
  };
  const estimate = estimateError(corners);
  const { u, v } = peak;
  const atPeak = gapAt(u, v);
  let error = Math.max(estimate, atPeak);
  // Where the cubic is borne out at its peak, the other probes would add nothing.
  const isBorneOut = Math.abs(atPeak - estimate) < 0.02 * estimate;
  for (let i = 0; i < (isBorneOut ? 1 : PROBES.length); i++) error = Math.max(error, gapAt(PROBES[i][0], PROBES[i][1]));
  return error;
}

/** Of the planes in `mask`, the one that cuts the surface most steeply at `v`. */
export function cuttingPlane(mask: number, v: Vertex, { planes }: Goal): Plane | undefined {
  let best: Plane | undefined;
  planes.forEach((plane, i) => {
    if (!(mask & (1 << i))) return;
    if (!best || Math.abs(dot(plane.normal, v.normal)) < Math.abs(dot(best.normal, v.normal))) best = plane;
  });
  return best;
}

/** How far a boundary edge is from the curve in which its plane cuts the surface. NaN if that is not found. */
export function boundaryError(a: Vertex, b: Vertex, geometry: Geometry, goal: Goal): number {
  const plane = cuttingPlane(a.planes & b.planes, a, goal);
  const middle = mix(a, b, 0.5);
  const foot = plane && geometry.project(middle, [a, b], plane);
  return foot ? distance(middle, foot) : NaN;
}

/** Points nearer to a plane than this share of the box are on it. */
export const ON_PLANE = 1e-11;

export const isInside = (v: Point, { planes, size }: Goal): boolean =>
  planes.every((plane) => heightOver(plane, v) <= ON_PLANE * size);
