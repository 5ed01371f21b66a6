// Measures meshes with none of the library's code.
import { pointsOf } from '../../bench/models/shapes.js';

export const sub = (a, b) => a.map((x, k) => x - b[k]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const norm = (a) => Math.sqrt(dot(a, a));
export const degrees = (a, b) => (Math.atan2(norm(cross(a, b)), dot(a, b)) * 180) / Math.PI;
/** NaN if any value is. */
export const maxOf = (values, measure = (x) => x) => values.reduce((max, x, i) => Math.max(max, measure(x, i)), 0);

export function diagonalOf(mesh) {
  const points = pointsOf(mesh);
  const extent = (k) => maxOf(points, (p) => p[k] - points[0][k]) + maxOf(points, (p) => points[0][k] - p[k]);
  return norm([0, 1, 2].map(extent));
}

/** Vertices and faces, welded by exact position, so that a crack of one rounding step stays open. */
export function weldExactly(mesh) {
  const ids = new Map();
  const vertices = [];
  const welded = pointsOf(mesh).map((point) => {
    const key = point.join();
    if (!ids.has(key)) ids.set(key, vertices.push(point) - 1);
    return ids.get(key);
  });
  const all = pointsOf({ positions: mesh.indices }).map((face) => face.map((v) => welded[v]));
  const faces = all.filter(([a, b, c]) => a !== b && b !== c && c !== a);
  return { vertices, faces, collapsed: all.length - faces.length };
}

export function measure(mesh) {
  const { vertices, faces, collapsed } = weldExactly(mesh);
  const normals = faces.map(([a, b, c]) => cross(sub(vertices[b], vertices[a]), sub(vertices[c], vertices[a])));
  const edges = new Map();
  faces.forEach((face, f) =>
    face.forEach((a, k) => {
      const b = face[(k + 1) % 3];
      const key = Math.min(a, b) * vertices.length + Math.max(a, b);
      if (!edges.has(key)) edges.set(key, { faces: [], winding: 0 });
      edges.get(key).faces.push(f);
      edges.get(key).winding += Math.sign(b - a);
    }),
  );
  const inner = [...edges.values()].filter((edge) => edge.faces.length === 2);
  const turns = inner.map(({ faces: [f, g] }) => degrees(normals[f], normals[g]));
  return {
    collapsed,
    finite: [...mesh.positions, ...(mesh.normals ?? [])].every(Number.isFinite),
    openEdges: [...edges.values()].filter((edge) => edge.faces.length === 1).length,
    misorientedEdges: inner.filter((edge) => edge.winding !== 0).length,
    euler: vertices.length - edges.size + faces.length,
    area: normals.reduce((sum, n) => sum + norm(n) / 2, 0),
    volume: faces.reduce((sum, [a], f) => sum + dot(sub(vertices[a], vertices[0]), normals[f]) / 6, 0),
    sharpestEdge: maxOf(turns),
    foldedEdges: turns.filter((turn) => turn > 120).length,
  };
}

function segmentDistance(p, a, b) {
  const [edge, offset] = [sub(b, a), sub(p, a)];
  const t = Math.min(1, Math.max(0, dot(offset, edge) / dot(edge, edge)));
  return norm(offset.map((x, k) => x - t * edge[k]));
}

export function triangleDistance(p, corners) {
  const normal = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
  const sides = corners.map((a, k) => [a, corners[(k + 1) % 3]]);
  const isOver = sides.every(([a, b]) => dot(cross(sub(b, a), sub(p, a)), normal) > 0);
  if (isOver) return Math.abs(dot(sub(p, corners[0]), normal)) / norm(normal);
  return Math.min(...sides.map(([a, b]) => segmentDistance(p, a, b)));
}

/** The farthest that a face's samples lie from that face, in its longest edges. Needs a uniform level. */
export function largestBulge(coarse, fine) {
  const [corners, points] = [pointsOf(coarse), pointsOf(fine)];
  const perFace = fine.indices.length / (coarse.indices.length / 3);
  return maxOf(pointsOf({ positions: coarse.indices }), (face, f) => {
    const triangle = face.map((v) => corners[v]);
    const longest = maxOf(triangle, (p, k) => norm(sub(p, triangle[(k + 1) % 3])));
    const samples = [...new Set(fine.indices.subarray(f * perFace, (f + 1) * perFace))];
    return maxOf(samples, (v) => triangleDistance(points[v], triangle)) / longest;
  });
}

/** Edges whose triangles turn by more than 120°, for a large mesh that shares its vertices by index. */
export function countFolds({ positions: p, indices }) {
  const normals = new Float64Array(indices.length);
  for (let t = 0; t < indices.length; t += 3) {
    const [d, e] = [1, 2].map((i) => [0, 1, 2].map((k) => p[3 * indices[t + i] + k] - p[3 * indices[t] + k]));
    const normal = cross(d, e);
    for (let k = 0, size = norm(normal); k < 3; k++) normals[t + k] = normal[k] / size;
  }
  // The half-edges that leave each vertex, as linked lists.
  const [latest, earlier] = [new Int32Array(p.length / 3).fill(-1), new Int32Array(indices.length)];
  const end = (h) => indices[h % 3 === 2 ? h - 2 : h + 1];
  let folds = 0;
  for (let h = 0; h < indices.length; h++) {
    for (let twin = latest[end(h)]; twin >= 0; twin = earlier[twin]) {
      if (end(twin) !== indices[h]) continue;
      const [s, t] = [h - (h % 3), twin - (twin % 3)];
      folds += !(normals[s] * normals[t] + normals[s + 1] * normals[t + 1] + normals[s + 2] * normals[t + 2] > -0.5);
    }
    earlier[h] = latest[indices[h]];
    latest[indices[h]] = h;
  }
  return folds;
}
