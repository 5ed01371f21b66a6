// Volumes and point clouds of known shapes.
import { boundsOf, diagonalOf } from '../../src/math/bounds.js';
import type { Triangles } from '../support/distance.js';
import { seededRandom } from './shapes.js';

/** Fills a grid, with x fastest, from a function of the place measured from its middle. */
export function fillVolume<T extends { [index: number]: number }>(
  values: T,
  [nx, ny, nz]: number[],
  at: (x: number, y: number, z: number) => number | boolean,
): T {
  for (let k = 0, index = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) values[index++] = +at(i - (nx >> 1), j - (ny >> 1), k - (nz >> 1));
    }
  }
  return values;
}

/** Numbers with a normal distribution, by the method of Box and Muller. */
export const gaussian = (random: () => number): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** Random points of a mesh, evenly by area. `noise` is each coordinate's deviation, as a share of the diagonal. */
export function scatter({ positions: p, indices }: Triangles, count: number, noise = 0, seed = 1): Float64Array {
  const random = seededRandom(seed);
  const deviation = noise * diagonalOf(boundsOf(p));
  const sums = new Float64Array(indices.length / 3);
  for (let t = 0, sum = 0; t < sums.length; t++) {
    const [u, v] = [1, 2].map((n) => [0, 1, 2].map((k) => p[3 * indices[3 * t + n] + k] - p[3 * indices[3 * t] + k]));
    sums[t] = sum += Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
  }
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const wanted = random() * sums[sums.length - 1];
    let t = 0;
    for (let high = sums.length - 1; t < high;) {
      const middle = (t + high) >> 1;
      if (sums[middle] < wanted) t = middle + 1;
      else high = middle;
    }
    const [root, share] = [Math.sqrt(random()), random()];
    for (let k = 0; k < 3; k++) {
      const [a, b, c] = [p[3 * indices[3 * t] + k], p[3 * indices[3 * t + 1] + k], p[3 * indices[3 * t + 2] + k]];
      points[3 * i + k] = a + root * (b - a + share * (c - b)) + deviation * gaussian(random);
    }
  }
  return points;
}
