import { buildSurface, tessellate } from 'apatch';
import { hollow } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { turned } from '../../bench/models/isosurfaces.js';
import { depthsOf, manifoldVolume } from '../../bench/support/hollow.js';
import { loadManifold } from '../../bench/support/peers.js';
import { deepen } from '../../src/generate/hollow/deepen.js';
import { FaceTree } from '../../src/query/face-tree.js';
import { judge } from '../../src/query/verdict.js';
import { blob, fixtures, gridOf, icosahedron, mapPoints, pointsOf, prism, refineSphere } from '../support/fixtures.js';
import { dot, maxOf, measure, norm } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';

const manifold = await loadManifold();
const fault = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

const box = ([x, y, z], from = [0, 0, 0]) =>
  mapPoints(fixtures.cube.mesh, (p) => [x * p[0] + from[0], y * p[1] + from[1], z * p[2] + from[2]]);
const reversed = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
const together = (a, b) => ({
  positions: [...a.positions, ...b.positions],
  indices: [...a.indices, ...b.indices.map((v) => v + a.positions.length / 3)],
});
const cube = box([10, 10, 10]);

/** Holds a result to all that is promised of it, and returns its volume. */
function checked(solid) {
  const { thickness, outerTriangles, volume, saved } = solid.report;
  expect(manifoldVolume(manifold, solid) / (volume - saved)).toBeCloseTo(1, 4);
  expect(depthsOf(solid, outerTriangles, thickness).least).toBeGreaterThan(0.95);
  const cavities = judge({ positions: solid.positions, indices: solid.indices.subarray(3 * outerTriangles) });
  expect(cavities.crossings.pairs).toBe(0);
  return volume - saved;
}

describe('a cavity', () => {
  it('is left out of a slab that is too thin', () => {
    const { report, indices } = hollow(box([20, 20, 3]), { thickness: 2, level: 2 });
    expect(report).toMatchObject({ cavities: 0, saved: 0, outerTriangles: indices.length / 3 });
    expect([report.volume, report.warnings]).toEqual([expect.closeTo(1200, 9), [expect.stringMatching(/no room/)]]);
  });

  slow(it)('is whole in a slanting slab that has little room for it', () => {
    const { report } = hollow(mapPoints(box([8, 7, 2]), turned), { thickness: 0.9, level: 1 });
    expect([report.cavities, report.saved / (6.2 * 5.2 * 0.2)]).toEqual([1, expect.closeTo(1, 1)]);
  });

  slow(it.each([14, 18, 22]))('does not cross itself along a blade %d long', (length) => {
    const solid = hollow(mapPoints(prism([[0, 0], [length, 0], [0, 4]], 8), turned), { thickness: 1, level: 1 }); // prettier-ignore
    checked(solid);
    expect(solid.report.warnings).toEqual([]);
  });

  slow(it.each([1, 4.9]))('in a cube is a cube, under a wall of %d', (thickness) => {
    const solid = hollow(cube, { thickness, level: 3 });
    expect(checked(solid)).toBeCloseTo(1000 - (10 - 2 * thickness) ** 3, 4);
    expect([solid.indices.length / 3 - solid.report.outerTriangles, solid.report.warnings]).toEqual([12, []]);
  });

  slow(it)('is round behind a hollow edge', () => {
    // Two arms of 0.6 by 1.6, which share a square, and the corner that a quarter circle leaves of a square of 0.2.
    const area = 2 * 0.6 * 1.6 - 0.6 ** 2 + 0.2 ** 2 * (1 - Math.PI / 4);
    const solid = hollow(fixtures['L-shaped prism'].mesh, { thickness: 0.2, level: 1 });
    checked(solid);
    expect(solid.report.saved).toBeCloseTo(0.6 * area, 2);
  });

  slow(it)('in a ball is a ball, inside the smooth surface', () => {
    const ball = refineSphere(icosahedron(), 1);
    const solid = hollow(ball, { thickness: 0.2 });
    checked(solid);
    const smooth = tessellate(buildSurface(ball));
    expect(solid.positions.subarray(0, smooth.positions.length)).toEqual(smooth.positions);
    expect(solid.report.saved / ((4 / 3) * Math.PI * 0.8 ** 3)).toBeCloseTo(1, 1);
    const [points, normals] = [solid.positions, solid.normals].map((positions) =>
      pointsOf({ positions }).slice(smooth.positions.length / 3),
    );
    expect(maxOf(points, (p) => Math.abs(norm(p) - 0.8))).toBeLessThan(0.01);
    expect(maxOf(points, (p, v) => 1 + dot(p, normals[v]) / norm(p))).toBeLessThan(0.01);
  });

  slow(it)('does not depend on the unit or the place', () => {
    const [near, far] = [(x) => x, (x) => 1e-3 * x + 1e4].map(
      (move) =>
        hollow(
          mapPoints(blob(1), (p) => p.map(move)),
          { thickness: '8%', level: 3 },
        ).report,
    );
    expect(far.saved / near.saved / 1e-9).toBeCloseTo(1, 2);
  });

  slow(it)('ends where a wedge gets too thin', () => {
    const wedge = prism([[0, 0], [20, 0], [0, 5]], 6); // prettier-ignore
    const solid = hollow(wedge, { thickness: 1, level: 1 });
    checked(solid);
    // The cavity's outline is the same triangle, with its inscribed circle smaller by the thickness.
    const radius = 100 / (25 + Math.hypot(20, 5));
    expect(solid.report.saved / (4 * 50 * (1 - 1 / radius) ** 2)).toBeCloseTo(1, 1);
  });

  slow(it.skipIf(!hasShared).each(['decimated-knight.off']))('keeps its distance in %s', (name) => {
    const solid = hollow(sharedMesh(name).mesh, { thickness: '3%', level: 3 });
    checked(solid);
    expect(solid.report.warnings).toEqual([]);
    expect(solid.report.saved).toBeGreaterThan(0.2 * solid.report.volume);
  });

  it('is moved away from a spike that points between its vertices', () => {
    const spike = { positions: Float64Array.of(0.37, 0.21, 0.9, 0, 0, 9, 1, 0, 9), corners: Int32Array.of(0, 1, 2) };
    const face = { positions: Float64Array.of(-5, -5, 0, 7, -5, 0, 0, 9, 0), corners: Int32Array.of(0, 1, 2) };
    expect(deepen(face, new FaceTree(spike))).toEqual([]);
    const both = {
      positions: Float64Array.of(...spike.positions, ...face.positions),
      indices: Uint32Array.of(0, 1, 2, 3, 4, 5),
    };
    expect(maxOf(pointsOf(face), (p) => 1 + p[2])).toBeLessThan(0.94);
    expect(depthsOf(both, 1, 1).least).toBeGreaterThan(0.96);
  });
});

