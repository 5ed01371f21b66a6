import { buildSurface, countTessellation, tessellate, toleranceForBudget } from 'apatch';
import { describe, expect, it, vi } from 'vitest';
import { blob, fixtures, icosahedron, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { diagonalOf, measure } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';

const lumpy = (options) => buildSurface(torus(12, 8, { jitter: 0.25 }), { ...NO_CREASES, scheme: 'pn', ...options });
const countOf = (surface, options) => countTessellation(surface, options).indexCount / 3;

function expectFull(count, budget) {
  expect(count).toBeLessThanOrEqual(budget);
  expect(count).toBeGreaterThanOrEqual(0.9 * budget);
}

it.each([
  [192, {}],
  [230, {}],
  [3000, {}],
  [3000, { scheme: 'a-patch' }],
  [3000, { scheme: 'catmull-clark' }],
])('fills a budget of %i with a closed mesh, for %o', (triangleBudget, options) => {
  const fine = tessellate(lumpy(options), { triangleBudget });
  expectFull(fine.indices.length / 3, triangleBudget);
  expect(measure(fine)).toMatchObject({ finite: true, openEdges: 0 });
});

it('fills a budget with fractional spacing, and in pieces that are the whole', () => {
  const options = { triangleBudget: 4000, spacing: 'fractional' };
  const whole = countOf(lumpy(), options);
  expectFull(whole, 4000);
  expect(
    countOf(lumpy(), { ...options, faces: { start: 0, count: 50 } }) +
      countOf(lumpy(), { ...options, faces: { start: 50, count: 142 } }),
  ).toBe(whole);
});

it('makes what its tolerance makes', () => {
  const tolerance = toleranceForBudget([lumpy()], { triangleBudget: 2000 });
  expect(tessellate(lumpy(), { triangleBudget: 2000 })).toEqual(tessellate(lumpy(), { tolerance }));
  expect(countOf(lumpy(), { tolerance: 0.9 * tolerance })).toBeGreaterThan(2000);
});

it('stays under a budget that it cannot fill', () => {
  expect(countOf(buildSurface(fixtures.cube.mesh), { triangleBudget: 1e6 })).toBe(12);
  expect(countOf(lumpy(), { triangleBudget: 1e6, maxLevel: 3 })).toBe(192 * 9);
  // All edges step from level 7 to 8 together.
  expect(countOf(buildSurface(icosahedron(), NO_CREASES), { triangleBudget: 1279 })).toBe(20 * 49);
});

it('shares a budget among surfaces, by their copies and their scales', () => {
  const [small, large] = [lumpy(), lumpy()];
  const tolerance = toleranceForBudget([small, { surface: large, copies: 3, scale: 4 }], { triangleBudget: 9000 });
  expectFull(countOf(small, { tolerance }) + 3 * countOf(large, { tolerance: tolerance / 4 }), 9000);
});

it('counts the detail of a displacement', () => {
  // On a regular torus all edges step up together, by more than a tenth of this budget.
  const mesh = torus(12, 8, { jitter: 0.25 });
  const uv = { size: 2, values: pointsOf(mesh).flatMap(([x, y]) => [0.5 + x / 8, 0.5 + y / 8]) };
  const surface = buildSurface({ ...mesh, attributes: { uv } }, NO_CREASES);
  const data = new Float32Array(64 * 64).map((_, i) => Math.sin((i % 64) / 2) * Math.sin((i >> 6) / 3));
  const displacement = { map: { width: 64, height: 64, values: data }, scale: 0.2 };
  const tolerance = toleranceForBudget([{ surface, displacement }], { triangleBudget: 8000 });
  expect(tolerance).toBeGreaterThan(2 * toleranceForBudget([surface], { triangleBudget: 8000 }));
  expectFull(tessellate(surface, { triangleBudget: 8000, displacement }).indices.length / 3, 8000);
});

it('keeps its tolerance through a small edit, and its budget through a large one', () => {
  const mesh = torus(12, 8, { jitter: 0.25 });
  const surface = buildSurface(mesh, { ...NO_CREASES, scheme: 'pn' });
  const options = { triangleBudget: 3000 };
  const far = { ...options, faces: { start: 90, count: 12 } };
  const before = tessellate(surface, far);
  surface.update({ vertices: [0], positions: pointsOf(mesh)[0].map((x) => 0.999 * x) });
  expect(tessellate(surface, far)).toEqual(before);
  for (const factor of [3, 0.1]) {
    surface.update({ positions: mesh.positions.map((x) => factor * x) });
    expectFull(countOf(surface, options), 3000);
  }
});

it('takes a tolerance as a percentage of the diagonal', () => {
  const mesh = blob(1);
  const tolerance = (0.25 / 100) * diagonalOf(mesh);
  const surface = buildSurface(mesh, NO_CREASES);
  expect(tessellate(surface, { tolerance: '0.25%' })).toEqual(tessellate(surface, { tolerance }));
});

it.each([
  [{ triangleBudget: 191 }, /budget is 191, but the input has 192 triangles/],
  [{ triangleBudget: 0 }, /triangleBudget must be a whole number from 1 to 268435456/],
  [{ triangleBudget: '500' }, /not "500"/],
  [{ triangleBudget: 500, level: 2 }, /level or triangleBudget, not both/],
  [{ triangleBudget: 500, tolerance: 1 }, /tolerance or triangleBudget, not both/],
  [{ tolerance: '%' }, /a percentage such as/],
  [{ tolerance: '-1%' }, /not "-1%"/],
])('refuses %o', (options, message) => {
  expect(() => tessellate(lumpy(), options)).toThrow(
    expect.objectContaining({ code: 'invalid-option', message: expect.stringMatching(message) }),
  );
});

slow(describe.runIf(hasShared))('on real models', () => {
  it.each(['spot-600.obj', 'suzanne.obj'])(
    '%s fills 20,000 triangles, and measures under three times what its tolerance does',
    (name) => {
      const { mesh } = sharedMesh(name);
      const kernels = new Set(buildSurface(mesh).kinds.map(({ kernel }) => kernel));
      const spies = [...kernels].map((kernel) => vi.spyOn(kernel, 'evaluate'));
      const samples = () => spies.flatMap(({ mock }) => mock.calls.splice(0)).reduce((sum, call) => sum + call[2], 0);
      const [first, second] = [buildSurface(mesh), buildSurface(mesh)];
      samples();
      const tolerance = toleranceForBudget([first], { triangleBudget: 20_000 });
      const search = samples();
      expectFull(countOf(second, { tolerance }), 20_000);
      expect(search).toBeLessThan(3 * samples());
      for (const spy of spies) spy.mockRestore();
    },
  );
});
