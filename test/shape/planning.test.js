import { buildSurface, tessellate } from 'apatch';
import { expect, it } from 'vitest';
import { PLANAR } from '../../src/schemes/a-patch/patches.js';
import { passesProbes } from '../../src/schemes/probe.js';
import { blob, mapPoints, NO_CREASES, torus } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';

it.each([1, 0.2, 6])('keeps no A-patch that would fail its probes, on meshes stretched by %d', (stretch) => {
  const meshes = [1, 2, 3, 4].flatMap((seed) => [blob(seed, 0.06 * seed), torus(14, 8, { jitter: 0.1 * seed, seed })]);
  const passes = meshes.flatMap((mesh) => {
    const surface = buildSurface(
      mapPoints(mesh, ([x, y, z]) => [x, y, stretch * z]),
      NO_CREASES,
    );
    const record = new Float64Array(surface.stride);
    const faces = [...surface.faceKinds.keys()].filter((face) => surface.faceKinds[face] < PLANAR);
    return faces.map((face) => passesProbes(surface.expand(face, record), record));
  });
  expect(passes.length).toBeGreaterThan(200);
  expect(passes).not.toContain(false);
});

it.each(['local', 'global'])('fairs a turned mesh into the turned surface, with %s fairing', (fairing) => {
  const turn = ([x, y, z]) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (2 * y + 2 * z - x) / 3];
  const smooth = (mesh) => tessellate(buildSurface(mesh, { ...NO_CREASES, fairing }), { level: 4 });
  const mesh = blob(2);
  const expected = mapPoints({ positions: [...smooth(mesh).positions] }, turn).positions;
  expect(maxOf(smooth(mapPoints(mesh, turn)).positions.map((x, i) => Math.abs(x - expected[i])))).toBeLessThan(1e-10);
});
