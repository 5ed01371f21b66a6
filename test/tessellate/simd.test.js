import { execFileSync } from 'node:child_process';
import { buildSurface, tessellate } from 'apatch';
import * as lean from 'apatch/lean';
import { expect, it } from 'vitest';
import { fixtures, NO_CREASES, pointsOf, randomCases, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure } from '../support/measure.js';
import { slow } from '../support/suite.js';

/** A level at which float32 output is computed in float32. */
const largeLevel = ({ report }) => Math.ceil(Math.sqrt(2 ** 16 / report.faces));
const SINGLE = { precision: 'float32' };

const cases = [
  ...Object.entries(fixtures).map(([name, { mesh, options }]) => [name, mesh, options]),
  ...randomCases(6),
];

it.each(['a-patch', 'a-patch-cubic', 'nielson'].flatMap((scheme) => cases.map((rest) => [scheme, ...rest])))(
  '%s in float32 is as near to float64 as a GPU must be, on %s',
  (scheme, _, mesh, options) => {
    const surface = buildSurface(mesh, { ...options, scheme });
    const level = largeLevel(surface);
    const [single, double] = [SINGLE, {}].map((extra) => tessellate(surface, { level, ...extra }));
    const diagonal = diagonalOf(mesh);
    let [position, normal] = [0, 0];
    for (let i = 0; i < double.positions.length; i++) {
      const tolerance = Math.max(1e-5 * diagonal, 2 ** -23 * Math.abs(double.positions[i]));
      position = Math.max(position, Math.abs(single.positions[i] - double.positions[i]) / tolerance);
      normal = Math.max(normal, Math.abs(single.normals[i] - double.normals[i]));
    }
    expect(position).toBeLessThanOrEqual(1);
    // In each component, so that the angle is under 0.1°.
    expect(normal).toBeLessThan(1e-3);
  },
);

it('computes a large job in float32, and rounds a small one from float64', () => {
  const surface = buildSurface(torus(9, 6), NO_CREASES);
  const isRounded = (level) => {
    const [single, double] = [SINGLE, {}].map((extra) => tessellate(surface, { level, ...extra }).positions);
    return single.every((x, i) => x === Math.fround(double[i]));
  };
  expect(isRounded(largeLevel(surface))).toBe(false);
  expect(isRounded(largeLevel(surface) - 1)).toBe(true);
});

it('gives the same bits from apatch/lean', () => {
  for (const [, mesh, options] of cases) {
    const surface = lean.buildSurface(mesh, options);
    const [few, all] = [lean.tessellate, tessellate].map((run) =>
      run(surface, { level: largeLevel(surface), ...SINGLE }),
    );
    expect(few.positions.every((x, i) => x === all.positions[i])).toBe(true);
  }
});

it('follows the pattern from face to face under a tolerance', () => {
  const surface = buildSurface(torus(36, 16, { jitter: 0.2, seed: 1 }), NO_CREASES);
  const [single, double] = [SINGLE, {}].map((extra) => tessellate(surface, { tolerance: 2e-3, ...extra }).positions);
  const gap = maxOf(double, (x, i) => Math.abs(single[i] - x));
  expect(gap).toBeLessThan(1e-5);
  expect(single.some((x, i) => x !== Math.fround(double[i]))).toBe(true);
});

it('makes a closed unit sphere of an octahedron', () => {
  const fine = tessellate(buildSurface(fixtures.octahedron.mesh, NO_CREASES), { level: 91, ...SINGLE });
  // The root search stops within a millionth of the face, whose edge is √2, and float32 rounds.
  expect(maxOf(pointsOf(fine), (p) => Math.abs(Math.hypot(...p) - 1))).toBeLessThan(2e-6);
  expect(measure(fine).openEdges).toBe(0);
});

it('gives a range of faces the bits that the whole has', () => {
  const surface = buildSurface(torus(9, 6, { jitter: 0.35, seed: 1 }), NO_CREASES);
  const level = largeLevel(surface);
  const cornersOf = ({ positions, indices }) => [...indices].flatMap((v) => [...positions.subarray(3 * v, 3 * v + 3)]);
  const whole = tessellate(surface, { level, ...SINGLE });
  const piece = tessellate(surface, { level, ...SINGLE, faces: { start: 7, count: 5 } });
  const indices = whole.indices.subarray(3 * 7 * level ** 2, 3 * 12 * level ** 2);
  expect(cornersOf(piece)).toEqual(cornersOf({ ...whole, indices }));
});

it('falls back to float64 where WebAssembly is refused', () => {
  // Kernels are started once, so this takes a new process.
  const program = `
    delete globalThis.WebAssembly;
    const { buildSurface, tessellate } = await import(${JSON.stringify(new URL('../../out/test-src/index.js', import.meta.url))});
    const surface = buildSurface(${JSON.stringify(torus(9, 6))});
    const [single, double] = ['float32', 'float64'].map((precision) => tessellate(surface, { level: 25, precision }).positions);
    console.log(single.filter((x, i) => x === Math.fround(double[i])).length / double.length);`;
  expect(execFileSync(process.execPath, ['--input-type=module', '--eval', program], { encoding: 'utf8' })).toBe('1\n');
});

slow(it)('finds the same surfaces where a security policy forbids compiling', () => {
  const [mesh, schemes] = [torus(7, 5, { jitter: 0.3, seed: 2 }), ['a-patch', 'nielson', 'catmull-clark', 'loop']];
  const program = `
    WebAssembly.Module = function () { throw new WebAssembly.CompileError('refused'); };
    const { buildSurface, tessellate } = await import(${JSON.stringify(new URL('../../out/test-src/index.js', import.meta.url))});
    const results = ${JSON.stringify(schemes)}.map((scheme) => tessellate(buildSurface(${JSON.stringify(mesh)}, { scheme }), { level: 6 }));
    console.log(JSON.stringify(results.map(({ positions, normals }) => [...positions, ...normals])));`;
  const plain = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '--eval', program], { encoding: 'utf8' }),
  );
  schemes.forEach((scheme, k) => {
    const { positions, normals } = tessellate(buildSurface(mesh, { scheme }), { level: 6 });
    const gap = maxOf([...positions, ...normals], (x, i) => Math.abs(x - plain[k][i]));
    expect(gap, scheme).toBeLessThan(1e-10);
    // Other formulas round otherwise.
    expect(gap, scheme).toBeGreaterThan(0);
  });
});
