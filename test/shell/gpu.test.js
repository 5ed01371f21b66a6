import { describe, expect, it } from 'vitest';
import { cases, fixtures, randomCases, terrain } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { bunny, ridgedTube, roughTori } from './support.js';

const gpu = useGpuPage('/test/shell/page.js');

describe('the GPU equals the CPU', () => {
  it.each([...cases, ...randomCases(6)])('on %s', (_, mesh, options) =>
    gpu.expectEqualToCpu(mesh, { ...options, thickness: '3%' }, { level: 7 }),
  );

  it.each([
    [0, 'parallel'],
    [2, 'serial'],
    [3, 'parallel'],
  ])('at spline level %i in the %s layout', async (splineLevel, layout) => {
    const splines = { splineLevel, ...(splineLevel && { stiffness: 100 }) };
    const [mesh, options] = roughTori(12, 8);
    await gpu.expectEqualToCpu(mesh, { ...options, mergeAngle: 17, ...splines }, { level: 16 }, layout);
    await gpu.expectEqualToCpu(terrain(2), { thickness: 0.2, tolerance: 0.1, ...splines }, { level: 11 }, layout);
  });

  it('along an edge that is sharp on one wall', () => gpu.expectEqualToCpu(...ridgedTube(), { level: 9 }));

  it.each(['0.0001%', '0.01%', '50%'])('at a thickness of %s', (thickness) =>
    gpu.expectEqualToCpu(fixtures.blob.mesh, { thickness }, { level: 9 }),
  );

  it('beside the corners, at a high level', () =>
    gpu.expectEqualToCpu(terrain(1, 1), { thickness: 0.1, mergeAngle: 0 }, { level: 200 }));

  it('on the bunny', () => gpu.expectEqualToCpu(bunny(), { thickness: '2%' }, { level: 4 }));

  it.runIf(hasShared).each(['spot.obj', 'decimated-knight.off', 'teapot.obj', 'fandisk.obj'])('on %s', (name) =>
    gpu.expectEqualToCpu(sharedMesh(name).mesh, { thickness: '2%' }, { level: 4 }),
  );
});

it.each(['terrain', 'capped cylinder', 'Möbius strip'])('closes the solid of the %s', async (name) => {
  const found = await gpu.call('measureSolid', fixtures[name].mesh, { thickness: '2%' }, { level: 5 });
  expect(found).toMatchObject({ finite: true, openEdges: 0, misorientedEdges: 0 });
});

it.each([
  [0, -0.6],
  [
    [-1, 1],
    [-0.2, 0.5],
  ],
])('follows a change of layer from %j in the same buffers', async (layer, other) => {
  const found = await gpu.call('slide', terrain(1), { thickness: 0.3, layer }, other);
  expect(found).toMatchObject({ finite: true, sameIndices: true, sameBuffer: true });
  expect(found.position).toBeLessThanOrEqual(1);
  expect(found.degrees).toBeLessThan(0.1);
});
