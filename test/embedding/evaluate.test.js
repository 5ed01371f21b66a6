import { buildSurface, closestPoint, evaluate, schemeNames, tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, test, vi } from 'vitest';
import { checkMesh } from '../../src/mesh/validate.js';
import { cageNamed, casesWhere } from '../subdivision/cages.js';
import { placesOf } from '../subdivision/places.js';
import { blob, ellipsoid, mapPoints, NO_CREASES, seededRandom } from '../support/fixtures.js';
import { cross, degrees, diagonalOf, dot, maxOf, norm, sub } from '../support/measure.js';
import { along, randomDirection, vectorAt } from './truth.js';

const DERIVATIVES = { derivatives: true };
const CATMULL_CLARK = { scheme: 'catmull-clark' };
const indicesOf = (length) => Array.from({ length }, (_, i) => i);

function randomPlaces(mesh, count) {
  const [random, faceCount] = [seededRandom(count), checkMesh(mesh).indices.length / 3];
  const weights = indicesOf(count).flatMap(() => {
    const parts = [0, 1, 2].map(() => 0.02 + random());
    return parts.map((part) => part / (parts[0] + parts[1] + parts[2]));
  });
  return [indicesOf(count).map(() => Math.floor(random() * faceCount)), weights];
}

const everyCase = [
  ...schemeNames.map((scheme) => [`a blob as ${scheme}`, blob(3), { ...NO_CREASES, scheme }]),
  ...[3, 5, 12].map((n) => [`a prism of ${n} sides`, cageNamed(`prism of ${n} sides`), CATMULL_CLARK]),
];

test('gives the points, normals and tangents of an ellipsoid', () => {
  const radii = [1, 1.5, 2.2];
  const mesh = ellipsoid(radii);
  const { positions, normals, du, dv } = evaluate(buildSurface(mesh), ...randomPlaces(mesh, 300), DERIVATIVES);
  for (let i = 0; i < 300; i++) {
    const gradient = vectorAt(positions, i).map((x, k) => x / radii[k] ** 2);
    expect(dot(gradient, vectorAt(positions, i))).toBeCloseTo(1, 10);
    expect(norm(vectorAt(normals, i))).toBeCloseTo(1, 12);
    expect(degrees(vectorAt(normals, i), gradient)).toBeLessThan(1e-6);
    expect(degrees(cross(vectorAt(du, i), vectorAt(dv, i)), gradient)).toBeLessThan(1e-3);
  }
});

test('has the sides of a flat triangle as its derivatives, at its corners too', () => {
  const surface = buildSurface({ positions: [1, 1, 1, 4, 1, 1, 1, 1, 3] });
  const found = evaluate(surface, [0, 0], [0.5, 0.25, 0.25, 0, 0, 1], DERIVATIVES);
  const close = (...values) => values.map((x) => expect.closeTo(x, 8));
  expect([found.positions, found.du, found.dv].map((values) => [...values])).toEqual([
    close(1.75, 1, 1.5, 1, 1, 3),
    close(3, 0, 0, 3, 0, 0),
    close(0, 0, 2, 0, 0, 2),
  ]);
  expect(evaluate(surface, [], [])).toEqual({
    positions: new Float64Array(),
    normals: new Float64Array(),
    attributes: {},
  });
});

describe.each(everyCase)('on %s', (_, mesh, options) => {
  const surface = buildSurface(mesh, options);
  const size = diagonalOf(mesh);

  test("a query's place gives its point and normal back", () => {
    const random = seededRandom(1);
    const hits = indicesOf(30).map(() => closestPoint(surface, along([0, 0, 0], randomDirection(random), size / 3)));
    const { positions, normals } = evaluate(
      surface,
      hits.map((hit) => hit.face),
      hits.flatMap((hit) => hit.barycentric),
    );
    expect(maxOf(hits, (hit, i) => norm(sub(hit.point, vectorAt(positions, i))))).toBeLessThan(1e-11 * size);
    expect(maxOf(hits, (hit, i) => degrees(hit.normal, vectorAt(normals, i)))).toBeLessThan(1e-6);
  });

  test('the derivatives are the slopes of the positions, by the weights as given', () => {
    const [faces, weights] = randomPlaces(mesh, 200);
    const { du, dv } = evaluate(surface, faces, weights, DERIVATIVES);
    [du, dv].forEach((found, k) => {
      const [ahead, behind] = [1e-6, -1e-6].map(
        (step) =>
          evaluate(
            surface,
            faces,
            weights.map((w, i) => w + (i % 3 === 0 ? -step : i % 3 === k + 1 ? step : 0)),
          ).positions,
      );
      const slopes = ahead.map((x, i) => (x - behind[i]) / 2e-6);
      expect(
        maxOf(faces, (_, i) => norm(sub(vectorAt(found, i), vectorAt(slopes, i))) / norm(vectorAt(slopes, i))),
      ).toBeLessThan(1e-4);
    });
  });
});

