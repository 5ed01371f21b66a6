import { buildSurface, tessellate } from 'apatch';
import { expect, it } from 'vitest';
import { cases, NO_CREASES, torus } from '../support/fixtures.js';
import { diagonalOf } from '../support/measure.js';
import { slow, slowCases } from '../support/suite.js';
import { areEqual, painted, rangesOf, unrolled } from './support.js';

/** Each piece has a surface of its own, as it would on another machine. */
function expectPiecesToMakeTheWhole(mesh, options, sampling, shares = [0.2, 0.21, 0.7]) {
  const surface = buildSurface(mesh, options);
  const pieces = rangesOf(surface.report.faces, shares).map((faces) =>
    tessellate(buildSurface(mesh, options), { ...sampling, faces }),
  );
  expect(areEqual(pieces.flatMap(unrolled), unrolled(tessellate(surface, sampling)))).toBe(true);
  return pieces;
}

const isLarge = ([name]) => name.startsWith('360-sided');

it.each([...cases.filter((item) => !isLarge(item)), ...slowCases(cases.filter(isLarge))])(
  'pieces of %s are the whole, bit for bit',
  (_, mesh, options) => {
    expectPiecesToMakeTheWhole(mesh, options, { level: 3 });
    expectPiecesToMakeTheWhole(mesh, options, { tolerance: 0.004 * diagonalOf(mesh) });
  },
);

slow(it)('finds the same levels when it looks at only a part of a long mesh', () => {
  expectPiecesToMakeTheWhole(torus(90, 5, { jitter: 0.3 }), NO_CREASES, { tolerance: 0.02 }, [0.1, 0.5, 0.55]);
});

it('keeps attributes, blended normals, curvature and groups in pieces', () => {
  const pieces = expectPiecesToMakeTheWhole(painted(), {}, { level: 4, normals: 'blended', curvature: true }, [0.5]);
  // The groups have 26, 26 and 28 faces.
  const inFaces = ({ groups }) => groups.map(({ start, count }) => [start / 48, count / 48]);
  // prettier-ignore
  expect(pieces.map(inFaces)).toEqual([[[0, 26], [26, 14], [40, 0]], [[0, 0], [0, 12], [12, 28]]]);
});

it.each([
  [{ start: 80, count: 1 }, /faces.start must be a whole number from 0 to 79/],
  [{ start: 70, count: 11 }, /faces.count must be a whole number from 1 to 10/],
  [{ start: 0, end: 4 }, /unknown option "end"/],
  [[0, 4], /faces must be \{ start, count \}/],
])('refuses the range %o', (faces, message) => {
  expect(() => tessellate(buildSurface(painted()), { faces })).toThrow(message);
});
