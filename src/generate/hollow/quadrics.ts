// Sums of squared distances to planes, after Garland and Heckbert, "Surface Simplification Using Quadric Error Metrics".
import { dot, type Vec3 } from '../../math/vec3.js';

/** xx, yy, zz, xy, yz and zx, then half the factors of x, y and z, then the constant. */
export const QUADRIC = 10;

/** Planes that pull on a point by less than this share of all, as those within 6° of each other do, move it little. */
const DAMPING = 0.003;
const STEPS = 4;
/** The normals of one sheet are within about so many radians of their mean. */
const SHEET_SPREAD = 0.15;

export function writePlane(out: Float64Array, at: number, point: Vec3, normal: Vec3): void {
  const offset = dot(point, normal);
  for (let k = 0; k < 3; k++) {
    out[at + k] = normal[k] * normal[k];
    out[at + 3 + k] = normal[k] * normal[(k + 1) % 3];
    out[at + 6 + k] = -offset * normal[k];
  }
  out[at + 9] = offset * offset;
}

export const countPlanes = (q: Float64Array, at: number): number => q[at] + q[at + 1] + q[at + 2];

/** Whether the planes are all much alike, as they are away from creases. */
export function isSheet(q: Float64Array, at: number): boolean {
  let square = 0;
  for (let k = 0; k < 6; k++) square += (k < 3 ? 1 : 2) * q[at + k] * q[at + k];
  return square > (1 - 2 * SHEET_SPREAD ** 2) * countPlanes(q, at) ** 2;
}

export function costAt(q: Float64Array, at: number, p: Vec3): number {
  // prettier-ignore
  const x = p[0], y = p[1], z = p[2];
  return (
    x * (q[at] * x + 2 * (q[at + 3] * y + q[at + 6])) +
    y * (q[at + 1] * y + 2 * (q[at + 4] * z + q[at + 7])) +
    z * (q[at + 2] * z + 2 * (q[at + 5] * x + q[at + 8])) +
    q[at + 9]
  );
}

/** Moves a point to where the planes meet, and no farther along their plane or their line than it must. */
export function descend(p: Vec3, q: Float64Array): Vec3 {
  const damping = DAMPING * countPlanes(q, 0);
  // prettier-ignore
  const a = q[0] + damping, b = q[1] + damping, c = q[2] + damping, d = q[3], e = q[4], f = q[5],
    xx = b * c - e * e, yy = a * c - f * f, zz = a * b - d * d, xy = e * f - c * d, yz = d * f - a * e, zx = d * e - b * f,
    inverse = 1 / (a * xx + d * xy + f * zx);
  for (let step = 0; step < STEPS; step++) {
    // prettier-ignore
    const x = damping * p[0] - q[6], y = damping * p[1] - q[7], z = damping * p[2] - q[8];
    p[0] = (xx * x + xy * y + zx * z) * inverse;
    p[1] = (xy * x + yy * y + yz * z) * inverse;
    p[2] = (zx * x + yz * y + zz * z) * inverse;
  }
  return p;
}
