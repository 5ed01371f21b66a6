import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTessellator } from 'apatch/webgpu';
import { buildSurface } from 'apatch';
import { expect, it } from 'vitest';
import { root } from '../../scripts/run.js';
import { named, notingDevice, uploadedBytes } from '../support/noting-device.js';
import { cameraAt } from '../drivers/specimens.js';
import { DISPLACEMENTS } from './shaders.js';
import { noiseMap, sheet } from './support.js';

async function open(options) {
  const noting = notingDevice();
  const tessellator = await createTessellator(noting.device);
  return { ...noting, tessellator, gpuMesh: tessellator.upload(buildSurface(sheet(4), { scheme: 'pn' }), options) };
}

it('no kernel or stage declares a name that displacement does, since they are joined', () => {
  const namesIn = (folder) =>
    readdirSync(join(root, 'shaders', folder)).flatMap((file) => {
      const code = readFileSync(join(root, 'shaders', folder, file), 'utf8');
      return [...code.matchAll(/^(?:fn|const|struct|alias|var<[^>]+>) (\w+)/gm)].map(([, name]) => name);
    });
  const others = new Set(['kernels', 'stages'].flatMap(namesIn));
  expect([...new Set(namesIn('displace'))].filter((name) => others.has(name))).toEqual(['main', 'chosenSteps']);
});

it('a frame makes nothing and uploads no map, and one that changes nothing does no work', async () => {
  const { gpuMesh, during } = await open();
  const map = noiseMap(64);
  const frame = (x, more) => () =>
    gpuMesh.tessellate({ camera: cameraAt([x, 1, 2]), onlyChanged: true, displacement: { map, scale: 0.1, ...more } });
  during(frame(1));
  const moved = during(frame(2));
  expect(named(moved, /createBuffer|createBindGroup$|Pipeline$/).filter(({ name }) => name !== 'setPipeline')).toEqual(
    [],
  );
  expect(uploadedBytes(moved)).toBeLessThan(200);
  expect(during(frame(2))).toEqual([]);
  expect(uploadedBytes(during(frame(2, { scale: 0.2 })))).toBeLessThan(1000);
  map.values[7] += 1;
  expect(uploadedBytes(during(frame(2, { scale: 0.2 })))).toBeGreaterThan(4 * 64 * 64);
});

it('a mesh keeps its buffers when it is first displaced', async () => {
  const { gpuMesh } = await open();
  gpuMesh.tessellate();
  const { vertexBuffer } = gpuMesh;
  gpuMesh.tessellate({ displacement: DISPLACEMENTS[1] });
  expect(gpuMesh.vertexBuffer).toBe(vertexBuffer);
});

it('prepare compiles all that a displaced call runs', async () => {
  const { tessellator, gpuMesh, during } = await open();
  const options = { camera: cameraAt([1, 1, 2]), displacement: DISPLACEMENTS[1] };
  await tessellator.prepare(gpuMesh, options);
  expect(
    named(
      during(() => gpuMesh.tessellate(options)),
      /createComputePipeline/,
    ),
  ).toEqual([]);
});

it.each([
  [{ map: () => 0 }, /on the GPU, displacement.map.wgsl must be/],
  [{ map: { wgsl: 'fn height(p: vec3f) -> f32 { return 0.0; }' } }, /must declare fn height\(position/],
  [{ map: { wgsl: '@group(1) @binding(0) var<uniform> t: f32;' } }, /no bindings/],
  [{ map: { ...DISPLACEMENTS[0].map, format: 'r8uint' } }, /a 2d texture of floats or unorms/],
  [{ map: { ...DISPLACEMENTS[0].map, width: 8192, height: 8192 } }, /need a buffer of \d+ bytes/],
])('%j is refused on the GPU', async (displacement, message) => {
  const { gpuMesh } = await open();
  expect(() => gpuMesh.tessellate({ displacement })).toThrow(message);
});

it('names what cannot go with a displacement on the GPU', async () => {
  const { gpuMesh } = await open({ layout: ['position', 'curvature'] });
  expect(() => gpuMesh.tessellate({ displacement: DISPLACEMENTS[1] })).toThrow(/curvature cannot go/);
  const unstated = { camera: cameraAt([1, 1, 2]), displacement: { map: DISPLACEMENTS[0].map } };
  expect(() => gpuMesh.tessellate(unstated)).toThrow(/must state its "spacing": .* cannot read a texture/);
});
