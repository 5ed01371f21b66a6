// The spline of a mask: near its faired boundary it is the distance from it, and it passes through the boundary's points.
import { fairBoundary, type Boundary } from './boundary.js';
import type { Grid } from './grid.js';
import { weigh } from './spline.js';

/** A point's tangent plane counts within this many voxels, and beyond them the field is flat. */
const REACH = 2.6;
/** A voxel's centre may come out this far on the other side of the faired boundary. */
const SLACK = 0.6;
/** Planes nearer than the root of this count alike. */
const SOFTNESS = 0.1;
/** The weight of a voxel's own side, which decides where no plane reaches. */
const PRIOR = 1e-6;
/** How often the spline is drawn to every point. */
const SWEEPS = 6;

/** Gives each voxel the mean of its heights over the nearby tangent planes that have it on its own side. */
function measureDistances(grid: Grid, { points, normals }: Boundary, weights: Float32Array): void {
  const { coefficients: c, row, layer, size } = grid;
  const sides = new Int8Array(c.length);
  for (let at = 0; at < c.length; at++) {
    sides[at] = c[at] < 0 ? -1 : 1;
    weights[at] = PRIOR;
    c[at] = sides[at] * PRIOR * REACH;
  }
  const first = (x: number, reach: number): number => Math.max(0, Math.ceil(x - reach));
  for (let p = 0; p < points.length; p += 3) {
    // prettier-ignore
    const x = points[p], y = points[p + 1], z = points[p + 2], nx = normals[p], ny = normals[p + 1], nz = normals[p + 2];
    for (let k = first(z, REACH); k < z + REACH && k < size[2]; k++) {
      for (let j = first(y, REACH); j < y + REACH && j < size[1]; j++) {
        const room = REACH * REACH - (k - z) * (k - z) - (j - y) * (j - y);
        if (room <= 0) continue;
        const reach = Math.sqrt(room);
        for (let i = first(x, reach); i < x + reach && i < row; i++) {
          const at = i + j * row + k * layer;
          const height = (i - x) * nx + (j - y) * ny + (k - z) * nz;
          if (height * sides[at] < -SLACK) continue;
          const nearness = (room - (i - x) * (i - x)) / (REACH * REACH);
          // Between two sheets, the nearer counts for more.
          const weight = (nearness * nearness * nearness * nearness) / (SOFTNESS + height * height);
          c[at] += weight * height;
          weights[at] += weight;
        }
      }
    }
  }
  for (let at = 0; at < c.length; at++) c[at] /= weights[at];
}

/** Kaczmarz's method: for each point in turn, the least change that makes the spline zero there. */
function drawTo({ coefficients: c, row, layer, size }: Grid, points: Float32Array): void {
  const weights = new Float32Array(27);
  const offsets = Int32Array.from(
    weights,
    (_, n) => (n % 3) + (Math.floor(n / 3) % 3) * row + Math.floor(n / 9) * layer,
  );
  for (let p = 0; p < points.length; p += 3) {
    // prettier-ignore
    const i = Math.round(points[p]), j = Math.round(points[p + 1]), k = Math.round(points[p + 2]);
    if (Math.min(i, j, k) < 1 || i > size[0] - 2 || j > size[1] - 2 || k > size[2] - 2) continue;
    weigh(points[p] - i, points[p + 1] - j, points[p + 2] - k, weights);
    const corner = i - 1 + (j - 1) * row + (k - 1) * layer;
    // prettier-ignore
    let value = 0, norm = 0;
    for (let n = 0; n < 27; n++) {
      value += weights[n] * c[corner + offsets[n]];
      norm += weights[n] * weights[n];
    }
    const change = (0.5 * value) / norm;
    for (let n = 0; n < 27; n++) c[corner + offsets[n]] -= change * weights[n];
  }
}

/** Turns a grid that is negative inside, with `faceCount` faces on its boundary, into the coefficients of a spline. */
export function smoothMask(grid: Grid, faceCount: number): void {
  const scratch = new ArrayBuffer(grid.coefficients.byteLength);
  const boundary = fairBoundary(grid, faceCount, new Int32Array(scratch));
  measureDistances(grid, boundary, new Float32Array(scratch));
  for (let sweep = 0; sweep < SWEEPS; sweep++) drawTo(grid, boundary.points);
}
