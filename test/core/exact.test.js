import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { ellipsoid, fixtures, gridOf, NO_CREASES, pointsOf } from '../support/fixtures.js';
import { degrees, dot, maxOf, norm } from '../support/measure.js';

const variants = [
  { scheme: 'a-patch' },
  { scheme: 'a-patch', fairing: 'none' },
  { scheme: 'a-patch', fairing: 'global' },
  { scheme: 'a-patch-cubic' },
  { scheme: 'a-patch-cubic', freeWeights: 'closest-quadric' },
];

describe.each(variants)('%j', (variant) => {
  it.each(['octahedron', 'icosahedron'])('makes the unit sphere from an %s', (name) => {
    const fine = tessellate(buildSurface(fixtures[name].mesh, { ...variant, ...NO_CREASES }), { level: 24 });
    const normals = pointsOf({ positions: fine.normals });
    expect(maxOf(pointsOf(fine), (p) => Math.abs(norm(p) - 1))).toBeLessThan(1e-10);
    expect(maxOf(pointsOf(fine), (p, i) => degrees(p, normals[i]))).toBeLessThan(1e-10);
  });

  it('makes an ellipsoid from its gradients', () => {
    const radii = [1, 1.5, 2.2];
    const fine = tessellate(buildSurface(ellipsoid(radii), variant), { level: 12 });
    expect(maxOf(pointsOf(fine), (p) => Math.abs(norm(p.map((x, k) => x / radii[k])) - 1))).toBeLessThan(1e-12);
  });

  it('keeps a slanted plain flat up to the foot of a hill', () => {
    const slant = (x, y, z) => [x, y, z + 0.3 * x - 0.2 * y];
    const mesh = gridOf(10, 4, (i, j) => slant(i + 0.2 * Math.sin(7 * j), j, Math.max(0, i - 5) ** 2 / 8));
    const points = pointsOf(tessellate(buildSurface(mesh, variant), { level: 6 }));
    const heightOf = (p) => Math.abs(dot(p, [-0.3, 0.2, 1]));
    expect(
      maxOf(
        points.filter(([x]) => x < 3.7),
        heightOf,
      ),
    ).toBeLessThan(1e-12);
    expect(maxOf(points, heightOf)).toBeGreaterThan(3);
  });
});

// Xu, Huang and Bajaj, section 6. A convex face is rational, and a non-convex one split.
describe('the two-triangle examples of the paper', () => {
  const [p1, p2, p3, p4] = [
    [-2, 0, 0],
    [2, 0, 0],
    [0, 4, -1],
    [0, -4, -1],
  ];
  // prettier-ignore
  it.each([
    [6, p4, [[-1, 0, 1], [1, 0, 1], [0, 1, 1], [0, -1, 1]], ['rational', 'rational']],
    [7, p4, [[-1, 0, 1], [1, 0, 1], [0, 1, 1.5], [0, 1, 1.5]], ['rational', 'split']],
    [9, p4, [[1, 0, 1], [1, 0, 1], [0, -1, 1.5], [0, 1, 1.5]], ['split', 'split']],
    [10, [0, -4, 0], [[0, 0, 1], [0, 0, 1], [0, -1, 1.5], [0, 0, 1]], ['split', 'planar']],
  ])('figure %i', (_, last, normals, kinds) => {
    const mesh = { positions: [p1, p2, p3, last].flat(), indices: [0, 1, 2, 1, 0, 3], normals: normals.flat() };
    const surface = buildSurface(mesh, NO_CREASES);
    expect([...surface.faceKinds].map((kind) => surface.kindNames[kind])).toEqual(kinds);
  });
});
