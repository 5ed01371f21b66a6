// Long thin patches, crowded vertices and edges, and points that no patch can reach.
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { controlShape } from 'apatch/shape';
import { describe, expect, it } from 'vitest';
import { range } from '../../src/math/lists.js';
import { finish } from '../../src/steps.js';
import { PointTree } from '../../src/survey/junctions/point-tree.js';
import { NO_CREASES, octahedron, pointsOf, seededRandom } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';
import { distinctSchemes } from '../support/schemes.js';
import { slow, slowCases } from '../support/suite.js';
import { aslant, crowds } from './shapes.js';

/** Eight sides of radius 1, with a fan at each end. */
function rod(length) {
  const sides = [...Array(8).keys()];
  const ringAt = (z) => sides.flatMap((i) => [Math.cos((i * Math.PI) / 4), Math.sin((i * Math.PI) / 4), z]);
  const facesAt = (i, j = (i + 1) % 8) => [i, j, 8 + j, i, 8 + j, 8 + i, 16, j, i, 17, 8 + i, 8 + j];
  return {
    positions: [...ringAt(0), ...ringAt(length), 0, 0, 0, 0, 0, length],
    indices: sides.flatMap((i) => facesAt(i)),
  };
}

describe('the closest point to a point of a long rod is itself', () => {
  const others = [{}, NO_CREASES, ...distinctSchemes.slice(1).map((scheme) => ({ scheme, creaseAngle: 60 }))];
  const cases = [
    [2000, { creaseAngle: 60 }],
    ...slowCases([...others, { scheme: 'loop' }].map((options) => [40_000, options])),
  ];
  it.each(cases)('of length %i, with %o', (length, options) => {
    const surface = buildSurface(aslant(rod(length)), options);
    const points = pointsOf(tessellate(surface, { level: 13 })).filter((_, v) => v % (length > 2000 ? 53 : 11) === 0);
    expect(maxOf(points, (point) => closestPoint(surface, point).distance)).toBeLessThan(1e-9 * length);
  });
});

describe.each(['a-patch-cubic', ...slowCases(['a-patch'])])('passNear with %s', (scheme) => {
  const dome = () =>
    buildSurface({ ...octahedron(), indices: octahedron().indices.slice(0, 12) }, { ...NO_CREASES, scheme });

  it('draws a border towards a point beyond it', () => {
    const { before, after } = controlShape(dome()).passNear([[-0.3, 0.4, -0.9]], { tilt: true });
    expect(after).toBeLessThan(0.95 * before);
  });

  slow(it)('never leaves the surface farther than earlier edits did', () => {
    const [surface, random] = [dome(), seededRandom(1)];
    for (let i = 0; i < 6; i++) {
      const point = [0, 1, 2].map(() => 4 * random() - 2);
      const { before, after } = controlShape(surface).passNear([point], { tilt: i % 3 > 0 });
      expect(after).toBeLessThanOrEqual(before);
      expect(closestPoint(surface, point).distance).toBeCloseTo(after, 12);
    }
  });
});

it('looks for T-junctions on the pages of a book among few points', () => {
  const count = 4000;
  for (const book of [crowds(count).book(), aslant(crowds(count).book())]) {
    const tree = new PointTree(Float64Array.from(book.positions), range(count + 2));
    finish(tree.sort());
    const seen = range(count).reduce((sum, page) => sum + tree.near(count, page, 1e-4).length, 0);
    expect(seen / count).toBeLessThan(5 * Math.log2(count));
  }
});

slow(it.each(['cone', 'polygon', 'book']))('builds and tessellates a %s of 100,000', (name) => {
  const surface = buildSurface(crowds(100_000)[name]());
  expect(surface.report.faces).toBeGreaterThan(99_900);
  expect(tessellate(surface, { level: 2 }).positions.every(Number.isFinite)).toBe(true);
});
