/* global gpu */
import { describe, expect, it } from 'vitest';
import { cases, fixtures, NO_CREASES, randomCases, torus } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { diagonalOf } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

describe.each(['serial', 'parallel'])('in the %s layout', (workLayout) => {
  const some = [...cases.filter(([name]) => /cylinder|one edge|Möbius|terrain|cube/.test(name)), ...randomCases(6)];
  it.each(some)('a tolerance gives what the CPU gives on %s', (_, mesh, options) =>
    page.expectEqualToCpu(mesh, options, { tolerance: 7e-4 * diagonalOf(mesh) }, workLayout),
  );

  it('graded steps lie where the CPU puts them', () =>
    page.expectEqualToCpu(torus(5, 4, { jitter: 0.3 }), NO_CREASES, { tolerance: 5e-3 }, workLayout));

  it.each([1, 2, 3, 4, 5, 6])('random cameras open no edge, seed %i', async (seed) => {
    const frames = await page.evaluate(
      async (workLayout, seed) => {
        const random = gpu.seededRandom(seed);
        const mesh = [gpu.painted(gpu.blob(seed)), gpu.cylinder(), gpu.torus(12, 8, { jitter: 0.25, seed })][seed % 3];
        const gpuMesh = gpu.tessellators[workLayout].upload(gpu.buildSurface(mesh));
        const point = (radius) => [0, 1, 2].map(() => radius * (2 * random() - 1));
        const frames = [];
        for (let i = 0; i < 4; i++) {
          const settings = { pixelError: 0.2 + random(), maxTriangles: i % 2 ? 600 : 4000 };
          const camera = gpu.cameraAt(point(3), point(1), settings);
          gpuMesh.tessellate({ camera: { ...camera, cull: false } });
          const whole = await gpuMesh.read();
          const status = await gpuMesh.readStatus();
          gpuMesh.tessellate({ camera });
          const culled = await gpuMesh.read();

          // What culling leaves is open only along edges whose ends are out of view.
          const { vertices, faces } = gpu.weldExactly(culled);
          const m = camera.viewProjection;
          const isInView = ([x, y, z]) => {
            const [cx, cy, cz, w] = [0, 1, 2, 3].map((k) => m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k]);
            return Math.max(Math.abs(cx), Math.abs(cy), Math.abs(cz)) < w;
          };
          const sides = faces.flatMap((face) => face.map((a, k) => [a, face[(k + 1) % 3]]));
          const keys = new Set(sides.map(String));
          const cracks = sides.filter(
            ([a, b]) => !keys.has(`${b},${a}`) && (isInView(vertices[a]) || isInView(vertices[b])),
          );
          frames.push({
            ...gpu.measure(whole),
            cracks: cracks.length,
            fits: whole.indices.length <= 3 * settings.maxTriangles,
            isCounted: status.indexCount === whole.indices.length && 3 * status.vertexCount === whole.positions.length,
          });
        }
        return frames;
      },
      workLayout,
      seed,
    );
    const sound = {
      finite: true,
      openEdges: 0,
      misorientedEdges: 0,
      collapsed: 0,
      cracks: 0,
      fits: true,
      isCounted: true,
    };
    expect(frames).toMatchObject([sound, sound, sound, sound]);
  });
});

it.each(['icosahedron', 'ellipsoid', 'jittered torus'])(
  'keeps the %s within the pixel error, near and far',
  async (name) => {
    const views = await page.evaluate(async ({ mesh, options }) => {
      const surface = gpu.buildSurface(mesh, options);
      const dense = gpu.tessellate(surface, { level: 17 }).positions;
      const views = [];
      for (const distance of [5, 20]) {
        const eye = [0, 0, distance];
        const camera = gpu.cameraAt(eye, undefined, { width: 1024, height: 1024, cull: false, maxTriangles: 2e5 });
        const fine = await gpu.onGpu(surface, { camera });
        const pixelsPerUnit = (x, y, z) => 512 / Math.tan(0.4) / (distance - z);
        views.push({ pixels: gpu.largestDistance(dense, fine, pixelsPerUnit), triangles: fine.indices.length / 3 });
      }
      return views;
    }, fixtures[name]);
    for (const { pixels } of views) expect(pixels).toBeLessThan(0.5);
    for (const { pixels } of views) expect(pixels).toBeGreaterThan(0.05);
    expect(views[1].triangles).toBeLessThan(views[0].triangles / 2);
  },
);

