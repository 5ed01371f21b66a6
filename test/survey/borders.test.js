import { buildSurface, evaluate, packSurface, schemeNames, tessellate, unpackSurface } from 'apatch';
import * as lean from 'apatch/lean';
import { describe, expect, test } from 'vitest';
import { ballField, blobField, maskOf } from '../../bench/models/isosurfaces.ts';
import { largestDistance } from '../../bench/support/distance.ts';
import { largestJumps } from '../support/continuity.js';
import { gridOf, lathe, mapPoints, pointsOf, torus } from '../support/fixtures.js';
import { countFolds, degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { slowCases } from '../support/suite.js';
import { countCracks, cutUp, hills, joined, land, octants, openEdges, quarters, SHARED, volume } from './tiles.js';

const build = (tiles, options) => tiles.map((tile) => buildSurface(tile, { ...SHARED, ...options }));
const sample = (surfaces, sampling = { level: 5 }) => surfaces.map((surface) => tessellate(surface, sampling));
const smooth = (tiles, options, sampling) => sample(build(tiles, options), sampling);

describe('four tiles meet bit for bit', () => {
  test('and with a free boundary they do not', () => {
    expect(countCracks(smooth(quarters()))).toBe(0);
    expect(countCracks(smooth(quarters(), { boundary: 'free' }))).toBeGreaterThan(100);
  });

  test.each([
    { level: 1 },
    { level: 7, normals: 'blended' },
    { level: 4.3, spacing: 'fractional' },
    { level: 6, origin: [10, -3, 0.1] },
    { tolerance: 0.002 },
    { tolerance: 0.0005, maxLevel: 6 },
    { tolerance: 0.002, spacing: 'fractional' },
    ...slowCases([{ level: 47, precision: 'float32' }]),
  ])('with %o', (sampling) => {
    const back = (tile) => mapPoints(tile, (p) => p.map((x, k) => x + (sampling.origin?.[k] ?? 0)));
    expect(countCracks(smooth(quarters(), {}, sampling).map(back))).toBe(0);
  });

  test.each(schemeNames.filter((name) => name !== 'catmull-clark' && name !== 'loop'))(
    'with %s, whose patches end in that curve',
    (scheme) => {
      const surfaces = build(quarters(), { scheme });
      expect(countCracks(sample(surfaces, { tolerance: 0.004 }))).toBe(0);
      const [{ positions, indices }] = quarters();
      const fine = pointsOf(tessellate(surfaces[0], { level: 3 }));
      const faces = Array.from({ length: indices.length }, (_, h) => Math.floor(h / 3));
      const weights = faces.flatMap((_, h) => [0, 1, 2].map((k) => ((k + h) % 3) / 3));
      const gaps = pointsOf(evaluate(surfaces[0], faces, weights)).map((p) =>
        Math.min(...fine.map((q) => norm(sub(p, q)))),
      );
      expect(maxOf(gaps)).toBeLessThan(1e-9 * maxOf(positions, Math.abs));
    },
  );

  test('whichever way each is wound, and whatever its options and its own normals are', () => {
    const [a, b, c, d] = quarters();
    const tiles = [
      buildSurface({ ...a, indices: a.indices.toReversed() }, { ...SHARED, scheme: 'auto' }),
      buildSurface(b, { ...SHARED, creaseAngle: 5, scheme: 'pn' }),
      buildSurface({ ...c, normals: pointsOf(c).flatMap(([x, y]) => [x / 9, y / 9, 1]) }, SHARED),
      buildSurface(d, { ...SHARED, denoise: true, fairing: 'global' }),
    ];
    expect(countCracks(sample(tiles, { tolerance: 0.003, spacing: 'fractional' }))).toBe(0);
  });

  test('on a slope so steep that the border hardly turns at their corner', () => {
    expect(countCracks(smooth(quarters(land((x, y) => 4 * (x + y) + hills(x, y)))))).toBe(0);
  });

  test('when they are turned and far away', () => {
    const move = ([x, y, z]) => [
      0.6 * x - 0.8 * y + 5e5,
      0.28 * (0.8 * x + 0.6 * y) - 0.96 * z,
      0.768 * x + 0.576 * y + 0.28 * z,
    ];
    const tiles = smooth(quarters().map((tile) => mapPoints(tile, move)));
    expect(openEdges(tiles)).toHaveLength(4 * 8 * 5);
  });

  test('after an update, a message, and beside a tile that was built in the new pose', () => {
    const bend = ([x, y, z]) => [x, y, x === 0 && y === 1 ? z + 0.1 : z];
    const surfaces = build(quarters()).map((surface) => unpackSurface(packSurface(surface).packed));
    sample(surfaces, { tolerance: 0.002 });
    quarters().forEach((tile, i) => surfaces[i].update({ positions: mapPoints(tile, bend).positions }));
    const fresh = build(quarters().map((tile) => mapPoints(tile, bend)));
    for (const sampling of [{ level: 5 }, { tolerance: 0.002 }]) {
      expect(countCracks(sample(surfaces, sampling))).toBe(0);
      expect(countCracks(sample([fresh[0], surfaces[1], surfaces[2], fresh[3]], sampling))).toBe(0);
    }
  });

  test('in ranges of faces', () => {
    const ranges = [0, 16].map((start) => ({ start, count: 16 }));
    const pieces = build(quarters()).flatMap((one) =>
      ranges.map((faces) => tessellate(one, { tolerance: 0.002, faces })),
    );
    expect(countCracks(pieces)).toBe(0);
  });
});

test('one tile meets two if it marks the vertex between them as a corner', () => {
  const tiles = cutUp(land(), ([x, y]) => (x < 0 ? 'wide' : y > 0));
  expect(countCracks(smooth(tiles))).toBeGreaterThan(0);
  const vertices = [pointsOf(tiles[0]).findIndex(([x, y]) => x === 0 && y === 0)];
  expect(countCracks(smooth([{ ...tiles[0], corners: { vertices, sharpness: [10] } }, ...tiles.slice(1)]))).toBe(0);
});

test.each([
  ['a gyroid', undefined, {}],
  ['a ball that just touches samples', ballField(0.7501), {}],
  ['a blob', blobField(3), {}],
  ['a mask, denoised', maskOf(ballField(0.8)), { denoise: true }],
])('eight chunks of %s meet', (_, field, options) => {
  const surfaces = build(octants(volume(field)), options);
  for (const sampling of [{ level: 3 }, { tolerance: 0.004 }]) {
    expect(countCracks(sample(surfaces, sampling), 1, [0, 1, 2])).toBe(0);
  }
});

test.each([
  [
    'a pin',
    lathe(
      24,
      [0, 4, 5, 5, 4, 0].map((r, i) => [r, [0, 0, 1, 9, 10, 10][i]]),
    ),
    Math.PI * (200 + 122 / 3),
  ],
  ['a torus', torus(24, 12), 4 * Math.PI ** 2 * 0.64],
])('quarters of %s meet, though their surfaces are recognised', (_, part, right) => {
  const surfaces = build(quarters(part));
  const tiles = sample(surfaces, { level: 5, spacing: 'fractional' });
  expect(openEdges(tiles)).toEqual([]);
  expect(openEdges(sample(surfaces, { tolerance: 0.005, spacing: 'fractional' }))).toEqual([]);
  for (const tile of tiles) expect(countFolds(tile)).toBe(0);
  expect(measure(joined(tiles)).volume / right).toBeCloseTo(1, 2);
});

describe('the surface of a tile', () => {
  test('is smooth, has no fold, and is about as near the truth as with a free boundary', () => {
    const errorOf = (tiles) => maxOf(tiles.flatMap(pointsOf), ([x, y, z]) => Math.abs(z - hills(x, y)));
    const surfaces = build(quarters());
    for (const surface of surfaces) expect(largestJumps(surface).degrees).toBeLessThan(1e-4);
    for (const tile of sample(surfaces)) expect(countFolds(tile)).toBe(0);
    expect(errorOf(sample(surfaces))).toBeLessThan(1.2 * errorOf(smooth(quarters(), { boundary: 'free' })));
  });

  test('has a round border where that is a regular polygon', () => {
    const tube = gridOf(12, 1, (i, z) => [Math.cos((i * Math.PI) / 6), Math.sin((i * Math.PI) / 6), z]);
    const rims = pointsOf(smooth([tube])[0]).filter(([, , z]) => z === 0 || z === 1);
    expect(rims).toHaveLength(2 * 12 * 5);
    expect(maxOf(rims, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(1e-5);
  });

  test('keeps within a tolerance', () => {
    for (const surface of build(quarters())) {
      const { positions } = tessellate(surface, { level: 12 });
      expect(largestDistance(positions, tessellate(surface, { tolerance: 0.002 }))).toBeLessThan(0.002);
    }
  });

  test("has the next tile's normals along their border, if both were given the same", () => {
    const slope = (x, y, dx, dy) => (hills(x - dx, y - dy) - hills(x + dx, y + dy)) / 2e-5;
    const normalsOf = (tile) => pointsOf(tile).flatMap(([x, y]) => [slope(x, y, 1e-5, 0), slope(x, y, 0, 1e-5), 1]);
    const seen = new Map();
    const jumps = smooth(quarters().map((tile) => ({ ...tile, normals: normalsOf(tile) }))).flatMap((tile) =>
      pointsOf(tile).map((point, v) => {
        const normal = [...tile.normals.subarray(3 * v, 3 * v + 3)];
        if (!seen.has(point.join())) seen.set(point.join(), normal);
        return degrees(normal, seen.get(point.join()));
      }),
    );
    expect(maxOf(jumps)).toBeLessThan(1e-4);
  });
});

test('what cannot keep a border in place refuses to share it', () => {
  const [tile] = quarters();
  expect(() => build([tile], { scheme: 'catmull-clark' })).toThrow(/boundary.*catmull-clark/);
  expect(() => build([tile], { fit: 'approximate' })).toThrow(/boundary.*approximate/);
  expect(() => lean.buildSurface(tile, SHARED)).toThrow(/boundary.* need apatch, not apatch\/lean/);
  expect(() => lean.unpackSurface(packSurface(build([tile])[0]).packed)).toThrow(/cannot be unpacked/);
});
