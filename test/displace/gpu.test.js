import { readFileSync } from 'node:fs';
import { readMesh } from 'apatch/io';
import { expect, it } from 'vitest';
import { expectNoDifference, useGpuPage } from '../support/gpu.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { painted } from '../tessellate/support.js';

const page = useGpuPage('/test/displace/page.js');

async function expectClosed(mesh) {
  for (const { openEdges, cpu } of await page.call('closure', mesh)) {
    expect(openEdges).toBe(0);
    if (cpu) expectNoDifference(cpu);
  }
}

it('follows a texture and its version, and keeps apart the calls in one encoder', async () => {
  expect(await page.call('changes')).toEqual([1, 2, 2, 2, 3, 0, 7, 8, 9]);
});

slow(it)('noise across seams is closed and equals the CPU', () => expectClosed(painted()));

slow(it.skipIf(!hasShared))('Spot with noise is closed and equals the CPU', async () => {
  const { positions, indices, attributes } = await readMesh(readFileSync(sharedPath('meshes', 'spot.obj')));
  const uv = { size: 2, values: [...attributes.uv.values] };
  await expectClosed({ positions: [...positions], indices: [...indices], attributes: { uv } });
});

slow(it)('chunks have the positions of the whole, bit for bit', async () => {
  for (const { chunks, isEqual, degrees } of await page.call('chunks')) {
    expect(chunks).toBeGreaterThan(2);
    expect(isEqual).toBe(true);
    expect(degrees).toBeLessThan(0.1);
  }
});

slow(it)('tiles meet bit for bit', async () => {
  const [west, east] = await page.call('tiles');
  expect(west).toHaveLength(22);
  expect(west).toEqual(east);
});

slow(it)("a camera counts an array's detail, and a texture's stated spacing", async () => {
  const { triangles, pixels } = await page.call('detail');
  const [near, far, stated] = triangles;
  expect(pixels).toBeLessThan(0.5);
  expect(far).toBe(72);
  expect(near).toBeLessThan(20_000);
  // Sides of √2 / 6 take five segments to reach 0.05.
  expect(stated).toBe(72 * 5 ** 2);
});

slow(it)('culling counts the height', async () => {
  expect(await page.call('culling')).toEqual([0, 8]);
});

slow(it)('the filter follows a camera smoothly', async () => {
  const { step, whole } = await page.call('drift');
  expect(whole).toBeGreaterThan(0.005);
  expect(step).toBeLessThan(whole / 5);
});

slow(it)('a pose on the device is displaced, and so is its previous position', async () => {
  const { onGpu, lag, cpu } = await page.call('posed');
  expect(onGpu).toBe(true);
  expect(lag).toBeLessThan(1e-6);
  expectNoDifference(cpu);
});