it('keeps the pixel error under an orthographic camera', async () => {
  const pixels = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES);
    // A unit spans 256 pixels.
    const viewProjection = [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, -0.25, 0, 0, 0, 0.5, 1];
    const fine = await gpu.onGpu(surface, { camera: { viewProjection, width: 1024, height: 1024, maxTriangles: 1e5 } });
    return 256 * gpu.largestDistance(gpu.tessellate(surface, { level: 17 }).positions, fine);
  });
  expect(pixels).toBeLessThan(0.5);
  expect(pixels).toBeGreaterThan(0.05);
});

it('culls what is out of view without changing the picture, and maps no buffer in a frame', async () => {
  const found = await page.evaluate(async () => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.torus(40, 12), gpu.NO_CREASES));
    const camera = gpu.cameraAt([0, 0, 2], [2, 0, 0], { pixelError: 0.05, maxTriangles: 2e5 });
    const frames = [];
    for (const cull of [false, true]) {
      let read;
      const { mappings } = await gpu.meter(async () => {
        const encoder = gpu.device.createCommandEncoder();
        gpuMesh.tessellate({ camera: { ...camera, cull }, encoder });
        read = gpu.recordPicture(encoder, gpuMesh, camera);
        gpu.device.queue.submit([encoder.finish()]);
        await gpuMesh.finished();
      });
      frames.push({ mappings, pixels: await read(), ...(await gpuMesh.readStatus()) });
    }
    gpuMesh.tessellate({ camera: gpu.cameraAt([0, 0, 9], [0, 0, 20]) });
    return {
      mappings: frames[0].mappings + frames[1].mappings,
      lowered: frames[0].lowered,
      share: frames[1].indexCount / frames[0].indexCount,
      fronts: gpu.countOf(frames[1].pixels, 1),
      changed: frames[0].pixels.filter((pixel, i) => pixel !== frames[1].pixels[i]).length,
      lookingAway: (await gpuMesh.read()).indices.length,
    };
  });
  expect(found).toMatchObject({ mappings: 0, lowered: false, changed: 0, lookingAway: 0 });
  expect(found.fronts).toBeGreaterThan(2000);
  expect(found.share).toBeLessThan(0.5);
});

it('spends little on faces far behind the eye when it does not cull', async () => {
  const counts = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES);
    const counts = [];
    for (const target of [
      [0, 0, 0],
      [0, 0, 20],
      [20, 0, 10],
    ]) {
      const camera = gpu.cameraAt([0, 0, 10], target, { cull: false, maxTriangles: 1e5 });
      counts.push((await gpu.onGpu(surface, { camera })).indices.length);
    }
    return counts;
  });
  expect(Math.max(...counts)).toBeLessThanOrEqual(1.2 * counts[0]);
});

it('lowers detail to fit a full buffer, and says so', async () => {
  const [roomy, tight, least] = await page.evaluate(async () => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES));
    const found = [];
    for (const maxTriangles of [1e5, 3000, 20]) {
      gpuMesh.tessellate({ camera: gpu.cameraAt([0, 0, 4], undefined, { pixelError: 0.02, maxTriangles }) });
      found.push(await gpuMesh.readStatus());
    }
    return found;
  });
  expect(roomy).toMatchObject({ lowered: false, levelScale: 1 });
  expect(tight.lowered).toBe(true);
  expect(tight.indexCount / 3).toBeLessThanOrEqual(3000);
  expect(tight.indexCount / 3).toBeGreaterThan(1800);
  expect(tight.indexCount / roomy.indexCount / tight.levelScale ** 2).toBeCloseTo(1, 0);
  expect(least).toMatchObject({ lowered: true, indexCount: 60, vertexCount: 12 });
});

