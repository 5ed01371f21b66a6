// `fit: 'approximate'` passes through the reference's limit points, with its normals.
import { buildSurface, tessellate } from 'apatch';
import { expect, test } from 'vitest';
import { strayOf } from '../../bench/shape/cages.js';
import { checkMesh } from '../../src/mesh/validate.js';
import { vectorAt } from '../embedding/truth.js';
import { seededRandom } from '../support/fixtures.js';
import { countFolds, cross, degrees, diagonalOf, dot, maxOf, norm, sub } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { cageNamed, casesWhere, cornered, creased, irregularQuads, triangulated } from './cages.js';
import { limitOf } from './reference.js';

const FIT = { fit: 'approximate' };

/** The input vertex, the point and the normal at each corner of the input's triangles. */
function cornersOf(surface, mesh) {
  const { positions, normals, indices } = tessellate(surface, { level: 1 });
  return Array.from(checkMesh(mesh).indices, (vertex, h) => ({
    vertex,
    position: vectorAt(positions, indices[h]),
    normal: vectorAt(normals, indices[h]),
  }));
}

/** Sharpness as the interpolating schemes take it. */
function hardened(cage) {
  const harden = (marks) => marks && { ...marks, sharpness: marks.sharpness.map((s) => (s >= 1 ? 10 : 0)) };
  return { ...cage, creases: harden(cage.creases), corners: harden(cage.corners) };
}

function expectLimits(surface, mesh, cage, scheme) {
  const limits = new Map(
    limitOf(hardened(cage), scheme, 1).flatMap(({ corners }) => corners.map((c) => [c.vertex, c])),
  );
  const corners = cornersOf(surface, mesh);
  const miss = maxOf(corners, ({ vertex, position }) => norm(sub(position, limits.get(vertex).position)));
  expect(miss / diagonalOf(cage)).toBeLessThan(1e-9);
  // A normal that a face sees at over 84° is not used.
  const isHidden = new Set();
  for (let h = 0; h < corners.length; h += 3) {
    const [a, b, c] = corners.slice(h, h + 3);
    const normal = cross(sub(b.position, a.position), sub(c.position, a.position));
    for (const { vertex } of [a, b, c])
      if (!(dot(normal, limits.get(vertex).normal ?? [0, 0, 0]) > 0.1 * norm(normal))) isHidden.add(vertex);
  }
  const seen = corners.filter(({ vertex }) => !isHidden.has(vertex));
  expect(maxOf(seen, ({ vertex, normal }) => degrees(normal, limits.get(vertex).normal))).toBeLessThan(1e-4);
}

// The interpolating schemes weld vertices that coincide, and take plain triangles by Loop's rules.
const everyCase = casesWhere(
  ({ name, mesh, textured }, scheme) =>
    !textured && !name.startsWith('collapsed') && (scheme === 'loop') === mesh.faceSizes.every((size) => size === 3),
);

test.each(everyCase)('has the limits of %s by %s, before and after a vertex moves', (_, scheme, cage) => {
  const surface = buildSurface(cage, FIT);
  expectLimits(surface, cage, cage, scheme);
  const moved = { ...cage, positions: cage.positions.map((x, i) => (i >= 3 && i < 6 ? x + 0.003 : x)) };
  surface.update({ vertices: [1], positions: vectorAt(moved.positions, 1) });
  expectLimits(surface, cage, moved, scheme);
});

test.each([
  ['open grid', 'catmull-clark'],
  ['open grid, in triangles', 'loop'],
  ['border vertex of 3 quads', 'catmull-clark'],
  ['border vertex of 5 quads', 'catmull-clark'],
  ['border vertex of 2 triangles', 'loop'],
  ['crease loop at 10', 'catmull-clark'],
  // Where a crease has one quad on a side, the scheme takes the normal from a little way inside.
  ['crease loop round irregular vertices at 10', 'catmull-clark', 0.1],
  ['crease loop round irregular vertices at 10, in triangles', 'loop'],
])('has the normals that the scheme has along the borders and creases of %s', (name, scheme, most = 1e-3) => {
  const cage = cageNamed(name);
  const [found, wanted] = [FIT, { scheme }].map((options) => cornersOf(buildSurface(cage, options), cage));
  expect(maxOf(found, ({ normal }, h) => degrees(normal, wanted[h].normal))).toBeLessThan(most);
});

test('keeps a marked corner on a crease and on a border', () => {
  for (const cage of [creased(cageNamed('torus'), [[5, 6, 7, 8, 9, 5]], 10), cageNamed('open grid')]) {
    const marked = cornered(cage, [5], 10);
    expectLimits(buildSurface(marked, FIT), marked, marked, 'catmull-clark');
  }
});

test("recovers shuffled quads, and pays no heed to the cage's own normals", () => {
  const cage = irregularQuads(96);
  const { positions, indices } = triangulated(cage);
  const random = seededRandom(1);
  const faces = Array.from({ length: indices.length / 3 }, (_, face) => [random(), vectorAt(indices, face)]);
  const mesh = { positions, normals: positions, indices: faces.sort(([a], [b]) => a - b).flatMap(([, face]) => face) };
  expectLimits(buildSurface(mesh, FIT), mesh, cage, 'catmull-clark');
});

slow(
  test.runIf(hasShared).each([
    ['spot-cage.obj', 'catmull-clark', 6.3],
    ['suzanne.obj', 'catmull-clark', 3.6],
    ['spot-600.obj', 'loop', 2.4],
  ]),
)('follows the normals of %s by %s between its vertices', (name, scheme, most) => {
  const { mesh } = sharedMesh(name);
  const [fitted, limit] = [FIT, { scheme }].map((options) => buildSurface(mesh, options));
  expect(strayOf(fitted, limit).degrees).toBeLessThan(most);
  if (name !== 'suzanne.obj') expect(countFolds(tessellate(fitted, { level: 12 }))).toBe(0);
});
