// Measures of a triangle mesh, with none of the library's code.
import { vec3 } from 'gl-matrix';
import { distanceTo } from '../support/distance.js';
import type { Triangles } from '../support/peers.js';

const pointOf = ({ positions }: Triangles, vertex: number): vec3 => [...positions.subarray(3 * vertex, 3 * vertex + 3)];

/** Each triangle's corners, and its normal at twice its area. */
export function facetsOf(mesh: Triangles): { corners: vec3[]; normal: vec3 }[] {
  return Array.from({ length: mesh.indices.length / 3 }, (_, t) => {
    const corners = [0, 1, 2].map((k) => pointOf(mesh, mesh.indices[3 * t + k]));
    const [d, e] = [1, 2].map((k) => vec3.sub([0, 0, 0], corners[k], corners[0]));
    return { corners, normal: vec3.cross(d, d, e) };
  });
}

/**
 * The sum of length times angle over the edges that have exactly two triangles; no one angle belongs to an edge with
 * more. Vertices at one place count as one.
 */
export function bendingOf(mesh: Triangles): number {
  const edges = new Map<string, { length: number; normals: vec3[] }>();
  for (const { corners, normal } of facetsOf(mesh)) {
    corners.forEach((a, k) => {
      const b = corners[(k + 1) % 3];
      const key = [[...a].join(), [...b].join()].sort().join();
      if (!edges.has(key)) edges.set(key, { length: vec3.distance(a, b), normals: [] });
      edges.get(key)?.normals.push(normal);
    });
  }
  let sum = 0;
  for (const { length, normals } of edges.values()) {
    if (normals.length === 2) sum += length * vec3.angle(normals[0], normals[1]);
  }
  return sum;
}

/** The root mean square, by area, of the distance to a reference, as a share of its diagonal. */
export function rmsDistance(mesh: Triangles, reference: Triangles): number {
  const distance = distanceTo(reference);
  let [sum, total] = [0, 0];
  for (const { corners, normal } of facetsOf(mesh)) {
    const [x, y, z] = [0, 1, 2].map((k) => (corners[0][k] + corners[1][k] + corners[2][k]) / 3);
    sum += vec3.length(normal) * distance(x, y, z) ** 2;
    total += vec3.length(normal);
  }
  const extents = [0, 1, 2].map((k) => {
    const coordinates = reference.positions.filter((_, i) => i % 3 === k).sort();
    return coordinates[coordinates.length - 1] - coordinates[0];
  });
  return Math.sqrt(sum / total) / Math.hypot(...extents);
}
