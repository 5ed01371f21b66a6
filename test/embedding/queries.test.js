import { buildSurface, closestPoint, contains, raycast, schemeNames, tessellate } from 'apatch';
import { describe, expect, test } from 'vitest';
import { hierarchyOf } from '../../src/query/hierarchy.js';
import { raycastAll } from '../../src/query/raycast.js';
import { blob, cases, ellipsoid, fixtures, icosahedron, mapPoints, NO_CREASES } from '../support/fixtures.js';
import { pointsOf, randomCases, refineSphere, seededRandom, terrain, torus } from '../support/fixtures.js';
import { degrees, diagonalOf, dot, norm, sub } from '../support/measure.js';
import { along, nearestVertexDistance, randomDirection, vectorAt, windingNumber } from './truth.js';

const sphere = buildSurface({ ...icosahedron(), normals: icosahedron().positions });
const cube = buildSurface(fixtures.cube.mesh);
const everyCase = [
  ...cases,
  ...randomCases(6),
  ...schemeNames.map((scheme) => [`blob as ${scheme}`, blob(3), { ...NO_CREASES, scheme }]),
];

const error = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

function merge(a, b) {
  const indices = [...a.indices, ...b.indices.map((v) => v + a.positions.length / 3)];
  return { positions: [...a.positions, ...b.positions], indices };
}

describe('raycast', () => {
  test('meets an ellipsoid where its equation says', () => {
    const radii = [1, 1.5, 2.2];
    const surface = buildSurface(ellipsoid(radii));
    const random = seededRandom(1);
    const squeeze = (p) => p.map((x, k) => x / radii[k]);
    let hits = 0;
    for (let i = 0; i < 400; i++) {
      const origin = along([0, 0, 0], randomDirection(random), 3 * random());
      const direction = randomDirection(random);
      const [o, d] = [squeeze(origin), squeeze(direction)];
      const root = Math.sqrt(dot(o, d) ** 2 - dot(d, d) * (dot(o, o) - 1));
      const distance = [-root, root].map((r) => (r - dot(o, d)) / dot(d, d)).find((t) => t > 0);
      const hit = raycast(surface, origin, direction);
      expect(hit === null).toBe(distance === undefined);
      if (!hit) continue;
      hits++;
      expect(hit.distance).toBeCloseTo(distance, 7);
      expect(norm(sub(hit.point, along(origin, direction, distance)))).toBeLessThan(1e-7);
      expect(degrees(hit.normal, squeeze(squeeze(hit.point)))).toBeLessThan(1e-6);
    }
    expect(hits).toBeGreaterThan(150);
  });

  test('tells a graze from a miss a ten-millionth away', () => {
    for (let turn = 0; turn < 6; turn += 0.1) {
      const from = (radius) => [radius * Math.cos(turn), radius * Math.sin(turn), 4];
      expect(raycast(sphere, from(1 - 1e-7), [0, 0, -1]).distance).toBeCloseTo(4 - Math.sqrt(2e-7), 4);
      expect(raycast(sphere, from(1 + 1e-7), [0, 0, -1])).toBeNull();
    }
  });

  test.each(everyCase)('slips through no vertex, edge or patch of %s', (_, mesh, options) => {
    const surface = buildSurface(mesh, options);
    const { positions } = tessellate(surface, { level: 5 });
    const [random, size] = [seededRandom(2), diagonalOf(mesh)];
    // Rays at the cone's slivers cost far more than any others.
    for (let i = 0; i < (mesh.indices.length > 2000 ? 20 : 60); i++) {
      // The first vertices of a tessellation are the input's.
      const target = vectorAt(positions, i < 6 ? i : Math.floor((random() * positions.length) / 3));
      const direction = randomDirection(random);
      const origin = along(target, direction, -2 * size);
      const hits = raycastAll(surface, origin, direction, {});
      expect(Math.min(...hits.map((hit) => norm(sub(hit.point, target))))).toBeLessThan(2e-6 * size);
      expect(raycast(surface, origin, direction).distance).toBeCloseTo(hits[0].distance, 6 - Math.log10(size));
    }
  });

  test('names the input face and the weights of its vertices, after dropped and turned faces', () => {
    const mesh = { positions: [0, 0, 0, 4, 0, 0, 4, 4, 0, 0, 4, 0], indices: [0, 0, 1, 0, 1, 2, 0, 3, 2] };
    const surface = buildSurface(mesh);
    const close = (values) => values.map((x) => expect.closeTo(x, 9));
    expect(raycast(surface, [3, 1, 2], [0, 0, -5])).toEqual({
      point: close([3, 1, 0]),
      normal: close([0, 0, 1]),
      distance: expect.closeTo(2, 9),
      face: 1,
      vertices: [0, 1, 2],
      barycentric: close([0.25, 0.5, 0.25]),
    });
    const turned = raycast(surface, { x: 1, y: 3, z: 2 }, Float32Array.of(0, 0, -1e-40));
    expect(turned).toMatchObject({ face: 2, vertices: [0, 2, 3], barycentric: close([0.25, 0.25, 0.5]) });
  });

  test('keeps to near, far and side', () => {
    const distance = (options) => raycast(sphere, [0, 0, 3], [0, 0, -1], options)?.distance.toFixed(6);
    expect([{}, { near: 2.1 }, { side: 'back' }, { far: 1.9 }, { near: 2.1, side: 'front' }].map(distance)).toEqual([
      '2.000000',
      '4.000000',
      '4.000000',
      undefined,
      undefined,
    ]);
    expect(raycastAll(sphere, [0, 0, 3], [0, 0, -1], {})).toHaveLength(2);
  });

  test('copes with rays along a face, along a ruling and from far away', () => {
    expect(raycast(cube, [-1, 0.5, 1], [1, 0, 0]).distance).toBeCloseTo(1, 8);
    expect(raycast(buildSurface(fixtures['flat square'].mesh), [-1, 0.5, 0], [1, 0, 0])).toBeNull();
    const cylinder = buildSurface(fixtures['capped cylinder'].mesh);
    expect(raycast(cylinder, [1, 0, 5], [0, 0, -1]).distance).toBeCloseTo(3, 6);
    expect(raycast(sphere, [0.6, 0, 1e9], [0, 0, -1]).point[2]).toBeCloseTo(0.8, 4);
  });
});

