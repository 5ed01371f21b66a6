// Cages as `{ points, faces }`, and the ways in which exporters take them apart.
import { cross, norm, sub } from './measure.js';

export function randomOf(seed) {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    const mixed = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  };
}

const mean = (points) => [0, 1, 2].map((k) => points.reduce((sum, p) => sum + p[k], 0) / points.length);
const sidesOf = (face) => face.map((a, i) => [a, face[(i + 1) % face.length]]);

export const cube = () => ({
  points: Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]),
  faces: ['0231', '4576', '0154', '2673', '0462', '1375'].map((face) => [...face].map(Number)),
});

/** `place` takes two shares from 0 to 1. `wraps` tells how many of the two directions close up. */
export function grid(m, n, place, wraps = 0) {
  const [rows, columns] = [wraps > 0 ? m : m + 1, wraps > 1 ? n : n + 1];
  const at = (i, j) => (i % rows) * columns + (j % columns);
  return {
    points: Array.from({ length: rows * columns }, (_, v) => place(Math.floor(v / columns) / m, (v % columns) / n)),
    faces: Array.from({ length: m * n }, (_, f) => {
      const [i, j] = [Math.floor(f / n), f % n];
      return [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
    }),
  };
}

export function torus(m, n, twist = 0) {
  const place = (u, v) => {
    const [a, b] = [2 * Math.PI * u, 2 * Math.PI * (v + twist * u)];
    return [(2 + Math.cos(b)) * Math.cos(a), (2 + Math.cos(b)) * Math.sin(a), Math.sin(b)];
  };
  return grid(m, n, place, 2);
}

/** Quads, with a fan of triangles at each pole. */
export function globe(m, n) {
  const place = (u, v) => {
    const [a, b] = [2 * Math.PI * u, (Math.PI * (1 + v * (n - 2))) / n];
    return [Math.sin(b) * Math.cos(a), Math.sin(b) * Math.sin(a), -Math.cos(b)];
  };
  const { points, faces } = grid(m, n - 2, place, 1);
  for (let i = 0; i < m; i++) {
    const [a, b] = [i * (n - 1), ((i + 1) % m) * (n - 1)];
    faces.push([b, a, points.length], [a + n - 2, b + n - 2, points.length + 1]);
  }
  return { points: [...points, [0, 0, -1], [0, 0, 1]], faces };
}

/** Pulls random faces out into narrower limbs, which leaves vertices of valence 3, 5 and more. */
export function extruded(cage, count, random) {
  const [points, faces] = [[...cage.points], [...cage.faces]];
  for (let i = 0; i < count; i++) {
    const at = Math.floor(random() * faces.length);
    const ring = faces[at].map((v) => points[v]);
    const [centre, normal] = [mean(ring), cross(sub(ring[2], ring[0]), sub(ring[3], ring[1]))];
    const [height, width] = [(0.2 + 0.8 * random()) / Math.sqrt(norm(normal)), 0.6 + 0.4 * random()];
    const top = ring.map(
      (p) => points.push(p.map((x, k) => centre[k] + width * (x - centre[k]) + height * normal[k])) - 1,
    );
    sidesOf(faces[at]).forEach(([a, b], k) => faces.push([a, b, top[(k + 1) % 4], top[k]]));
    faces[at] = top;
  }
  return { points, faces };
}

/** Splits each face into quads round its centre. `rounds` of averaging then smooth the result. */
export function quartered(cage, rounds = 0) {
  let points = [...cage.points];
  const middles = new Map();
  const middle = (a, b) => {
    const key = String([a, b].sort());
    if (!middles.has(key)) middles.set(key, points.push(mean([points[a], points[b]])) - 1);
    return middles.get(key);
  };
  const faces = cage.faces.flatMap((face) => {
    const centre = points.push(mean(face.map((v) => points[v]))) - 1;
    return sidesOf(face).map(([a, b], i) => [a, middle(a, b), centre, middle(face.at(i - 1), a)]);
  });
  for (let round = 0; round < rounds; round++) {
    const centres = points.map(() => []);
    for (const face of faces) for (const v of face) centres[v].push(mean(face.map((u) => points[u])));
    points = centres.map(mean);
  }
  return { points, faces };
}

/** Moves each vertex along each axis by up to a share of its shortest edge. */
export function jittered({ points, faces }, share, random) {
  const shortest = points.map(() => Infinity);
  for (const side of faces.flatMap(sidesOf)) {
    for (const v of side) shortest[v] = Math.min(shortest[v], norm(sub(points[side[0]], points[side[1]])));
  }
  return { points: points.map((p, v) => p.map((x) => x + share * shortest[v] * (2 * random() - 1))), faces };
}

export const mapped = ({ points, faces }, move) => ({ points: points.map(move), faces });

export function shuffled(items, random) {
  const keyed = items.map((item) => [random(), item]);
  return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
}

/** Fans in random order, each triangle from a random corner. `cut` is 'first', 'random' or 'short', for the diagonal. */
export function triangulated({ points, faces }, cut, random) {
  const turn = (face, by) => [...face.slice(by), ...face.slice(0, by)];
  const span = (face, i) => norm(sub(points[face[i]], points[face[(i + 2) % face.length]]));
  const triangles = faces.flatMap((face) => {
    const ring = turn(face, { first: 0, random: +(random() < 0.5), short: +(span(face, 1) < span(face, 0)) }[cut]);
    return ring.slice(2).map((c, i) => turn([ring[0], ring[i + 1], c], Math.floor(3 * random())));
  });
  return { points, faces: shuffled(triangles, random) };
}

export const polygonsOf = ({ points, faces }) => ({
  positions: points.flat(),
  indices: faces.flat(),
  faceSizes: faces.map((face) => face.length),
});

/** For a cage of triangles: a mesh that does not say that they never were quads. */
export const trianglesOf = ({ points, faces }) => ({ positions: points.flat(), indices: faces.flat() });

/** Every face with vertices of its own. */
export function loose({ points, faces }) {
  let count = 0;
  return { points: faces.flat().map((v) => points[v]), faces: faces.map((face) => face.map(() => count++)) };
}

export const together = (a, b) => ({
  points: [...a.points, ...b.points],
  faces: [...a.faces, ...b.faces.map((face) => face.map((v) => v + a.points.length))],
});
