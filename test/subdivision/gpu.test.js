/* global gpu */
import { describe, expect, it } from 'vitest';
import { BOTH_LAYOUTS, expectNoDifference, useGpuPage, workLayouts } from '../support/gpu.js';
import { measure } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { cageNamed, casesWhere, irregularQuads, triangulated } from './cages.js';

const page = useGpuPage('/test/support/gpu-scenes.js');

/** With triangles, pentagons, seams and irregular vertices. */
const MIXED = [
  ['catmull-clark', cageNamed('UV seams at irregular vertices')],
  ['loop', cageNamed('UV seams at irregular vertices, in triangles')],
];

it.each(casesWhere())('the GPU equals the CPU on the %s, %s', (_, scheme, mesh) =>
  page.expectEqualToCpu(mesh, { scheme }, { level: 7 }),
);

slow(describe.each(workLayouts))('in the %s layout', (layout) => {
  it.each(casesWhere(({ closed, manifold, large }) => closed && manifold && !large))(
    'the %s stays closed, %s',
    async (_, scheme, mesh) => {
      for (const sampling of [{ level: 3 }, { tolerance: 0.01 }]) {
        const fine = await page.tessellate(mesh, { scheme }, sampling, layout);
        expect(measure(fine)).toMatchObject({ finite: true, openEdges: 0 });
      }
    },
  );
});

describe.each(MIXED)('%s', (scheme, cage) => {
  it.each(BOTH_LAYOUTS.flatMap((layout) => [{ level: 6 }, { tolerance: 0.004 }].map((detail) => [layout, detail])))(
    'subdivides attributes as the CPU does, in the %s layout with %o',
    async (workLayout, sampling) => {
      const found = await page.evaluate(
        async (cage, scheme, workLayout, sampling) => {
          const attribute = (size, valueAt) => ({ size, values: gpu.pointsOf(cage).flatMap(valueAt) });
          const attributes = {
            heat: attribute(1, ([x, y]) => [x * y]),
            ...cage.attributes,
            tangent: attribute(4, ([x, y]) => [-y, x, 0.3, 1]),
            color: attribute(4, ([x, y, z]) => [x * x, y, z, x + z]),
          };
          const mesh = { ...cage, attributes };
          const surface = gpu.buildSurface(mesh, { scheme });
          const layout = ['position', 'normal', ...Object.keys(mesh.attributes)];
          const gpuMesh = gpu.tessellators[workLayout].upload(surface, { layout });
          gpuMesh.tessellate(sampling);
          const [fine, truth] = [await gpuMesh.read(), gpu.tessellate(surface, sampling)];
          return { ...gpu.differences(fine, truth, 3), attributes: `${gpu.attributeDifference(fine, truth)}` };
        },
        cage,
        scheme,
        workLayout,
        sampling,
      );
      expectNoDifference(found);
      expect(Number(found.attributes)).toBeLessThan(1e-3);
    },
  );

  it.each([1e-20, 1e20])('equals the CPU at a scale of %d', (scale) =>
    page.expectEqualToCpu({ ...cage, positions: cage.positions.map((x) => x * scale) }, { scheme }, { level: 5 }),
  );

  it('equals the CPU far from the origin', () =>
    page.expectEqualToCpu({ ...cage, positions: cage.positions.map((x) => x + 1e5) }, { scheme }, { level: 5 }));

  it('is not misled by an unused vertex far away', () => {
    const mesh = { ...cage, positions: [1e7, 0, 0, ...cage.positions], indices: cage.indices.map((v) => v + 1) };
    return page.expectEqualToCpu({ ...mesh, attributes: undefined }, { scheme }, { level: 5 });
  });

  it('comes in chunks on a small device, and is refused where its control points do not fit', async () => {
    const found = await page.evaluate(
      async (cage, scheme) => {
        const surface = gpu.buildSurface(cage, { scheme });
        const layout = ['position', 'normal', 'uv'];
        const upload = (maxBufferSize) =>
          gpu.withLimits({ maxBufferSize }, () => gpu.tessellators.parallel.upload(surface, { layout }));
        const meshes = [upload(2 ** 28), upload(2 ** 17)];
        for (const gpuMesh of meshes) gpuMesh.tessellate({ level: 4 });
        const [whole, parts] = await Promise.all(meshes.map((gpuMesh) => gpuMesh.read()));
        const isSame = gpu.areEqual(gpu.unrolled(whole), gpu.unrolled(parts));
        const uvs = gpu.attributeDifference(whole, parts);
        return { isSame, uvs, chunks: meshes[1].chunks.length, refusal: await gpu.failureOf(() => upload(1000)) };
      },
      cage,
      scheme,
    );
    expect(found).toMatchObject({ isSame: true, uvs: 0, refusal: { code: 'limit-exceeded' } });
    expect(found.refusal.message).toMatch(/control points/);
    expect(found.chunks).toBeGreaterThan(1);
  });

  it('gives ranges of faces that meet bit for bit', async () => {
    const areSame = await page.evaluate(
      async (cage, scheme) => {
        const surface = gpu.buildSurface(cage, { scheme });
        const found = [];
        for (const sampling of [{ level: 4 }, { tolerance: 0.01 }]) {
          const unrolled = async (faces) => {
            const gpuMesh = gpu.tessellators.parallel.upload(surface, { faces });
            gpuMesh.tessellate(sampling);
            return [...gpu.unrolled(await gpuMesh.read())];
          };
          const parts = [];
          for (const faces of gpu.rangesOf(surface.report.faces, [0.15, 0.55, 0.9])) parts.push(await unrolled(faces));
          found.push(gpu.areEqual(await unrolled(), parts.flat()));
        }
        return found;
      },
      cage,
      scheme,
    );
    expect(areSame).toEqual([true, true]);
  });

  it.each(['submitted', 'dropped'])('follows an update that a %s encoder has seen', async (fate) => {
    const found = await page.evaluate(
      async (cage, scheme, fate) => {
        const surface = gpu.buildSurface(cage, { scheme });
        const gpuMesh = gpu.tessellators.parallel.upload(surface);
        const camera = gpu.cameraAt([0, 1, 3], undefined, { pixelError: 0.3, cull: false, maxTriangles: 1e5 });
        const found = [];
        for (const sampling of [{ level: 4 }, { level: 4, onlyChanged: fate === 'submitted' }, { camera }]) {
          gpuMesh.tessellate(sampling);
          const step = 0.2 * (found.length + 1);
          if (sampling.onlyChanged) surface.update({ vertices: [1], positions: [step, 1, -1] });
          else surface.update({ positions: cage.positions.map((x) => x + step * x * x) });
          let encoder = gpu.device.createCommandEncoder();
          gpuMesh.tessellate({ ...sampling, encoder });
          if (fate === 'dropped')
            gpuMesh.tessellate({ ...sampling, encoder: (encoder = gpu.device.createCommandEncoder()) });
          gpu.device.queue.submit([encoder.finish()]);
          const [fine, afresh] = [await gpuMesh.read(), await gpu.onGpu(surface, sampling)];
          found.push([gpu.areEqual(gpu.unrolled(fine), gpu.unrolled(afresh)), gpu.measure(fine).openEdges]);
        }
        return found;
      },
      cage,
      scheme,
      fate,
    );
    expect(found).toEqual(Array(3).fill([true, 0]));
  });
});

