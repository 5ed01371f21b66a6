// Meshes named for what makes them hard. A new one joins the closure, continuity and GPU tests of every scheme.
import { gridOf, icosahedron, lathe, mapPoints, octahedron, pointsOf, prism } from '../../bench/models/shapes.js';
import { refineSphere, seededRandom, torus } from '../../bench/models/shapes.js';

export * from '../../bench/models/shapes.js';

export const NO_CREASES = { creaseAngle: 180 };

const TETRAHEDRON = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3];

export function ellipsoid(radii = [1, 1.5, 2.2]) {
  const shape = mapPoints(refineSphere(icosahedron(), 1), (p) => p.map((x, k) => x * radii[k]));
  return { ...shape, normals: pointsOf(shape).flatMap((p) => p.map((x, k) => x / radii[k] ** 2)) };
}

/** A lumpy closed surface with irregular triangles. */
export function blob(seed, roughness = 0.12) {
  const random = seededRandom(seed);
  const stretch = [0, 1, 2].map(() => 0.6 + random());
  const base = refineSphere(seed % 2 ? icosahedron() : octahedron(), seed % 2 ? 1 : 2);
  return mapPoints(base, (p) => p.map((x, k) => stretch[k] * (x + roughness * (2 * random() - 1))));
}

/** An open, bumpy sheet. */
export function terrain(seed, size = 6) {
  const random = seededRandom(seed);
  return gridOf(size, size, (i, j) => [i + 0.6 * random(), j + 0.6 * random(), 0.8 * random()]);
}

// prettier-ignore
export const fixtures = {
  octahedron: { mesh: octahedron(), options: NO_CREASES },
  icosahedron: { mesh: icosahedron(), options: NO_CREASES },
  ellipsoid: { mesh: ellipsoid() },
  'jittered torus': { mesh: torus(20, 10, { jitter: 0.25 }), options: NO_CREASES },
  cube: { mesh: prism([[0, 0], [1, 0], [1, 1], [0, 1]], 1) },
  'capped cylinder': { mesh: lathe(12, [[0, 0], [1, 0], [1, 2], [0, 2]]) },
  'L-shaped prism': { mesh: prism([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]], 1) },
  'flat square': { mesh: gridOf(3, 3, (i, j) => [i / 3, j / 3, 0]) },
  'nearly flat tetrahedron': { mesh: { positions: [0, 0, 0, 1, 0, 0, 0.4, 1, 0, 0.45, 0.35, 0.01], indices: TETRAHEDRON } },
  'sliver beside a curved face': {
    mesh: {
      positions: [0, 0, 0, 1, 0, 0, 0.5, 0.01, 0, 0.5, -0.8, -0.3, 1, 0.7, -0.2, 0, 0.7, -0.2],
      indices: [0, 1, 2, 1, 0, 3, 2, 1, 4, 0, 2, 5, 2, 4, 5],
    },
  },
  'three triangles on one edge': {
    mesh: { positions: [0, 0, 0, 1, 0, 0, 0.5, 1, 0.2, 0.5, -1, 0.2, 0.5, 0, -1], indices: [0, 1, 2, 1, 0, 3, 0, 1, 4] },
  },
  'two tetrahedra on one vertex': {
    mesh: {
      positions: [0, 0, 0, 1, 0, 0.2, 0, 1, 0.2, 0.2, 0.2, 1, -1, 0, -0.2, 0, -1, -0.2, -0.2, -0.2, -1],
      indices: [...TETRAHEDRON, 0, 4, 5, 0, 6, 4, 4, 6, 5, 5, 6, 0],
    },
  },
  pillow: { mesh: { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 2, 0, 2, 1] } },
  '360-sided cone': { mesh: lathe(360, [[0, 0], [1, 0], [0, 1.5]]) },
  'Möbius strip': {
    mesh: gridOf(24, 2, (i, j) => {
      const [turn, across] = i < 24 ? [(i * Math.PI) / 12, j - 1] : [0, 1 - j];
      const radius = 2 + 0.5 * across * Math.cos(turn / 2);
      return [radius * Math.cos(turn), radius * Math.sin(turn), 0.5 * across * Math.sin(turn / 2)];
    }),
  },
  blob: { mesh: blob(1) },
  'blob scaled by 1e-6': { mesh: mapPoints(blob(1), (p) => p.map((x) => x * 1e-6)) },
  'blob scaled by 1e6': { mesh: mapPoints(blob(1), (p) => p.map((x) => x * 1e6)) },
  'blob 1e4 diagonals away': { mesh: mapPoints(blob(1), (p) => p.map((x) => x + 2.6e4)) },
  terrain: { mesh: terrain(1) },
};

/** Each fixture as [name, mesh, options]: as listed, and with creases off if it has them on. */
export const cases = Object.entries(fixtures).flatMap(([name, { mesh, options }]) => [
  [name, mesh, options ?? {}],
  ...(options ? [] : [[`${name}, creases off`, mesh, NO_CREASES]]),
]);

/** Seeded meshes as [name, mesh, options], from mild to crumpled. */
export const randomCases = (count) =>
  Array.from({ length: count }, (_, seed) => {
    const mesh = [blob(seed, 0.05 + 0.05 * (seed % 5)), torus(9, 6, { jitter: 0.35, seed }), terrain(seed)][seed % 3];
    return [`random mesh, seed ${seed}`, mesh, seed % 4 < 2 ? NO_CREASES : {}];
  });
