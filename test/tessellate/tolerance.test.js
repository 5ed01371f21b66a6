import { buildSurface, countTessellation, schemeNames, tessellate } from 'apatch';
import { describe, expect, it, vi } from 'vitest';
import { largestDistance } from '../../bench/support/distance.ts';
import { gridOf } from '../../src/sample/grid.ts';
import { gridIndices } from '../../src/backend/cpu/indices.ts';
import { pieceOf } from '../../src/sample/piece.ts';
import { copyStrips, writeVertices } from '../../src/backend/cpu/vertices.ts';
import { cageNamed } from '../subdivision/cages.js';
import { blob, cases, fixtures, icosahedron, NO_CREASES, pointsOf } from '../support/fixtures.js';
import { randomCases, seededRandom, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure, triangleDistance } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { cylinder, painted } from './support.js';

it.each([...cases, ...randomCases(9), ['seams', painted(), {}]])(
  'random edge levels open no edge on %s',
  (name, mesh, options) => {
    const surface = buildSurface(mesh, options);
    const { net } = surface.table;
    const random = seededRandom(name.length);
    const levels = new Uint16Array(net.edgeCount).map(() => 1 + 7 * random() ** 2);
    const grid = gridOf(net, pieceOf(surface.table, { start: 0, count: net.faceCount }), levels);
    const fine = { positions: new Float64Array(3 * grid.vertexCount), normals: new Float64Array(3 * grid.vertexCount) };
    writeVertices(surface, { grid, method: 'exact', origin: [0, 0, 0] }, {}, fine);
    copyStrips(grid, fine.positions);
    const { starts } = net.edgeSides;
    const openEdges = levels.reduce((sum, level, edge) => sum + (starts[edge + 1] - starts[edge] === 1 ? level : 0), 0);
    const found = measure({ ...fine, indices: gridIndices(grid) });
    expect(found).toMatchObject({ finite: true, openEdges });
    if (measure(tessellate(surface, { level: 1 })).misorientedEdges === 0) expect(found.misorientedEdges).toBe(0);
  },
);

it.each([0.03, 0.003, 0.0003])('stays within %f of the unit sphere, and not needlessly far within', (tolerance) => {
  const fine = tessellate(buildSurface(icosahedron(), NO_CREASES), { tolerance });
  const points = pointsOf(fine);
  const triangles = pointsOf({ positions: fine.indices }).map((face) => face.map((v) => points[v]));
  const error = maxOf(triangles, (corners) => 1 - triangleDistance([0, 0, 0], corners));
  expect(error).toBeLessThan(tolerance);
  expect(error).toBeGreaterThan(tolerance / 3);
});

const expectWithin = (surface, tolerance) => {
  const fine = tessellate(surface, { tolerance });
  expect(largestDistance(tessellate(surface, { level: 23 }).positions, fine)).toBeLessThan(tolerance);
  return fine;
};

it.each([
  'jittered torus',
  'capped cylinder',
  'terrain',
  'Möbius strip',
  'blob scaled by 1e-6',
  'blob 1e4 diagonals away',
])('meets the tolerance on %s', (name) => {
  const { mesh, options } = fixtures[name];
  expectWithin(buildSurface(mesh, options), 1e-3 * diagonalOf(mesh));
});

it.each(schemeNames)('meets the tolerance with the %s scheme', (scheme) => {
  const fine = expectWithin(buildSurface(torus(9, 6), { scheme, ...NO_CREASES }), 0.01);
  expect(measure(fine).openEdges).toBe(0);
});

slow(it)('meets a tolerance at which the triangles are small', () => {
  const surface = buildSurface(torus(9, 6, { jitter: 0.3 }), NO_CREASES);
  const faces = { start: 20, count: 12 };
  const fine = tessellate(surface, { tolerance: 2e-4, faces });
  const error = largestDistance(tessellate(surface, { level: 257, faces }).positions, fine);
  expect(error).toBeLessThan(2e-4);
  expect(error).toBeGreaterThan(0.85 * 2e-4);
});

