/* global gpu */
import { describe, expect, it } from 'vitest';
import { useGpuPage } from '../support/gpu.js';
import { distinctSchemes } from '../support/schemes.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

describe.each(['serial', 'parallel'])('in the %s layout', (workLayout) => {
  it.each([{ level: 5 }, { tolerance: 0.004 }])('attributes and groups equal the CPU’s with %o', async (sampling) => {
    const found = await page.evaluate(
      async (workLayout, sampling) => {
        const mesh = gpu.painted(gpu.ellipsoid());
        const surface = gpu.buildSurface(mesh, gpu.NO_CREASES);
        const layout = ['position', 'normal', ...Object.keys(mesh.attributes)];
        const gpuMesh = gpu.tessellators[workLayout].upload(surface, { layout });
        gpuMesh.tessellate(sampling);
        const [fine, truth] = [await gpuMesh.read(), gpu.tessellate(surface, sampling)];
        return {
          ...gpu.differences(fine, truth, gpu.diagonalOf(mesh)),
          attributes: gpu.attributeDifference(fine, truth),
          openEdges: gpu.measure(fine).openEdges,
          groups: [gpuMesh.groups, truth.groups],
        };
      },
      workLayout,
      sampling,
    );
    expect(found).toMatchObject({ finite: true, sameIndices: true, openEdges: 0 });
    expect(found.position).toBeLessThanOrEqual(1);
    expect(found.degrees).toBeLessThan(0.1);
    expect(found.attributes).toBeLessThan(1e-3);
    expect(found.groups[0]).toEqual(found.groups[1]);
  });
});

it('gives a software adapter the serial layout, and any other the parallel one', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(16, 8), gpu.NO_CREASES);
    const workgroupsOf = async (tessellator) =>
      (await gpu.meter(() => tessellator.upload(surface).tessellate({ level: 2 }))).workgroups;
    const chosen = [];
    for (const architecture of ['swiftshader', 'ampere']) {
      Object.defineProperty(gpu.device, 'adapterInfo', {
        value: { architecture, description: '' },
        configurable: true,
      });
      chosen.push(await workgroupsOf(await gpu.createTessellator(gpu.device)));
    }
    delete gpu.device.adapterInfo;
    return {
      chosen,
      forced: [await workgroupsOf(gpu.tessellators.serial), await workgroupsOf(gpu.tessellators.parallel)],
    };
  });
  expect(found.chosen).toEqual(found.forced);
  expect(found.forced[0]).toBeLessThan(found.forced[1]);
});

it('puts each attribute where the caller says', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.painted(gpu.icosahedron()), gpu.NO_CREASES);
    const layout = [
      { name: 'uv', offset: 4, shaderLocation: 5 },
      'six "numbers"',
      { name: 'position', offset: 40, shaderLocation: 0 },
    ];
    const gpuMesh = gpu.tessellators.serial.upload(surface, { layout, arrayStride: 64, usage: GPUBufferUsage.UNIFORM });
    gpuMesh.tessellate({ level: 4 });
    const floats = new Float32Array(await gpu.bytesOf(gpuMesh.vertexBuffer));
    const { positions, attributes } = gpu.tessellate(surface, { level: 4 });
    const gap = ({ size, values }, offset) =>
      gpu.maxOf(values, (x, i) => Math.abs(x - floats[16 * Math.floor(i / size) + offset + (i % size)]));
    return {
      gap:
        Math.max(gap(attributes.uv, 1), gap(attributes['six "numbers"'], 3), gap({ size: 3, values: positions }, 10)) +
        '',
      vertexLayout: gpuMesh.vertexLayout,
      hasUsage: [gpuMesh.vertexBuffer, gpuMesh.indexBuffer].every(({ usage }) => usage & GPUBufferUsage.UNIFORM),
      read: await gpu.failureOf(() => gpuMesh.read()),
    };
  });
  expect(Number(found.gap)).toBeLessThan(1e-5);
  expect(found).toMatchObject({ hasUsage: true, read: { code: 'invalid-state' } });
  expect(found.vertexLayout).toEqual({
    arrayStride: 64,
    attributes: [
      { shaderLocation: 5, offset: 4, format: 'float32x2' },
      { shaderLocation: 6, offset: 12, format: 'float32x4' },
      { shaderLocation: 7, offset: 28, format: 'float32x2' },
      { shaderLocation: 0, offset: 40, format: 'float32x3' },
    ],
  });
});

it.each([
  [{ layout: ['position', 'st'] }, /layout\[1\] must be one of position, normal, curvature, uv/],
  [{ layout: ['normal'] }, /must include "position"/],
  [{ layout: 'position' }, /layout must be an array/],
  [{ layout: ['position', 'uv', 'uv'] }, /listed twice/],
  [{ layout: ['position', { name: 'uv', offset: 8 }] }, /overlaps "position"/],
  [{ layout: ['position', { name: 'uv', offset: 14 }] }, /a multiple of 4/],
  [{ layout: ['position', { name: 'uv', shaderLocation: 0 }] }, /shares a shader location/],
  [{ arrayStride: 20 }, /arrayStride must be a whole number from 24/],
  [{ stride: 32 }, /unknown option "stride"/],
])('refuses %j', async (options, message) => {
  const upload = (options) =>
    gpu.failureOf(() => gpu.tessellators.serial.upload(gpu.buildSurface(gpu.painted()), options));
  expect(await page.evaluate(upload, options)).toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(message),
  });
});

