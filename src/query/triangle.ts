import { addScaled, between, cross, dot, load, set, vec3, type Vec3 } from '../math/vec3.js';

const [p, d, e, n, m] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Finds the point nearest 0 on the triangle of the first three `points`, and its barycentric weights. */
export function nearestToOrigin(out: Vec3, weights: Vec3, points: Float64Array): Vec3 {
  load(p, points, 0);
  cross(n, between(d, points, 0, 1), between(e, points, 0, 2));
  const square = dot(n, n);
  const u = dot(cross(m, e, p), n) / square;
  const v = dot(cross(m, p, d), n) / square;
  if (u >= 0 && v >= 0 && u + v <= 1) {
    set(weights, 1 - u - v, u, v);
    return addScaled(out, addScaled(out, p, d, u), e, v);
  }
  let least = Infinity;
  for (let k = 0; k < 3; k++) {
    load(p, points, 3 * k);
    between(d, points, k, (k + 1) % 3);
    const t = Math.min(1, Math.max(0, -dot(p, d) / dot(d, d) || 0));
    addScaled(p, p, d, t);
    if (dot(p, p) >= least) continue;
    least = dot(p, p);
    load(out, p, 0);
    weights[k] = 1 - t;
    weights[(k + 1) % 3] = t;
    weights[(k + 2) % 3] = 0;
  }
  return out;
}