it.each(['level', 'tolerance', 'camera'])('draws group by group with a %s', async (mode) => {
  const found = await page.evaluate(async (mode) => {
    const camera = gpu.cameraAt([1, 1, 4], undefined, { maxTriangles: 1e4 });
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.painted(), gpu.NO_CREASES));
    gpuMesh.tessellate({ [mode]: { level: 4, tolerance: 0.01, camera }[mode] });
    const [whole, joined, ...parts] = await Promise.all(
      [[undefined], [0, 1, 2], [0], [1], [2]].map((groups) => gpu.picture(gpuMesh, camera, groups)),
    );
    return {
      isSame: gpu.areEqual(whole, joined),
      arePartial: parts.map(
        (part) => gpu.countOf(part, 0) < part.length && gpu.countOf(part, 0) > gpu.countOf(whole, 0),
      ),
      // The count of windings can tell a missing part.
      areClosed: [whole, ...parts].map(({ windings }) => !windings.some(Boolean)),
      fourth: (await gpu.failureOf(() => gpuMesh.draw(undefined, 3))).code,
    };
  }, mode);
  expect(found).toEqual({
    isSame: true,
    arePartial: [true, true, true],
    areClosed: [true, false, false, false],
    fourth: 'invalid-option',
  });
});

it('keeps apart the levels and cameras that wait in one encoder, while the buffers grow', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.octahedron(), gpu.NO_CREASES);
    const [front, side] = [
      [0, 0, 3],
      [1.2, 1.2, 0.5],
    ].map((eye) => gpu.cameraAt(eye, [0, 0.5, 0], { maxTriangles: 1e4 }));
    const calls = [{ level: 1 }, { level: 2 }, { tolerance: 0.03 }, { camera: side }, { camera: front }, { level: 2 }];
    const [together, apart] = [0, 1].map(() => gpu.tessellators.serial.upload(surface));
    const encoder = gpu.device.createCommandEncoder();
    const reads = calls.map(
      (call) => (together.tessellate({ ...call, encoder }), gpu.recordPicture(encoder, together, front)),
    );
    const late = await gpu.failureOf(() => together.tessellate({ tolerance: 0.01, encoder }));
    const many = await gpu.failureOf(() =>
      Array.from({ length: 11 }, () => together.tessellate({ level: 2, encoder })),
    );
    gpu.device.queue.submit([encoder.finish()]);
    const areSame = [];
    for (const [i, call] of calls.entries()) {
      apart.tessellate(call);
      areSame.push(gpu.areEqual(await reads[i](), await gpu.picture(apart, front)));
    }
    return { areSame, late: late.code, many: many.code };
  });
  expect(found).toEqual({ areSame: Array(6).fill(true), late: 'invalid-state', many: 'limit-exceeded' });
});

it.each([false, true])('stops writing indices while the level stays; the caller’s encoder: %s', async (isCallers) => {
  const found = await page.evaluate(async (isCallers) => {
    const surface = gpu.buildSurface(gpu.octahedron(), gpu.NO_CREASES);
    const gpuMesh = gpu.tessellators.serial.upload(surface);
    const dispatches = [];
    for (const [frame, level] of [6, 6, 3, 3, 3].entries()) {
      const encoder = gpu.device.createCommandEncoder();
      const call = () => gpuMesh.tessellate({ level, ...(isCallers && { encoder }) });
      dispatches.push((await gpu.meter(call)).dispatches);
      // The frame that changes the level is dropped.
      if (frame !== 2) gpu.device.queue.submit([encoder.finish()]);
    }
    const found = gpu.differences(await gpuMesh.read(), gpu.tessellate(surface, { level: 3 }), 3);
    gpu.device.queue.writeBuffer(gpuMesh.indexBuffer, 0, Uint32Array.of(12345));
    const encoder = gpu.device.createCommandEncoder();
    gpuMesh.tessellate({ level: 3, ...(isCallers && { encoder }) });
    gpu.device.queue.submit([encoder.finish()]);
    return { dispatches, ...found, isLeftAlone: new Uint32Array(await gpu.bytesOf(gpuMesh.indexBuffer))[0] === 12345 };
  }, isCallers);
  // The corners and the samples take one dispatch each, and the indices a third. Only the device knows whether a caller's
  // encoder was submitted, so there the third is always recorded, and does nothing once it has run.
  const dispatches = isCallers ? [3, 3, 3, 3, 3] : [3, 2, 3, 2, 2];
  expect(found).toMatchObject({ dispatches, sameIndices: true, isLeftAlone: true });
});

