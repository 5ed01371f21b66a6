import { cross, dot, vec3, type Vec3 } from '../../../math/vec3.js';

const [across, turned] = [vec3(), vec3()];

/**
 * How near a prism is to folding along one arm: the share that its walls use of the depth at which the Jacobian
 * vanishes. It takes two tangents, the arm's derivatives along them, and the depth of the mid-surface. It is infinite if
 * the arm does not point to the front.
 */
export function strainOf(first: Vec3, second: Vec3, byFirst: Vec3, bySecond: Vec3, arm: Vec3, shift: number): number {
  const jacobian = dot(first, cross(across, second, arm));
  if (!(jacobian > 0)) return Infinity;
  cross(turned, bySecond, arm);
  // The roots in 1 / depth. Complex ones count by their real part: a ball's double root must not be lost to rounding.
  const mean = -(dot(byFirst, across) + dot(first, turned)) / (2 * jacobian);
  const spread = Math.sqrt(Math.max(0, mean * mean - dot(byFirst, turned) / jacobian));
  return Math.max((shift + 1) * (mean + spread), (shift - 1) * (mean - spread));
}
