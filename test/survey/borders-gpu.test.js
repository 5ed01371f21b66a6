import { expect, it } from 'vitest';
import { mapPoints } from '../support/fixtures.js';
import { useGpuPage, workLayouts } from '../support/gpu.js';
import { slowCases } from '../support/suite.js';
import { countCracks, quarters, SHARED } from './tiles.js';

const page = useGpuPage();

it.each([
  { level: 5 },
  ...slowCases([
    { tolerance: 0.002 },
    { level: 4.3, spacing: 'fractional' },
    { tolerance: 0.002, spacing: 'fractional' },
  ]),
])('tiles meet bit for bit on the GPU, with %o', async (sampling) => {
  for (const layout of workLayouts) {
    const tiles = [];
    for (const tile of quarters()) tiles.push(await page.tessellate(tile, SHARED, sampling, layout));
    expect(countCracks(tiles)).toBe(0);
  }
  await page.expectEqualToCpu(quarters()[0], SHARED, sampling);
});

it('and after an update, of which only the changes are written', async () => {
  const bend = ([x, y, z]) => [x, y, x === 0 && y === 1 ? z + 0.1 : z];
  const poses = quarters().map((tile) => [tile, mapPoints(tile, bend).positions]);
  const tiles = await page.evaluate(async (poses) => {
    const { buildSurface, tessellators } = globalThis.gpu;
    const results = [];
    for (const [i, [tile, positions]] of poses.entries()) {
      // Every other one is built in the new pose.
      const surface = buildSurface(i % 2 ? tile : { ...tile, positions }, { boundary: 'shared' });
      const gpuMesh = tessellators.parallel.upload(surface);
      gpuMesh.tessellate({ level: 5 });
      surface.update({ positions });
      gpuMesh.tessellate({ level: 5, onlyChanged: true });
      const fine = await gpuMesh.read();
      results.push({ positions: [...fine.positions], indices: [...fine.indices] });
    }
    return results;
  }, poses);
  expect(countCracks(tiles)).toBe(0);
});
