import { describe, expect, it } from 'vitest';
import { cases, fixtures, NO_CREASES, randomCases } from '../support/fixtures.js';
import { expectNoDifference, useGpuPage, workLayouts } from '../support/gpu.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { ON_ANY_BOUNDARIES, SCHEMES } from './support.js';

const gpu = useGpuPage();

describe.each(SCHEMES)('the GPU equals the CPU with %s', (scheme) => {
  it.each([...cases, ...randomCases(6)])('on %s', (_, mesh, options) =>
    gpu.expectEqualToCpu(mesh, { ...options, scheme }, { level: 6, normals: 'exact' }),
  );

  it('on a torus, on Hermite boundaries if it has them', () => {
    const options = { ...NO_CREASES, scheme, ...(ON_ANY_BOUNDARIES.includes(scheme) && { boundaries: 'hermite' }) };
    return gpu.expectEqualToCpu(fixtures['jittered torus'].mesh, options, { level: 9, normals: 'exact' });
  });

  it.runIf(hasShared).each(['bunny-800.obj', 'suzanne.obj'])('on %s', (name) =>
    gpu.expectEqualToCpu(sharedMesh(name).mesh, { scheme }, { level: 5, normals: 'exact' }),
  );
});

it.each(workLayouts)('tessellates an approximation in the %s layout', async (layout) => {
  const found = await gpu.evaluate(`(async () => {
    const { approximateSurface } = await import('/src/generate/approximate/index.ts');
    const parametric = (u, v) => [Math.cos(u) * Math.cos(v), Math.sin(u) * Math.cos(v), Math.sin(v)];
    const source = { parametric, u: [0, 2 * Math.PI], v: [-Math.PI / 2, Math.PI / 2] };
    const { surface } = approximateSurface(source, { offset: 1, tolerance: 1e-4 });
    const sampling = { level: 8, normals: 'exact' };
    const mesh = await gpu.onGpu(surface, sampling, '${layout}');
    let error = 0;
    for (let i = 0; i < mesh.positions.length; i += 3) {
      error = Math.max(error, Math.abs(Math.hypot(...mesh.positions.subarray(i, i + 3)) - 2));
    }
    return { ...gpu.differences(mesh, gpu.tessellate(surface, sampling), 4 * Math.sqrt(3)), error };
  })()`);
  expectNoDifference(found);
  expect(found.error).toBeLessThan(1e-4);
});
