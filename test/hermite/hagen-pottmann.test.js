import { describe, expect, it } from 'vitest';
import { buildSurface, tessellate } from 'apatch';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { fixtures, mapPoints, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { cross, dot, largestBulge, maxOf, sub } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { countEdges, torusOf } from './support.js';

const scheme = 'hagen-pottmann';

/** By central differences of a patch's points and normals. */
function meanCurvature(evaluator, face, [, u, v]) {
  const at = (du, dv) => [...evaluator.evaluate(face, u + du, v + dv)];
  const [byU, byV] = [sub(at(1e-6, 0), at(-1e-6, 0)), sub(at(0, 1e-6), at(0, -1e-6))];
  const area = cross(byU, byV);
  return (dot(cross(byU.slice(3), byV), area) + dot(cross(byU, byV.slice(3)), area)) / (2 * dot(area, area));
}

/** Extrapolated to a share x along a half-edge, from three points inside its face. */
function curvatureOnSide(evaluator, h, x) {
  const [near, middle, far] = [1e-5, 2e-5, 3e-5].map((depth) => {
    const weights = [];
    [(1 - x) * (1 - depth), x * (1 - depth), depth].forEach((weight, k) => (weights[(h + k) % 3] = weight));
    return meanCurvature(evaluator, Math.floor(h / 3), weights);
  });
  return 3 * near - 3 * middle + far;
}

/** Over the smooth edges between faces that are no bridges: the largest step in mean curvature, over the largest value. */
function curvatureStep(surface) {
  const { net, patches } = surface.table;
  const [left, right] = [new PointEvaluator(surface), new PointEvaluator(surface)];
  const isBridge = (h) => surface.kinds[patches.faceKinds[Math.floor(h / 3)]].name === 'bridged';
  let [step, largest] = [0, 0];
  net.twins.forEach((twin, h) => {
    for (const x of twin > h && !isBridge(h) && !isBridge(twin) ? [0.15, 0.5, 0.7] : []) {
      const [a, b] = [curvatureOnSide(left, h, x), curvatureOnSide(right, twin, 1 - x)];
      step = Math.max(step, Math.abs(a - b));
      largest = Math.max(largest, Math.abs(a), Math.abs(b));
    }
  });
  return step / largest;
}

it('has the same mean curvature on both sides of an edge, where gregory does not', () => {
  const [curved, gregory] = [scheme, 'gregory'].map((name) =>
    buildSurface(torus(12, 6, { jitter: 0.2 }), { ...NO_CREASES, scheme: name }),
  );
  expect(curved.report.patches.bridged).toBe(0);
  expect(curvatureStep(curved)).toBeLessThan(1e-6);
  expect(curvatureStep(gregory)).toBeGreaterThan(0.3);
});

it('stays so on edges that end at a crease, a boundary or a bridge', () => {
  const rough = torus(12, 8, { jitter: 0.45 });
  const withBridges = buildSurface(rough, { ...NO_CREASES, scheme });
  expect(withBridges.report.patches.bridged).toBeGreaterThan(0);
  const open = { positions: rough.positions, indices: rough.indices.slice(0, 240) };
  for (const surface of [withBridges, buildSurface(open, { scheme, creaseAngle: 50 })]) {
    expect(curvatureStep(surface)).toBeLessThan(1e-6);
  }
});

it('takes the given curvature, and is then four times nearer a torus than gregory', () => {
  const exact = torusOf(2, 0.8);
  const { mesh, curvatures } = exact.dataOn(torus(24, 12, { jitter: 0.2 }));
  const [curved, gregory] = [scheme, 'gregory'].map((name) => buildSurface(mesh, { scheme: name, curvatures }));
  const error = (surface) => maxOf(pointsOf(tessellate(surface, { level: 6 })), exact.distance);
  expect(error(curved)).toBeLessThan(error(gregory) / 4);
  const evaluator = new PointEvaluator(curved);
  for (let face = 0; face < 576; face += 7) {
    const [xx, yy, zz] = curvatures.slice(6 * mesh.indices[3 * face]);
    expect(Math.abs(meanCurvature(evaluator, face, [0, 4e-5, 3e-5]) - (xx + yy + zz) / 2)).toBeLessThan(1e-3);
  }
});

it('throws no spike from a curvature that is far too great', () => {
  const { mesh } = fixtures.ellipsoid;
  const curvatures = pointsOf(mesh).flatMap(() => [1e4, 1e4, 1e4, 0, 0, 0]);
  const surface = buildSurface(mesh, { scheme, curvatures });
  expect(largestBulge(tessellate(surface, { level: 1 }), tessellate(surface))).toBeLessThan(0.25);
});

it('tells the neighbours of a face that an update makes a bridge', () => {
  const [rest, rough] = [0.1, 0.45].map((jitter) => torus(12, 8, { jitter }));
  const [surface, whole] = [0, 1].map(() => buildSurface(rest, { ...NO_CREASES, scheme }));
  const target = pointsOf(rough);
  const centres = (one) => {
    const evaluator = new PointEvaluator(one);
    return Array.from({ length: 192 }, (_, face) => String(evaluator.evaluate(face, 0.3, 0.3)));
  };
  let bridges = 0;
  // Those on the grid's seams have copies.
  const inner = target.map((_, vertex) => vertex).filter((vertex) => vertex > 9 && vertex < 60 && (vertex + 1) % 9 > 1);
  for (const last of inner) {
    const before = centres(surface);
    surface.update({ vertices: [last], positions: target[last] });
    whole.update({
      positions: mapPoints(rest, (point, vertex) => (vertex <= last && inner.includes(vertex) ? target[vertex] : point))
        .positions,
    });
    const after = centres(surface);
    expect(after).toEqual(centres(whole));
    expect(
      after.filter((centre, face) => centre !== before[face] && surface.faceVersions[face] < surface.version),
    ).toEqual([]);
    bridges += surface.table.patches.faceKinds.includes(1);
  }
  expect(bridges).toBeGreaterThan(0);
});

describe.runIf(hasShared)('on real models', () => {
  slow(it.each(['spot-600.obj', 'bunny-800.obj']))('folds no more edges of %s than gregory', (name) => {
    for (const options of [{}, NO_CREASES]) {
      const [curved, gregory] = [scheme, 'gregory'].map((one) =>
        buildSurface(sharedMesh(name).mesh, { ...options, scheme: one }),
      );
      for (const level of [4, 16]) {
        const folded = (surface) => countEdges(tessellate(surface, { level })).folded;
        expect(folded(curved)).toBeLessThanOrEqual(folded(gregory));
      }
    }
  });
});
