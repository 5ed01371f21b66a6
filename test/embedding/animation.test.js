import { buildSurface, schemeNames, tessellate } from 'apatch';
import { describe, expect, test } from 'vitest';
import { blob, cases, fixtures, icosahedron, mapPoints, NO_CREASES, pointsOf } from '../support/fixtures.js';
import { randomCases, refineSphere, seededRandom, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure } from '../support/measure.js';
import { along, randomDirection, vectorAt } from './truth.js';

const LEVEL = 4;
/** Regions are found once, at rest, and a fresh build of a dented part would find others. test/survey moves those. */
const BY_ANGLE = { creaseAngle: 60 };
const SUBDIVIDING = ['catmull-clark', 'loop'];

/** Per face, the positions and normals of its triangles' corners. */
function patchesOf(surface) {
  const { positions, normals, indices } = tessellate(surface, { level: LEVEL });
  const size = 3 * LEVEL * LEVEL;
  const numbers = new Float64Array(6 * indices.length);
  for (let i = 0; i < numbers.length; i++)
    numbers[i] = (i % 6 < 3 ? positions : normals)[3 * indices[Math.floor(i / 6)] + (i % 3)];
  return Array.from(surface.faceKinds, (_, face) => numbers.subarray(6 * size * face, 6 * size * (face + 1)));
}

/** Faces of one kind in both surfaces must agree to rounding, which a neighbour of another kind adds on their edge. */
function expectSameWhereKindsAgree(updated, fresh, size) {
  const [found, expected] = [patchesOf(updated), patchesOf(fresh)];
  const alike = [...fresh.faceKinds.keys()].filter((face) => fresh.faceKinds[face] === updated.faceKinds[face]);
  const tolerance = alike.length === found.length ? 0 : 1e-9;
  const differs = (face) =>
    found[face].some((x, i) => !(Math.abs(x - expected[face][i]) <= tolerance * (i % 6 < 3 ? size : 100)));
  expect(alike.filter(differs)).toEqual([]);
  return alike.length / found.length;
}

/** Moves every input vertex at one of `count` random places, so that welded copies stay together. */
function nudge(mesh, random, count, distance) {
  const points = pointsOf(mesh);
  const steps = new Map();
  while (steps.size < Math.min(count, 3))
    steps.set(points[Math.floor(random() * points.length)].join(), randomDirection(random));
  const vertices = [...points.keys()].filter((v) => steps.has(points[v].join()));
  const moved = mapPoints(mesh, (p) => (steps.has(p.join()) ? along(p, steps.get(p.join()), distance) : p));
  return { moved, update: { vertices, positions: vertices.flatMap((v) => vectorAt(moved.positions, v)) } };
}

const wave = (mesh, amount) =>
  mapPoints(mesh, ([x, y, z]) => [
    x + amount * Math.sin(3 * y),
    y + amount * Math.sin(2 * z),
    z + amount * Math.sin(3 * x),
  ]);

