// What the tests of isosurfaces and of denoising share. The measures use none of the library's code.
import { readFileSync } from 'node:fs';
import { tessellate } from 'apatch';
import { turned } from '../../bench/models/isosurfaces.js';
import { mapPoints, pointsOf, seededRandom } from '../support/fixtures.js';
import { degrees, maxOf, norm } from '../support/measure.js';
import { checker, sharedPath } from '../support/shared.js';

export function reported(name) {
  const { vertices, faces } = checker.readMesh(sharedPath('reported', name));
  return { positions: vertices.flat(), indices: faces.flat() };
}

export const sharedBytes = (...parts) => readFileSync(sharedPath(...parts));

export const atLevel = (surface, level) => tessellate(surface, { level });

/** Stretched, turned, moved, and written with six digits. */
export const resaved = (mesh, stretch = [1, 1, 1]) =>
  mapPoints(mesh, (point) =>
    turned(point.map((x, k) => x * stretch[k])).map((x, k) => Number((x + 2 * k + 1).toPrecision(6))),
  );

/** Three vertices for each face, with the faces in a seeded order. */
export function shuffledSoup(mesh, seed = 1) {
  const [random, points] = [seededRandom(seed), pointsOf(mesh)];
  const faces = pointsOf({ positions: mesh.indices }).map((face) => [random(), face]);
  const positions = faces.sort(([a], [b]) => a - b).flatMap(([, face]) => face.flatMap((v) => points[v]));
  return { positions, indices: Array.from({ length: mesh.indices.length }, (_, i) => i) };
}

export const gradientOf = (field) => (point) =>
  [0, 1, 2].map((k) => {
    const [ahead, behind] = [1e-6, -1e-6].map((step) => field(...point.map((x, i) => x + (i === k ? step : 0))));
    return (ahead - behind) / 2e-6;
  });

/** Degrees between a tessellation's normals and a field's gradient. */
export function worstNormal({ positions, normals }, field) {
  const own = pointsOf({ positions: normals });
  return maxOf(pointsOf({ positions }), (point, v) => degrees(own[v], gradientOf(field)(point)));
}

export const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

/** To first order, the distances of a mesh's vertices from a field's level set. */
export const distancesTo = (mesh, field) => pointsOf(mesh).map((p) => field(...p) / norm(gradientOf(field)(p)));

export const largestDifference = (a, b) => (a.length === b.length ? maxOf([...a], (x, i) => Math.abs(x - b[i])) : NaN);
