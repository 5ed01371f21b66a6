import { pointsOf } from '../../bench/models/shapes.ts';

/** The largest distance from a vertex of `other` to the nearest vertex of `mesh`. */
export function farthestFrom(mesh, other) {
  const points = pointsOf(mesh);
  const gapTo = ([x, y, z]) =>
    points.reduce((least, p) => Math.min(least, Math.hypot(p[0] - x, p[1] - y, p[2] - z)), Infinity);
  return Math.max(...pointsOf(other).map(gapTo));
}
