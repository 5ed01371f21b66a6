import type { Mesh } from 'apatch';
import { vec3 } from 'gl-matrix';

/** Beyond this the answer would keep the page waiting. */
const MOST_CORNERS = 300_000;

function normalOf(points: number[][]): vec3 {
  const [u, v] = [1, 2].map((k) => vec3.subtract([0, 0, 0], points[k], points[0]));
  return vec3.normalize(u, vec3.cross(u, u, v));
}

/** Whether any of a file's triangles has area. Subdivision would take a mesh with none, and show nothing. */
export function hasArea({ positions, indices = [] }: Mesh): boolean {
  for (let first = 0; first < indices.length; first += 3) {
    const points = [0, 1, 2].map((corner) => [0, 1, 2].map((k) => positions[3 * indices[first + corner] + k]));
    if (vec3.length(normalOf(points)) > 0) return true;
  }
  return false;
}

/** The most degrees by which two faces turn at an edge, or undefined for a very large mesh. */
export function sharpestEdge({ positions, indices, faceSizes }: Mesh): number | undefined {
  const corners = Array.from(indices ?? { length: positions.length / 3 }, (_, i) => indices?.[i] ?? i);
  if (corners.length > MOST_CORNERS || faceSizes) return undefined;
  const normals = new Map<string, vec3>();
  let least = 1;
  for (let first = 0; first < corners.length; first += 3) {
    const points = corners.slice(first, first + 3).map((v) => [0, 1, 2].map((k) => positions[3 * v + k]));
    const normal = normalOf(points);
    if (vec3.length(normal) === 0) continue;
    for (let k = 0; k < 3; k++) {
      const [from, to] = [points[k].join(), points[(k + 1) % 3].join()];
      const [opposed, alike] = [normals.get(`${to} ${from}`), normals.get(`${from} ${to}`)];
      if (opposed) least = Math.min(least, vec3.dot(normal, opposed));
      // A face that is wound the other way will be turned over.
      else if (alike) least = Math.min(least, -vec3.dot(normal, alike));
      normals.set(`${from} ${to}`, normal);
    }
  }
  return (Math.acos(Math.max(-1, least)) * 180) / Math.PI;
}
