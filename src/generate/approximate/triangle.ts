// When flipping an edge is worth it.
import { angle, cross, dot, normalize, sub, vec3, type Vec3 } from '../../math/vec3.js';
import type { Sample } from '../../schemes/hermite/point.js';

/** Bisection alone keeps wider triangles in shape. */
const THIN = (20 * Math.PI) / 180;
/** A flip must widen the smallest angle by this factor, so flips end. */
const GAIN = 1.1;
/** A new triangle must lie within about 35° of the tangent planes at its corners. */
const LEAST_COSINE = 0.8;

const d = vec3();
const e = vec3();

const sideOf = (out: Vec3, corners: Sample[], from: number, steps: number): Vec3 =>
  sub(out, corners[(from + steps) % 3].position, corners[from].position);

function smallestAngle(corners: Sample[]): number {
  let least = Infinity;
  for (let k = 0; k < 3; k++) least = Math.min(least, angle(sideOf(d, corners, k, 1), sideOf(e, corners, k, 2)));
  return least;
}

export const isThin = (corners: Sample[]): boolean => smallestAngle(corners) < THIN;

export const isWider = (after: Sample[][], before: Sample[][]): boolean =>
  Math.min(...after.map(smallestAngle)) > GAIN * Math.min(...before.map(smallestAngle));

export function hugsSurface(corners: Sample[]): boolean {
  normalize(cross(d, sideOf(d, corners, 0, 1), sideOf(e, corners, 0, 2)));
  return corners.every(({ normal }) => dot(normal, d) > LEAST_COSINE);
}
