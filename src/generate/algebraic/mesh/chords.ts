// How far flat triangles are from the surface, and how well they are shaped. Corners are taken apart by index, which
// spares these inner loops an iterator.
import { blend } from '../../../math/triangle.js';
import { distance, dot, length, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Corners } from './triangulation.js';
import { areaOf, chordMiddle, chordSquared, heightOver, type Geometry, type Goal, type Plane } from './vertex.js';
import type { Vertex } from './vertex.js';

/** Sample weights of the second and third corner: the inner points of a grid of sixths. */
const SAMPLES: number[] = [];
for (let i = 0; i < 6; i++) for (let j = 0; j < 6 && i + j <= 6; j++) if (i + j > 0) SAMPLES.push(i / 6, j / 6);

/** An estimate within this share of the true error is borne out. */
const AGREEMENT = 0.02;
/** A sample whose weights of two corners add up to more is on the edge between them, but for rounding. */
const WHOLE_WEIGHT = 0.99;

const [area, probe] = [vec3(), vec3()];

/** The sine of the smallest angle. */
export function shapeOf({ 0: a, 1: b, 2: c }: Corners): number {
  const p = chordSquared(a, b);
  const q = chordSquared(b, c);
  const r = chordSquared(c, a);
  return length(areaOf(area, a, b, c)) * Math.sqrt(Math.min(p, q, r) / (p * q * r)) || 0;
}

/** The cosine of the widest angle between the triangle's normal and the surface's at its corners. */
export function alignmentOf({ 0: a, 1: b, 2: c }: Corners): number {
  const size = length(areaOf(area, a, b, c));
  if (size === 0) return -1;
  const cosine = (v: Vertex): number => (v.isSingular ? 1 : dot(area, v.normal) / size);
  return Math.min(cosine(a), cosine(b), cosine(c));
}

export const toleranceAt = ({ 0: a, 1: b, 2: c }: Corners, goal: Goal): number =>
  Math.min(goal.tolerance, a.clearance, b.clearance, c.clearance);

/** The slope at which the surface leaves the chord from a to b, times the chord's length. */
export function riseOf(a: Vertex, b: Vertex): number {
  if (a.isSingular) return b.isSingular ? 0 : riseOf(b, a);
  const { position: p, normal: n } = a;
  const q = b.position;
  return (p[0] - q[0]) * n[0] + (p[1] - q[1]) * n[1] + (p[2] - q[2]) * n[2];
}

/**
 * The largest height over the triangle of the cubic that has the normals of its corners. The weights of the second and
 * third corner there go to `place`.
 */
export function estimateError({ 0: a, 1: b, 2: c }: Corners, place?: Float64Array): number {
  const ab = riseOf(a, b);
  const ba = riseOf(b, a);
  const bc = riseOf(b, c);
  const cb = riseOf(c, b);
  const ca = riseOf(c, a);
  const ac = riseOf(a, c);
  const centre = (ab + ba + bc + cb + ca + ac) / 2;
  let largest = -1;
  let highest = 0;
  for (let i = 0; i < SAMPLES.length; i += 2) {
    const u = SAMPLES[i];
    const v = SAMPLES[i + 1];
    const w = 1 - u - v;
    const height = Math.abs(
      w * u * (w * ab + u * ba + v * centre) + u * v * (u * bc + v * cb) + v * w * (v * ca + w * ac),
    );
    if (height <= largest) continue;
    largest = height;
    highest = i;
  }
  if (place) {
    place[0] = SAMPLES[highest];
    place[1] = SAMPLES[highest + 1];
  }
  return largest;
}

/** Where the surface itself is asked: the centroid, then a grid of quarters. */
const PROBES = [[1 / 3, 1 / 3]];
for (let i = 0; i < 4; i++) for (let j = 0; j < 4 && i + j <= 4; j++) if (i + j > 0) PROBES.push([i / 4, j / 4]);

const peak = new Float64Array(2);

/** The estimate, or more if the surface itself says so. NaN if the surface is not found. */
export function measureError(corners: Corners, geometry: Geometry): number {
  const { 0: a, 1: b, 2: c } = corners;
  const gapAt = (u: number, v: number): number => {
    // An edge between singular vertices follows a singular curve, where projection has no meaning.
    if ((a.isSingular || u + v > WHOLE_WEIGHT) && (b.isSingular || u === 0) && (c.isSingular || v === 0)) return 0;
    const foot = geometry.project(blend(probe, a.position, b.position, c.position, u, v), corners);
    return foot ? distance(probe, foot.position) : NaN;
  };
  const estimate = estimateError(corners, peak);
  const atPeak = gapAt(peak[0], peak[1]);
  let error = Math.max(estimate, atPeak);
  // Where the cubic is borne out at its peak, the other probes would add nothing.
  const isBorneOut = Math.abs(atPeak - estimate) < AGREEMENT * estimate;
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
  const foot = plane && geometry.project(chordMiddle(probe, a, b), [a, b], plane);
  return foot ? distance(probe, foot.position) : NaN;
}

/** Points nearer to a plane than this share of the box are on it. */
export const ON_PLANE = 1e-11;

export const isInside = (p: Vec3, { planes, size }: Goal): boolean =>
  planes.every((plane) => heightOver(plane, p) <= ON_PLANE * size);
