import type { Mesh, Tessellation } from 'apatch';

/** The edges of a small prism whose corners 0 to 2 are on the inner wall and 3 to 5 on the outer. */
// prettier-ignore
const EDGES = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]];

/** Where a plane across an axis cuts the solid between two contours with the same triangles. */
export function sectionOf(inner: Tessellation, outer: Tessellation, axis: number, place: number): Mesh {
  const { indices } = inner;
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const positions: number[] = [];
  for (let h = 0; h < indices.length; h += 3) {
    const coordinate = (corner: number, k: number): number =>
      (corner < 3 ? inner : outer).positions[3 * indices[h + (corner % 3)] + k];
    const crossed = EDGES.filter(([a, b]) => coordinate(a, axis) > place !== coordinate(b, axis) > place);
    if (crossed.length === 0) continue;
    const points = crossed.map(([a, b]) => {
      const t = (place - coordinate(a, axis)) / (coordinate(b, axis) - coordinate(a, axis));
      return [0, 1, 2].map((k) => (1 - t) * coordinate(a, k) + t * coordinate(b, k));
    });
    const [x, y] = [u, v].map((k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);
    points.sort((p, q) => Math.atan2(p[v] - y, p[u] - x) - Math.atan2(q[v] - y, q[u] - x));
    for (let i = 2; i < points.length; i++) positions.push(...points[0], ...points[i - 1], ...points[i]);
  }
  return { positions };
}
