/* global gpu */
import { describe, expect, it } from 'vitest';
import { useGpuPage } from '../support/gpu.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

describe.each(['serial', 'parallel'])('in the %s layout', (workLayout) => {
  it('corner vertices are the input’s, bit for bit, with tangents of any length laid along the surface', async () => {
    const found = await page.evaluate(async (workLayout) => {
      const mesh = gpu.mapPoints(gpu.icosahedron(), (p) => p.map((x) => (x === 0 ? 1e-41 : x / 3)));
      const points = gpu.pointsOf(mesh);
      const heat = points.map((_, i) => (i - 4) / 7);
      const tangents = points.flatMap((_, i) => [...[1, 2, 3].map((x) => x * [1e-25, 1, 1e25][i % 3]), -1]);
      const attributes = { heat: { size: 1, values: heat }, tangent: { size: 4, values: tangents } };
      const surface = gpu.buildSurface({ ...mesh, attributes }, gpu.NO_CREASES);
      const layout = ['tangent', 'position', 'heat', 'normal'];
      const gpuMesh = gpu.tessellators[workLayout].upload(surface, { layout });
      gpuMesh.tessellate({ level: 1 });
      const fine = await gpuMesh.read();
      const laid = points.flatMap((p) => {
        const along = (p[0] + 2 * p[1] + 3 * p[2]) / Math.hypot(...p) ** 2;
        const t = p.map((x, k) => k + 1 - along * x);
        return [...t.map((x) => x / Math.hypot(...t)), -1];
      });
      return {
        positions: gpu.areEqual(fine.positions, Float32Array.from(mesh.positions)),
        normals: gpu.areEqual(fine.normals, Float32Array.from(gpu.tessellate(surface, { level: 1 }).normals)),
        heat: gpu.areEqual(fine.attributes.heat.values, Float32Array.from(heat)),
        tangents: laid.every((x, i) => Math.abs(x - fine.attributes.tangent.values[i]) < 1e-6),
      };
    }, workLayout);
    expect(found).toEqual({ positions: true, normals: true, heat: true, tangents: true });
  });

  it('a camera gives a sphere the level that its sag asks for, and a flat face at the eye level 1', async () => {
    const found = await page.evaluate(async (workLayout) => {
      // A unit spans 256 pixels.
      const viewProjection = [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, -0.25, 0, 0, 0, 0.5, 1];
      const far = { viewProjection, width: 1024, height: 1024, pixelError: 8, maxTriangles: 1e4 };
      const ball = await gpu.onGpu(gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES), { camera: far }, workLayout);
      const slope = gpu.buildSurface(gpu.gridOf(3, 3, (i, j) => [0.7 * i + 0.1 * j, 0.9 * j, 0.3 * i - 0.7 * j]));
      const near = gpu.cameraAt([0.8, 0.9, -0.4], [3, 3, 0], { cull: false, maxTriangles: 1e4 });
      const flat = await gpu.onGpu(slope, { camera: near }, workLayout);
      return { ball: ball.indices.length / 3 / 20, flat: flat.indices.length / 3 / slope.report.faces };
    }, workLayout);
    // A face's centre is 0.205 under the sphere. With the caution of 1.8, √(1.8 × 0.205 × 256 / 8) is 3.4.
    expect(found).toEqual({ ball: 4 * 4, flat: 1 });
  });

  it('a camera keeps a face whose patch alone is in view', async () => {
    const counts = await page.evaluate(async (workLayout) => {
      const surface = gpu.buildSurface(gpu.octahedron(), gpu.NO_CREASES);
      const counts = [];
      // A box of side 0.02 on the diagonal: first on the sphere, 0.42 above the face, and then far from it.
      for (const x of [1 / Math.sqrt(3), 3]) {
        const viewProjection = [100, 0, 0, 0, 0, 100, 0, 0, 0, 0, 100, 0, -100 * x, -100 * x, -100 * x, 1];
        const camera = { viewProjection, width: 4, height: 4, maxTriangles: 1e4 };
        const { positions, indices } = await gpu.onGpu(surface, { camera }, workLayout);
        counts.push(indices.filter((v) => [0, 1, 2].every((k) => Math.abs(positions[3 * v + k] - x) < 0.1)).length);
      }
      return counts;
    }, workLayout);
    expect(counts[0]).toBeGreaterThan(0);
    expect(counts[1]).toBe(0);
  });
});