test.each(casesWhere(({ regular, textured }) => regular || textured))(
  'gives the limit points and UVs of %s by %s, before and after an update',
  (name, scheme, rest) => {
    const surface = buildSurface(rest, { scheme });
    const moved = { ...rest, positions: mapPoints(rest, ([x, y, z]) => [x + 0.2 * y * z, z, -y]).positions };
    for (const cage of [rest, moved]) {
      surface.update({ positions: cage.positions });
      const places = placesOf(cage, scheme, 2);
      const found = evaluate(
        surface,
        places.map(({ face }) => face),
        places.flatMap(({ weights }) => weights),
      );
      const miss = maxOf(places, ({ position }, i) => norm(sub(position, vectorAt(found.positions, i))));
      expect(miss / diagonalOf(cage)).toBeLessThan(cage.attributes ? 5e-4 : 1e-9);
      const uvMiss = ({ attributes }, i) =>
        maxOf(attributes.uv ?? [], (x, k) => Math.abs(x - found.attributes.uv.values[2 * i + k]));
      expect(maxOf(places, uvMiss)).toBeLessThan(1e-3);
    }
  },
);

test.each([{}, CATMULL_CLARK, { ...CATMULL_CLARK, uvs: 'linear' }])(
  'has the attributes of a tessellation with %j',
  (options) => {
    const cage = cageNamed('prism of 5 sides');
    const random = seededRandom(2);
    const attribute = (size) => ({ size, values: indicesOf(10 * size).map(() => random()) });
    const mesh = { ...cage, attributes: { uv: attribute(2), color: attribute(4), tangent: attribute(3) } };
    const surface = buildSurface(mesh, { ...NO_CREASES, ...options });
    const fine = tessellate(surface, { level: 4, sources: true });
    const { indices } = checkMesh(mesh);
    const faceOf = new Map(indicesOf(indices.length / 3).map((face) => [`${vectorAt(indices, face)}`, face]));
    const faces = indicesOf(fine.positions.length / 3).map((v) => faceOf.get(`${vectorAt(fine.sources.vertices, v)}`));
    const found = evaluate(surface, faces, fine.sources.weights);
    expect(maxOf(fine.positions, (x, i) => Math.abs(x - found.positions[i]))).toBeLessThan(1e-6);
    for (const [name, { size, values }] of Object.entries(fine.attributes)) {
      expect(found.attributes[name].size).toBe(size);
      expect(maxOf(values, (x, i) => Math.abs(x - found.attributes[name].values[i]))).toBeLessThan(1e-5);
    }
  },
);

test('expands each face once, in whatever order its places come', () => {
  const mesh = cageNamed('prism of 12 sides');
  const surface = buildSurface(mesh, CATMULL_CLARK);
  const expand = vi.spyOn(surface, 'expand');
  evaluate(surface, ...randomPlaces(mesh, 5000));
  expect(expand).toHaveBeenCalledTimes(surface.faceKinds.length);
});

const mended = buildSurface({ positions: [0, 0, 0, 4, 0, 0, 4, 4, 0, 0, 4, 0], indices: [0, 0, 1, 0, 1, 2, 0, 3, 2] });

test('counts input faces past dropped ones, and weighs a turned one as the queries do', () => {
  const { positions } = evaluate(mended, [2, 1], [0.25, 0.25, 0.5, 0.25, 0.5, 0.25]);
  expect([...positions]).toEqual([1, 3, 0, 3, 1, 0].map((x) => expect.closeTo(x, 12)));
});

test.each([
  [[{}, [1], [1, 0, 0]], /surface must be/],
  [[buildShell(blob(1), { thickness: 0.02 }), [1], [1, 0, 0]], /shell cannot be evaluated/],
  [[mended, 1, [1, 0, 0]], /faces must be a flat array/],
  [[mended, [1], null], /barycentric must be a flat array/],
  [[mended, [1, 1], [1, 0, 0, 1]], /has 4 numbers, but 2 places need 6/],
  [[mended, [1, 0], [1, 0, 0, 1, 0, 0]], /place 1 is on face 0, which was dropped/],
  ...[3, -1, 1.5, NaN].map((face) => [[mended, [face], [1, 0, 0]], `place 0 is on face ${face}, out of range`]),
  [[mended, [1, 2], [1, 0, 0, 1, NaN, 0]], /place 1 has the weight NaN at barycentric\[4\]/],
  [[mended, [1], [0.6, 0.6, -0.2]], /place 0 has the weight -0.2/],
  [[mended, [1], [0.2, 0.2, 0.1]], /place 0 has weights that add up to 0.5/],
  [[mended, [1], [1, 0, 0], { derivative: true }], /unknown option "derivative"/],
  [[mended, [1], [1, 0, 0], { derivatives: 1 }], /derivatives must be true or false/],
])('refuses bad arguments: %#', (args, message) => {
  expect(() => evaluate(...args)).toThrow(
    expect.objectContaining({ code: 'invalid-option', message: expect.stringMatching(message) }),
  );
});
