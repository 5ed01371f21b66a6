/* global gpu */
import { describe, expect, it } from 'vitest';
import { blob, fixtures, NO_CREASES } from '../support/fixtures.js';
import { BOTH_LAYOUTS, useGpuPage } from '../support/gpu.js';
import { cylinder, painted } from '../tessellate/support.js';

const page = useGpuPage('/test/support/gpu-scenes.js');
const spacing = 'fractional';

describe.each(BOTH_LAYOUTS)('in the %s layout', (workLayout) => {
  it('a fractional level gives what the CPU gives', async () => {
    for (const level of [1.3, 2 + 1e-15, 2.5, 3.7, 4 + 1e-15, 4.2, 5.5, 6, 6.9, 11.4, 16.5])
      await page.expectEqualToCpu(blob(1), NO_CREASES, { level, spacing }, workLayout);
  });

  it.each(['catmull-clark', 'loop'])('so it does with the %s scheme, and so does a tolerance', async (scheme) => {
    for (const detail of [{ level: 4.3 }, { tolerance: 0.01 }])
      await page.expectEqualToCpu(painted(cylinder()), { scheme }, { ...detail, spacing }, workLayout);
  });

  it('a tolerance gives what the CPU gives', async () => {
    for (const mesh of [painted(cylinder()), blob(2)])
      for (const tolerance of [0.1, 0.03, 0.002])
        await page.expectEqualToCpu(mesh, {}, { tolerance, spacing }, workLayout);
  });

  // The second budget binds all the way.
  it.each([2e4, 1200])('nothing jumps as a camera creeps up, with room for %i triangles', async (maxTriangles) => {
    const [whole, fractional] = await page.evaluate(
      async (workLayout, maxTriangles) => {
        const surface = gpu.buildSurface(gpu.blob(3), gpu.NO_CREASES);
        const gpuMesh = gpu.tessellators[workLayout].upload(surface);
        const found = [];
        for (const spacing of ['whole', 'fractional']) {
          const run = { jump: 0, counts: new Set(), isSound: true, lowered: true };
          for (let frame = 0, last; frame < 24; frame++) {
            const eye = [0.3, 0.2, 3 - 0.004 * frame];
            const camera = gpu.cameraAt(eye, undefined, { pixelError: 0.3, maxTriangles, cull: false });
            gpuMesh.tessellate({ camera, spacing });
            const [fine, status] = [await gpuMesh.read(), await gpuMesh.readStatus()];
            const { openEdges, misorientedEdges, collapsed, euler } = gpu.measure(fine);
            run.isSound &&= openEdges + misorientedEdges + collapsed === 0 && euler === 2;
            run.isSound &&= status.indexCount === fine.indices.length && status.indexCount <= 3 * maxTriangles;
            run.lowered &&= status.lowered;
            run.counts.add(status.indexCount);
            if (last)
              run.jump = Math.max(
                run.jump,
                gpu.largestDistance(fine.positions, last),
                gpu.largestDistance(last.positions, fine),
              );
            last = fine;
          }
          found.push({ ...run, counts: run.counts.size });
        }
        return found;
      },
      workLayout,
      maxTriangles,
    );
    expect(fractional).toMatchObject({ isSound: true, lowered: maxTriangles < 2e4 });
    expect(fractional.counts).toBeGreaterThan(3);
    expect(fractional.jump).toBeLessThan(whole.jump / 10);
  });

  it('a camera’s chunks are the whole, and `read` makes attributes at the GPU’s points', async () => {
    const found = await page.evaluate(async (workLayout) => {
      const surface = gpu.buildSurface(gpu.painted(gpu.torus(16, 8, { jitter: 0.2 })), { creaseAngle: 40 });
      const camera = gpu.cameraAt([0, 1, 5], [1.5, 0, 0], { pixelError: 0.4, maxTriangles: 4e4 });
      const run = (...more) => {
        const gpuMesh = gpu.tessellators[workLayout].upload(surface, { layout: ['position', 'normal', ...more] });
        gpuMesh.tessellate({ camera, spacing: 'fractional' });
        return gpuMesh;
      };
      const split = gpu.withLimits({ maxStorageBufferBindingSize: 60_000 }, () => run('uv'));
      const [a, b, c] = [await run('uv').read(), await split.read(), await run().read()];
      return {
        chunks: split.chunks.length,
        isSame: gpu.areEqual(a.indices, b.indices) && gpu.areEqual(gpu.unrolled(a), gpu.unrolled(b)),
        difference: gpu.attributeDifference(a, c),
      };
    }, workLayout);
    expect(found.isSame).toBe(true);
    expect(found.chunks).toBeGreaterThan(2);
    expect(found.difference).toBeLessThan(1e-5);
  });
});

