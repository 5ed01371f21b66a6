// The renderer's own buffers, formats and views.
/* global gpu */
import { expect, it } from 'vitest';
import { expectNoDifference, useGpuPage } from '../support/gpu.js';
import { slowCases } from '../support/suite.js';

const page = useGpuPage('/test/support/gpu-batches.js');

it.each(['uint32', 'uint16'])(
  'writes into the caller’s buffer, with %s indices, and nowhere else in it',
  async (indexFormat) => {
    const found = await page.evaluate(async (indexFormat) => {
      // It has creases, and an odd number of triangles.
      const mesh = gpu.cylinder();
      const surface = gpu.buildSurface({ ...mesh, indices: mesh.indices.slice(3) }, { scheme: 'pn' });
      const gpuMesh = gpu.tessellators.parallel.upload(surface, { indexFormat });
      const { STORAGE, VERTEX, INDEX, COPY_SRC, COPY_DST } = GPUBufferUsage;
      const buffer = gpu.device.createBuffer({ size: 80_000, usage: STORAGE | VERTEX | INDEX | COPY_SRC | COPY_DST });
      const results = [];
      for (const offsets of [
        [0, 40_000],
        [41_236, 260],
      ]) {
        gpu.device.queue.writeBuffer(buffer, 0, new Uint32Array(20_000).fill(0xdeadbeef));
        const [vertexBuffer, indexBuffer] = offsets.map((offset) => ({ buffer, offset }));
        gpuMesh.tessellate({ level: 5, vertexBuffer, indexBuffer, onlyChanged: true });
        const sizes = [24 * gpuMesh.vertexCount, (indexFormat === 'uint16' ? 2 : 4) * gpuMesh.indexCount];
        const isOurs = (byte) => offsets.some((offset, i) => byte >= offset && byte < offset + sizes[i]);
        const words = new Uint32Array(await gpu.bytesOf(buffer));
        results.push({
          ...gpu.differences(await gpuMesh.read(), gpu.tessellate(surface, { level: 5 }), 3),
          isInPlace: words.every((word, i) => isOurs(4 * i) === (word !== 0xdeadbeef)),
        });
      }
      gpuMesh.destroy();
      // It is still the caller's.
      await gpu.bytesOf(buffer);
      return results;
    }, indexFormat);
    for (const one of found) expectNoDifference(one);
    expect(found.map(({ isInPlace }) => isInPlace)).toEqual([true, true]);
  },
);

it('two meshes can take turns in one index buffer', async () => {
  const found = await page.evaluate(async () => {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.INDEX | GPUBufferUsage.COPY_SRC;
    const indexBuffer = gpu.device.createBuffer({ size: 10_000, usage });
    const surfaces = [gpu.octahedron(), gpu.icosahedron()].map((mesh) => gpu.buildSurface(mesh, { scheme: 'pn' }));
    const meshes = surfaces.map((surface) => gpu.tessellators.parallel.upload(surface));
    for (const i of [0, 1, 0]) meshes[i].tessellate({ level: 3, indexBuffer });
    return gpu.differences(await meshes[0].read(), gpu.tessellate(surfaces[0], { level: 3 }), 3);
  });
  expectNoDifference(found);
});

it('lowers a camera’s detail to what 16-bit indices can number', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(12, 8), { scheme: 'pn', ...gpu.NO_CREASES });
    const gpuMesh = gpu.tessellators.parallel.upload(surface, { indexFormat: 'uint16' });
    gpuMesh.tessellate({ camera: gpu.cameraAt([0, 0, 9], undefined, { pixelError: 1e-4 }) });
    const { indices, positions } = await gpuMesh.read();
    return { ...(await gpuMesh.readStatus()), used: new Set(indices).size, count: positions.length / 3 };
  });
  expect(found).toMatchObject({ lowered: true, used: found.vertexCount, count: found.vertexCount });
  expect(found.vertexCount).toBeLessThanOrEqual(65_535);
  expect(found.vertexCount).toBeGreaterThan(40_000);
});