describe('closestPoint', () => {
  test('projects onto a sphere, from inside, outside, far off and the centre', () => {
    const random = seededRandom(3);
    for (const radius of [0.05, 0.5, 0.999, 1, 1.001, 2, 1000]) {
      for (let i = 0; i < 20; i++) {
        const direction = randomDirection(random);
        const found = closestPoint(sphere, along([0, 0, 0], direction, radius));
        expect(found.distance).toBeCloseTo(Math.abs(radius - 1), 9);
        expect(norm(sub(found.point, direction))).toBeLessThan(1e-4);
      }
    }
    const fine = refineSphere(icosahedron(), 3);
    expect(closestPoint(buildSurface({ ...fine, normals: fine.positions }), [0, 0, 0]).distance).toBeCloseTo(1, 8);
  });

  test("finds a cube's faces, edges and corners", () => {
    const random = seededRandom(4);
    for (let i = 0; i < 100; i++) {
      const point = along([0.5, 0.5, 0.5], randomDirection(random), 0.9 + random());
      const clamped = point.map((x) => Math.min(1, Math.max(0, x)));
      expect(norm(sub(closestPoint(cube, point).point, clamped))).toBeLessThan(1e-9);
    }
  });

  test.each(everyCase)('is beaten by no vertex of a fine tessellation of %s', (_, mesh, options) => {
    const surface = buildSurface(mesh, options);
    const fine = tessellate(surface, { level: 12 });
    const [random, size] = [seededRandom(5), diagonalOf(mesh)];
    for (let i = 0; i < 16; i++) {
      const start = vectorAt(fine.positions, Math.floor((random() * fine.positions.length) / 3));
      const point = along(start, randomDirection(random), size * [0, 0.003, 0.1, 2][i % 4]);
      const found = closestPoint(surface, point);
      expect(found.distance).toBeLessThanOrEqual(nearestVertexDistance(fine, point) + 1e-9 * size);
      expect(Math.abs(norm(sub(found.point, point)) - found.distance)).toBeLessThan(1e-9 * size);
    }
  });

  test('looks no farther than maxDistance', () => {
    expect(closestPoint(sphere, [0.9, 0, 1.2], { maxDistance: 0.4999 })).toBeNull();
    expect(closestPoint(sphere, [0.9, 0, 1.2], { maxDistance: 0.5001 }).distance).toBeCloseTo(0.5, 9);
  });
});

