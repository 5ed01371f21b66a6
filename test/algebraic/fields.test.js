// The mesher of general fields, on shapes whose area or volume is known.
import { meshImplicit } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../bench/models/shapes.js';
import { slow, slowCases } from '../support/suite.js';
import { expectFaithful, expectSound } from './expect.js';
import { areaOf, topology, volumeOf } from './measure.js';

const { abs, cos, exp, hypot, max, PI, sin } = Math;
const CLOSED = { openEdges: [], crowdedEdges: 0, miswoundEdges: 0, pinchedVertices: 0 };

it.each([
  ['cos(x) + cos(y) + cos(z)', (x, y, z) => cos(x) + cos(y) + cos(z), PI, [[-4, 6]]],
  ['exp(z)cos(x) = cos(y)', (x, y, z) => exp(z) * cos(x) - cos(y), 1.5, [[1, 1]]],
  ['z = sin(9x)/20', (x, y, z) => z - sin(9 * x) / 20, 1, [[1, 1]]],
])('keeps to the tolerance on %s', (text, f, box, parts) => {
  const mesh = meshImplicit(text, { box, tolerance: box / 200 });
  expectSound(mesh, parts);
  expectFaithful(mesh, f, 2 * box, box / 200);
});

it('finds a speck beside a ball', () => {
  const text = 'min(hypot(x, y, z) - 1, hypot(x - 1.5, y - 0.3, z) - 0.001)';
  expect(topology(meshImplicit(text, { box: 2, tolerance: 0.05 })).parts).toEqual(new Array(2).fill([2, 0]));
});

it.each([1e-4, 1e-5])('finds a cube of half side %d', (h) => {
  const mesh = meshImplicit('max(|x - 0.3|, |y|, |z - 0.1|) = h', { box: 2, constants: { h } });
  expect(topology(mesh).parts).toEqual([[2, 0]]);
});

describe('edges and corners', () => {
  it.each([
    ['|x| + |y| + |z| = 1', 4 / 3, 4 * Math.sqrt(3)],
    ...slowCases([
      ['max(|x| + z - 1, |y| + z - 1, -z)', 4 / 3, 4 + 4 * Math.SQRT2],
      ['max(|x| - 1, |y| - 1, |z| - 1, -max(-x, -y, -z))', 7, 24],
      [(x, y, z) => max(abs(x), abs(y), abs(z)) - 1, 8, 24],
    ]),
  ])('are exact on %s', (equation, volume, area) => {
    const mesh = meshImplicit(equation, { box: 1.5 });
    expect(topology(mesh)).toMatchObject({ ...CLOSED, parts: [[2, 0]] });
    expect([volumeOf(mesh), areaOf(mesh)]).toEqual([expect.closeTo(volume, 6), expect.closeTo(area, 5)]);
    expect(mesh.indices.length / 3).toBeLessThan(1000);
  });

  it('follow the curves in which two cylinders meet', () => {
    const mesh = meshImplicit('max(x² + y², y² + z²) = 1', { box: 1.5 });
    expect(topology(mesh)).toMatchObject(CLOSED);
    expect(16 / 3 - volumeOf(mesh)).toSatisfy((loss) => loss > 0 && loss < 16 * mesh.report.tolerance);
    const onBoth = (at) => [0, 2].every((k) => abs(hypot(mesh.positions[at + k], mesh.positions[at + 1]) - 1) < 1e-8);
    const isSharp = (at) => hypot(...mesh.normals.subarray(at, at + 3)) === 0;
    const sharp = Array.from({ length: mesh.positions.length / 3 }, (_, v) => 3 * v).filter(isSharp);
    expect([sharp.length > 50, sharp.every(onBoth)]).toEqual([true, true]);
  });

  slow(it)('lie where smooth sheets cross', () => {
    const mesh = meshImplicit('sin(x)sin(y)', { box: 2 });
    expect([areaOf(mesh), mesh.report.singularCurves.length]).toEqual([expect.closeTo(32, 4), 1]);
    expect(mesh.indices.length / 3).toBeLessThan(1000);
  });
});

describe('what is undefined', () => {
  it('ends a hemisphere at its rim, with one warning', () => {
    const mesh = meshImplicit('z = sqrt(1 - x² - y²)', { box: 1.5 });
    expect([topology(mesh).parts, areaOf(mesh) / (2 * PI)]).toEqual([[[1, 1]], expect.closeTo(1, 2)]);
    expect(mesh.report).toMatchObject({ isCut: false, warnings: [expect.stringContaining('undefined')] });
  });

  it('is reported of a function too', () => {
    const { report } = meshImplicit((x, y, z) => z - Math.sqrt(x), { box: 1, tolerance: 0.02 });
    expect(report.warnings).toEqual([expect.stringContaining('undefined')]);
  });

  slow(it)('leaves no hole and no singularity at a mere 0/0', () => {
    const mesh = meshImplicit('z = 4sin(hypot(x, y))/hypot(x, y)', { box: 10 });
    expect([topology(mesh).parts, mesh.report.singularCurves]).toEqual([[[1, 1]], []]);
  });

  it('says so when it leaves a solid open', () => {
    const { report } = meshImplicit('z = 1/x', { box: 2, solid: true });
    expect(report.warnings).toContainEqual(expect.stringContaining('the solid is left open'));
  });
});

describe('solids', () => {
  it("fills half the box with Schwarz's surface", () => {
    const mesh = meshImplicit('cos(x) + cos(y) + cos(z)', { box: PI, solid: true });
    expect([topology(mesh), mesh.report.warnings]).toMatchObject([CLOSED, []]);
    expect(volumeOf(mesh) / (4 * PI ** 3)).toBeCloseTo(1, 3);
  });

  slow(
    it.each([
      ["Cayley's cubic", 'x² + y² + z² + 2xyz = 1', 2],
      ["Whitney's umbrella", 'x² = y²z', 1],
      ['a double cone', 'hypot(x, y) = |z|', 1],
      ['a lattice of nodes', 'cos(x) + cos(y) + cos(z) = 1', 4],
    ]),
  )('stay closed through the singular places of %s, at a random tolerance', (name, text, box) => {
    const mesh = meshImplicit(text, { box, tolerance: 0.004 * box * 100 ** seededRandom(name.length)(), solid: true });
    expect([topology(mesh), volumeOf(mesh) > 0]).toMatchObject([CLOSED, true]);
  });
});
