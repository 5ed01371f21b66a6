// Contours and WebAssembly against the kernels' TypeScript, which finds the same points by other formulas.
import { buildSurface, tessellate } from 'apatch';
import { controlShape } from 'apatch/shape';
import { afterEach, expect, it, vi } from 'vitest';
import { plan } from '../../src/backend/cpu/job.js';
import { normalize } from '../../src/math/vec3.js';
import { samplePatch } from '../../src/query/evaluator.js';
import { Pattern } from '../../src/sample/pattern.js';
import { forEachFace } from '../../src/sample/samples.js';
import { probePoints } from '../../src/schemes/probe.js';
import { blob, fixtures, NO_CREASES, randomCases } from '../support/fixtures.js';
import { diagonalOf } from '../support/measure.js';
import { slowCases } from '../support/suite.js';

afterEach(() => vi.restoreAllMocks());

function expectPlainResult(surface, mesh, options) {
  const { positions, normals } = tessellate(surface, options);
  const record = new Float64Array(surface.stride);
  const diagonal = diagonalOf(mesh);
  let [position, normal] = [0, 0];
  forEachFace(plan(surface, options).grid, (face, { weights, vertices, count }) => {
    const plain = new Float64Array(6 * count);
    samplePatch(surface.expand(face, record), record, weights.slice(0, 3 * count), count, plain);
    for (let i = 0; i < 3 * count; i++) {
      const [sample, k] = [Math.floor(i / 3), i % 3];
      const [x, n] = [plain[6 * sample + k], plain[6 * sample + 3 + k]];
      const gap = Math.abs(positions[3 * vertices[sample] + k] - x) - 4 * Number.EPSILON * Math.abs(x);
      position = Math.max(position, gap / diagonal);
      normal = Math.max(normal, Math.abs(normals[3 * vertices[sample] + k] - n));
    }
  });
  expect(position).toBeLessThan(1e-12);
  expect(normal).toBeLessThan(1e-9);
}

// It comes first, since a kernel is compiled once.
it('compiles a kernel only for the faces and the precision that need it', () => {
  const { Module } = WebAssembly;
  const compiled = vi.spyOn(WebAssembly, 'Module').mockImplementation(function (bytes) {
    return new Module(bytes);
  });
  const ball = buildSurface(fixtures.icosahedron.mesh, NO_CREASES);
  tessellate(buildSurface(fixtures.cube.mesh));
  tessellate(ball, { level: 2 });
  expect(compiled).toHaveBeenCalledTimes(0);
  tessellate(ball, { level: 3 });
  tessellate(ball, { level: 4 });
  expect(compiled).toHaveBeenCalledTimes(1);
});

const cases = [
  ...Object.entries(fixtures).map(([name, { mesh, options }]) => [name, mesh, options]),
  ...slowCases(randomCases(3)),
];

it.each(['a-patch', ...slowCases(['a-patch-cubic'])].flatMap((scheme) => cases.map((rest) => [scheme, ...rest])))(
  '%s keeps the digits of float64 on %s',
  (scheme, _, mesh, options) => expectPlainResult(buildSurface(mesh, { ...options, scheme }), mesh, { level: 9 }),
);

it.each(cases)('finds the same points for choosing levels on %s', (_, mesh, options) => {
  const surface = buildSurface(mesh, options);
  const pattern = new Pattern();
  pattern.set(14, 14, 14);
  // More points inside than one block has, and some so near a side that they lie in its wedge.
  const weights = Float64Array.of(...pattern.weights.subarray(0, 3 * pattern.firsts[3]), ...probePoints);
  const count = weights.length / 3;
  const record = new Float64Array(surface.stride);
  let gap = 0;
  for (let face = 0; face < surface.faceKinds.length; face++) {
    const [fleeting, plain] = [true, false].map((isFleeting) => {
      const samples = new Float64Array(6 * count);
      surface.expand(face, record.fill(NaN), isFleeting).evaluate(record, weights, count, samples);
      for (let at = 3; at < samples.length; at += 6) normalize(samples.subarray(at, at + 3));
      return samples;
    });
    plain.forEach((x, i) => (gap = Math.max(gap, Math.abs(fleeting[i] - x))));
  }
  expect(gap).toBeLessThan(1e-9);
});

it.each([
  ['a-patch', { level: 48 }],
  ['a-patch', { level: 5.3, spacing: 'fractional' }],
  ['a-patch', { tolerance: 1e-3 }],
  ['a-patch', { tolerance: 1e-3, spacing: 'fractional' }],
  ['a-patch-cubic', { level: 17 }],
  ['nielson', { level: 5 }],
])('%s keeps them with %j', (scheme, options) => {
  const mesh = blob(2);
  expectPlainResult(buildSurface(mesh, { ...NO_CREASES, scheme }), mesh, options);
});

it('follows edits of the shape', () => {
  const mesh = blob(1);
  const surface = buildSurface(mesh, NO_CREASES);
  const before = tessellate(surface).positions;
  const shape = controlShape(surface);
  shape.fullness(0).set(0.5);
  shape.flatness(mesh.indices[0]).set(0.5);
  shape.tilt(mesh.indices[1], 0).set(4);
  expect(tessellate(surface).positions).not.toEqual(before);
  expectPlainResult(surface, mesh, { level: 8 });
});

it('leaves few samples to the TypeScript', () => {
  const surface = buildSurface(fixtures['jittered torus'].mesh, NO_CREASES);
  const spies = surface.kinds.map(({ kernel }) => vi.spyOn(kernel, 'evaluate'));
  const { positions } = tessellate(surface, { level: 16 });
  const left = spies.flatMap(({ mock }) => mock.calls).reduce((sum, [, , count]) => sum + count, 0);
  expect(left).toBeGreaterThan(0);
  expect(left).toBeLessThan(positions.length / 3 / 10);
});

it('gives the same positions with blended normals', () => {
  const surface = buildSurface(blob(1), NO_CREASES);
  const [exact, blended] = ['exact', 'blended'].map((normals) => tessellate(surface, { level: 5, normals }));
  expect(blended.positions).toEqual(exact.positions);
  expect(blended.normals).not.toEqual(exact.normals);
});
