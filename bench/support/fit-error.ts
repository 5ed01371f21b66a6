import { boundsOf, diagonalOf } from '../../src/math/bounds.js';
import { scatter } from '../models/scans.js';
import { distanceTo, type Triangles } from './distance.js';

/** The distance between two meshes, from random points of each to the other, as shares of the truth's diagonal. */
export function fitError(mesh: Triangles, truth: Triangles, count = 5000): { rms: number; largest: number } {
  let [squares, largest] = [0, 0];
  for (const [from, to] of [
    [mesh, truth],
    [truth, mesh],
  ]) {
    const [points, distance] = [scatter(from, count, 0, 99), distanceTo(to)];
    for (let at = 0; at < points.length; at += 3) {
      const gap = distance(points[at], points[at + 1], points[at + 2]);
      squares += gap * gap;
      largest = Math.max(largest, gap);
    }
  }
  const diagonal = diagonalOf(boundsOf(truth.positions));
  return { rms: Math.sqrt(squares / (2 * count)) / diagonal, largest: largest / diagonal };
}
