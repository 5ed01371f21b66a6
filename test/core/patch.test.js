import { readdirSync, readFileSync } from 'node:fs';
import { buildSurface, schemeNames } from 'apatch';
import { expect, test } from 'vitest';
import { Derivatives } from '../../src/patch/derivatives.js';
import { SIZE } from '../../src/patch/header.js';
import { defineSchema, repeated } from '../../src/patch/schema.js';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { ellipsoid, NO_CREASES, octahedron } from '../support/fixtures.js';
import { norm, sub } from '../support/measure.js';

test('a schema gives TypeScript and WGSL the same offsets', () => {
  const part = defineSchema({ X: 1, Y: 2, PART_STRIDE: 0 });
  const schema = defineSchema({ PARTS: repeated(2, part), LAST: 1 }, defineSchema({ FIRST: 3 }));
  expect(schema).toMatchObject({ offsets: { FIRST: 0, PARTS: 3, LAST: 9 }, size: 10 });
  const declared = [...schema.shader.matchAll(/const (\w+) = (\d+)u;/g)].map(([, name, value]) => [name, +value]);
  expect(Object.fromEntries(declared)).toEqual({ FIRST: 0, PARTS: 3, X: 0, Y: 1, PART_STRIDE: 3, LAST: 9 });
});

test('no kernel reads its record at a bare offset', () => {
  const folder = new URL('../../shaders/kernels/', import.meta.url);
  const names = readdirSync(folder).filter((name) => name !== 'record.wgsl');
  const reads = names.flatMap(
    (name) => readFileSync(new URL(name, folder), 'utf8').match(/\b(scalar|pair|vector|quadruple)\([^)]*\)/g) ?? [],
  );
  expect(reads.length).toBeGreaterThan(50);
  expect(reads.filter((read) => /\+ \d+u\)/.test(read))).toEqual([]);
});

function derivativesAt(surface, face, [u, v]) {
  const record = new Float64Array(surface.stride);
  const found = new Derivatives().measure(surface.expand(face, record), record, Float64Array.of(1 - u - v, u, v), 0);
  const inModel = (vector) => Array.from(vector, (x) => x * record[SIZE]);
  return { points: [found.byU, found.byV].map(inModel), normals: [[...found.normalByU], [...found.normalByV]] };
}

// prettier-ignore
const PLACES = [[0.3, 0.2], [0.1, 0.75], [0.55, 0.4]];

test.each(schemeNames)('the derivatives of %s are within 2% of close differences', (scheme) => {
  const surface = buildSurface(ellipsoid(), { scheme });
  const evaluator = new PointEvaluator(surface);
  const step = 1e-6;
  for (const face of [0, 17, 42]) {
    for (const [u, v] of PLACES) {
      const at = (du, dv) => [...evaluator.evaluate(face, u + du, v + dv)].slice(0, 3);
      const close = [sub(at(step, 0), at(-step, 0)), sub(at(0, step), at(0, -step))].map((d) =>
        d.map((x) => x / (2 * step)),
      );
      const { points } = derivativesAt(surface, face, [u, v]);
      for (const k of [0, 1]) expect(norm(sub(points[k], close[k])) / norm(close[k])).toBeLessThan(0.02);
    }
  }
});

test('on the unit sphere the normal changes as the point does, at corners too', () => {
  const surface = buildSurface(octahedron(), NO_CREASES);
  for (const place of [...PLACES, [0, 0], [1, 0], [0.5, 0.5]]) {
    const { points, normals } = derivativesAt(surface, 3, place);
    for (const k of [0, 1]) expect(norm(sub(points[k], normals[k]))).toBeLessThan(1e-9 * norm(points[k]));
  }
});
