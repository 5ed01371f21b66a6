// Two walls that are apart at every vertex can still cut each other between the vertices.
import { addScaled, cross, dot, load, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { badMesh } from '../../../mesh/validate.js';
import { showPoint } from './intake.js';
import { FOLDED, type Scaffold } from './scaffold.js';

const [d, e] = [vec3(), vec3()];

/** Six times the signed volume of a tetrahedron. */
function volume(a: Vec3, b: Vec3, c: Vec3, apex: Vec3): number {
  cross(d, sub(d, b, a), sub(e, c, a));
  return dot(d, sub(e, apex, a));
}

/** A point at which an edge of one triangle passes through another. */
function piercing(triangle: Vec3[], [a, b, c]: Vec3[]): Vec3 | undefined {
  for (const [k, p] of triangle.entries()) {
    const q = triangle[(k + 1) % 3];
    const [start, end] = [volume(a, b, c, p), volume(a, b, c, q)];
    const turns = [volume(p, q, a, b), volume(p, q, b, c), volume(p, q, c, a)];
    if (Math.sign(start) * Math.sign(end) >= 0 || (Math.min(...turns) < 0 && Math.max(...turns) > 0)) continue;
    return addScaled(vec3(), p, sub(d, q, p), start / (start - end));
  }
  return undefined;
}

/** Refuses a prism whose two ends cut each other. Only a folded one can have such ends. */
export function checkCrossings({ net, centres, arms, corners, states }: Scaffold): void {
  for (let face = states.indexOf(FOLDED); face >= 0; face = states.indexOf(FOLDED, face + 1)) {
    const [inner, outer] = [-1, 1].map((h) =>
      Array.from(corners.subarray(3 * face, 3 * face + 3), (vertex) =>
        addScaled(vec3(), load(d, centres, 3 * vertex), load(e, arms, 3 * vertex), h),
      ),
    );
    const point = piercing(inner, outer) ?? piercing(outer, inner);
    if (!point) continue;
    const place = `face ${net.faceSources[face]}, at ${showPoint(point, 0)}`;
    throw badMesh(`the walls cross in ${place}: the outer face passes through the inner`);
  }
}
