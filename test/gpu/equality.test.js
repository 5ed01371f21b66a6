import { buildSurface, schemeNames } from 'apatch';
import { describe, expect, it } from 'vitest';
import { blob, cases, fixtures, NO_CREASES, pointsOf, randomCases } from '../support/fixtures.js';
import { BOTH_LAYOUTS, expectNoDifference, kindsMissingFrom, unpack, useGpuPage, workLayouts } from '../support/gpu.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { testRealModels } from '../support/real-models.js';
import { hasShared, itOnSharedMeshes, sharedMesh } from '../support/shared.js';

const gpu = useGpuPage('/test/gpu/equality-page.js');

describe.each(schemeNames)('every kind of patch of %s', (scheme) => {
  const inputs = [
    [fixtures['jittered torus'].mesh, NO_CREASES],
    [fixtures['L-shaped prism'].mesh, {}],
    [fixtures['L-shaped prism'].mesh, NO_CREASES],
    [fixtures['nearly flat tetrahedron'].mesh, {}],
    [fixtures.ellipsoid.mesh, {}],
    [fixtures['capped cylinder'].mesh, {}],
  ].map(([mesh, options]) => [mesh, { ...options, scheme }]);

  it('occurs in the meshes that are compared', () => {
    expect(kindsMissingFrom(inputs.map((input) => buildSurface(...input)))).toEqual([]);
  });

  it('is the same on the GPU as on the CPU, in both layouts', async () => {
    for (const input of inputs) await gpu.expectEqualToCpu(...input, { level: 9, normals: 'exact' }, BOTH_LAYOUTS);
  });
});

describe('the GPU equals the CPU, in both layouts', () => {
  it.each([...cases, ...randomCases(18)])('%s', (_, mesh, options) =>
    gpu.expectEqualToCpu(mesh, options, { level: 9, normals: 'exact' }, BOTH_LAYOUTS),
  );

  it.each([1, 2, 3, 4, 33])('at level %i', (level) =>
    gpu.expectEqualToCpu(fixtures['capped cylinder'].mesh, {}, { level }, BOTH_LAYOUTS),
  );
});

it.each([...cases, ...randomCases(9)])('equals the CPU for a-patch-cubic on %s', (_, mesh, options) =>
  gpu.expectEqualToCpu(mesh, { ...options, scheme: 'a-patch-cubic' }, { level: 9 }),
);

const editable = ['a-patch', 'a-patch-cubic'].flatMap((scheme) => workLayouts.map((layout) => [scheme, layout]));

it.each(editable)('follows shape edits of %s as the CPU does, in the %s layout', async (scheme, layout) => {
  const found = await gpu.evaluate(
    async (mesh, options, layout) => {
      const { buildSurface, controlShape, differences, tessellate, tessellators } = window.gpu;
      const surface = buildSurface(mesh, options);
      const gpuMesh = tessellators[layout].upload(surface);
      gpuMesh.tessellate({ level: 9 });
      const before = tessellate(surface, { level: 9 });
      const shape = controlShape(surface);
      for (let face = 0; face < surface.faceKinds.length; face += 5) {
        const [a, b] = mesh.indices.slice(3 * face);
        shape.fullness(face).set(0.5);
        shape.flatness(a).set(face % 2 ? 0.5 : -0.5);
        shape.tilt(b, 0).set(4);
        if (options.scheme === 'a-patch-cubic') shape.sway(a, b).set(0.5);
      }
      gpuMesh.tessellate({ level: 9, onlyChanged: true });
      const result = await gpuMesh.read();
      return [before, tessellate(surface, { level: 9 })].map((cpu) => differences(result, cpu, 3));
    },
    blob(4, 0.2),
    { ...NO_CREASES, scheme },
    layout,
  );
  expect(found[0].position).toBeGreaterThan(500);
  expectNoDifference(found[1]);
});