it.each([
  [{ viewProjection: [1, 2, 3] }, /viewProjection must be 16 finite numbers/],
  [{ viewProjection: Array(16).fill(0) }, /viewProjection must be a projection/],
  [{ height: 0 }, /camera.height must be a number above 0/],
  [{ pixelError: -1 }, /camera.pixelError/],
  [{ maxTriangles: 7 }, /maxTriangles must be a whole number from 8/],
  [{ fov: 1 }, /unknown option "fov"/],
])('refuses a camera with %j', async (settings, message) => {
  const failure = await page.evaluate((settings) => {
    const gpuMesh = gpu.tessellators.serial.upload(gpu.buildSurface(gpu.octahedron()));
    return gpu.failureOf(() => gpuMesh.tessellate({ camera: gpu.cameraAt([0, 0, 4], undefined, settings) }));
  }, settings);
  expect(failure).toMatchObject({ code: 'invalid-option', message: expect.stringMatching(message) });
});

describe('past the device’s limits', () => {
  it.each(['level', 'tolerance', 'camera'])('chunks are the whole, bit for bit, with a %s', async (mode) => {
    const found = await page.evaluate(async (mode) => {
      const surface = gpu.buildSurface(gpu.painted(gpu.torus(16, 8, { jitter: 0.2 })), { creaseAngle: 40 });
      const camera = gpu.cameraAt([0, 1, 5], [1.5, 0, 0], { pixelError: 0.4, maxTriangles: 4e4 });
      const sampling = { [mode]: { level: 9, tolerance: 0.002, camera }[mode] };
      const limits = { maxStorageBufferBindingSize: 60_000, maxComputeWorkgroupsPerDimension: 4 };
      const run = () => {
        const gpuMesh = gpu.tessellators.parallel.upload(surface, { layout: ['position', 'normal', 'uv'] });
        gpuMesh.tessellate(sampling);
        return gpuMesh;
      };
      const [whole, split] = [run(), gpu.withLimits(limits, run)];
      const [a, b] = [await whole.read(), await split.read()];
      return {
        chunks: split.chunks.length,
        largest: Math.max(...split.chunks.flatMap((chunk) => [chunk.vertexBuffer.size, chunk.indexBuffer.size])),
        isSame: gpu.areEqual(a.indices, b.indices) && gpu.areEqual(gpu.unrolled(a), gpu.unrolled(b)),
        looksSame: gpu.areEqual(await gpu.picture(whole, camera), await gpu.picture(split, camera)),
        single: await gpu.failureOf(() => split.vertexBuffer),
      };
    }, mode);
    expect(found).toMatchObject({ isSame: true, looksSame: true, single: { code: 'invalid-state' } });
    expect(found.chunks).toBeGreaterThan(2);
    expect(found.largest).toBeLessThanOrEqual(60_000);
  });

  it('all chunks lower their detail alike', async () => {
    const found = await page.evaluate(async () => {
      const surface = gpu.buildSurface(gpu.torus(16, 8), gpu.NO_CREASES);
      const gpuMesh = gpu.withLimits({ maxBufferSize: 40_000 }, () => gpu.tessellators.serial.upload(surface));
      gpuMesh.tessellate({
        camera: gpu.cameraAt([3, 0, 1], undefined, { pixelError: 0.05, maxTriangles: 8000, cull: false }),
      });
      return { ...gpu.measure(await gpuMesh.read()), ...(await gpuMesh.readStatus()), chunks: gpuMesh.chunks.length };
    });
    expect(found).toMatchObject({ lowered: true, openEdges: 0, euler: 0 });
    expect(found.chunks).toBeGreaterThan(2);
  });

  it('the same chunks go from a level to a camera', async () => {
    const found = await page.evaluate(async () => {
      const surface = gpu.buildSurface(gpu.torus(16, 8), gpu.NO_CREASES);
      const gpuMesh = gpu.withLimits({ maxBufferSize: 40_000 }, () => gpu.tessellators.serial.upload(surface));
      const camera = gpu.cameraAt([3, 0, 1], undefined, { pixelError: 4, maxTriangles: 8000, cull: false });
      gpuMesh.tessellate({ level: 8 });
      const [chunk] = gpuMesh.chunks;
      gpuMesh.tessellate({ camera });
      const [fine, whole] = [await gpuMesh.read(), await gpu.onGpu(surface, { camera }, 'serial')];
      return { isKept: chunk === gpuMesh.chunks[0], isSame: gpu.areEqual(gpu.unrolled(fine), gpu.unrolled(whole)) };
    });
    expect(found).toEqual({ isKept: true, isSame: true });
  });

  it('a face that cannot fit alone is refused, and the last output stays', async () => {
    const found = await page.evaluate(async () => {
      const surface = gpu.buildSurface(gpu.octahedron());
      const gpuMesh = gpu.withLimits({ maxBufferSize: 10_000 }, () => gpu.tessellators.serial.upload(surface));
      gpuMesh.tessellate({ level: 2 });
      return {
        ...(await gpu.failureOf(() => gpuMesh.tessellate({ level: 64 }))),
        left: (await gpuMesh.read()).indices.length,
      };
    });
    expect(found).toMatchObject({ code: 'limit-exceeded', message: expect.stringMatching(/face 0 alone/), left: 96 });
  });

  it.runIf(hasShared)(
    'bunny.off at level 64 is drawn whole with the default limits',
    { timeout: 300_000 },
    async () => {
      const found = await page.evaluate(async (mesh) => {
        const surface = gpu.buildSurface(mesh);
        const centre = surface.bounds.min.map((x, k) => (x + surface.bounds.max[k]) / 2);
        const camera = gpu.cameraAt([centre[0], centre[1], centre[2] + gpu.diagonalOf(mesh)], centre);
        const gpuMesh = gpu.tessellators.serial.upload(surface);
        gpuMesh.tessellate({ level: 8 });
        const coarse = await gpu.picture(gpuMesh, camera);
        gpuMesh.tessellate({ level: 64 });
        const fine = await gpu.picture(gpuMesh, camera);
        const { chunks, indexCount } = gpuMesh;
        await gpuMesh.finished();
        gpuMesh.destroy();
        return {
          limit: gpu.device.limits.maxStorageBufferBindingSize,
          perFace: indexCount / 3 / surface.report.faces,
          chunks: chunks.length,
          fronts: gpu.countOf(fine, 1),
          // Triangles this small can be turned over by the rasterizer's rounding, so only the outline is compared.
          changed: fine.filter((pixel, i) => !pixel !== !coarse[i]).length,
          unbalanced: fine.windings.filter(Boolean).length,
        };
      }, sharedMesh('bunny.off').mesh);
      expect(found).toMatchObject({ limit: 2 ** 27, perFace: 64 * 64, unbalanced: 0 });
      expect(found.chunks).toBeGreaterThan(2);
      expect(found.fronts).toBeGreaterThan(3000);
      expect(found.changed).toBeLessThan(found.fronts / 500);
    },
  );
});

it.each(['level', 'tolerance', 'camera'])('ranges of faces meet bit for bit with a %s', async (mode) => {
  const isSame = await page.evaluate(async (mode) => {
    const surface = gpu.buildSurface(gpu.painted(gpu.cylinder()));
    const camera = gpu.cameraAt([1, 2, 3], [0, 0, 2], { maxTriangles: 1e4 });
    const parts = [];
    for (const faces of [undefined, ...gpu.rangesOf(surface.report.faces, [0.1, 0.13, 0.6])]) {
      const gpuMesh = gpu.tessellators.serial.upload(surface, { faces });
      gpuMesh.tessellate({ [mode]: { level: 5, tolerance: 0.003, camera }[mode] });
      parts.push(gpu.unrolled(await gpuMesh.read()));
    }
    return parts[0].length > 1000 && gpu.areEqual(parts[0], parts.slice(1).flat());
  }, mode);
  expect(isSame).toBe(true);
});