it('packs each format to within its last digit', async () => {
  const [gaps, arrayStride] = await page.evaluate(async () => {
    const mesh = gpu.painted(gpu.icosahedron());
    const { color, uv } = mesh.attributes;
    const attributes = {
      ...mesh.attributes,
      tint: color,
      wide: color,
      st: uv,
      big: { size: 1, values: color.values.filter((_, i) => i % 3 === 0).map(() => 1e9) },
    };
    const surface = gpu.buildSurface({ ...mesh, attributes }, { scheme: 'pn', ...gpu.NO_CREASES });
    const formats = {
      normal: 'snorm8x4',
      tangent: 'snorm16x4',
      uv: 'float16x2',
      color: 'unorm8x4',
      tint: 'unorm16x4',
      wide: 'float16x4',
      heat: 'snorm16x2',
      big: 'float16x2',
    };
    const [packed, plain] = [true, false].map((isPacked) => {
      const layout = Object.entries(formats).map(([name, format]) => ({ name, format: isPacked ? format : undefined }));
      const gpuMesh = gpu.tessellators.parallel.upload(surface, { layout: ['position', ...layout] });
      gpuMesh.tessellate({ level: 4 });
      return gpuMesh;
    });
    const clamp = (values, most) => values.map((x) => Math.min(x, most));
    const truth = (await gpu.cornersOf(plain)).map((corner) => ({ ...corner, big: clamp(corner.big, 65504) }));
    return [gpu.gapsBetween(await gpu.cornersOf(packed), truth), packed.vertexLayout.arrayStride];
  });
  const limits = {
    position: 1e-6,
    normal: 0.4,
    tangent: 2e-5,
    uv: 2e-3,
    color: 2e-3,
    tint: 1e-5,
    wide: 5e-4,
    heat: 2e-5,
    big: 1,
  };
  for (const [name, limit] of Object.entries(limits)) expect(gaps[name], name).toBeLessThan(limit);
  expect(arrayStride).toBe(12 + 4 + 8 + 4 + 4 + 8 + 8 + 4 + 4);
});

it.each(['pn', ...slowCases(['catmull-clark'])])(
  'each triangle of a %s surface has one face, and the (u, v) of its corners there',
  async (scheme) => {
    const found = await page.evaluate(async (scheme) => {
      const mesh = gpu.torus(8, 5, { jitter: 0.2 });
      // The first face is dropped, so the others' numbers are not their places.
      const surface = gpu.buildSurface({ ...mesh, indices: [0, 0, 1, ...mesh.indices] }, { scheme });
      const gpuMesh = gpu.tessellators.parallel.upload(surface, { layout: ['position', 'face', 'faceUv'] });
      gpuMesh.tessellate({ tolerance: 0.02 });
      const corners = await gpu.cornersOf(gpuMesh);
      const positions = corners.flatMap(({ position }) => position);
      const weights = corners.flatMap(({ faceUv: [u, v] }) => [1 - u - v, u, v]);
      const truth = gpu.evaluate(
        surface,
        corners.map(({ face }) => face[0]),
        weights,
      ).positions;
      return {
        ...gpu.measure({ positions, indices: corners.map((_, i) => i) }),
        hasOneFace: corners.every(({ face }, i) => face[0] === corners[i - (i % 3)].face[0]),
        isNear: positions.every((x, i) => Math.abs(x - truth[i]) < 1e-5),
        isSameCount: corners.length === gpu.tessellate(surface, { tolerance: 0.02 }).indices.length,
      };
    }, scheme);
    expect(found).toMatchObject({ openEdges: 0, hasOneFace: true, isNear: true, isSameCount: true });
  },
);

