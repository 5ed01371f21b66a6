import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { bendingOf, rmsDistance } from '../../bench/shape/measure.js';
import { loadManifold, smoothWithManifold } from '../../bench/support/peers.js';
import { blob, fixtures, gridOf, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { countFolds, maxOf, measure } from '../support/measure.js';
import { bridgedPercent, reportOn } from '../support/real-models.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';

const smooth = (mesh, options, level = 8) => tessellate(buildSurface(mesh, { ...NO_CREASES, ...options }), { level });
const typed = ({ positions, indices }) => ({
  positions: Float32Array.from(positions),
  indices: Uint32Array.from(indices),
});

it.each([1, 2, 3])('bends less with each kind of fairing, on blob %i', (seed) => {
  const [none, local, global] = ['none', 'local', 'global'].map((fairing) =>
    bendingOf(smooth(blob(seed), { fairing }, 5)),
  );
  expect(local).toBeLessThan(0.97 * none);
  expect(global).toBeLessThan(local);
});

it.each([1, 2, 3])('folds no edge of a jittered 12×6 torus at level 48, seed %i', (seed) => {
  const surface = buildSurface(torus(12, 6, { jitter: 0.25, seed }), NO_CREASES);
  expect(countFolds(tessellate(surface, { level: 48 }))).toBe(0);
  expect(bridgedPercent(surface)).toBeLessThan(2);
});

it('measures no bending on an edge with three triangles', () => {
  const positions = [0, 0, 0, 0, 0, 2, 1, 0, 0, 0, 1, 0, -1, 0, 0];
  expect(bendingOf(typed({ positions, indices: [0, 1, 2, 1, 0, 3] }))).toBeCloseTo(Math.PI, 6);
  expect(bendingOf(typed({ positions, indices: [0, 1, 2, 1, 0, 3, 1, 0, 4] }))).toBe(0);
});

describe('fit: approximate', () => {
  it('takes the corners of a cube of quads to their Catmull-Clark limits', () => {
    // The mask (n², 4, 1) / n (n + 5) for n = 3 leaves half of the offset from the centre.
    // prettier-ignore
    const quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    const cube = {
      positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((v) => [v & 1, (v >> 1) & 1, v >> 2]),
      indices: quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]),
    };
    const { positions } = tessellate(buildSurface(cube, { fit: 'approximate' }), { level: 1 });
    expect(maxOf(positions, (x) => Math.abs(Math.abs(x - 0.5) - 0.25))).toBeLessThan(1e-12);
  });

  it('takes an octahedron to its Loop limit, and stays inside it', () => {
    // For n = 4 Loop's weight is 31/256, and the limit keeps 24/55 of the vertex.
    const fine = tessellate(buildSurface(fixtures.octahedron.mesh, { fit: 'approximate' }), { level: 6 });
    expect(maxOf(pointsOf(fine), (p) => Math.abs(Math.hypot(...p) - 24 / 55))).toBeLessThan(1e-12);
    expect(measure(fine).openEdges).toBe(0);
  });

  it('keeps the corners and the outline of a flat sheet', () => {
    expect(
      measure(
        smooth(
          gridOf(3, 3, (i, j) => [i, j, 0]),
          { fit: 'approximate' },
        ),
      ).area,
    ).toBeCloseTo(9, 10);
  });
});

slow(describe.runIf(hasShared))('on real models', () => {
  it.each([
    ['spot-600.obj', 'spot.obj'],
    ['bunny-800.obj', 'bunny.off'],
  ])('%s is fairer than by Manifold, and no farther from %s', async (name, original) => {
    const { mesh } = sharedMesh(name);
    const dense = typed(sharedMesh(original).mesh);
    const [ours, peer] = [smooth(mesh), smoothWithManifold(await loadManifold(), typed(mesh), 8)];
    expect(reportOn(ours).bending).toBeLessThanOrEqual(0.95 * reportOn(peer).bending);
    expect(rmsDistance(ours, dense)).toBeLessThanOrEqual(rmsDistance(peer, dense));
    expect(bridgedPercent(buildSurface(mesh, NO_CREASES))).toBeLessThan(15);
    expect(countFolds(smooth(mesh, {}, 48))).toBe(0);
  });

  it('the approximated cage is three times nearer to Spot than the interpolated one', () => {
    const [cage, spot] = ['spot-cage.obj', 'spot.obj'].map((name) => sharedMesh(name).mesh);
    const errorOf = (options) => rmsDistance(tessellate(buildSurface(cage, options), { level: 4 }), typed(spot));
    expect(3 * errorOf({ fit: 'approximate' })).toBeLessThan(Math.min(errorOf({}), errorOf(NO_CREASES)));
  });
});
