// Distances to the zeros of a plain function, with none of the library's code.
import type { Triangles } from '../support/distance.js';

export type Implicit = (x: number, y: number, z: number) => number;

const H = 1e-6;

/** The distance to a zero of f, found by Newton's method: never less than the true distance. */
export function distanceTo(f: Implicit, x0: number, y0: number, z0: number): number {
  let [x, y, z] = [x0, y0, z0];
  for (let step = 0; step < 40; step++) {
    const value = f(x, y, z);
    const dx = (f(x + H, y, z) - f(x - H, y, z)) / (2 * H);
    const dy = (f(x, y + H, z) - f(x, y - H, z)) / (2 * H);
    const dz = (f(x, y, z + H) - f(x, y, z - H)) / (2 * H);
    const square = dx * dx + dy * dy + dz * dz;
    if (value === 0) break;
    x -= (value * dx) / square;
    y -= (value * dy) / square;
    z -= (value * dz) / square;
    if (value * value <= 1e-20 * square) break;
  }
  return Math.hypot(x - x0, y - y0, z - z0);
}

/** The largest distance from the surface at each triangle's centroid and on a grid of quarters over it. */
export function chordError({ positions, indices }: Triangles, f: Implicit): number {
  let largest = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [3 * indices[at], 3 * indices[at + 1], 3 * indices[at + 2]];
    const blend = (k: number, u: number, v: number): number =>
      positions[a + k] + u * (positions[b + k] - positions[a + k]) + v * (positions[c + k] - positions[a + k]);
    const errorAt = (u: number, v: number): number => distanceTo(f, blend(0, u, v), blend(1, u, v), blend(2, u, v));
    largest = Math.max(largest, errorAt(1 / 3, 1 / 3));
    for (let i = 0; i <= 4; i++) for (let j = 0; i + j <= 4; j++) largest = Math.max(largest, errorAt(i / 4, j / 4));
  }
  return largest;
}
