import { buildSurface, countTessellation, tessellate } from 'apatch';
import { expect, test } from 'vitest';
import { mapPoints, NO_CREASES, torus } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';

/** Where float32 has a spacing of half a unit. */
const FAR = [500_000.3, 6_400_000.7, -1234.5];

const home = torus(12, 8, { jitter: 0.2 });
const away = mapPoints(home, (p) => p.map((x, k) => x + FAR[k]));
const gap = (a, b) => maxOf([...a.positions.keys()], (i) => Math.abs(a.positions[i] - b.positions[i]));

// Level 19 gives enough triangles for float32 to go through WebAssembly.
test.each([
  ['a-patch', { level: 3 }, 1e-7],
  ['a-patch', { level: 19, precision: 'float32' }, 1e-5],
  ['pn', { level: 19, precision: 'float32' }, 1e-5],
  ['pn', { level: 3, precision: 'float32', normals: 'blended' }, 1e-6],
  ['loop', { level: 3, precision: 'float32' }, 1e-6],
])('a %s surface far away has, from an origin there, the shape it has at home: %j', (scheme, options, bound) => {
  const [near, far] = [home, away].map((mesh) => buildSurface(mesh, { scheme, ...NO_CREASES }));
  const found = tessellate(far, { ...options, origin: FAR });
  expect(gap(found, tessellate(near, { ...options, precision: 'float64' }))).toBeLessThan(bound);
  expect(found.normals).toEqual(tessellate(far, options).normals);
});

test('pieces with one origin meet bit for bit', () => {
  const surface = buildSurface(away, NO_CREASES);
  const pointsIn = (faces) => {
    const { positions, indices } = tessellate(surface, { level: 3, precision: 'float32', origin: FAR, faces });
    return Array.from(indices, (v) => positions.subarray(3 * v, 3 * v + 3).join());
  };
  expect([...pointsIn({ start: 0, count: 50 }), ...pointsIn({ start: 50, count: 142 })]).toEqual(pointsIn());
});

test.each([[[1, 2]], [[0, 0, NaN]], [3], ['xyz']])('refuses the origin %j', (origin) => {
  for (const job of [tessellate, countTessellation])
    expect(() => job(buildSurface(home), { origin })).toThrow(/origin must be 3 finite numbers/);
});
