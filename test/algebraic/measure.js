// Measures meshes with none of the library's code.
import { distanceTo } from '../../bench/equations/distance.js';

export { chordError } from '../../bench/equations/distance.js';

const sub = (a, b) => a.map((x, k) => x - b[k]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const triples = (array) => Array.from({ length: array.length / 3 }, (_, i) => [...array.subarray(3 * i, 3 * i + 3)]);

export const verticesOf = ({ positions }) => triples(positions);
export const normalsOf = ({ normals }) => triples(normals);

export function trianglesOf(mesh) {
  const vertices = verticesOf(mesh);
  return triples(mesh.indices).map((face) => face.map((i) => vertices[i]));
}

/** `parts` holds [χ, boundary loops] for each component, sorted. */
export function topology({ positions, indices }) {
  const count = positions.length / 3;
  const forest = () => {
    const parents = Array.from({ length: count }, (_, i) => i);
    const find = (i) => {
      while (parents[i] !== i) i = parents[i] = parents[parents[i]];
      return i;
    };
    return { find, join: (a, b) => (parents[find(a)] = find(b)) };
  };
  const [surface, rim] = [forest(), forest()];
  const edges = new Map();
  const links = Array.from({ length: count }, () => []);
  for (const face of triples(indices)) {
    face.forEach((a, k) => {
      const b = face[(k + 1) % 3];
      const key = Math.min(a, b) * count + Math.max(a, b);
      edges.set(key, [...(edges.get(key) ?? []), [a, b]]);
      links[a].push([b, face[(k + 2) % 3]]);
      surface.join(a, b);
    });
  }
  const parts = new Map();
  const partOf = (v) => parts.get(surface.find(v)) ?? parts.set(surface.find(v), [0, 0]).get(surface.find(v));
  const openEdges = [...edges.values()].filter((uses) => uses.length === 1).flat();
  for (let v = 0; v < count; v++) partOf(v)[0]++;
  for (const [[a]] of edges.values()) partOf(a)[0]--;
  for (const [a] of triples(indices)) partOf(a)[0]++;
  for (const [a, b] of openEdges) rim.join(a, b);
  for (const v of new Set(openEdges.map(([a]) => rim.find(a)))) partOf(v)[1]++;
  const isOneFan = (link) => {
    const reached = new Set(link[0]);
    for (const v of reached) for (const edge of link) if (edge.includes(v)) edge.forEach((end) => reached.add(end));
    return link.flat().every((v) => reached.has(v));
  };
  return {
    parts: [...parts.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]),
    openEdges,
    crowdedEdges: [...edges.values()].filter((uses) => uses.length > 2).length,
    miswoundEdges: [...edges.values()].filter((uses) => uses.length === 2 && uses[0][0] === uses[1][0]).length,
    pinchedVertices: links.filter((link) => !isOneFan(link)).length,
  };
}

export function gradient(f, [x, y, z], h = 1e-6) {
  return [f(x + h, y, z) - f(x - h, y, z), f(x, y + h, z) - f(x, y - h, z), f(x, y, z + h) - f(x, y, z - h)].map(
    (difference) => difference / (2 * h),
  );
}

export const largest = (values) => values.reduce((most, x) => Math.max(most, x), 0);

export const vertexError = (mesh, f) => largest(verticesOf(mesh).map((p) => distanceTo(f, ...p)));

const areaVector = ([a, b, c]) => cross(sub(b, a), sub(c, a)).map((x) => x / 2);

/** The share of triangles with no angle below 20°. */
export function wellShaped(mesh) {
  const isGood = (corners) =>
    corners.every((p, k) => {
      const [u, v] = [sub(corners[(k + 1) % 3], p), sub(corners[(k + 2) % 3], p)];
      return Math.atan2(Math.hypot(...cross(u, v)), dot(u, v)) >= Math.PI / 9;
    });
  return trianglesOf(mesh).filter(isGood).length / (mesh.indices.length / 3);
}

export const areaOf = (mesh) => trianglesOf(mesh).reduce((sum, t) => sum + Math.hypot(...areaVector(t)), 0);
export const volumeOf = (mesh) => trianglesOf(mesh).reduce((sum, t) => sum + dot(areaVector(t), t[0]) / 3, 0);

/** The number of triangles that face away from the normal at one of their corners. */
export function backwardFaces(mesh) {
  const normals = normalsOf(mesh);
  return trianglesOf(mesh).filter((t, i) =>
    [0, 1, 2].some((k) => dot(areaVector(t), normals[mesh.indices[3 * i + k]]) < 0),
  ).length;
}

function triangleDistance(p, corners) {
  const area = areaVector(corners);
  const sides = corners.map((a, k) => [sub(corners[(k + 1) % 3], a), sub(p, a)]);
  if (sides.every(([side, to]) => dot(cross(side, to), area) > 0)) {
    return Math.abs(dot(sides[0][1], area)) / Math.hypot(...area);
  }
  const fromSide = ([side, to]) => {
    const t = Math.min(1, Math.max(0, dot(side, to) / dot(side, side) || 0));
    return Math.hypot(...to.map((x, k) => x - t * side[k]));
  };
  return Math.min(...sides.map(fromSide));
}

/** Returns the function that gives a point's distance from the mesh, or Infinity if no triangle is near. */
export function distanceToMesh(mesh) {
  const triangles = trianglesOf(mesh);
  const reaches = triangles.map(([a, b, c]) => Math.hypot(...sub(a, b)) + Math.hypot(...sub(a, c)));
  return (p) => {
    const near = triangles.filter(([a], i) => a.every((x, k) => Math.abs(x - p[k]) < reaches[i]));
    return Math.min(...near.map((corners) => triangleDistance(p, corners)));
  };
}
