// Flat triangles and segments in space. Results go to `out`, which may be an operand.
import { cross, distance, dot, mix, set, sub, unit, vec3, type Vec3 } from './vec3.js';

const [d, e, area, normal] = [vec3(), vec3(), vec3(), vec3()];

/** Twice the area, along the normal. */
export const areaVector = (out: Vec3, a: Vec3, b: Vec3, c: Vec3): Vec3 => cross(out, sub(d, b, a), sub(e, c, a));

/** The point with weights 1 − u − v, u and v. */
export const blend = (out: Vec3, a: Vec3, b: Vec3, c: Vec3, u: number, v: number): Vec3 =>
  set(
    out,
    a[0] + u * (b[0] - a[0]) + v * (c[0] - a[0]),
    a[1] + u * (b[1] - a[1]) + v * (c[1] - a[1]),
    a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]),
  );

export function segmentDistance(p: Vec3, a: Vec3, b: Vec3): number {
  sub(e, b, a);
  const t = dot(sub(d, p, a), e) / (dot(e, e) || 1);
  return distance(p, mix(d, a, b, Math.min(1, Math.max(0, t))));
}

const isLeftOf = (p: Vec3, a: Vec3, b: Vec3, up: Vec3): boolean => dot(areaVector(area, a, b, p), up) > 0;

export function triangleDistance(p: Vec3, a: Vec3, b: Vec3, c: Vec3): number {
  const n = unit(areaVector(normal, a, b, c));
  if (isLeftOf(p, a, b, n) && isLeftOf(p, b, c, n) && isLeftOf(p, c, a, n)) return Math.abs(dot(sub(d, p, a), n));
  return Math.min(segmentDistance(p, a, b), segmentDistance(p, b, c), segmentDistance(p, c, a));
}
