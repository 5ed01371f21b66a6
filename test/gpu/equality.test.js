import { describe, expect, it } from 'vitest';
import { cases, fixtures, NO_CREASES, pointsOf, randomCases } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { hasShared, sharedMesh, sharedMeshNames } from '../support/shared.js';

const gpu = useGpuPage();

describe.each(['serial', 'parallel'])('the GPU equals the CPU, in the %s layout', (layout) => {
  it.each([...cases, ...randomCases(18)])('%s', (_, mesh, options) =>
    gpu.expectEqualToCpu(mesh, options, { level: 9, normals: 'exact' }, layout),
  );

  it.each([1, 2, 3, 4, 33])('at level %i', (level) =>
    gpu.expectEqualToCpu(fixtures['capped cylinder'].mesh, {}, { level }, layout),
  );
});

it('equals the CPU at the highest level', () =>
  gpu.expectEqualToCpu(
    { ...fixtures.ellipsoid.mesh, indices: fixtures.ellipsoid.mesh.indices.slice(0, 3) },
    {},
    { level: 1024 },
  ));

it.each(['blob', 'capped cylinder', '360-sided cone'])('blends normals as the CPU does on the %s', (name) =>
  gpu.expectEqualToCpu(fixtures[name].mesh, {}, { level: 5, normals: 'blended' }),
);

it.each(['octahedron', 'icosahedron'])('makes the unit sphere from an %s', async (name) => {
  const sphere = await gpu.tessellate(fixtures[name].mesh, NO_CREASES, { level: 24 });
  expect(maxOf(pointsOf(sphere), (p) => Math.abs(norm(p) - 1))).toBeLessThan(1e-5);
});

it.each(cases)('opens no edge on %s', async (_, mesh, options) => {
  const found = measure(await gpu.tessellate(mesh, options, { level: 5 }));
  expect(found).toMatchObject({ finite: true, openEdges: 5 * measure(mesh).openEdges });
});

describe.runIf(hasShared)('on real models', () => {
  it.each(sharedMeshNames)('%s', async (name) => {
    for (const options of [{}, NO_CREASES]) await gpu.expectEqualToCpu(sharedMesh(name).mesh, options, { level: 6 });
  });
});
