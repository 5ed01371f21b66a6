import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { spheres } from '../elements/support.js';
import { cases, fixtures, NO_CREASES, randomCases, terrain } from '../support/fixtures.js';
import { BOTH_LAYOUTS, expectNoDifference, kindsMissingFrom, useGpuPage, workLayouts } from '../support/gpu.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { askew, bunny, can, crumpledFan, ridgedTube, roughTori, UNLOFTED } from './support.js';

const gpu = useGpuPage('/test/shell/page.js');

describe('every kind of patch of a shell', () => {
  const prisms = [
    [terrain(1), { thickness: '3%', tolerance: '1%' }],
    [askew(), { ...NO_CREASES, ...UNLOFTED, thickness: '3%' }],
    [crumpledFan(), { ...NO_CREASES, ...UNLOFTED, thickness: 0.05 }],
  ];
  const lofts = [
    [terrain(1), { thickness: '3%' }],
    [fixtures.cube.mesh, { thickness: '3%' }],
    [can(), { thickness: 0.2, side: 'inward' }],
    [can({ hasLid: false }), { thickness: 0.2, side: 'outward' }],
    [fixtures['L-shaped prism'].mesh, { ...NO_CREASES, thickness: '3%' }],
  ];

  it('occurs in the meshes that are compared', () => {
    expect(kindsMissingFrom(prisms.map((input) => buildShell(...input)))).toEqual([]);
    const tables = lofts.map((input) => buildShell(...input));
    const used = tables.flatMap(({ kinds, table }) => Array.from(table.patches.faceKinds, (kind) => kinds[kind].name));
    expect(new Set(used)).toEqual(new Set(tables[2].kinds.map(({ name }) => name)));
  });

  it.each(BOTH_LAYOUTS)('is the same on the GPU as on the CPU, in the %s layout', async (layout) => {
    for (const input of [...prisms, ...lofts]) await gpu.expectEqualToCpu(...input, { level: 9 }, layout);
  });
});

describe('the GPU equals the CPU', () => {
  it.each([...cases, ...randomCases(6)])('on %s', (_, mesh, options) =>
    gpu.expectEqualToCpu(mesh, { ...options, thickness: '3%' }, { level: 7 }),
  );

  it.each([0, 2, ...slowCases([3])])('at spline level %i', async (splineLevel) => {
    const splines = { splineLevel, ...(splineLevel && { stiffness: 100 }) };
    const [mesh, options] = roughTori(12, 8);
    await gpu.expectEqualToCpu(mesh, { ...options, mergeAngle: 17, ...splines }, { level: 16 });
    await gpu.expectEqualToCpu(terrain(2), { thickness: 0.2, tolerance: 0.1, ...splines }, { level: 11 });
  });

  it('along an edge that is sharp on one wall', () => gpu.expectEqualToCpu(...ridgedTube(), { level: 9 }));

  it.each(['0.0001%', '0.01%', '50%'])('at a thickness of %s', (thickness) =>
    gpu.expectEqualToCpu(fixtures.blob.mesh, { thickness }, { level: 9 }),
  );

  it('beside the corners, at a high level', () =>
    gpu.expectEqualToCpu(terrain(1, 1), { thickness: 0.1, mergeAngle: 0 }, { level: 200 }));

  slow(it)('on the bunny', () => gpu.expectEqualToCpu(bunny(), { thickness: '2%' }, { level: 4 }));

  const real = ['spot.obj', 'decimated-knight.off', 'teapot.obj', 'fandisk.obj'];
  slow(it.runIf(hasShared).each(real))('on %s', (name) =>
    gpu.expectEqualToCpu(sharedMesh(name).mesh, { thickness: '2%' }, { level: 4 }),
  );
});

describe.each(workLayouts)('in the %s layout', (layout) => {
  it.each(['terrain', 'capped cylinder', 'Möbius strip'])('closes the solid of the %s', async (name) => {
    const found = await gpu.call('measureSolid', fixtures[name].mesh, { thickness: '2%' }, { level: 5 }, layout);
    expect(found).toMatchObject({ finite: true, openEdges: 0, misorientedEdges: 0 });
  });

  it.each([
    [0, -0.6],
    [
      [-1, 1],
      [-0.2, 0.5],
    ],
  ])('follows a change of layer from %j in the same buffers', async (layer, other) => {
    const found = await gpu.call('slide', terrain(1), { thickness: 0.3, layer }, other, layout);
    expectNoDifference(found);
    expect(found.sameBuffer).toBe(true);
  });
});

slow(it)('carries attributes through the wall, and follows them to another layer', async () => {
  const heats = (layers) => gpu.call('heats', ...spheres(1, { mergeAngle: 0 }), layers, 'parallel');
  expect(await heats([0, 0.5])).toEqual([[60], [80]]);
  // prettier-ignore
  expect(await heats([[-1, 1], [-0.5, 0]])).toEqual([[20, 100], [40, 60]]);
});
