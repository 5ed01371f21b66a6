import { tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { fixtures, icosahedron, mapPoints, pointsOf, refineSphere, terrain } from '../support/fixtures.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { scaled } from './support.js';

const ball = refineSphere(icosahedron(), 1);
const outer = scaled(ball, 1.2);
const soup = ({ positions, indices }) => ({ positions: indices.flatMap((v) => positions.slice(3 * v, 3 * v + 3)) });
const volumeOf = (mesh, options) => measure(tessellate(buildShell(mesh, options), { level: 4 })).volume;
const moved = (mesh, vertex, move) => mapPoints(mesh, (p, v) => (v === vertex ? move(p) : p));
const fault = (code, message) =>
  expect.objectContaining({ name: 'ApatchError', code, message: expect.stringMatching(message) });

describe('a pair', () => {
  it('has its walls on the two meshes', () => {
    const shell = buildShell(ball, { outer });
    for (const [layer, radius] of [
      [-1, 1],
      [1, 1.2],
    ]) {
      const wall = pointsOf(tessellate(shell.withLayer(layer), { level: 1 }));
      expect(maxOf(wall, (p) => Math.abs(norm(p) - radius))).toBeLessThan(1e-14);
    }
  });

  const reversed = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
  it.each([
    ['both are soups', soup(ball), soup(outer)],
    ['the outer is a soup', ball, soup(outer)],
    ['the inner is a soup', soup(ball), outer],
    ['the outer lists its faces backward', ball, reversed(outer)],
    ['both are inside out', reversed(ball), reversed(outer)],
  ])('gives the same solid when %s', (_, inner, other) => {
    expect(volumeOf(inner, { outer: other, mergeAngle: 0 })).toBeCloseTo(volumeOf(ball, { outer, mergeAngle: 0 }), 10);
  });

  it('may be open, with the outer wall on either side', () => {
    const sheet = fixtures['flat square'].mesh;
    for (const z of [0.1, -0.1])
      expect(volumeOf(sheet, { outer: mapPoints(sheet, ([x, y]) => [x, y, z]) })).toBeCloseTo(0.1, 12);
  });

  it('reports prisms that fold, if their walls keep apart', () => {
    const sheet = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 2] };
    const { folded } = buildShell(sheet, { outer: mapPoints(sheet, ([x, y]) => [-x, -2 * y, 1]) }).report;
    expect(folded).toEqual([{ face: 0, position: [1 / 3, 1 / 3, 0] }]);
  });

  it.each([
    [
      'is joined differently',
      { ...outer, indices: outer.indices.with(4, 30) },
      /different topology.*outer part has 1 border/,
    ],
    ['dips inside', moved(outer, 7, (p) => p.map((x) => x / 2)), /walls cross at vertex 7, \(.*\): /],
    ['touches', moved(outer, 7, () => pointsOf(ball)[7]), /walls touch at vertex 7, \(/],
    ['is the inner', scaled(ball, 0.8), /walls cross at vertex 0.*swapped/],
    ['is turned half round', mapPoints(outer, ([x, y, z]) => [-x, -y, z]), /walls cross at vertex \d+/],
    [
      'is turned so far that it cuts the inner',
      mapPoints(scaled(ball, 1.001), ([x, y, z]) => [x - 0.3 * y, y + 0.3 * x, z]),
      /walls cross in face \d+, at \(/,
    ],
    ['has a NaN', moved(outer, 3, () => [0, NaN, 0]), /^outer: positions\[10\] \(vertex 3\)/],
  ])('is refused when the outer %s', (_, other, message) => {
    expect(() => buildShell(ball, { outer: other })).toThrow(fault('invalid-mesh', message));
  });
});

describe('options', () => {
  const ones = Array(42).fill(0.1);
  it.each([
    [undefined, /options must be an object/],
    [{}, /needs thickness or outer$/],
    [{ thickness: 1, outer }, /not both/],
    [{ outer, side: 'inward' }, /side goes with thickness/],
    ...[0, -1, NaN, '0%', '-2%', '%', '2', '2 mm', {}, true].map((thickness) => [
      { thickness },
      /^thickness must be a length above 0/,
    ]),
    [{ thickness: ones.with(5, 0) }, /^thickness at vertex 5, \(.*\), must be a length above 0.*not 0$/],
    [{ thickness: ones.with(9, -1) }, /^thickness at vertex 9/],
    [{ thickness: [1, 2] }, /2 numbers, but the mesh has 42 vertices/],
    [{ thickness: 0.1, side: 'up' }, /side must be one of both, inward, outward/],
    [{ thickness: 0.1, layer: 1.5 }, /layer must be a number from -1 to 1/],
    [{ thickness: 0.1, layer: [0.5, 0.5] }, /a lower layer and a higher one/],
    [{ thickness: 0.1, tolerance: -1 }, /tolerance must be/],
    [{ thickness: 0.1, splineLevel: 5 }, /splineLevel must be/],
    [{ thickness: 0.1, stiffness: 2 }, /stiffness needs a spline level/],
    [{ thickness: 0.1, thicknes: 1 }, /unknown option "thicknes"/],
  ])('are refused, case %#', (options, message) => {
    expect(() => buildShell(ball, options)).toThrow(fault('invalid-option', message));
  });

  it.each([1e-12, 1e6, Infinity])('refuse a thickness of %f', (thickness) => {
    expect(() => buildShell(ball, { thickness })).toThrow(fault('limit-exceeded', /limits are/));
  });

  it('measure a share against the vertices that have faces', () => {
    const stray = { ...ball, positions: [...ball.positions, 100, 0, 0] };
    expect(volumeOf(stray, { thickness: '2%' })).toBe(volumeOf(ball, { thickness: '2%' }));
  });
});

it('refuses to change a solid into a contour in place, or to move vertices', () => {
  const shell = buildShell(terrain(1), { thickness: 0.1 });
  expect(() => shell.setLayer(0)).toThrow(fault('invalid-option', /withLayer/));
  expect(() => shell.update({ positions: terrain(1).positions })).toThrow(fault('invalid-state', /buildShell again/));
});