slow(describe)('several parts', () => {
  const run = (mesh, level = 1) => hollow(mesh, { thickness: 2, level });
  const withVoid = together(box([20, 20, 20]), reversed(box([4, 4, 4], [1, 8, 8])));

  it.each([1, 3])('are turned if they are inside out, at level %d', (level) => {
    const solid = run(together(cube, reversed(box([10, 10, 10], [12, 0, 0]))), level);
    expect(checked(solid)).toBeCloseTo(2 * (1000 - 6 ** 3), 4);
    expect(solid.report).toMatchObject({
      cavities: 2,
      warnings: [expect.stringMatching(/turned a part .* at \([12]2, /)],
    });
    for (const [v, n] of pointsOf({ positions: solid.normals ?? [] }).entries()) {
      const [x, y, z] = solid.positions.subarray(3 * v);
      const offset = [(x % 12) - 5, y - 5, z - 5];
      expect(Math.sign(dot(n, offset))).toBe(maxOf(offset, Math.abs) > 4 ? 1 : -1);
    }
  });

  it.each([
    ['as it is', withVoid, 0],
    ['inside out', reversed(withVoid), 1],
  ])('keep a void and a wall round it, %s', (_, mesh, warnings) => {
    const solid = run(mesh);
    // The void's wall stands 5 into the cavity: a block, with quarter cylinders and eighths of a ball at its edges.
    const bump = 3 * (16 + 4 * 8 + 4 * Math.PI) + 2 * 16 + 4 * 4 * Math.PI + (16 / 3) * Math.PI;
    expect(checked(solid) / (8000 - 64 - 16 ** 3 + bump)).toBeCloseTo(1, 2);
    expect(solid.report.warnings).toHaveLength(warnings);
  });

  it('warn of a void whose wall would lie loose', () => {
    const { report } = run(together(box([20, 20, 20]), reversed(box([4, 4, 4], [8, 8, 8]))));
    expect(report).toMatchObject({
      cavities: 1,
      warnings: [expect.stringMatching(/lies loose in the cavity near \(/)],
    });
  });

  it('stay solid where they overlap', () => {
    const solid = run(together(box([16, 10, 10]), box([16, 8, 8], [10, 1, 1])));
    checked(solid);
    expect(solid.report).toMatchObject({
      cavities: 2,
      warnings: [expect.stringMatching(/crosses itself near \(16, /)],
    });
    const inner = pointsOf(solid).slice(16);
    expect(inner.filter(([x, y, z]) => x > 10 && x < 16 && maxOf([y - 5, z - 5], Math.abs) < 4)).toEqual([]);
  });
});

slow(it)('level 1 leaves the input as it is, with its attributes and groups', () => {
  const mesh = blob(2);
  const count = mesh.positions.length / 3;
  const joint = { size: 1, values: pointsOf(mesh).map(([x]) => (x > 0 ? 7 : 3)) };
  const tangent = { size: 4, values: pointsOf(mesh).flatMap(([x, y]) => [-y, x, 0, 1]) };
  const groups = [
    { start: 0, count: 30, material: 'a' },
    { start: 30, count: mesh.indices.length - 30, material: 'b' },
  ];
  const solid = hollow(
    { ...mesh, normals: mesh.positions, attributes: { joint, tangent }, groups },
    { thickness: '10%', level: 1 },
  );
  checked(solid);
  expect([...solid.positions.subarray(0, 3 * count)]).toEqual(mesh.positions);
  expect([...solid.normals.subarray(0, 3 * count)]).toEqual(mesh.positions);
  expect([...solid.indices.subarray(0, mesh.indices.length)]).toEqual(mesh.indices);
  expect([...solid.attributes.joint.values.subarray(0, count)]).toEqual(joint.values);
  expect(solid.groups).toEqual([groups[0], { ...groups[1], count: solid.indices.length - 30 }]);
  pointsOf(solid).forEach(([x], v) => {
    if (Math.abs(x) > 0.3) expect(solid.attributes.joint.values[v]).toBe(x > 0 ? 7 : 3);
    const along = [...solid.attributes.tangent.values.subarray(4 * v, 4 * v + 3)];
    if (v >= count) expect(dot(along, solid.normals.subarray(3 * v))).toBeCloseTo(0, 5);
  });
  expect(measure(solid)).toMatchObject({ openEdges: 0, misorientedEdges: 0, finite: true });
});

describe.each([1, 8])('at level %d it refuses', (level) => {
  const sheet = gridOf(1, 1, (i, j) => [i, j, 0]);
  it.each([
    [
      'a hole',
      { ...cube, indices: cube.indices.slice(3) },
      /not closed.*3 edges are open, the first from \(.*\) to \(.*\) in face \d/,
    ],
    [
      'an open part beside a closed one',
      together(
        cube,
        mapPoints(sheet, ([x, y]) => [x, y, 20]),
      ),
      /4 edges.*, 20\)/,
    ],
    ['faces with twins on their backs', together(cube, reversed(cube)), /encloses nothing.*at \(/],
  ])('%s', (_, mesh, message) => {
    expect(() => hollow(mesh, { thickness: 1, level })).toThrow(fault('invalid-mesh', message));
  });
});

it.each([
  [undefined, 'invalid-option', /options must be an object/],
  [{}, 'invalid-option', /thickness must be a length above 0/],
  [{ thickness: -1 }, 'invalid-option', /thickness/],
  [{ thickness: '2' }, 'invalid-option', /thickness/],
  [{ thickness: Infinity }, 'invalid-option', /thickness/],
  [{ thickness: '0.05%' }, 'limit-exceeded', /the limit is 0.1% of the diagonal, which is 0.01732/],
  [{ thickness: 1, level: 0 }, 'invalid-option', /level/],
  [{ thickness: 1, level: 1, creaseAngle: 200 }, 'invalid-option', /creaseAngle/],
  [{ thickness: 1, side: 'inward' }, 'invalid-option', /unknown option "side"/],
])('refuses the options %j', (options, code, message) => {
  expect(() => hollow(cube, options)).toThrow(fault(code, message));
});
