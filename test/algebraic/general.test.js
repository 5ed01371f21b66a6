import { meshImplicit, meshRational } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { slow } from '../support/suite.js';
import { expectRefusal, expectSound } from './expect.js';
import { areaOf, topology, vertexError, volumeOf } from './measure.js';
import { sphere } from './surfaces.js';

const COARSE = { box: 2, tolerance: 0.02 };

it.each([
  ['(hypot(x, y) - R)² + z² = r²', (x, y, z) => Math.hypot(Math.hypot(x, y) - 1, z) - 0.4, [[0, 0]]],
  [sphere.f, sphere.f, [[2, 0]]],
  ['x^21 + y', (x, y) => x ** 21 + y, [[1, 1]]],
])('meshes %s', (equation, f, parts) => {
  const mesh = meshImplicit(equation, { ...COARSE, constants: { R: 1, r: 0.4 } });
  expectSound(mesh, parts);
  expect(vertexError(mesh, f)).toBeLessThan(4e-9);
  expect(mesh.report).toMatchObject({ isCut: parts[0][1] > 0, warnings: [] });
});

it('gives constants to a rational surface, and says that the box cut it', () => {
  const mesh = meshRational(['s', 't', 'ks²'], { ...COARSE, constants: { k: '1/3' } });
  expect(vertexError(mesh, (x, y, z) => z - (x * x) / 3)).toBeLessThan(4e-9);
  expect([mesh.report.isCut, meshRational(sphere.map, COARSE).report.isCut]).toEqual([true, false]);
});

describe('what is no surface', () => {
  it('draws the two sheets of z = 1/x, and nothing between', () => {
    const mesh = meshImplicit('z = 1/(x - 0.25)', COARSE);
    expect(topology(mesh).parts).toEqual(new Array(2).fill([1, 1]));
    expect(vertexError(mesh, (x, y, z) => z * (x - 0.25) - 1)).toBeLessThan(4e-9);
    expect(mesh.report.warnings).toEqual([expect.stringContaining('a pole, or 0/0, at (0.25, ')]);
  });

  it.each([
    ['z = log(x + 1)', /undefined in a region round \(-1\.\d/],
    ['z = atan2(y, x + 3) + atan2(y, x - 3)', /jumps at \(\S+ 0, /],
  ])('is reported in %s', (text, warning) => {
    expect(meshImplicit(text, COARSE).report.warnings).toContainEqual(expect.stringMatching(warning));
  });

  it('is not reported where only the bounds suspect it', () => {
    expect(meshImplicit('z = 1/(x² - 2x + 2) + sqrt(1 - sin²y)/9', COARSE).report.warnings).toEqual([]);
  });
});

describe('solids', () => {
  const expectSolid = (equation, volume) => {
    const mesh = meshImplicit(equation, { box: 1, tolerance: 0.004, solid: true });
    expect(topology(mesh)).toMatchObject({ openEdges: [], crowdedEdges: 0, miswoundEdges: 0 });
    expect(Math.abs(volumeOf(mesh) - volume)).toBeLessThan(0.004 * areaOf(mesh));
  };

  it.each([
    ['x² + y² = 0.25', Math.PI / 2],
    ['0.25 = x² + y²', 8 - Math.PI / 2],
    ['(z - 0.5)(z + 0.25)', 3],
    ['-1', 8],
    [{ form: 'power', degrees: [0, 0, 1], coefficients: [0.5, -1] }, 2],
  ])('closes %j', expectSolid);

  slow(it.each([['x² + y² = z²', (2 * Math.PI) / 3]]))('closes the singular %j', expectSolid);
});

it.each([
  ['(x - y)²', { solid: true }, 'repeated factor'],
  [{ form: 'tensor', degrees: [1, 0, 0], coefficients: [-1, 1] }, { solid: true }, 'Bernstein'],
  ['x', { solid: 1 }, 'true or false'],
  [() => undefined, {}, 'must be a number, not undefined'],
  ['x = R', {}, 'a constant needs a value'],
])('refuses %s with %j', (equation, options, words) => {
  expectRefusal(() => meshImplicit(equation, { box: 1, ...options }), 'invalid-option', words);
});
