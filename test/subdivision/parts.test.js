import { buildSurface, tessellate } from 'apatch';
import { expect, it } from 'vitest';
import { cageOf } from '../../bench/subdivision/cage.ts';
import { vertexWriter } from '../../src/backend/cpu/tessellate.ts';
import { maxOf } from '../support/measure.js';

/** A prism with a pentagon for a floor and five triangles for a roof, so that its faces lie in their polygons in every way. */
function house(scale) {
  const five = [0, 1, 2, 3, 4];
  const ring = (z) => five.map((i) => [Math.cos(1.2 * i), Math.sin(1.2 * i), z]);
  const walls = five.map((i) => [i, (i + 1) % 5, 5 + ((i + 1) % 5), 5 + i]);
  const roof = five.map((i) => [5 + i, 5 + ((i + 1) % 5), 10]);
  const points = [...ring(0), ...ring(1), [0, 0, 2]].map((point) => point.map((x) => scale * x));
  // That crease makes trees too deep to share an order.
  return { ...cageOf(points, [five.toReversed(), ...walls, ...roof]), creases: { edges: [0, 5], sharpness: [5] } };
}

it.each(['catmull-clark', 'loop'].flatMap((scheme) => [1, 1e-12, 1e12].map((scale) => [scheme, scale])))(
  '%s has the same vertices whether its samples are sorted by patch or not, at scale %f',
  (scheme, scale) => {
    const surface = buildSurface(house(scale), { scheme });
    for (const sampling of [{ level: 64 }, { level: 4.5, spacing: 'fractional' }, { tolerance: '0.1%' }]) {
      // This writes by the kernel in TypeScript.
      const wanted = vertexWriter(surface, sampling)();
      for (const [precision, bound] of Object.entries({ float64: 1e-12, float32: 1e-6 })) {
        const { positions, normals } = tessellate(surface, { ...sampling, precision });
        expect(maxOf(positions, (x, i) => Math.abs(x - wanted.positions[i])) / scale).toBeLessThan(bound);
        expect(maxOf(normals, (x, i) => Math.abs(x - wanted.normals[i]))).toBeLessThan(100 * bound);
      }
    }
  },
);