describe('an updated surface equals a fresh one wherever their patch kinds agree', () => {
  // The tetrahedron's rim is folded so flat that a fresh build creases it or not by a nudge.
  const smooth = [...cases, ...randomCases(8)].filter(
    ([name, , options]) => options.creaseAngle === 180 && !/ellipsoid|flat tetra/.test(name),
  );
  // Like creases, whether normals' lengths are gradients is decided once, so these are unit normals.
  const { normals, ...shape } = fixtures.ellipsoid.mesh;
  const units = mapPoints({ positions: normals }, (n) => n.map((x) => x / Math.hypot(...n))).positions;
  smooth.push(['an ellipsoid with given normals', { ...shape, normals: units }, {}]);
  const creased = ['cube', 'capped cylinder', 'L-shaped prism'].map((name) => [name, fixtures[name].mesh, BY_ANGLE]);
  // Large enough that an update reaches only a part.
  const large = torus(40, 20, { jitter: 0.25 });
  const bySchemes = schemeNames.map((scheme) => [`a torus as ${scheme}`, large, { ...NO_CREASES, scheme }]);

  test.each([...smooth, ...creased, ...bySchemes])('after moving a few vertices of %s', (_, start, options) => {
    const surface = buildSurface(start, options);
    const [random, size] = [seededRandom(1), diagonalOf(start)];
    let mesh = start;
    for (let round = 0; round < 3; round++) {
      const { moved, update } = nudge(mesh, random, round + 1, 0.004 * size);
      surface.update(update);
      mesh = moved;
    }
    expect(expectSameWhereKindsAgree(surface, buildSurface(mesh, options), size)).toBeGreaterThan(0.5);
  });

  // The pose at rest decides which triangles are quads, and how far irregular vertices are refined before they are capped.
  test.each(SUBDIVIDING)('or nearly so round irregular vertices, after moving all vertices, as %s', (scheme) => {
    const faceSizes = Array(blob(3).indices.length / 3).fill(3);
    const surface = buildSurface({ ...blob(3), faceSizes }, { scheme });
    const { positions, indices } = wave(blob(3), 0.05);
    surface.update({ positions });
    const fresh = buildSurface({ positions, indices, faceSizes }, { scheme });
    const [found, expected] = [patchesOf(surface), patchesOf(fresh)];
    const gaps = found.map((patch, face) => maxOf(patch, (x, i) => (i % 6 < 3 ? Math.abs(x - expected[face][i]) : 0)));
    expect(maxOf(gaps)).toBeLessThan(1e-4 * diagonalOf({ positions }));
    expect(gaps.filter((gap) => gap === 0).length).toBeGreaterThan(0.9 * gaps.length);
    expect(surface.bounds).toEqual(fresh.bounds);
  });

  test.each(schemeNames.filter((name) => !SUBDIVIDING.includes(name)))('after moving all vertices, as %s', (scheme) => {
    const options = { ...NO_CREASES, scheme };
    const surface = buildSurface(blob(3), options);
    const moved = wave(blob(3), 0.05);
    surface.update({ positions: moved.positions });
    const fresh = buildSurface(moved, options);
    expect(expectSameWhereKindsAgree(surface, fresh, 3)).toBeGreaterThan(0.7);
    expect(surface.bounds).toEqual(fresh.bounds);
  });

  test('after turning, giving and withdrawing normals', () => {
    const sphere = refineSphere(icosahedron(), 3);
    const normals = Array(sphere.positions.length).fill(0);
    const surface = buildSurface(sphere, BY_ANGLE);
    const set = (vertex, normal) => {
      normals.splice(3 * vertex, 3, ...normal);
      surface.update({ vertices: [vertex], normals: normal });
      expect(expectSameWhereKindsAgree(surface, buildSurface({ ...sphere, normals }, BY_ANGLE), 3)).toBeGreaterThan(
        0.95,
      );
    };
    set(10, [0.06, 0, 0.998]);
    set(11, [0, 0.06, -0.998]);
    set(10, [0, 0, 0]);
    expect(surface.report.normals).toBe('given');
  });

  test('after stretching a quadric with its gradients', () => {
    const sphere = refineSphere(icosahedron(), 1);
    const surface = buildSurface({ ...sphere, normals: sphere.positions });
    const stretched = mapPoints(sphere, ([x, y, z]) => [x, y, 1.3 * z]);
    const normals = mapPoints(sphere, ([x, y, z]) => [x, y, z / 1.3]).positions;
    surface.update({ positions: stretched.positions, normals });
    for (const [x, y, z] of pointsOf(tessellate(surface))) expect(Math.hypot(x, y, z / 1.3)).toBeCloseTo(1, 12);
  });
});

test('an update leaves distant patches bit-equal, and marks every patch it changes', () => {
  const surface = buildSurface(torus(60, 30, { jitter: 0.2 }));
  const before = patchesOf(surface);
  surface.update({
    vertices: [900],
    positions: along(vectorAt(torus(60, 30, { jitter: 0.2 }).positions, 900), [0, 0, 1], 0.03),
  });
  const changed = patchesOf(surface).flatMap((patch, face) => (patch.join() === before[face].join() ? [] : [face]));
  expect(changed.length).toBeGreaterThan(5);
  expect(changed.filter((face) => surface.faceVersions[face] === 0)).toEqual([]);
  expect(surface.faceVersions.filter((version) => version > 0).length).toBeLessThan(400);
});