describe('contains', () => {
  const isOpen = ([name]) => /square|sliver|three triangles|Möbius|terrain|seed [25]|pillow$/.test(name);

  test.each(everyCase.filter((entry) => !isOpen(entry)))(
    'agrees with a fine tessellation of %s',
    (_, mesh, options) => {
      const surface = buildSurface(mesh, options);
      const level = Math.max(16, Math.ceil(Math.sqrt(90_000 / mesh.indices.length)));
      const fine = tessellate(surface, { level });
      const [random, size] = [seededRandom(6), diagonalOf(mesh)];
      let compared = 0;
      for (let i = 0; i < 40; i++) {
        const start = vectorAt(fine.positions, Math.floor((random() * fine.positions.length) / 3));
        const point = along(start, randomDirection(random), size * [0.006, 0.03, 0.2][i % 3]);
        if (closestPoint(surface, point, { maxDistance: 1e-3 * size })) continue;
        expect(contains(surface, point)).toBe(windingNumber(fine, point) !== 0);
        compared++;
      }
      expect(compared).toBeGreaterThan(25);
    },
  );

  test('is right a millionth from creases, corners, a reflex edge and a tip', () => {
    const inL = ([x, y, z]) => Math.min(x, y, z) > 0 && z < 1 && Math.max(x, y) < 2 && Math.min(x, y) < 1;
    const { mesh } = fixtures['L-shaped prism'];
    const prism = buildSurface(mesh);
    const cone = buildSurface(fixtures['360-sided cone'].mesh);
    const random = seededRandom(7);
    for (const start of [...pointsOf(mesh), [1, 1, 0.5], [2, 0.5, 1]]) {
      for (let i = 0; i < 30; i++) {
        const point = along(start, randomDirection(random), 1e-6);
        if (point.some((x) => Math.abs(x - Math.round(x)) < 2e-8)) continue;
        expect(contains(prism, point)).toBe(inL(point));
      }
    }
    expect([-1e-6, 1e-6].map((step) => contains(cone, [0, 0, 1.5 + step]))).toEqual([true, false]);
  });

  test('follows the patches, not the faces, and counts the surface itself', () => {
    const random = seededRandom(8);
    for (let i = 0; i < 100; i++) {
      const direction = randomDirection(random);
      const found = [1 - 1e-7, 1, 1 + 1e-7].map((radius) => contains(sphere, along([0, 0, 0], direction, radius)));
      expect(found).toEqual([true, true, false]);
    }
  });

  test('takes overlapping parts as their union, an inward shell as a cavity, and either winding', () => {
    const { mesh } = fixtures.cube;
    const reverse = (shape) => ({ ...shape, indices: shape.indices.toReversed() });
    const moved = mapPoints(mesh, ([x, y, z]) => [x + 0.5, y, z]);
    const core = reverse(mapPoints(mesh, (p) => p.map((x) => 0.4 + 0.2 * x)));
    const probe = (shape) => [0.2, 0.55, 1.2, 1.7].map((x) => contains(buildSurface(shape), [x, 0.5, 0.5]));
    expect(probe(merge(mesh, moved))).toEqual([true, true, true, false]);
    expect(probe(merge(mesh, core))).toEqual([true, false, false, false]);
    expect(probe(reverse(mesh))).toEqual([true, true, false, false]);
  });

  test('refuses an open surface and says where', () => {
    const open = error('invalid-mesh', /open along 24 edges: the edge from vertex \d+ to \d+ has one face/);
    expect(() => contains(buildSurface(terrain(1)), [0, 0, 0])).toThrow(open);
  });
});

describe('the hierarchy', () => {
  test.each(everyCase)('holds each patch of %s in its box', (_, mesh, options) => {
    const surface = buildSurface(mesh, options);
    const { boxes } = hierarchyOf(surface);
    const level = 19;
    const { positions, indices } = tessellate(surface, { level });
    const outside = indices.findIndex((vertex, i) => {
      const at = 6 * Math.floor(i / (3 * level * level));
      for (let k = 0; k < 3; k++) {
        if (!(positions[3 * vertex + k] >= boxes[at + k] && positions[3 * vertex + k] <= boxes[at + 3 + k]))
          return true;
      }
      return false;
    });
    expect(outside).toBe(-1);
  });

  test('follows small and large updates', () => {
    const mesh = torus(60, 30);
    const surface = buildSurface(mesh);
    const tree = hierarchyOf(surface);
    expect(raycast(surface, [5, 0, 0], [-1, 0, 0]).distance).toBeCloseTo(2.2, 8);
    surface.update({ vertices: [0], positions: [3.2, 0, 0] });
    expect(closestPoint(surface, [3.2, 0, 0]).distance).toBeLessThan(1e-9);
    expect(raycast(surface, [3.15, 0, 5], [0, 0, -1])).not.toBeNull();
    surface.update({ positions: mapPoints(mesh, ([x, y, z]) => [x + 10, z, -y]).positions });
    expect(raycast(surface, [20, 0, 0], [-1, 0, 0]).distance).toBeCloseTo(7.2, 8);
    expect([contains(surface, [2, 0, 0]), contains(surface, [10, 0, 2])]).toEqual([false, true]);
    expect(hierarchyOf(surface)).toBe(tree);
  });

  test('serves a single face', () => {
    const surface = buildSurface({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] });
    expect(raycast(surface, [0.2, 0.2, 1], [0, 0, -1]).face).toBe(0);
    surface.update({ positions: [0, 0, -1, 1, 0, -1, 0, 1, -1] });
    expect(closestPoint(surface, [0.2, 0.2, 1]).distance).toBeCloseTo(2, 9);
  });
});

test.each([
  [() => raycast({}, [0, 0, 0], [1, 0, 0]), /surface must be/],
  [() => raycast(cube, [0, 0], [1, 0, 0]), /origin must be three numbers/],
  [() => raycast(cube, [0, NaN, 0], [1, 0, 0]), /origin\[1\] must be a number/],
  [() => raycast(cube, [0, 0, 0], [0, 0, 0]), /zero vector/],
  [() => raycast(cube, [0, 0, 0], [1, 0, 0], { near: 2, far: 1 }), /far must be a number from 2/],
  [() => raycast(cube, [0, 0, 0], [1, 0, 0], { sides: 'back' }), /unknown option "sides"/],
  [() => closestPoint(cube, null), /point must be three numbers/],
  [() => closestPoint(cube, [0, 0, 0], { maxDistance: -1 }), /maxDistance must be/],
  [() => contains(cube, { x: 0, y: 0 }), /point\[2\] must be a number/],
])('refuses bad arguments: %#', (call, message) => expect(call).toThrow(error('invalid-option', message)));
