// What a posed frame asks of the device and of the CPU. A device that only takes notes tells.
import { buildSurface } from 'apatch';
import { createRig } from 'apatch/pose';
import { createTessellator } from 'apatch/webgpu';
import { expect, test, vi } from 'vitest';
import { waveMap } from '../displace/support.js';
import { cameraAt, dressed } from '../drivers/specimens.js';
import { NO_CREASES, torus } from '../support/fixtures.js';
import { named, notingDevice, uploadedBytes } from '../support/noting-device.js';
import { bent, riggingOf } from './support.js';

const layout = ['position', 'normal', 'tangent', 'previousPosition'];
const rigOf = (mesh, scheme) => createRig(buildSurface(mesh, { ...NO_CREASES, scheme }), riggingOf(mesh));
const poseAt = (frame) => ({ matrices: bent(0.05 * frame), weights: [0.1 * frame, 0] });

async function steadyFrame(mesh, scheme, isBatch, detail) {
  const { device, during } = notingDevice();
  const tessellator = await createTessellator(device);
  const rig = rigOf(mesh, scheme);
  const output = isBatch ? tessellator.createBatch({ layout }) : tessellator.upload(rig.surface, { layout });
  if (isBatch) output.add(rig.surface);
  await tessellator.prepare(output, detail);
  const play = (frame) => {
    rig.pose(poseAt(frame));
    output.tessellate(detail);
    return rig.bounds;
  };
  const first = during(() => [1, 2].forEach(play));
  // All that the CPU does for each face starts from one of these.
  const spies = ['update', 'expand', 'posedNet'].map((name) => vi.spyOn(rig.surface, name));
  spies.push(vi.spyOn(rig.surface, 'faceVersions', 'get'));
  const calls = during(() => play(3));
  return { first, calls, visits: spies.flatMap(({ mock }) => mock.calls).length };
}

test.each([
  ['catmull-clark', false, { level: 3 }],
  ['pn', true, { level: 3 }],
  ['gregory', false, { camera: cameraAt([3, 1, 2]) }],
  ['pn', false, { camera: cameraAt([3, 1, 2]), displacement: { map: waveMap(8, 8), scale: 0.1 } }],
  ['loop', true, { camera: cameraAt([3, 1, 2]), spacing: 'fractional' }],
])('a frame of %s (in a batch: %s) uploads the pose alone, and makes nothing', async (scheme, isBatch, detail) => {
  const [small, large] = [
    await steadyFrame(dressed(torus(8, 5)), scheme, isBatch, detail),
    await steadyFrame(dressed(torus(24, 12)), scheme, isBatch, detail),
  ];
  expect(named(large.first, /createComputePipeline/)).toEqual([]);
  expect(named(large.calls, /create(Buffer|BindGroup|Shader)|mapAsync/)).toEqual([]);
  expect(large.visits).toBe(0);
  // A head, the identity and three joints, and the weights.
  expect(uploadedBytes(large.calls)).toBe(4 * (8 + 4 * 12 + 4));
  expect(large.calls.map(({ name }) => name)).toEqual(small.calls.map(({ name }) => name));
});

test('the same pose again costs no work', async () => {
  const { device, during } = notingDevice();
  const rig = rigOf(torus(8, 5), 'gregory');
  const gpuMesh = (await createTessellator(device)).upload(rig.surface);
  const play = () => [rig.pose(poseAt(1)), gpuMesh.tessellate({ level: 3, onlyChanged: true })];
  expect(named(during(play), /dispatch/).length).toBeGreaterThan(0);
  expect(during(play)).toEqual([]);
});

test("tables that are past the device's limit are refused", async () => {
  const { device } = notingDevice();
  device.limits.maxStorageBufferBindingSize = 2 ** 14;
  const gpuMesh = (await createTessellator(device)).upload(rigOf(torus(24, 12), 'pn').surface);
  for (let call = 0; call < 2; call++) {
    expect(() => gpuMesh.tessellate({ level: 2 })).toThrow(/posing this surface needs a buffer of \d+ bytes/);
  }
});