slow(it)('meets the tolerance at the tip of a pole', () => {
  const surface = buildSurface(cageNamed('pole of 32 triangles'), { scheme: 'catmull-clark' });
  const faces = { start: 0, count: 2 };
  const fine = tessellate(surface, { tolerance: 0.003, faces });
  expect(largestDistance(tessellate(surface, { level: 601, faces }).positions, fine)).toBeLessThan(0.003);
  expect(fine.indices.length / 3).toBeLessThan(2 * 1000);
});

it('leaves flat faces whole', () => {
  expect(tessellate(buildSurface(fixtures.cube.mesh), { tolerance: 1e-9 }).indices).toHaveLength(36);
});

it('divides a cylinder round its axis, but not along it nor across its caps', () => {
  const surface = buildSurface(cylinder());
  const polar = (tolerance) =>
    pointsOf(tessellate(surface, { tolerance })).map(([x, y, z]) => ({ r: Math.hypot(x, y), a: Math.atan2(y, x), z }));
  const isOnCap = ({ z }) => Math.abs(z * (2 - z)) < 1e-12;
  const onWall = polar(0.01).filter((point) => !isOnCap(point));
  expect(onWall.length).toBeGreaterThan(0);
  expect(onWall.filter(({ a }) => Math.abs(Math.sin(6 * a)) < 1e-3)).toEqual([]);
  expect(polar(1e-4).filter((point) => isOnCap(point) && point.r > 0 && point.r < 0.99)).toEqual([]);
});

it('keeps a cylinder in strips at a tight tolerance', () => {
  // A chord of 2π / n sags by π² / 2n², so the rim needs 497 segments. A grid of such steps would have 41,000 triangles.
  const triangles = countTessellation(buildSurface(cylinder()), { tolerance: 2e-5 }).indexCount / 3;
  expect(triangles).toBeLessThan(12 * 497);
});

slow(it)('puts attributes and sources where graded steps put the positions, and keeps seams closed', () => {
  const mesh = painted(icosahedron());
  const fine = tessellate(buildSurface(mesh, { scheme: 'pn', ...NO_CREASES }), { tolerance: 3e-4, sources: true });
  const { vertices, weights } = fine.sources;
  const corners = pointsOf(mesh);
  expect(measure(fine).openEdges).toBe(0);
  expect(fine.indices.length / 3).toBeGreaterThan(20 * 24 ** 2);
  const misses = pointsOf(fine).map((point, v) => {
    const [p, w] = [[0, 1, 2].map((i) => corners[vertices[3 * v + i]]), weights.subarray(3 * v, 3 * v + 3)];
    // The PN triangle of Vlachos and others, with the normals of the unit sphere.
    const rise = 1 - p[0].reduce((sum, x, k) => sum + x * p[1][k], 0);
    const flat = (k) => w[0] * p[0][k] + w[1] * p[1][k] + w[2] * p[2][k];
    const lift = (k) => p.reduce((sum, q, i) => sum + q[k] * (w[i] ** 2 * (1 - w[i]) + w[0] * w[1] * w[2]), 0);
    const offsets = point.map((x, k) => x - flat(k) - rise * lift(k));
    return Math.hypot(fine.attributes.heat.values[v] - flat(2), ...offsets);
  });
  expect(maxOf(misses, (miss) => miss)).toBeLessThan(1e-6);
});

it('counts what it would make, and stops at maxLevel', () => {
  const surface = buildSurface(blob(1), NO_CREASES);
  const { positions, indices } = tessellate(surface, { tolerance: 0.004 });
  const counts = { vertexCount: positions.length / 3, indexCount: indices.length };
  expect(countTessellation(surface, { tolerance: 0.004 })).toEqual(counts);
  expect(tessellate(surface, { tolerance: 1e-12, maxLevel: 3 })).toEqual(tessellate(surface, { level: 3 }));
});