it('a mesh’s own attribute named face is carried as before', async () => {
  const values = await page.evaluate(async () => {
    const attributes = { face: { size: 1, values: Array(6).fill(0.5) } };
    const surface = gpu.buildSurface({ ...gpu.octahedron(), attributes }, { scheme: 'pn' });
    const gpuMesh = gpu.tessellators.parallel.upload(surface, { layout: ['position', 'normal', 'face'] });
    gpuMesh.tessellate({ level: 1 });
    return [...new Set((await gpuMesh.read()).attributes.face.values)];
  });
  expect(values).toEqual([0.5]);
});

it('with a list of views, each face is there if any sees it, with the detail of the nearest', async () => {
  const [left, right, both, twice] = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(24, 8, { ring: 8 }), { scheme: 'pn', ...gpu.NO_CREASES });
    const gpuMesh = gpu.tessellators.parallel.upload(surface, { layout: ['position', 'face', 'faceUv'] });
    const views = [
      gpu.cameraAt([-8, 0, 4], [-8, 0, 0], { pixelError: 0.1, maxTriangles: 2e4 }),
      gpu.cameraAt([8, 0, 6], [8, 0, 0]),
    ];
    const found = [];
    for (const camera of [...views, views, [views[0], views[0]]]) {
      gpuMesh.tessellate({ camera, maxLevel: 12 });
      const counts = Array(surface.report.faces).fill(0);
      for (const { face } of await gpu.cornersOf(gpuMesh)) counts[face[0]]++;
      found.push(counts);
    }
    return found;
  });
  expect(twice).toEqual(left);
  expect(both.map(Boolean)).toEqual(left.map((count, face) => count + right[face] > 0));
  expect(both.every((count, face) => count >= Math.max(left[face], right[face]))).toBe(true);
  expect([left, right, both].map((counts) => counts.includes(0) && counts.some(Boolean))).toEqual([true, true, true]);
  expect(Math.max(...both)).toBe(Math.max(...left));
});

it.each(['whole', ...slowCases(['fractional'])])(
  'the room that maxLevel leaves lowers nothing, with %s spacing',
  async (spacing) => {
    const found = await page.evaluate(async (spacing) => {
      const surface = gpu.buildSurface(gpu.painted(gpu.torus(12, 8, { jitter: 0.2 })), { scheme: 'pn' });
      const found = [];
      for (const [maxLevel, pixelError] of [
        [1, 0.01],
        [2, 0.01],
        [2, 0.9],
        [4, 0.01],
      ]) {
        const gpuMesh = gpu.tessellators.parallel.upload(surface);
        gpuMesh.tessellate({
          camera: gpu.cameraAt([0, 0, 9], undefined, { pixelError, cull: false }),
          maxLevel,
          spacing,
        });
        const { lowered, indexCount } = await gpuMesh.readStatus();
        found.push({ lowered, fits: indexCount <= gpuMesh.indexCount });
      }
      return found;
    }, spacing);
    expect(found).toEqual(Array(4).fill({ lowered: false, fits: true }));
  },
);

it('prepare compiles on a real device, and timestamps are written', async () => {
  const found = await page.evaluate(async () => {
    const device = await (
      await navigator.gpu.requestAdapter()
    ).requestDevice({ requiredFeatures: ['timestamp-query'] });
    const tessellator = await gpu.createTessellator(device);
    const surface = gpu.buildSurface(gpu.icosahedron(), { scheme: 'pn', ...gpu.NO_CREASES });
    const gpuMesh = tessellator.upload(surface);
    await tessellator.prepare(gpuMesh, { level: 2 });
    device.createComputePipeline = undefined;
    const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
    gpuMesh.tessellate({
      level: 60,
      timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    });
    const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC });
    const encoder = device.createCommandEncoder();
    encoder.resolveQuerySet(querySet, 0, 2, buffer, 0);
    device.queue.submit([encoder.finish()]);
    const [start, end] = new BigUint64Array(await gpu.bytesOf(buffer, device));
    return {
      isTimed: start > 0 && end >= start,
      ...gpu.differences(await gpuMesh.read(), gpu.tessellate(surface, { level: 60 }), 3),
    };
  });
  expectNoDifference(found);
  expect(found.isTimed).toBe(true);
});
