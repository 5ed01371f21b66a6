// The samples on a side that is a contour need neither the face's record nor a search for a root.
import { next } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import type { Contour } from '../../patch/contour.js';
import type { Samples } from '../../sample/samples.js';
import type { Vertices } from './place.js';

/** Writes the samples on side k of a face. */
export function writeContour(
  { positions: points, corners }: Net,
  face: number,
  k: number,
  { along, up, across, length, c0, c1, g0, gMid, g1, twist, twistMid, kappa, nu }: Contour,
  { weights, vertices, firsts }: Samples,
  origin: number[],
  { positions, normals }: Vertices,
): void {
  // prettier-ignore
  const p = 3 * corners[3 * face + k], q = 3 * corners[next(3 * face + k)], end = k === 2 ? 0 : k + 1, pace = 1 / length,
    px = points[p] - origin[0], py = points[p + 1] - origin[1], pz = points[p + 2] - origin[2],
    dx = points[q] - points[p], dy = points[q + 1] - points[p + 1], dz = points[q + 2] - points[p + 2],
    ax = along[0] * pace, ay = along[1] * pace, az = along[2] * pace,
    ux = up[0], uy = up[1], uz = up[2], mx = across[0], my = across[1], mz = across[2];
  for (let i = firsts[k], last = firsts[k + 1]; i < last; i++) {
    const x = weights[3 * i + end];
    const y = 1 - x;
    const gStart = g0 * y + gMid * x;
    const gEnd = gMid * y + g1 * x;
    const g = gStart * y + gEnd * x;
    const c = 3 * (c0 * y + c1 * x);
    const base = x * y * c;
    const discriminant = g * g - 4 * kappa * base;
    const byZeta = discriminant > 0 ? Math.sqrt(discriminant) : 0;
    const zeta = (-2 * base) / (g + byZeta);
    const byX = (y - x) * c + 3 * x * y * (c1 - c0) + 2 * zeta * (gEnd - gStart);
    const byMu = twist * (y - x) + 2 * x * y * twistMid + nu * zeta;
    const nx = byX * ax + byZeta * ux + byMu * mx;
    const ny = byX * ay + byZeta * uy + byMu * my;
    const nz = byX * az + byZeta * uz + byMu * mz;
    const inverse = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz);
    const at = 3 * vertices[i];
    positions[at] = px + (x * dx + zeta * ux);
    positions[at + 1] = py + (x * dy + zeta * uy);
    positions[at + 2] = pz + (x * dz + zeta * uz);
    normals[at] = nx * inverse;
    normals[at + 1] = ny * inverse;
    normals[at + 2] = nz * inverse;
  }
}