it('gives after edits the levels that it would give afresh', () => {
  const mesh = torus(24, 12, { jitter: 0.2 });
  const [watched, unwatched] = [0, 1].map(() => buildSurface(mesh, NO_CREASES));
  const before = tessellate(watched, { tolerance: 0.004 });
  for (const vertex of [5, 100, 6]) {
    const update = { vertices: [vertex], positions: pointsOf(mesh)[vertex].map((x) => 1.06 * x) };
    for (const surface of [watched, unwatched]) surface.update(update);
    countTessellation(watched, { tolerance: 0.004 });
  }
  const [after, afresh] = [watched, unwatched].map((surface) => tessellate(surface, { tolerance: 0.004 }));
  expect(after.indices.length).toBeGreaterThan(before.indices.length);
  expect(after.indices).toEqual(afresh.indices);
});

it.each([
  [{ tolerance: 0 }, 'invalid-option', /tolerance must be a number above 0/],
  [{ tolerance: NaN }, 'invalid-option', /not NaN/],
  [{ tolerance: '1' }, 'invalid-option', /not "1"/],
  [{ tolerance: 0.1, level: 4 }, 'invalid-option', /level or tolerance, not both/],
  [{ maxLevel: 4 }, 'invalid-option', /only with tolerance/],
  [{ tolerance: 0.1, maxLevel: 0 }, 'invalid-option', /maxLevel must be/],
  [{ tolerance: 1e-12 }, 'limit-exceeded', /more than 1024 segments an edge on face 0/],
  [{ tolerance: 1e-12, maxLevel: 1024 }, 'limit-exceeded', /needs at least \d+ triangles/],
])('refuses %o', (options, code, message) => {
  const attempt = () => tessellate(buildSurface(torus(20, 10), NO_CREASES), options);
  expect(attempt).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

slow(describe.runIf(hasShared))('on real models', () => {
  it.each([
    ['fandisk.obj', 4, 7],
    ['suzanne.obj', 8, 19],
  ])('%s needs at most half the triangles of level %i for the same error', (name, level, dense) => {
    const surface = buildSurface(sharedMesh(name).mesh);
    const { positions } = tessellate(surface, { level: dense });
    const uniform = tessellate(surface, { level });
    const tolerance = largestDistance(positions, uniform);
    const adaptive = tessellate(surface, { tolerance });
    expect(largestDistance(positions, adaptive)).toBeLessThanOrEqual(tolerance);
    expect(adaptive.indices.length).toBeLessThanOrEqual(uniform.indices.length / 2);
  });

  it('meets the tolerance on the bridges of a knight, which turn steeply', () => {
    const { mesh } = sharedMesh('decimated-knight.off');
    const surface = buildSurface(mesh);
    const tolerance = 1e-3 * diagonalOf(mesh);
    const dense = tessellate(surface, { level: 101, faces: { start: 320, count: 10 } });
    expect(largestDistance(dense.positions, tessellate(surface, { tolerance }))).toBeLessThan(tolerance);
  });

  const coarseMeshes = ['bunny-800.obj', 'spot-600.obj', '../reported/flat-base.obj'];
  it.each(coarseMeshes)('%s takes triangles nearly in step with the tolerance', (name) => {
    const surface = buildSurface(sharedMesh(name).mesh);
    const [coarse, fine] = ['0.1%', '0.005%'].map((tolerance) => countTessellation(surface, { tolerance }).indexCount);
    // In step would be 20. The rest goes to the narrow ridges of A-patches.
    expect(fine / coarse).toBeLessThanOrEqual(30);
  });

  it('evaluates under 30 points a face for a tolerance that needs few triangles', () => {
    const surface = buildSurface(sharedMesh('spot.obj').mesh);
    const kernels = new Set(surface.kinds.map((kind) => (kind.fleeting ?? kind).kernel));
    const spies = [...kernels].map((kernel) => vi.spyOn(kernel, 'evaluate'));
    countTessellation(surface, { tolerance: '0.1%' });
    const points = spies.flatMap(({ mock }) => mock.calls).reduce((sum, call) => sum + call[2], 0);
    for (const spy of spies) spy.mockRestore();
    expect(points / surface.report.faces).toBeGreaterThan(10);
    expect(points / surface.report.faces).toBeLessThan(30);
  });
});
