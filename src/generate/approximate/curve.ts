// The cubic over one edge of the network.
import { formAt } from '../../math/form.js';
import { arcLeg, curveEnd, hermiteLegs, planarTangents, type HermiteSolver } from '../../math/hermite-curve.js';
import { addScaled, copy, dot, length, normalize, reject, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { LEAST_SINE } from '../../schemes/hermite/curves.js';
import { chordOf, isSingular, type Edge } from './elements.js';

/** A chord at a smaller sine to the normal has no direction in the tangent plane. */
const ALONG_NORMAL = 1e-9;
/** The search for a curve's nearest point starts close to it. */
const NEWTON_STEPS = 6;

const ends = [curveEnd(), curveEnd()];
const lengths = new Float64Array(2);

/** The curve with the surface's curvature at both ends. It is planar unless unit `tangents` are given. */
export function fitLegs(edge: Edge, tangents?: Vec3[], solver: HermiteSolver = 'guarded'): Vec3[] {
  if (edge.length === 0) return [vec3(), vec3()];
  const chord = chordOf(edge);
  const along = scale(vec3(), chord, 1 / edge.length);
  const singular = edge.ends.map(isSingular);
  ends.forEach(({ normal }, end) => copy(normal, edge.ends[end].normal));
  if (tangents || !planarTangents(chord, ends[0], ends[1], LEAST_SINE)) {
    ends.forEach(({ tangent, normal }, end) => {
      if (tangents) copy(tangent, tangents[end]);
      else if (normalize(reject(tangent, along, normal)) < ALONG_NORMAL) copy(tangent, along);
    });
  }
  if (singular.includes(true)) {
    // A singular end takes the mirror image of the other's tangent, as on an arc.
    ends.forEach(({ tangent }, end) => {
      const other = ends[1 - end].tangent;
      if (singular[end]) sub(tangent, scale(tangent, along, 2 * dot(along, other)), singular[1 - end] ? along : other);
      normalize(tangent);
      lengths[end] = arcLeg(dot(tangent, along));
    });
  } else {
    ends.forEach((point, end) => (point.curvature = formAt(edge.ends[end].curvature, point.tangent, point.tangent)));
    hermiteLegs(lengths, chord, ends[0], ends[1], solver);
  }
  return ends.map(({ tangent }, end) => scale(vec3(), tangent, lengths[end] * edge.length));
}

const span = vec3();

export function curvePoint(out: Vec3, { ends: [a, b] }: Edge, legs: Vec3[], t: number): Vec3 {
  const s = 1 - t;
  addScaled(out, a.position, sub(span, b.position, a.position), t * t * (3 - 2 * t));
  return addScaled(out, addScaled(out, out, legs[0], 3 * s * s * t), legs[1], -3 * s * t * t);
}

export function curveSlope(out: Vec3, { ends: [a, b] }: Edge, legs: Vec3[], t: number): Vec3 {
  const s = 1 - t;
  scale(out, sub(span, b.position, a.position), 6 * s * t);
  return addScaled(out, addScaled(out, out, legs[0], 3 * s * (s - 2 * t)), legs[1], 3 * t * (t - 2 * s));
}

const gap = vec3();
const slope = vec3();

/** The distance from a point to a curve, searching from t. */
export function curveDistance(point: Vec3, edge: Edge, legs: Vec3[], t: number): number {
  let least = Infinity;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    t = Math.min(1, Math.max(0, t));
    least = Math.min(least, length(sub(gap, point, curvePoint(gap, edge, legs, t))));
    t += dot(gap, curveSlope(slope, edge, legs, t)) / dot(slope, slope) || 0;
  }
  return least;
}
