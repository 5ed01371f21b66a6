import { buildSurface } from 'apatch';
import { controlShape, fieldAt, hullOf } from 'apatch/shape';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { coordinatesOf, tetrahedraOf as piecesOf } from '../../src/shape/hull.js';
import { pieceAt } from '../../src/shape/piece.js';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { pointAt } from '../support/continuity.js';
import {
  blob,
  fixtures,
  icosahedron,
  NO_CREASES,
  pointsOf,
  seededRandom,
  terrain,
  torus,
} from '../support/fixtures.js';
import { degrees, dot, norm, sub } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';

function tetrahedraOf(surface) {
  const { positions, faces, kinds } = hullOf(surface);
  const points = pointsOf({ positions });
  return [...faces].map((face, i) => ({ face, isEdge: kinds[i] === 1, corners: points.slice(4 * i, 4 * i + 4) }));
}

const mix = (corners, weights) => [0, 1, 2].map((k) => corners.reduce((sum, p, i) => sum + weights[i] * p[k], 0));

function randomWeights(random, count) {
  const weights = Array.from({ length: count }, () => 0.01 + random() ** 2);
  return weights.map((x) => x / weights.reduce((a, b) => a + b));
}

describe.each(['a-patch', 'a-patch-cubic'])('the field of %s', (scheme) => {
  it('is the quadric’s own throughout the hull of a sphere', () => {
    const surface = buildSurface(icosahedron(), { scheme });
    const random = seededRandom(1);
    const tetrahedra = tetrahedraOf(surface);
    expect(tetrahedra.length).toBe(80);
    for (const { corners, face } of tetrahedra) {
      const p = mix(corners, randomWeights(random, 4));
      const found = fieldAt(surface, p);
      expect(found.face).toBe(face);
      expect(found.value).toBeCloseTo((dot(p, p) - 1) / 2, 12);
      expect(norm(sub(found.gradient, p))).toBeLessThan(1e-12);
    }
    expect([fieldAt(surface, [0, 0, 0]), fieldAt(surface, [3, 0, 0])]).toEqual([null, null]);
  });

  it.each([
    ['blob', blob(4, 0.2)],
    ['torus', torus(12, 6, { jitter: 0.25 })],
    ['terrain', terrain(2)],
  ])('vanishes on the %s, along its normals, after edits too', (_, mesh) => {
    const surface = buildSurface(mesh, { ...NO_CREASES, scheme });
    fieldAt(surface, [0, 0, 0]);
    for (let i = 0; i < 8; i++)
      controlShape(surface)
        .tilt(3 * i, 0)
        .set(5);
    const evaluator = new PointEvaluator(surface);
    const random = seededRandom(2);
    surface.faceKinds.forEach((kind, face) => {
      for (let i = 0; kind < 2 && i < 12; i++) {
        const { position, normal } = pointAt(evaluator, face, randomWeights(random, 3));
        const { value, gradient } = fieldAt(surface, position);
        expect(Math.abs(value)).toBeLessThan(1e-11);
        expect(degrees(gradient, normal)).toBeLessThan(1e-9);
      }
    });
  });

  it('has the gradient of its values', () => {
    const surface = buildSurface(blob(2), { ...NO_CREASES, scheme });
    const random = seededRandom(3);
    const step = 1e-7;
    for (const { corners } of tetrahedraOf(surface)) {
      const p = mix(
        corners,
        randomWeights(random, 4).map((x) => 0.05 + 0.8 * x),
      );
      const slopes = [0, 1, 2].map(
        (k) => [1, -1].reduce((sum, s) => sum + s * fieldAt(surface, p.with(k, p[k] + s * step)).value, 0) / (2 * step),
      );
      const { gradient } = fieldAt(surface, p);
      expect(norm(sub(slopes, gradient))).toBeLessThan(1e-7 * norm(gradient));
    }
  });
});

it('has no hull on planar faces, and none for a parametric scheme', () => {
  expect(hullOf(buildSurface(fixtures.cube.mesh)).faces.length).toBe(0);
  expect(fieldAt(buildSurface(fixtures.cube.mesh), [0, 0, 0])).toBe(null);
  expect(() => fieldAt(buildSurface(icosahedron(), { scheme: 'pn' }), [0, 0, 1])).toThrow(/fieldAt needs.*"pn"/);
});

// Bajaj, Chen and Xu's Theorem 2.1, with the coefficients recovered from the field's values alone.
describe('every tetrahedron of a-patch-cubic holds a cubic that is a single sheet', () => {
  const upTo = (n) => [...Array(n + 1).keys()];
  const powers = upTo(3).flatMap((a) =>
    upTo(3 - a).flatMap((b) => upTo(3 - a - b).map((c) => [a, b, c, 3 - a - b - c])),
  );
  const basisAt = (w) => powers.map((power) => power.reduce((x, n, i) => (x * w[i] ** n) / [1, 1, 2, 6][n], 6));
  const nodes = [...powers.map((power) => power.map((n) => (n + 0.1) / 3.4)), [0.13, 0.41, 0.19, 0.27]];
  const fit = inverse(new Matrix(nodes.slice(0, 20).map(basisAt)));

  function expectSheets(surface) {
    const record = new Float64Array(surface.stride);
    let count = 0;
    surface.faceKinds.forEach((_, face) => {
      for (const tetrahedron of piecesOf(surface, face, record)) {
        const corners = coordinatesOf(tetrahedron, record);
        const values = nodes.map((w) => pieceAt(record, tetrahedron, true, mix(corners, w))[0]);
        const weights = fit.mmul(Matrix.columnVector(values.slice(0, 20))).to1DArray();
        const noise = 1e-9 * Math.max(...values.map(Math.abs));
        const misfit = basisAt(nodes[20]).reduce((sum, x, i) => sum + x * weights[i], -values[20]);
        const side = Math.sign(corners[3][2]);
        const offBase = weights.filter((_, i) => powers[i][3] + (tetrahedron.isWedge ? powers[i][2] : 0) > 0);
        expect(Math.max(Math.abs(misfit), ...offBase.map((x) => -side * x))).toBeLessThan(noise);
        count++;
      }
    });
    expect(count).toBeGreaterThan(2 * surface.faceKinds.length);
  }

  describe.each(['edge-first', 'closest-quadric'])('with %s weights', (freeWeights) => {
    const build = (mesh) => buildSurface(mesh, { ...NO_CREASES, scheme: 'a-patch-cubic', freeWeights });
    it.each([
      ['blob', blob(4, 0.2)],
      ['torus', torus(12, 6, { jitter: 0.25 })],
      ['terrain', terrain(2)],
    ])('on a %s', (_, mesh) => expectSheets(build(mesh)));

    it('with its controls at their ends', () => {
      const mesh = blob(1);
      const surface = build(mesh);
      const shape = controlShape(surface);
      pointsOf({ positions: mesh.indices }).forEach(([a, b], face) => {
        const controls = [
          shape.fullness(face),
          shape.centre(face),
          shape.top(face),
          shape.shoulder(face, a),
          shape.sway(a, b),
        ];
        if (face % 3 === 0) controls[face % 5].set(face % 2 ? Infinity : -Infinity);
      });
      expectSheets(surface);
    });
  });

  it.runIf(hasShared)('on Spot', () =>
    expectSheets(buildSurface(sharedMesh('spot-600.obj').mesh, { ...NO_CREASES, scheme: 'a-patch-cubic' })),
  );
});