it('with onlyChanged writes the patches that changed, and no others', async () => {
  const found = await gpu.evaluate(async (mesh) => {
    const { buildSurface, controlShape, device, tessellators } = window.gpu;
    const surface = buildSurface(mesh, { creaseAngle: 30 });
    const gpuMesh = tessellators.parallel.upload(surface);
    const positionsAfter = async (options) => {
      gpuMesh.tessellate({ level: 6, ...options });
      return (await gpuMesh.read()).positions;
    };
    const countEqual = (a, b) => a.filter((x, i) => x === b[i]).length / a.length;
    await positionsAfter({ level: 3, onlyChanged: true });
    await positionsAfter({ onlyChanged: true });
    surface.update({ vertices: [4], positions: mesh.positions.slice(12, 15).map((x) => 1.02 * x) });
    const partial = await positionsAfter({ onlyChanged: true });
    const whole = await positionsAfter();
    device.queue.writeBuffer(gpuMesh.vertexBuffer, 0, new Uint8Array(gpuMesh.vertexBuffer.size));
    controlShape(surface).fullness(0).set(0.1);
    const afterWipe = await positionsAfter({ onlyChanged: true });
    return [countEqual(partial, whole), countEqual(afterWipe, await positionsAfter())];
  }, fixtures['jittered torus'].mesh);
  expect(found[0]).toBe(1);
  expect(found[1]).toBeLessThan(0.1);
});

it('apatch/lean fills the same vertices, and names the tessellator that a subdivision surface needs', async () => {
  const found = await gpu.evaluate(async (mesh) => {
    const { buildSurface, device, lean, onGpu } = window.gpu;
    const tessellator = await lean.createTessellator(device, { workLayout: 'parallel' });
    const gpuMesh = tessellator.upload(lean.buildSurface(mesh));
    gpuMesh.tessellate({ tolerance: 0.01 });
    const [own, full] = [await gpuMesh.read(), await onGpu(buildSurface(mesh), { tolerance: 0.01 })];
    const refusal = await Promise.resolve()
      .then(() => tessellator.upload(buildSurface(mesh, { scheme: 'loop' })))
      .catch(({ message }) => message);
    return { isSame: own.positions.join() === full.positions.join(), refusal };
  }, blob(1));
  expect(found).toEqual({ isSame: true, refusal: expect.stringMatching(/loop surface needs .* apatch\/webgpu/) });
});

it('equals the CPU at the highest level', () =>
  gpu.expectEqualToCpu(
    { ...fixtures.ellipsoid.mesh, indices: fixtures.ellipsoid.mesh.indices.slice(0, 3) },
    {},
    { level: 1024 },
  ));

it.each(['blob', 'capped cylinder', '360-sided cone'])('blends normals as the CPU does on the %s', (name) =>
  gpu.expectEqualToCpu(fixtures[name].mesh, {}, { level: 5, normals: 'blended' }),
);

describe.each(workLayouts)('in the %s layout', (layout) => {
  const smooth = (mesh, options, sampling) => gpu.tessellate(mesh, options, sampling, layout);

  it.each(['octahedron', 'icosahedron'])('makes the unit sphere from an %s', async (name) => {
    const sphere = await smooth(fixtures[name].mesh, NO_CREASES, { level: 24 });
    expect(maxOf(pointsOf(sphere), (p) => Math.abs(norm(p) - 1))).toBeLessThan(1e-5);
  });

  it.each(cases)('opens no edge on %s', async (_, mesh, options) => {
    const found = measure(await smooth(mesh, options, { level: 5 }));
    expect(found).toMatchObject({ finite: true, openEdges: 5 * measure(mesh).openEdges });
  });
});

describe.runIf(hasShared)('on real models', () => {
  // The layouts give the same bits, so one report serves both.
  testRealModels(async (mesh, options, sampling) => {
    const [first, ...others] = await Promise.all(
      workLayouts.map((layout) => gpu.call('packed', mesh, options, sampling, layout)),
    );
    for (const other of others) expect(other.join() === first.join(), 'the layouts agree').toBe(true);
    return unpack(first);
  });

  itOnSharedMeshes('the GPU equals the CPU on %s', async (name) => {
    for (const options of [{}, NO_CREASES, { scheme: 'a-patch-cubic' }])
      await gpu.expectEqualToCpu(sharedMesh(name).mesh, options, { level: 6 });
  });
});
