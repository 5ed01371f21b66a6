// How two surfaces meet: whether smoothly, and in which direction their common curve runs.
import { addScaled, angle, between, copy, cross, dot, length, load, normalize, reject } from '../../math/vec3.js';
import { scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { Foot, type Primitive } from './primitive.js';

/** A facet that only touches a surface leans from it by half a step. One that continues it leans by under this share. */
export const TANGENT_SHARE = 0.12;
/** Normals that meet at a smaller sine, that of 2°, are those of surfaces that touch. */
export const TOUCHING_SINE = 0.035;
/** Of the chord: the step over which a normal's change is taken, and the distance from an axis that counts as on it. */
const PROBE = 1e-3;
/** A curve leaves its chord by 60° at most. */
const LEAST_COSINE = 0.5;
/** Surfaces that part by less than this many radians over a chord do not say where they touch. */
const LEAST_PARTING = 0.01;

const [foot, other] = [new Foot(), new Foot()];
const [chord, point, probe, along, aside, normal, gap, partAlong, partAside] = Array.from({ length: 9 }, vec3);

/** The greater of the angles between two surfaces' normals at the ends of a half-edge. */
export function leanAlong({ positions, corners }: CleanMesh, h: number, a: Primitive, b: Primitive): number {
  const size = length(between(chord, positions, corners[h], corners[next(h)]));
  let lean = 0;
  for (let end = 0; end < 2; end++) {
    const at = 3 * corners[end ? next(h) : h];
    if (
      foot.find(a, positions, at).isTip(PROBE * PROBE * size) ||
      other.find(b, positions, at).isTip(PROBE * PROBE * size)
    )
      continue;
    lean = Math.max(lean, angle(foot.normal, other.normal));
  }
  return lean;
}

/** How the difference of two surfaces' normals changes over a chord's length in some direction. */
function parting(out: Vec3, a: Primitive, b: Primitive, direction: Vec3, size: number): Vec3 {
  addScaled(probe, point, direction, PROBE * size);
  sub(out, foot.find(a, probe).normal, other.find(b, probe).normal);
  return scale(out, sub(out, out, gap), 1 / PROBE);
}

/**
 * The unit tangent at one end of a half-edge, in its direction, of the curve that lies on two surfaces. With one surface
 * twice, it is the chord's shadow. Returns false, with that shadow, where the two do not fix it.
 */
export function contactTangent(
  out: Vec3,
  mesh: CleanMesh,
  h: number,
  end: number,
  a: Primitive,
  b: Primitive,
): boolean {
  const { positions, corners } = mesh;
  const size = normalize(between(chord, positions, corners[h], corners[next(h)]));
  load(point, positions, 3 * corners[end ? next(h) : h]);
  copy(out, chord);
  if (foot.find(a, point).isTip(PROBE * PROBE * size) || other.find(b, point).isTip(PROBE * PROBE * size)) return true;
  if (normalize(reject(along, chord, copy(normal, foot.normal))) < LEAST_COSINE) return false;
  copy(out, along);
  if (a === b) return true;
  if (normalize(cross(aside, normal, other.normal)) < TOUCHING_SINE) {
    // Where they touch, their normals stay equal along the curve and part across it.
    sub(gap, normal, other.normal);
    cross(aside, normal, along);
    parting(partAlong, a, b, along, size);
    parting(partAside, a, b, aside, size);
    if (length(partAside) < LEAST_PARTING) return false;
    const slope = -dot(partAlong, partAside) / dot(partAside, partAside);
    // At a saddle, as where two equal pipes cross, no direction keeps them equal.
    if (length(addScaled(partAlong, partAlong, partAside, slope)) > length(partAside) / 10) return false;
    normalize(addScaled(aside, along, aside, slope));
  }
  const cosine = dot(aside, chord);
  if (Math.abs(cosine) < LEAST_COSINE) return false;
  scale(out, aside, Math.sign(cosine));
  return true;
}
