import { tessellate } from 'apatch';
import { fieldAt, hullOf } from 'apatch/shape';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { fixtures, NO_CREASES, pointsOf, seededRandom, terrain, torus } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';
import { integrate, spheres } from './support.js';

const along = (p, direction, t) => p.map((x, k) => x + t * direction[k]);
const onSphere = (p, radius) => p.map((x) => (radius * x) / norm(p));

const [inner, pair] = spheres(2);

describe.each([
  ['a pair', buildShell(inner, pair)],
  ['a thickness', buildShell(inner, { thickness: 0.1, side: 'outward' })],
])('between concentric spheres from %s', (_, shell) => {
  const random = seededRandom(1);
  const direction = () => [0, 1, 2].map(() => random() - 0.5);

  it('is linear in the radius, and null outside the wall', () => {
    for (let i = 0; i < 50; i++) {
      const radius = 0.701 + 0.098 * random();
      const p = onSphere(direction(), radius);
      const { value, gradient } = fieldAt(shell, p);
      expect(Math.abs(value - (radius - 0.75) / 0.05)).toBeLessThan(0.005);
      expect(norm(sub(gradient, onSphere(p, 20)))).toBeLessThan(0.1);
      expect([0, 0.698, 0.802, 9].map((r) => fieldAt(shell, onSphere(p, r)))).toEqual(Array(4).fill(null));
    }
  });

  it('has a gradient that is continuous across prisms', () => {
    let jump = 0;
    for (let i = 0; i < 25; i++) {
      // Bisection finds the side between two prisms.
      const radius = 0.705 + 0.09 * random();
      let [p, q] = [direction(), direction()].map((d) => onSphere(d, radius));
      const { face } = fieldAt(shell, p);
      while (norm(sub(p, q)) > 1e-8) {
        const middle = onSphere(along(p, q, 1), radius);
        [p, q] = fieldAt(shell, middle).face === face ? [middle, q] : [p, middle];
      }
      const [near, far] = [p, q].map((point) => fieldAt(shell, point));
      expect(far.face).not.toBe(near.face);
      jump = Math.max(jump, norm(sub(near.gradient, far.gradient)) / 20, Math.abs(near.value - far.value));
    }
    expect(jump).toBeLessThan(1e-6);
  });
});

it.each([
  ['a torus', torus(10, 6, { jitter: 0.25 }), { ...NO_CREASES, thickness: 0.2 }],
  ['a thin blob', fixtures.blob.mesh, { thickness: '0.01%' }],
  ['a distant blob', fixtures['blob 1e4 diagonals away'].mesh, { thickness: '2%' }],
  ['a can', fixtures['capped cylinder'].mesh, { thickness: 0.1, side: 'inward' }],
  ['a decimated terrain', terrain(2), { thickness: 0.2, tolerance: 0.1, splineLevel: 2 }],
])('gives each layer of %s its own value', (_, mesh, options) => {
  const shell = buildShell(mesh, options);
  for (const layer of [-1, 0.3, 1]) {
    const points = pointsOf(tessellate(shell.withLayer(layer), { level: 3, precision: 'float64' }));
    const some = points.filter((_, i) => i % Math.ceil(points.length / 100) === 0);
    expect(maxOf(some, (p) => Math.abs((fieldAt(shell, p)?.value ?? 9) - layer))).toBeLessThan(1e-4);
  }
});

it.each([{}, { tolerance: 1e-9 }])('has the gradient of its value, with %j', (options) => {
  const shell = buildShell(torus(10, 6, { jitter: 0.25 }), { ...NO_CREASES, thickness: 0.2, ...options });
  const points = pointsOf(tessellate(shell.withLayer(0.4), { level: 4 })).filter((_, i) => i % 31 === 0);
  for (const p of points) {
    const slopes = [0, 1, 2].map((k) => {
      const [ahead, behind] = [1e-5, -1e-5].map((step) => fieldAt(shell, p.with(k, p[k] + step)).value);
      return (ahead - behind) / 2e-5;
    });
    expect(norm(sub(slopes, fieldAt(shell, p).gradient)) / norm(slopes)).toBeLessThan(1e-3);
  }
});

it.each([0, 45])('lists the prisms, which fill a hollow cube, at a merge angle of %i', (mergeAngle) => {
  const shell = buildShell(fixtures.cube.mesh, { thickness: 0.1, side: 'inward', mergeAngle });
  const { positions, faces, kinds } = hullOf(shell);
  expect([...kinds]).toEqual(mergeAngle ? Array(6).fill(4) : Array(12).fill(3));
  expect(new Set(faces).size).toBe(kinds.length);
  const hexahedra = Array.from({ length: positions.length / 3 }, (_, node) => node);
  expect(integrate({ positions, wedges: [], hexahedra }).volume).toBeCloseTo(1 - 0.8 ** 3, 9);
});

it('refuses a point that is none', () => {
  expect(() => fieldAt(buildShell(inner, pair), [0, NaN, 0])).toThrow(/point/);
});
