// What meshes and batches ask of a device, and what they refuse.
import { buildSurface } from 'apatch';
import * as lean from 'apatch/lean';
import { createTessellator } from 'apatch/webgpu';
import { mat4 } from 'gl-matrix';
import { beforeEach, describe, expect, it } from 'vitest';
import { gridOf, icosahedron, lathe, NO_CREASES, torus } from '../support/fixtures.js';
import { named, notingDevice, uploadedBytes } from '../support/noting-device.js';
import { cylinder, painted } from '../tessellate/support.js';

const [VERTEX, INDEX, STORAGE] = [0x20, 0x10, 0x80];
const MAKES = /^create(Buffer|BindGroup|ComputePipeline|ShaderModule)/;

const ring = (seed) => buildSurface(torus(10, 6, { jitter: 0.2, seed }), NO_CREASES);
const SURFACES = [ring(1), buildSurface(cylinder()), buildSurface(icosahedron(), { scheme: 'loop' })];

const at = (x, y = 0) => mat4.fromTranslation([], [x, y, 0]);
const cameraAt = (z) => ({
  viewProjection: mat4.translate([], mat4.perspectiveZO([], 0.8, 1, 0.1, 100), [0, 0, -z]),
  width: 500,
  height: 500,
});
const DETAILS = {
  level: () => ({ level: 3 }),
  tolerance: () => ({ tolerance: 0.05 }),
  camera: (frame) => ({ camera: cameraAt(9 + frame) }),
};

let device, during, renderPass, tessellator;

beforeEach(async () => {
  ({ device, during, renderPass } = notingDevice());
  tessellator = await createTessellator(device);
});

function batchOf(count, surfaceAt = (i) => SURFACES[i % 3]) {
  const batch = tessellator.createBatch();
  const members = Array.from({ length: count }, (_, i) => batch.add(surfaceAt(i), { matrix: at(i), material: i % 4 }));
  return { batch, members };
}

describe.each(Object.keys(DETAILS))('with a %s', (mode) => {
  const detail = DETAILS[mode];

  it.each([false, true])(
    'a frame makes the same calls for 10 members as for 1,000; the caller’s encoder: %s',
    (isCallers) => {
      const [few, many] = [10, 1000].map((count) => {
        const { batch, members } = batchOf(count);
        const frame = (i) => {
          for (const { matrix } of members) matrix[13] = i;
          batch.tessellate({ ...detail(i), encoder: isCallers ? device.createCommandEncoder() : undefined });
          for (let material = 0; material < 4; material++) batch.draw(renderPass, material);
        };
        frame(0);
        return during(() => frame(1));
      });
      expect(many.map(({ name }) => name)).toEqual(few.map(({ name }) => name));
      expect(named(many, MAKES)).toEqual([]);
      expect(named(many, /beginComputePass/)).toHaveLength(1);
      expect(named(many, /^draw/).map(({ name }) => name)).toEqual(Array(4).fill('drawIndexedIndirect'));
    },
  );

  it('a batch makes nothing while members are hidden, shown, mirrored and replaced', () => {
    const { batch, members } = batchOf(40, (i) => ring(i % 20));
    batch.tessellate(detail(0));
    const calls = during(() => {
      for (let frame = 1; frame < 40; frame++) {
        members[frame].visible = false;
        members[frame - 1].visible = true;
        members[frame].matrix[0] *= -1;
        members[frame].material = (frame * 7) % 4;
        batch.remove(members[0]);
        members[0] = batch.add(ring(0));
        batch.tessellate({ ...detail(frame), encoder: device.createCommandEncoder() });
      }
    });
    expect(named(calls, MAKES)).toEqual([]);
  });

  it('a lone mesh makes nothing after its first frame', () => {
    for (const surface of SURFACES) {
      const gpuMesh = tessellator.upload(surface);
      gpuMesh.tessellate(detail(0));
      const calls = during(() => {
        for (let frame = 1; frame < 20; frame++) {
          const encoder = frame % 3 ? device.createCommandEncoder() : undefined;
          gpuMesh.tessellate({ ...detail(frame), encoder, origin: [frame >> 2, 0, 0] });
        }
      });
      expect(named(calls, MAKES)).toEqual([]);
    }
  });

  it('nothing is done if nothing has changed, in a batch or with onlyChanged', () => {
    const surface = ring(2);
    const { batch, members } = batchOf(5, () => surface);
    const gpuMesh = tessellator.upload(surface);
    const countWork = (target, options) =>
      named(
        during(() => target.tessellate({ ...detail(0), ...options })),
        /./,
      ).length;
    const both = () => [countWork(batch), countWork(gpuMesh, { onlyChanged: true })].map(Boolean);
    expect([both(), both()]).toEqual([
      [true, true],
      [false, false],
    ]);
    members[3].matrix = at(3);
    expect(both()).toEqual([false, false]);
    members[3].matrix[14] = 1;
    expect([both(), both()]).toEqual([
      [true, false],
      [false, false],
    ]);
    surface.update({ vertices: [0], positions: [3, 0, 0] });
    expect([both(), both()]).toEqual([
      [true, true],
      [false, false],
    ]);
    expect([countWork(batch, { onlyChanged: false }), countWork(gpuMesh)].map(Boolean)).toEqual([true, true]);
  });

  it('nothing is submitted with an encoder', () => {
    const calls = during(() => {
      for (const target of [batchOf(3).batch, ...SURFACES.map((surface) => tessellator.upload(surface))]) {
        for (const options of [detail(0), { level: 300 / (1 + 2 * ('add' in target)) }])
          target.tessellate({ ...options, encoder: device.createCommandEncoder() });
      }
    });
    expect(named(calls, /dispatch/).length).toBeGreaterThan(20);
    expect(named(calls, /submit|finish/)).toEqual([]);
  });

  it.each(['whole', 'fractional'])('nothing is compiled after prepare, with %s spacing', async (spacing) => {
    const flat = buildSurface(
      gridOf(4, 4, (i, j) => [i, j, 0]),
      NO_CREASES,
    );
    const batch = tessellator.createBatch({ layout: ['position', 'curvature'], indexFormat: 'uint16' });
    for (const surface of [...SURFACES, flat]) batch.add(surface);
    const tile = buildSurface(
      gridOf(4, 4, (i, j) => [i, j, 0.1 * i * j]),
      { boundary: 'shared' },
    );
    const targets = [batch, tessellator.upload(flat), tessellator.upload(tile)];
    const options = { ...detail(0), spacing, normals: 'blended' };
    let preparing;
    const calls = during(() => (preparing = targets.map((target) => tessellator.prepare(target, options))));
    await Promise.all(preparing);
    expect(named(calls, /Async/).length).toBeGreaterThan(5);
    // It gets kinds of patch that it did not have.
    flat.update({ vertices: [12], positions: [2, 2, 0.5] });
    calls.push(...during(() => targets.forEach((target) => target.tessellate(options))));
    expect(named(calls, /^createComputePipeline$/)).toEqual([]);
  });
});

