// Machined parts with exact distances to their true surfaces, and the ways in which people save them.
import { readMesh } from 'apatch/io';
import Module from 'manifold-3d';
import { outlineOf } from '../../bench/models/parts.js';
import { pointsOf, seededRandom } from '../support/fixtures.js';
import { countFolds, cross, dot, maxOf, sub } from '../support/measure.js';

export { turned, turnedParts } from '../../bench/models/parts.js';

const manifold = await Module();
manifold.setup();
export const { Manifold } = manifold;

export function meshOf(solid) {
  const { vertProperties, triVerts } = solid.getMesh();
  return { positions: [...vertProperties], indices: [...triVerts] };
}

/** The distance to a turned part, from an outline whose arcs are within 1e-5 of their radii. */
export function distanceToTurned(corners) {
  const outline = outlineOf(corners, 200);
  return ([x, y, z]) => {
    const reach = Math.hypot(x, y);
    let least = Infinity;
    for (let i = 1; i < outline.length; i++) {
      const [r, h] = outline[i - 1];
      const [dr, dh] = [outline[i][0] - r, outline[i][1] - h];
      const t = Math.min(1, Math.max(0, ((reach - r) * dr + (z - h) * dh) / (dr * dr + dh * dh) || 0));
      least = Math.min(least, (reach - r - t * dr) ** 2 + (z - h - t * dh) ** 2);
    }
    return Math.sqrt(least);
  };
}

/** How far the vertices are from a surface. */
export const strayOf = (mesh, distance) => maxOf(pointsOf(mesh), (point) => Math.abs(distance(point)));

export function countsOf({ report }) {
  const counts = {};
  for (const { kind } of report.regions) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

/** Folds inside the smooth parts. A crease has vertices of its own on each side, and may be as sharp as it likes. */
export const foldsOf = countFolds;

/** A seeded turn and shift, and its inverse. */
export function placementOf(seed, reach = 150) {
  const random = seededRandom(seed);
  const unit = (v) => v.map((x) => x / Math.hypot(...v));
  const any = () => [0, 1, 2].map(() => 2 * random() - 1);
  const x = unit(any());
  const y = unit(cross(x, any()));
  const rows = [x, y, cross(x, y)];
  const shift = any().map((value) => reach * value);
  return {
    there: (point) => rows.map((row, k) => dot(row, point) + shift[k]),
    back: (point) =>
      [0, 1, 2].map((k) =>
        dot(
          sub(point, shift),
          rows.map((row) => row[k]),
        ),
      ),
    random,
  };
}

/** The mesh turned, moved, shuffled and saved as text STL of six digits, and the way back for a point. */
export async function resaved(mesh, seed) {
  const { there, back, random } = placementOf(seed);
  const points = pointsOf(mesh).map((point) => there(point).map((x) => x.toPrecision(6)));
  const faces = pointsOf({ positions: mesh.indices }).map((face) => [random(), face]);
  const facets = faces
    .sort((a, b) => a[0] - b[0])
    .map(([, face], i) => [0, 1, 2].map((k) => `vertex ${points[face[(i + k) % 3]].join(' ')}\n`).join(''))
    .map((corners) => `facet normal 0 0 0\nouter loop\n${corners}endloop\nendfacet\n`);
  const bytes = new TextEncoder().encode(`solid part\n${facets.join('')}endsolid part\n`);
  return { mesh: await readMesh(bytes, { name: 'part.stl' }), back };
}
