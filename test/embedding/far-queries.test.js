// At survey coordinates float64 itself rounds a point by more than a query's usual tolerance.
import { buildSurface, closestPoint, contains, raycast, tessellate } from 'apatch';
import { describe, expect, test } from 'vitest';
import { raycastAll } from '../../src/query/raycast.js';
import { blob, mapPoints, seededRandom } from '../support/fixtures.js';
import { norm, sub } from '../support/measure.js';
import { along, randomDirection, vectorAt } from './truth.js';

const SIZE = 0.1;
const surfaceAt = (offset, options) =>
  buildSurface(
    mapPoints(blob(3, 0.2), (p) => p.map((x, k) => SIZE * x + offset * [1, 0.7, -0.9][k])),
    options,
  );

describe.each([
  [6.4e6, { creaseAngle: 25 }],
  [6.4e6, { scheme: 'loop' }],
  [1e8, { scheme: 'pn', creaseAngle: 25 }],
])('at %d, with %j', (offset, options) => {
  const surface = surfaceAt(offset, options);
  const { positions } = tessellate(surface, { level: 2 });
  const points = Array.from({ length: 120 }, (_, i) => vectorAt(positions, i));
  const spacing = Number.EPSILON * offset;

  test('a ray at a vertex or an edge hits it, though it only touches a tip', () => {
    const random = seededRandom(4);
    for (const target of points) {
      const direction = randomDirection(random);
      const origin = along(target, direction, -SIZE);
      const hits = raycastAll(surface, origin, direction, {});
      expect(Math.min(...hits.map(({ point }) => norm(sub(point, target))))).toBeLessThan(2e3 * spacing);
      expect(raycast(surface, origin, direction)).not.toBeNull();
    }
  });

  test('a point of the surface is inside, and is its own closest point', () => {
    for (const point of points) {
      expect(contains(surface, point)).toBe(true);
      expect(closestPoint(surface, point).distance).toBeLessThan(16 * spacing);
    }
  });

  test('other points get the answers that they get at home', () => {
    const [home, random] = [surfaceAt(0, options), seededRandom(5)];
    for (let i = 0; i < 40; i++) {
      const near = along([0, 0, 0], randomDirection(random), 2 * SIZE * random());
      const far = along(near, [1, 0.7, -0.9], offset);
      expect(contains(surface, far)).toBe(contains(home, near));
      expect(Math.abs(closestPoint(surface, far).distance - closestPoint(home, near).distance)).toBeLessThan(
        64 * spacing,
      );
    }
  });
});
