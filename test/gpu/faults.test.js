/* global gpu */
import { expect, it } from 'vitest';
import { useGpuPage } from '../support/gpu.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

it('leaks no buffer in a thousand cycles of upload and destroy', async () => {
  const found = await page.evaluate(() =>
    gpu.meter(async () => {
      const surface = gpu.buildSurface(gpu.fixtures.cube.mesh);
      const camera = gpu.cameraAt([0, 0, 4], undefined, { maxTriangles: 500 });
      for (let i = 0; i < 1000; i++) {
        const limits = i % 50 ? {} : { maxBufferSize: 6000 };
        const gpuMesh = gpu.withLimits(limits, () => gpu.tessellators.serial.upload(surface));
        if (i % 5 === 0)
          for (const call of [{ level: 2 }, { tolerance: 0.1 }, { camera }, { level: 9 }]) gpuMesh.tessellate(call);
        if (i % 100 === 0) await gpuMesh.read();
        gpuMesh.destroy();
      }
      await gpu.device.queue.onSubmittedWorkDone();
    }),
  );
  expect(found.created).toBeGreaterThan(5000);
  expect(found.alive).toBe(0);
});

it('frees outgrown buffers as it goes', async () => {
  const [few, many] = await page.evaluate(async () => {
    const grow = (top) =>
      gpu.meter(() => {
        const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.fixtures.cube.mesh));
        for (let level = 1; level <= top; level++) gpuMesh.tessellate({ level });
      });
    return [await grow(2), await grow(20)];
  });
  expect(many.created).toBeGreaterThan(few.created);
  expect(many.alive).toBe(few.alive);
});

it('refuses use before tessellate and after destroy', async () => {
  const failures = await page.evaluate(async () => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.fixtures.cube.mesh));
    const early = await gpu.failureOf(() => gpuMesh.vertexBuffer);
    gpuMesh.destroy();
    gpuMesh.destroy();
    return [early, await gpu.failureOf(() => gpuMesh.tessellate()), await gpu.failureOf(() => gpuMesh.read())];
  });
  expect(failures.map(({ code }) => code)).toEqual(Array(3).fill('invalid-state'));
});

it('reports a validation error once, as a typed error, and frees what it made', async () => {
  const found = await page.evaluate(async () => {
    const reported = [];
    const tessellator = await gpu.createTessellator(gpu.device, { onError: (error) => reported.push(error) });
    const failures = [];
    const { alive } = await gpu.meter(async () => {
      // A buffer cannot be both mappable and storage.
      const gpuMesh = tessellator.upload(gpu.buildSurface(gpu.fixtures.cube.mesh), { usage: GPUBufferUsage.MAP_READ });
      gpuMesh.tessellate();
      gpuMesh.tessellate();
      failures.push(...(await Promise.all([() => gpuMesh.read(), () => gpuMesh.finished()].map(gpu.failureOf))));
      failures.push(await gpu.failureOf(() => gpuMesh.draw()));
    });
    return { alive, failures, reported: reported.map((error) => error instanceof gpu.DeviceError) };
  });
  const failure = {
    name: 'ApatchError',
    code: 'gpu-unavailable',
    reason: 'validation',
    message: expect.stringMatching(/MapRead/),
  };
  expect(found).toEqual({ alive: 0, reported: [true], failures: [failure, failure, failure] });
});

it('reports that memory ran out, and recovers at a lower level', async () => {
  const found = await page.evaluate(async () => {
    // A device whose memory is full for large buffers: they come back invalid, and the scope for memory says why.
    const device = await gpu.requestDevice();
    const { createBuffer, pushErrorScope, popErrorScope } = GPUDevice.prototype;
    const scopes = [];
    device.pushErrorScope = (filter) => (scopes.push({ filter }), pushErrorScope.call(device, filter));
    device.popErrorScope = () => {
      const { error } = scopes.pop();
      return popErrorScope.call(device).then((real) => error ?? real);
    };
    device.createBuffer = (descriptor) => {
      if (descriptor.size < 1e6) return createBuffer.call(device, descriptor);
      scopes.findLast(({ filter }) => filter === 'out-of-memory').error = new GPUOutOfMemoryError('no room');
      return createBuffer.call(device, { ...descriptor, usage: 0 });
    };
    const gpuMesh = (await gpu.createTessellator(device, { onError() {} })).upload(
      gpu.buildSurface(gpu.fixtures.cube.mesh),
    );
    gpuMesh.tessellate({ level: 200 });
    const failure = await gpu.failureOf(() => gpuMesh.finished());
    gpuMesh.tessellate({ level: 4 });
    await gpuMesh.finished();
    return { failure, ...gpu.measure(await gpuMesh.read()) };
  });
  expect(found).toMatchObject({ failure: { code: 'limit-exceeded', reason: 'out-of-memory' }, openEdges: 0 });
  expect(found.volume).toBeCloseTo(1, 5);
});

it('reports a device lost midway, and goes on with a new one', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES);
    const device = await gpu.requestDevice();
    const tessellator = await gpu.createTessellator(device);
    const gpuMesh = tessellator.upload(surface);
    gpuMesh.tessellate({ level: 32 });
    const reading = gpu.failureOf(() => gpuMesh.read());
    device.destroy();
    const failures = [await gpu.failureOf(() => gpuMesh.finished()), await reading];
    const later = [
      () => gpuMesh.tessellate(),
      () => gpuMesh.draw(),
      () => tessellator.upload(surface),
      () => gpu.createTessellator(device),
    ];
    failures.push(...(await Promise.all(later.map(gpu.failureOf))));
    gpuMesh.destroy();

    const again = (await gpu.createTessellator(await gpu.requestDevice())).upload(surface);
    again.tessellate({ level: 32 });
    const reasons = failures.map((failure) => failure?.reason);
    return { reasons, ...gpu.differences(await again.read(), gpu.tessellate(surface, { level: 32 }), 3) };
  });
  expect(found).toMatchObject({ reasons: Array(6).fill('device-lost'), finite: true, sameIndices: true });
  expect(found.position).toBeLessThanOrEqual(1);
});