it.each([
  ['catmull-clark', irregularQuads(600)],
  ['loop', triangulated(irregularQuads(600))],
])('an update of %s uploads the cage’s positions and nothing else', async (scheme, cage) => {
  const found = await page.evaluate(
    async (cage, scheme) => {
      const surface = gpu.buildSurface(cage, { scheme });
      const gpuMesh = gpu.tessellators.serial.upload(surface);
      gpuMesh.tessellate({ level: 3 });
      const still = await gpu.meter(() => gpuMesh.tessellate({ level: 3 }));
      const moved = await gpu.meter(() => {
        surface.update({ positions: cage.positions.map((x) => x + 0.3 * x * x) });
        gpuMesh.tessellate({ level: 3 });
      });
      return { still, moved, ...gpu.differences(await gpuMesh.read(), gpu.tessellate(surface, { level: 3 }), 3) };
    },
    cage,
    scheme,
  );
  expectNoDifference(found);
  expect(found.moved.created).toBe(0);
  expect(found.moved.uploadedBytes - found.still.uploadedBytes).toBe(4 * (cage.positions.length + 3));
  expect(found.still.dispatches).toBeLessThan(found.moved.dispatches);
});

it('splits stencils that are past the device’s limit', async () => {
  const found = await page.evaluate(
    async (cage) => {
      const surface = gpu.buildSurface(cage, { scheme: 'loop' });
      const { pointCount, batches } = surface.sampler.spline;
      const maxBufferSize = 13 * pointCount;
      const gpuMesh = gpu.withLimits({ maxBufferSize }, () => gpu.tessellators.serial.upload(surface));
      gpuMesh.tessellate({ level: 2 });
      const isPast = batches.some(({ sources }) => 8 * sources.length > maxBufferSize);
      return { isPast, ...gpu.differences(await gpuMesh.read(), gpu.tessellate(surface, { level: 2 }), 3) };
    },
    triangulated(irregularQuads(4000)),
  );
  expect(found.isPast).toBe(true);
  expectNoDifference(found);
});