test('patches do not flicker between A-patch and bridge while a mesh oscillates', () => {
  const rest = torus(14, 8, { jitter: 0.3 });
  const surface = buildSurface(rest, NO_CREASES);
  const bridged = surface.kindNames.indexOf('bridged');
  const counter = () => ({ changes: new Int32Array(surface.faceKinds.length), kinds: surface.faceKinds.slice() });
  const [updated, rebuilt] = [counter(), counter()];
  const follow = ({ changes, kinds }, { faceKinds }) => {
    faceKinds.forEach((kind, face) => (changes[face] += (kind === bridged) !== (kinds[face] === bridged)));
    kinds.set(faceKinds);
  };
  for (let frame = 1; frame <= 36; frame++) {
    const mesh = wave(rest, 0.25 * Math.sin((frame * Math.PI) / 6));
    surface.update({ positions: mesh.positions });
    follow(updated, surface);
    follow(rebuilt, buildSurface(mesh, NO_CREASES));
    if (frame % 6 === 3)
      expect(measure(tessellate(surface, { level: 3 }))).toMatchObject({ finite: true, openEdges: 0 });
  }
  // Building each frame anew does flicker, so this animation is a real test.
  expect(Math.max(...rebuilt.changes)).toBeGreaterThan(4);
  expect(Math.max(...updated.changes)).toBe(1);
});

test.each(schemeNames)('%s stays finite and closed when vertices collapse, and recovers', (scheme) => {
  const mesh = blob(1);
  const surface = buildSurface(mesh, { ...NO_CREASES, scheme });
  const { volume } = measure(tessellate(surface, { level: 3 }));
  for (const squash of [([x, y]) => [x, y, 0], ([x]) => [x, 0, 0], () => [1, 2, 3]]) {
    surface.update({ positions: mapPoints(mesh, squash).positions });
    expect(measure(tessellate(surface, { level: 3 })).finite).toBe(true);
  }
  surface.update({ positions: mesh.positions });
  const restored = measure(tessellate(surface, { level: 3 }));
  expect(restored).toMatchObject({ finite: true, openEdges: 0 });
  expect(restored.volume / volume).toBeCloseTo(1, 2);
});

test.each([
  [undefined, 'invalid-option', /must be an object/],
  [{}, 'invalid-option', /needs positions or normals/],
  [{ position: [] }, 'invalid-option', /unknown option "position"/],
  [{ positions: [1, 2, 3] }, 'invalid-mesh', /positions has 3 numbers, but 42 vertices need 126/],
  [{ vertices: 3, positions: [1, 2, 3] }, 'invalid-mesh', /vertices must be an array/],
  [{ vertices: [0, 42], positions: [1, 2, 3, 4, 5, 6] }, 'invalid-mesh', /vertices\[1\] is 42, out of range/],
  [{ vertices: [0, 0.5], positions: [1, 2, 3, 4, 5, 6] }, 'invalid-mesh', /vertices\[1\] is 0.5/],
  [{ vertices: [0, 1], positions: [1, 2, 3, 4, NaN, 6] }, 'invalid-mesh', /positions\[4\].* is NaN/],
  [{ vertices: [0], positions: [1, 2, 1e31] }, 'limit-exceeded', /the limit is/],
  [{ vertices: [0], positions: [1, 2, 3], normals: [0, 1] }, 'invalid-mesh', /normals has 2 numbers/],
  [{ vertices: [0], positions: [1, 2, 3], normals: [0, 1, Infinity] }, 'invalid-mesh', /normals\[2\]/],
])('the bad update %j changes nothing', (update, code, message) => {
  const surface = buildSurface(blob(1));
  const before = structuredClone(surface.table);
  expect(() => surface.update(update)).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
  expect(surface.table).toEqual(before);
  expect(surface.version).toBe(0);
});
