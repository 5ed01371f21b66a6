/* global gpu */
import { expect, it } from 'vitest';
import { expectNoDifference, useGpuPage } from '../support/gpu.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

/** Where float32 has a spacing of half a unit. */
const FAR = [500_000.3, 6_400_000.7, -1234.5];

it.each(['pn', 'loop'])('a %s surface far away has, from an origin there, the shape it has at home', async (scheme) => {
  const found = await page.evaluate(
    async (scheme, origin) => {
      const home = gpu.torus(12, 8, { jitter: 0.2 });
      const away = gpu.mapPoints(home, (p) => p.map((x, k) => x + origin[k]));
      const [near, far] = [home, away].map((mesh) => gpu.buildSurface(mesh, { scheme, ...gpu.NO_CREASES }));
      const gpuMesh = gpu.tessellators.serial.upload(far);
      // The origin may change.
      gpuMesh.tessellate({ level: 5 });
      gpuMesh.tessellate({ level: 5, origin, onlyChanged: true });
      const level = gpu.differences(await gpuMesh.read(), gpu.tessellate(near, { level: 5 }), 6);

      const camera = gpu.cameraAt([0, 0, 2], [2, 0, 0], { maxTriangles: 1e4 });
      const viewProjection = Array.from(camera.viewProjection);
      for (let i = 0; i < 12; i++) viewProjection[12 + (i % 4)] -= viewProjection[i] * origin[i >> 2];
      gpuMesh.tessellate({ camera: { ...camera, viewProjection }, origin });
      return [level, gpu.differences(await gpuMesh.read(), await gpu.onGpu(near, { camera }, 'serial'), 6)];
    },
    scheme,
    FAR,
  );
  for (const one of found) expectNoDifference(one);
});

it('refuses an origin that is not three numbers', async () => {
  const failures = await page.evaluate(() => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.octahedron()));
    return Promise.all([[1, 2], [0, 0, NaN], 3].map((origin) => gpu.failureOf(() => gpuMesh.tessellate({ origin }))));
  });
  for (const { message } of failures) expect(message).toMatch(/origin must be 3 finite numbers/);
});