it('uploads an instance’s surface once, and no other when a member comes or goes', () => {
  const one = uploadedBytes(during(() => batchOf(1, ring).batch.tessellate({ level: 2 })));
  const { batch, members } = batchOf(30, ring);
  batch.tessellate({ level: 2 });
  const costOf = (change) => uploadedBytes(during(() => (change(), batch.tessellate({ level: 2 }))));
  expect(costOf(() => batch.add(members[4].surface))).toBeLessThan(one / 8);
  expect(costOf(() => batch.remove(members[7]))).toBeLessThan(one / 8);
  expect(costOf(() => batch.add(ring(99)))).toBeLessThan(1.2 * one);
  expect(batch.add(SURFACES[0]).id).toBe(31);
});

it('evaluates only the member that moved, at one level', () => {
  const { batch, members } = batchOf(100, () => SURFACES[0]);
  const groupsOf = (calls) => named(calls, /dispatch/).reduce((sum, { args: [x, y] }) => sum + x * y, 0);
  const all = groupsOf(during(() => batch.tessellate({ level: 4 })));
  members[50].matrix[12]++;
  expect(groupsOf(during(() => batch.tessellate({ level: 4 })))).toBeLessThan(all / 100);
});

it('a mesh of 122 faces with a camera and maxLevel 4 takes under 1 MB', () => {
  // prettier-ignore
  const surface = buildSurface(lathe(61, [[0, 0], [1, 1], [0, 2]]), NO_CREASES);
  const gpuMesh = tessellator.upload(surface);
  const calls = during(() => gpuMesh.tessellate({ camera: cameraAt(3), maxLevel: 4 }));
  expect(surface.report.faces).toBe(122);
  expect(named(calls, /createBuffer/).reduce((sum, { args }) => sum + args[0].size, 0)).toBeLessThan(200_000);
  // Euler's formula gives the vertices.
  expect([gpuMesh.indexBuffer.size / 12, gpuMesh.vertexBuffer.size / 24]).toEqual([122 * 16, 122 * 8 + 2]);
});

it('submits long work in parts, with timestamps round them all', () => {
  const querySet = { type: 'timestamp' };
  const timestampWrites = { querySet, beginningOfPassWriteIndex: 2, endOfPassWriteIndex: 3 };
  device.limits = { ...device.limits, maxBufferSize: 2 ** 31, maxStorageBufferBindingSize: 2 ** 31 };
  const gpuMesh = tessellator.upload(SURFACES[0], { label: 'ring' });
  const calls = during(() => gpuMesh.tessellate({ level: 1024, timestampWrites, label: 'fine' }));
  expect(gpuMesh.chunks).toHaveLength(1);
  expect(named(calls, /submit/).length).toBeGreaterThan(gpuMesh.vertexCount / 2 ** 22);
  const [first, ...rest] = named(calls, /beginComputePass/).map(({ args }) => args[0]);
  expect(first).toEqual({ label: 'fine', timestampWrites });
  for (const pass of rest)
    expect(pass).toEqual({ label: 'fine', timestampWrites: { querySet, endOfPassWriteIndex: 3 } });
  for (const { args } of named(calls, /createBuffer/)) expect(args[0].label).toMatch(/^ring /);

  const idle = during(() => gpuMesh.tessellate({ level: 1024, timestampWrites, onlyChanged: true }));
  expect(named(idle, /beginComputePass|dispatch/)).toEqual([
    { name: 'beginComputePass', args: [{ label: 'ring', timestampWrites }] },
  ]);
});