it.each(['icosahedron', 'ellipsoid', 'jittered torus'])('keeps the %s within the pixel error', async (name) => {
  const views = await page.evaluate(async ({ mesh, options }) => {
    const surface = gpu.buildSurface(mesh, options);
    const dense = gpu.tessellate(surface, { level: 17 }).positions;
    const views = [];
    for (const distance of [5, 20, 60, 150, 400]) {
      const camera = gpu.cameraAt([0, 0, distance], undefined, {
        width: 1024,
        height: 1024,
        cull: false,
        maxTriangles: 2e5,
      });
      const fine = await gpu.onGpu(surface, { camera, spacing: 'fractional' });
      views.push(gpu.largestDistance(dense, fine, (x, y, z) => 512 / Math.tan(0.4) / (distance - z)));
    }
    return views;
  }, fixtures[name]);
  for (const pixels of views) expect(pixels).toBeLessThan(0.5);
  for (const pixels of views) expect(pixels).toBeGreaterThan(0.05);
});

it('all chunks lower their detail alike, and fill the budget closely', async () => {
  const [whole, split, least] = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(16, 8, { jitter: 0.2 }), gpu.NO_CREASES);
    const upload = () => gpu.tessellators.serial.upload(surface);
    const found = [];
    for (const [gpuMesh, maxTriangles] of [
      [upload(), 8000],
      [gpu.withLimits({ maxBufferSize: 40_000 }, upload), 8000],
      [upload(), 256],
    ]) {
      const camera = gpu.cameraAt([3, 0, 1], undefined, { pixelError: 0.05, maxTriangles, cull: false });
      gpuMesh.tessellate({ camera, spacing: 'fractional' });
      found.push({
        ...gpu.measure(await gpuMesh.read()),
        ...(await gpuMesh.readStatus()),
        chunks: gpuMesh.chunks.length,
      });
    }
    return found;
  });
  for (const found of [whole, split, least]) expect(found).toMatchObject({ lowered: true, openEdges: 0, euler: 0 });
  expect(whole.indexCount / 3).toBeLessThanOrEqual(8000);
  expect(whole.indexCount / 3).toBeGreaterThan(7800);
  expect(split.chunks).toBeGreaterThan(2);
  expect(least.indexCount / 3).toBe(256);
});

it('fills any budget closely, though many edges ask for more than the highest level', async () => {
  const shares = await page.evaluate(async () => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.torus(16, 8, { jitter: 0.2 }), gpu.NO_CREASES));
    const found = [];
    for (let maxTriangles = 5000; maxTriangles <= 10_000; maxTriangles += 250) {
      const camera = gpu.cameraAt([3, 0, 1], undefined, { pixelError: 0.05, maxTriangles, cull: false });
      gpuMesh.tessellate({ camera, spacing: 'fractional' });
      found.push((await gpuMesh.readStatus()).indexCount / 3 / maxTriangles);
    }
    return found;
  });
  expect(Math.min(...shares)).toBeGreaterThan(0.975);
  expect(Math.max(...shares)).toBeLessThanOrEqual(1);
});

it('keeps apart the fractional levels and the spacings that wait in one encoder', async () => {
  const areSame = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.octahedron(), gpu.NO_CREASES);
    const camera = gpu.cameraAt([0, 0, 3], undefined, { pixelError: 4, maxTriangles: 1e4 });
    const spacing = 'fractional';
    const calls = [{ level: 1.2, spacing }, { level: 1.9, spacing }, { camera, spacing }, { camera }, { level: 2 }];
    const [together, apart] = [0, 1].map(() => gpu.tessellators.serial.upload(surface));
    const encoder = gpu.device.createCommandEncoder();
    const reads = calls.map(
      (call) => (together.tessellate({ ...call, encoder }), gpu.recordPicture(encoder, together, camera)),
    );
    gpu.device.queue.submit([encoder.finish()]);
    const areSame = [];
    for (const [i, call] of calls.entries()) {
      apart.tessellate(call);
      areSame.push(gpu.areEqual(await reads[i](), await gpu.picture(apart, camera)));
    }
    return areSame;
  });
  expect(areSame).toEqual(Array(5).fill(true));
});
