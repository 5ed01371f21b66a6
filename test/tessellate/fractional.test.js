import { buildSurface, countTessellation, tessellate } from 'apatch';
import { expect, it } from 'vitest';
import { largestDistance } from '../../bench/support/distance.ts';
import { blob, cases, fixtures, icosahedron, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure } from '../support/measure.js';
import { distinctSchemes } from '../support/schemes.js';
import { areEqual, cylinder, painted, rangesOf, unrolled } from './support.js';

const spacing = 'fractional';

it.each([1, 2, 7])('a whole level of %i gives what whole spacing gives', (level) => {
  const surface = buildSurface(painted());
  expect(tessellate(surface, { level, spacing })).toEqual(tessellate(surface, { level }));
});

it.each(cases)('opens no edge on %s', (_, mesh, options) => {
  const surface = buildSurface(mesh, options);
  const { euler, openEdges, misorientedEdges } = measure(tessellate(surface, { level: 4 }));
  const fine = tessellate(surface, { level: 3.4, spacing });
  expect(measure(fine)).toMatchObject({ finite: true, euler, openEdges, misorientedEdges });
  const within = measure(tessellate(surface, { tolerance: 2e-3 * diagonalOf(mesh), spacing }));
  expect([within.finite, within.openEdges > 0]).toEqual([true, openEdges > 0]);
});

it.each(distinctSchemes)('nothing jumps as the level passes a whole number, with the %s scheme', (scheme) => {
  const surface = buildSurface(blob(2), { scheme, ...NO_CREASES });
  // Unlike vertices, the centres of triangles would show a flipped edge.
  const centresOf = (fine) => {
    const points = pointsOf(fine);
    const triangles = pointsOf({ positions: fine.indices });
    return triangles.flatMap(([a, b, c]) => points[a].map((x, k) => (x + points[b][k] + points[c][k]) / 3));
  };
  for (let n = 1; n <= 7; n++) {
    const whole = tessellate(surface, { level: n });
    for (const level of [Math.max(1, n - 1e-7), n + 1e-7]) {
      const near = tessellate(surface, { level, spacing });
      expect(largestDistance([...near.positions, ...centresOf(near)], whole), `level ${level}`).toBeLessThan(1e-6);
    }
  }
});

it('vertices, attributes and sources slide together on a flat face', () => {
  const positions = [0, 1, 0, 0, 0, 0, 1, 0, 0];
  const surface = buildSurface({ positions, attributes: { xyz: { size: 3, values: positions } } }, { scheme: 'pn' });
  const fine = tessellate(surface, { level: 1.5, spacing, sources: true });
  // Each edge's vertex is halfway from its lower-numbered end to its middle.
  const rounded = pointsOf(fine).map((point) => point.map((x) => +x.toFixed(9) + 0).join());
  expect(rounded.slice(3).sort()).toEqual(['0,0.75,0', '0.25,0,0', '0.25,0.75,0']);

  const { sources, attributes, ...finer } = tessellate(surface, { level: 6.3, spacing, sources: true });
  const mixed = (i) =>
    [0, 1, 2]
      .map((k) => i - (i % 3) + k)
      .reduce((sum, at) => sum + sources.weights[at] * positions[3 * sources.vertices[at] + (i % 3)], 0);
  expect(maxOf(finer.positions, (x, i) => Math.abs(x - attributes.xyz.values[i]))).toBeLessThan(1e-6);
  expect(maxOf(finer.positions, (x, i) => Math.abs(x - mixed(i)))).toBeLessThan(1e-6);
});

it('curvature and float32 output are taken at the same points', () => {
  const surface = buildSurface(blob(1), NO_CREASES);
  const [whole, near] = [6, 6 - 1e-9].map((level) => tessellate(surface, { level, spacing, curvature: true }));
  const { values } = whole.attributes.curvature;
  expect(maxOf(near.attributes.curvature.values, (x, i) => Math.abs(x - values[i]) / (1 + Math.abs(x)))).toBeLessThan(
    1e-3,
  );
  const [exact, quick] = ['float64', 'float32'].map((precision) =>
    tessellate(surface, { level: 60.4, spacing, precision }),
  );
  expect(maxOf(exact.positions, (x, i) => Math.abs(x - quick.positions[i]))).toBeLessThan(1e-5);
});

it.each([{ level: 4.6 }, { tolerance: 0.004 }])('counts, groups and ranges of faces follow %j', (detail) => {
  const surface = buildSurface(painted(cylinder()));
  const options = { ...detail, spacing };
  const whole = tessellate(surface, options);
  const indexCount = whole.indices.length;
  expect(countTessellation(surface, options)).toEqual({ vertexCount: whole.positions.length / 3, indexCount });
  expect(whole.groups.reduce((sum, { count }) => sum + count, 0)).toBe(indexCount);
  expect(measure(whole)).toMatchObject({ openEdges: 0, misorientedEdges: 0, collapsed: 0, euler: 2 });
  const parts = rangesOf(surface.report.faces, [0.1, 0.13, 0.6]).map((faces) =>
    tessellate(surface, { ...options, faces }),
  );
  expect(areEqual(parts.flatMap(unrolled), unrolled(whole))).toBe(true);
});

it.each(['jittered torus', 'capped cylinder', 'terrain', 'Möbius strip', 'blob scaled by 1e-6'])(
  'meets a tolerance on %s',
  (name) => {
    const { mesh, options } = fixtures[name];
    const surface = buildSurface(mesh, options);
    const dense = tessellate(surface, { level: 23 }).positions;
    for (const tolerance of [1e-2, 1e-3].map((share) => share * diagonalOf(mesh)))
      expect(largestDistance(dense, tessellate(surface, { tolerance, spacing }))).toBeLessThan(tolerance);
  },
);

it('keeps the levels of the two spacings apart, and follows an update', () => {
  const mesh = torus(8, 6, { jitter: 0.2 });
  const surface = buildSurface(mesh, NO_CREASES);
  const options = { tolerance: 0.01, maxLevel: 5, spacing };
  tessellate(surface, options);
  const positions = Array.from(mesh.positions, (x, i) => (i < 3 ? 1.05 * x : x));
  surface.update({ positions });
  tessellate(surface, { ...options, spacing: 'whole' });
  const fresh = buildSurface(mesh, NO_CREASES);
  fresh.update({ positions });
  expect(tessellate(surface, options)).toEqual(tessellate(fresh, options));
});

it.each([
  [{ level: 2.5 }, /level must be a whole number/],
  [{ level: 0.5, spacing }, /level must be a number from 1 to 1024, not 0.5/],
  [{ level: NaN, spacing }, /level must be a number/],
  [{ level: 1024.5, spacing }, /level must be a number/],
  [{ spacing: 'odd' }, /spacing must be one of whole, fractional/],
])('refuses %j', (options, message) => {
  expect(() => tessellate(buildSurface(icosahedron()), options)).toThrow(message);
});

it('counts the next whole level against the limit', () => {
  // 512 faces allow level 724.
  const surface = buildSurface(torus(16, 16));
  expect(countTessellation(surface, { level: 723.01, spacing }).indexCount).toBe(3 * 512 * 724 ** 2);
  expect(() => countTessellation(surface, { level: 724.01, spacing })).toThrow(/allows level 724/);
});