describe('curvature', () => {
  it.each([1, 1e-6])('is that of a sphere of radius %f', async (radius) => {
    const error = await page.evaluate(async (radius) => {
      const sphere = gpu.mapPoints(gpu.icosahedron(), (p) => p.map((x) => x * radius));
      const layout = ['position', 'normal', 'curvature'];
      const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(sphere, gpu.NO_CREASES), { layout });
      gpuMesh.tessellate({ level: 9 });
      const { values } = (await gpuMesh.read()).attributes.curvature;
      return `${gpu.maxOf(values, (x, i) => Math.abs(x * radius ** (2 - (i % 2)) - 1))}`;
    }, radius);
    expect(Number(error)).toBeLessThan(1e-3);
  });

  it.each(distinctSchemes)('equals the CPU’s with the %s scheme', async (scheme) => {
    const error = await page.evaluate(async (scheme) => {
      const surface = gpu.buildSurface(gpu.torus(12, 8), { scheme, ...gpu.NO_CREASES });
      const gpuMesh = gpu.tessellators.serial.upload(surface, { layout: ['position', 'normal', 'curvature'] });
      gpuMesh.tessellate({ level: 5 });
      const [fine, truth] = [await gpuMesh.read(), gpu.tessellate(surface, { level: 5, curvature: true })];
      return gpu.attributeDifference(fine, truth) / gpu.maxOf(truth.attributes.curvature.values, Math.abs);
    }, scheme);
    expect(error).toBeLessThan(0.01);
  });
});

describe('after an update', () => {
  it('only the changed faces go up, into the same buffers, even when they change kind', async () => {
    const found = await page.evaluate(async () => {
      const mesh = gpu.gridOf(40, 40, (i, j) => [i, j, 0]);
      const surface = gpu.buildSurface(mesh, gpu.NO_CREASES);
      let gpuMesh;
      const first = await gpu.meter(() => (gpuMesh = gpu.tessellators.serial.upload(surface)).tessellate({ level: 4 }));
      const kinds = [new Set(surface.faceKinds).size];
      surface.update({ vertices: [800], positions: [...gpu.pointsOf(mesh)[800].slice(0, 2), 0.4] });
      kinds.push(new Set(surface.faceKinds).size);
      const second = await gpu.meter(() => gpuMesh.tessellate({ level: 4 }));
      const third = await gpu.meter(() => gpuMesh.tessellate({ level: 4 }));
      const [fine, afresh] = [await gpuMesh.read(), await gpu.onGpu(surface, { level: 4 })];
      const changed = surface.faceVersions.filter((version) => version > 0).length;
      const extra = first.createdBytes - gpuMesh.vertexBuffer.size - gpuMesh.indexBuffer.size;
      return { second, third, kinds, changed, extra, isSame: gpu.areEqual(gpu.unrolled(fine), gpu.unrolled(afresh)) };
    });
    expect(found).toMatchObject({ isSame: true, second: { created: 0 }, third: { created: 0 } });
    expect(found.kinds[1]).toBeGreaterThan(found.kinds[0]);
    expect(found.changed).toBeLessThan(3200 / 4);
    // A change of kind also sends the face lists, at 4 bytes a face.
    expect(found.second.uploadedBytes).toBeLessThan(600 * found.changed + 4 * 3200);
    expect(found.third.uploadedBytes).toBeLessThan(200);
    expect(found.extra / 3200).toBeLessThan(600);
  });

  it.each(['tolerance', 'camera'])('a %s follows the surface with no new buffer', async (mode) => {
    const found = await page.evaluate(async (mode) => {
      const mesh = gpu.torus(24, 12);
      const surface = gpu.buildSurface(mesh, gpu.NO_CREASES);
      const sampling =
        mode === 'camera'
          ? { camera: gpu.cameraAt([0, 1, 5], undefined, { pixelError: 0.1, maxTriangles: 1e5 }) }
          : { tolerance: 0.003 };
      const gpuMesh = gpu.tessellators.serial.upload(surface);
      gpuMesh.tessellate(sampling);
      const before = await gpuMesh.readStatus();
      surface.update({ vertices: [3], positions: gpu.pointsOf(mesh)[3].map((x) => 1.05 * x) });
      const { created } = await gpu.meter(() => gpuMesh.tessellate(sampling));
      const [fine, afresh] = [await gpuMesh.read(), await gpu.onGpu(surface, sampling)];
      const isSame = gpu.areEqual(gpu.unrolled(fine), gpu.unrolled(afresh));
      return { created, isSame, hasGrown: fine.indices.length > before.indexCount };
    }, mode);
    expect(found).toEqual({ created: 0, isSame: true, hasGrown: true });
  });
});