describe('refuses', () => {
  const buffer = (size, usage = STORAGE | VERTEX | INDEX) => device.createBuffer({ size, usage });
  const both = (shared, offset) => ({ vertexBuffer: shared, indexBuffer: { buffer: shared, offset } });
  const into = (options, upload) => tessellator.upload(SURFACES[0], upload).tessellate({ level: 2, ...options });
  const withLayout = (...layout) => tessellator.upload(buildSurface(painted()), { layout });
  const add = (options) => tessellator.createBatch().add(SURFACES[0], options);
  const changed = (change) => {
    const { batch, members } = batchOf(3);
    Object.assign(members[2], change);
    batch.tessellate();
  };

  it.each([
    [
      /vertexBuffer has room for 5700 bytes from byte 300 on, and 5760 are needed/,
      () => into({ vertexBuffer: { buffer: buffer(6000), offset: 300 } }),
    ],
    [
      /indexBuffer has room for 40 bytes .* 5760 are needed/,
      () => into({ indexBuffer: { buffer: buffer(6000), size: 40 } }),
    ],
    [/vertexBuffer must have the usages STORAGE and VERTEX/, () => into({ vertexBuffer: buffer(6000, VERTEX) })],
    [/indexBuffer must have the usages STORAGE and INDEX/, () => into({ indexBuffer: buffer(6000, STORAGE | VERTEX) })],
    [/vertexBuffer.offset must be a multiple of 4/, () => into({ vertexBuffer: { buffer: buffer(6000), offset: 2 } })],
    [/vertexBuffer must be a GPUBuffer/, () => into({ vertexBuffer: null })],
    [/indexBuffer must be a GPUBuffer/, () => into({ indexBuffer: new Uint32Array(9999) })],
    [/would overlap/, () => into(both(buffer(20_000), 5756))],
    [/cannot take output that is past the device's limits/, () => into({ level: 400, vertexBuffer: buffer(2 ** 28) })],
    [
      /16-bit indices number 65535 vertices, and this needs 96000/,
      () => into({ level: 40 }, { indexFormat: 'uint16' }),
    ],
    [/indexFormat must be one of/, () => into({}, { indexFormat: 'uint8' })],
    [
      /camera\[1\].width must be/,
      () => into({ level: undefined, camera: [cameraAt(1), { ...cameraAt(1), width: 0 }] }),
    ],
    [/camera.length must be a whole number from 1 to 16/, () => into({ level: undefined, camera: [] })],
    [/timestampWrites must be/, () => into({ timestampWrites: {} })],
    [/label must be a string/, () => into({ label: 3 })],
    [/"position", cannot be float16x4/, () => withLayout({ name: 'position', format: 'float16x4' })],
    [/"normal", cannot be snorm16x2/, () => withLayout('position', { name: 'normal', format: 'snorm16x2' })],
    [/"face", cannot be unorm8x4/, () => withLayout('position', { name: 'face', format: 'unorm8x4' })],
    [/layout\[1\].format must be one of/, () => withLayout('position', { name: 'uv', format: 'half' })],
    [/"uv", has size 2/, () => withLayout('position', { name: 'uv', size: 3 })],
    [
      /needs an attribute "uv" of size 2/,
      () => tessellator.createBatch({ layout: ['position', 'uv'] }).add(SURFACES[0]),
    ],
    [/surface must be the result of buildSurface/, () => tessellator.createBatch().add({})],
    [/member 0's matrix must be 16 finite numbers/, () => add({ matrix: [1, 2, 3] })],
    [/member 0's matrix must be affine/, () => add({ matrix: mat4.transpose([], at(5)) })],
    [/member 0's material must be a whole number/, () => add({ material: -1 })],
    [/unknown option "hidden"/, () => add({ hidden: true })],
    [/member 2's matrix must be 16 finite numbers/, () => changed({ matrix: at(NaN) })],
    [/member 2's matrix must be 16 finite numbers/, () => changed({ matrix: undefined })],
    [/member 2's visible must be true or false/, () => changed({ visible: 0 })],
    [/member must be one that is in this batch/, () => tessellator.createBatch().remove(add())],
    [/this batch needs a buffer of \d+ bytes/, () => batchOf(100).batch.tessellate({ level: 100 })],
  ])('%s', (message, job) => expect(job).toThrow(message));

  it('what apatch/lean does without, and names the tessellator that has it', async () => {
    const small = await lean.createTessellator(device);
    for (const job of [
      () => small.createBatch(),
      () => small.upload(SURFACES[0], { indexFormat: 'uint16' }),
      () => small.upload(SURFACES[0], { layout: ['position', { name: 'normal', format: 'snorm8x4' }] }),
      () => small.upload(SURFACES[0]).tessellate({ vertexBuffer: buffer(1e6) }),
    ]) {
      expect(job).toThrow(/needs the tessellator of apatch\/webgpu/);
    }
  });
});
