// Meshes that are cut into tiles, and the check that those meet, with none of the library's code.
import { gyroidField, marchingCubes } from '../../bench/models/isosurfaces.ts';
import { gridOf, pointsOf, seededRandom } from '../../bench/models/shapes.ts';
import { weldExactly } from '../support/measure.js';

export const SHARED = { boundary: 'shared' };

export const hills = (x, y) => 0.6 * Math.sin(x + 0.4) * Math.cos(y) + 0.1 * x * y;

/** Some faces, as a mesh of their own. Its vertices and faces are in an order of their own, and each face starts anywhere. */
function partOf(points, faces, seed) {
  const random = seededRandom(seed);
  const shuffled = (items) =>
    items
      .map((item) => [random(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const used = shuffled([...new Set(faces.flat())]);
  const turned = (face, by) => face.map((_, k) => used.indexOf(face[(k + by) % 3]));
  const indices = shuffled(faces).flatMap((face) => turned(face, Math.floor(3 * random())));
  return { positions: used.flatMap((v) => points[v]), indices };
}

/** A tile for each value that `keyOf` gives the middles of the faces. */
export function cutUp(mesh, keyOf) {
  const points = pointsOf(mesh);
  const tiles = new Map();
  for (const face of pointsOf({ positions: mesh.indices })) {
    const key = keyOf([0, 1, 2].map((k) => face.reduce((sum, v) => sum + points[v][k], 0) / 3));
    tiles.set(key, [...(tiles.get(key) ?? []), face]);
  }
  return [...tiles.values()].map((faces, i) => partOf(points, faces, i + 1));
}

export const land = (height = hills) => gridOf(8, 8, (i, j) => [i / 2 - 2, j / 2 - 2, height(i / 2 - 2, j / 2 - 2)]);

/** Four tiles that meet at a corner. */
export const quarters = (mesh = land()) => cutUp(mesh, ([x, y]) => `${x > 0} ${y > 0}`);

export const volume = (field = gyroidField(4)) => marchingCubes(field, 9);

export const octants = (mesh = volume()) => cutUp(mesh, (middle) => middle.map((x) => x > 0).join());

export function joined(tiles) {
  const whole = { positions: [], indices: [] };
  for (const { positions, indices } of tiles) {
    for (const index of indices) whole.indices.push(index + whole.positions.length / 3);
    for (const x of positions) whole.positions.push(x);
  }
  return whole;
}

/** The middles of the edges that have one face, once all the tiles' vertices are welded where every bit agrees. */
export function openEdges(tiles) {
  const { vertices, faces } = weldExactly(joined(tiles));
  const open = new Map();
  for (const face of faces) {
    face.forEach((a, k) => {
      const ends = [a, face[(k + 1) % 3]].sort();
      if (!open.delete(ends.join())) open.set(ends.join(), ends);
    });
  }
  return [...open.values()].map(([a, b]) => vertices[a].map((x, k) => (x + vertices[b][k]) / 2));
}

/** How many of those are not on the outside of the whole, which is `reach` from the origin along some of these axes. */
export const countCracks = (tiles, reach = 2, axes = [0, 1]) =>
  openEdges(tiles).filter((middle) => axes.every((k) => Math.abs(middle[k]) < reach - 0.05)).length;
