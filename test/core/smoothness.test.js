import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { largestJumps, normalError } from '../support/continuity.js';
import { blob, cases, NO_CREASES, randomCases, seededRandom, torus } from '../support/fixtures.js';
import { diagonalOf, measure } from '../support/measure.js';
import { slow, slowCases } from '../support/suite.js';

describe.each(['a-patch', 'a-patch-cubic'])('%s', (scheme) => {
  it.each([...cases, ...slowCases(randomCases(24))])('joins its patches smoothly on %s', (_, mesh, options) => {
    const { gap, degrees } = largestJumps(buildSurface(mesh, { ...options, scheme }));
    expect(gap).toBeLessThan(1e-12 * diagonalOf(mesh));
    expect(degrees).toBeLessThan(1e-8);
  });

  it('gives the normals that its points have, in every kind of patch', () => {
    const surface = buildSurface(blob(4, 0.2), { ...NO_CREASES, scheme });
    const evaluator = new PointEvaluator(surface);
    const random = seededRandom(1);
    expect(new Set(surface.faceKinds).size).toBe(3);
    surface.faceKinds.forEach((_, face) => {
      for (let i = 0; i < 20; i++) {
        // Cubes crowd the samples into the edge tetrahedra.
        const w = [0, 1, 2].map(() => 1e-3 + random() ** 3);
        const sum = w[0] + w[1] + w[2];
        expect(normalError(evaluator, face, w[1] / sum, w[2] / sum)).toBeLessThan(1e-5);
      }
    });
  });
});

slow(it)('a jittered torus loses its sharpest edge as the level grows', () => {
  const surface = buildSurface(torus(20, 10, { jitter: 0.25 }), NO_CREASES);
  const [coarse, fine] = [8, 32].map((level) => measure(tessellate(surface, { level })).sharpestEdge);
  expect(fine).toBeLessThan(0.45 * coarse);
});