it('ranges of faces meet bit for bit in their curvature, also after an update with onlyChanged', async () => {
  const areSame = await page.evaluate(async () => {
    const mesh = gpu.torus(12, 8, { jitter: 0.2 });
    const surface = gpu.buildSurface(mesh, { scheme: 'pn', ...gpu.NO_CREASES });
    const layout = ['position', 'normal', 'curvature'];
    const upload = (faces) => gpu.tessellators.serial.upload(surface, { faces, layout });
    const curvatureOf = async (gpuMesh) => {
      gpuMesh.tessellate({ level: 2, onlyChanged: true });
      const { indices, attributes } = await gpuMesh.read();
      return [...indices].flatMap((v) => [...attributes.curvature.values.subarray(2 * v, 2 * v + 2)]);
    };
    const parts = gpu.rangesOf(surface.report.faces, [0.1, 0.11, 0.6]).map(upload);
    const compare = async () =>
      gpu.areEqual(await curvatureOf(upload()), (await Promise.all(parts.map(curvatureOf))).flat());
    const before = await compare();
    surface.update({ vertices: [9], positions: gpu.pointsOf(mesh)[9].map((x) => 1.05 * x) });
    return [before, await compare()];
  });
  expect(areSame).toEqual([true, true]);
});

it.each(['dropped', 'shared'])('a camera follows a change of kind made while an encoder is %s', async (fate) => {
  const found = await page.evaluate(async (fate) => {
    const mesh = gpu.gridOf(8, 8, (i, j) => [i, j, 0]);
    const surface = gpu.buildSurface(mesh, gpu.NO_CREASES);
    const camera = gpu.cameraAt([4, 4, 12], [4, 4, 0], { pixelError: 0.05, maxTriangles: 2e4 });
    const gpuMesh = gpu.tessellators.serial.upload(surface);
    let encoder = gpu.device.createCommandEncoder();
    gpuMesh.tessellate({ camera, encoder });
    surface.update({ vertices: [40], positions: [...gpu.pointsOf(mesh)[40].slice(0, 2), 0.4] });
    gpuMesh.tessellate({ camera, encoder });
    if (fate === 'dropped') gpuMesh.tessellate({ camera, encoder: (encoder = gpu.device.createCommandEncoder()) });
    gpu.device.queue.submit([encoder.finish()]);
    const [fine, afresh] = [await gpuMesh.read(), await gpu.onGpu(surface, { camera })];
    return { isSame: gpu.areEqual(gpu.unrolled(fine), gpu.unrolled(afresh)), triangles: fine.indices.length / 3 };
  }, fate);
  expect(found.isSame).toBe(true);
  expect(found.triangles).toBeGreaterThan(2 * 128);
});

it('a camera’s first frame uploads no estimates, and later frames make none', async () => {
  const [level, first, second, third] = await page.evaluate(async () => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.torus(24, 12), { scheme: 'pn' }));
    const camera = gpu.cameraAt([0, 1, 5], undefined, { maxTriangles: 1e4 });
    const found = [];
    for (const call of [{ level: 2 }, { camera }, { camera }, { camera }])
      found.push(await gpu.meter(() => gpuMesh.tessellate(call)));
    return found;
  });
  expect(level.uploadedBytes).toBeGreaterThan(50_000);
  expect(first.uploadedBytes).toBeLessThan(300);
  expect([second.dispatches, third.dispatches]).toEqual([first.dispatches - 1, first.dispatches - 1]);
});
