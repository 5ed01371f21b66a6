// Each job must give the same behind proxies as without. `wrap` stands wherever a store could hand an object back.
import { isProxy, reactive } from '@vue/reactivity';
import * as apatch from 'apatch';
import { meshImplicit } from 'apatch/algebraic';
import { approximateSurface } from 'apatch/approximate';
import { readMesh, writeMesh } from 'apatch/io';
import { createRig } from 'apatch/pose';
import { controlShape, fieldAt, hullOf } from 'apatch/shape';
import { buildShell } from 'apatch/shell';
import { createTessellator } from 'apatch/webgpu';
import { describe, expect, test } from 'vitest';
import { NO_CREASES, octahedron } from '../support/fixtures.js';
import { named, notingDevice } from '../support/noting-device.js';
import { WRAPPERS } from '../support/proxies.js';
import { slowCases } from '../support/suite.js';

const { buildSurface, closestPoint, contains, evaluate, packSurface, raycast, tessellate, unpackSurface } = apatch;
const SCHEMES = ['pn', 'loop', ...slowCases(['a-patch', 'bicubic', 'catmull-clark'])];
const SHIFT = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1];
const MOVE = { vertices: [0], positions: [1.2, 0.1, 0] };

/** All in plain arrays, which a deep proxy wraps too. */
function ball() {
  const { positions, indices } = octahedron();
  return {
    positions,
    indices,
    attributes: { uv: { size: 2, values: positions.filter((_, i) => i % 3 < 2) } },
    groups: [0, 12].map((start) => ({ start, count: 12, material: start })),
    creases: { edges: indices.slice(0, 2), sharpness: [Infinity] },
  };
}

const shown = (wrap, surface) => tessellate(surface, wrap({ tolerance: 0.02, origin: [1, 0, 0] }));

function useSurface(wrap, surface) {
  const { packed, transfer } = wrap(packSurface(surface));
  const sent = structuredClone(packed, { transfer: [...transfer] });
  return [
    shown(wrap, surface),
    shown(wrap, wrap(unpackSurface(wrap(sent)))),
    [surface.report, surface.bounds],
    raycast(surface, wrap([0.1, 0.2, 5]), wrap({ x: 0, y: 0, z: -1 })),
    closestPoint(surface, wrap([1, 2, 3])),
    contains(surface, wrap([0, 0, 0.1])),
    evaluate(surface, wrap([1]), wrap([0.2, 0.3, 0.5])),
    apatch.largestNormalJump(surface),
  ];
}

const building = (options) => async (wrap) => {
  const surface = wrap(await apatch.buildSurfaceAsync(wrap(ball()), wrap({ ...NO_CREASES, ...options })));
  const before = raycast(surface, [5, 0, 0], [-1, 0, 0]);
  surface.update(wrap({ ...MOVE }));
  return [before, useSurface(wrap, surface)];
};

/** What reaches the device. */
async function onDevice(wrap, work) {
  const { device, calls, renderPass } = notingDevice();
  const surface = wrap(buildSurface(ball(), NO_CREASES));
  const found = await work(wrap(await createTessellator(device, wrap({}))), surface, renderPass);
  const uploads = named(calls, /writeBuffer/).map(({ args: [{ label }, offset, data] }) => [label, offset, data]);
  return [found, calls.map(({ name }) => name), uploads];
}

const JOBS = {
  ...Object.fromEntries(SCHEMES.map((scheme) => [`a surface of ${scheme}`, building({ scheme })])),
  'a surface with an array among its options': building({ scheme: 'cubic', curvatures: Array(36).fill(0.1) }),

  'shape edits'(wrap) {
    const surface = buildSurface(octahedron(), NO_CREASES);
    const shape = wrap(controlShape(wrap(surface)));
    const fullness = wrap(shape.fullness(0));
    return [
      controlShape(wrap(surface)) === controlShape(surface),
      [fullness.set(0.3), fullness.value, shape.setNormal(0, wrap([1, 0.1, 0]))],
      fieldAt(wrap(surface), wrap([0.5, 0.5, 0.5])),
      hullOf(wrap(surface)),
      shown(wrap, wrap(surface)),
    ];
  },

  'a shell'(wrap) {
    const shell = wrap(buildShell(wrap(octahedron()), wrap({ thickness: 0.1, layer: [-1, 1], ...NO_CREASES })));
    shell.setLayer(wrap([-0.5, 0.5]));
    return [shell.layer, shell.report, shown(wrap, shell), shown(wrap, wrap(shell.withLayer(0)))];
  },

  'an approximation'(wrap) {
    const { source } = wrap(meshImplicit('x^2 + y^2 + z^2 = 1', wrap({ box: [-2, -2, -2, 2, 2, 2], tolerance: 1 })));
    return useSurface(wrap, wrap(wrap(approximateSurface(source, wrap({ tolerance: 0.1, angle: 20 }))).surface));
  },

  async files(wrap) {
    const bytes = await writeMesh(wrap({ ...octahedron() }), wrap({ format: 'obj' }));
    const model = wrap(await readMesh(bytes, wrap({ name: 'ball.obj' })));
    const fine = wrap(tessellate(buildSurface(model), { level: 2 }));
    return [await writeMesh(model, { format: 'glb' }), await writeMesh(fine, { format: 'ply' })];
  },

  'a displacement'(wrap) {
    const map = { width: 2, height: 2, values: [0, 1, 0.5, 0.25] };
    return tessellate(wrap(buildSurface(ball(), NO_CREASES)), wrap({ level: 3, displacement: { map, scale: 0.1 } }));
  },

  'a rig': (wrap) =>
    onDevice(wrap, (tessellator) => {
      const surface = wrap(buildSurface(ball(), { scheme: 'pn', ...NO_CREASES }));
      const skin = { joints: Array(6).fill(0), weights: Array(6).fill(1), morphs: [{ positions: ball().positions }] };
      const rig = wrap(createRig(surface, wrap(skin)));
      rig.pose(wrap({ matrices: [...SHIFT], weights: [0.5] }));
      wrap(tessellator.upload(surface)).tessellate({ level: 2 });
      return [rig.bounds, useSurface(wrap, surface), shown(wrap, wrap(rig.clone()).surface)];
    }),

  'a GPU mesh': (wrap) =>
    onDevice(wrap, async (tessellator, surface, pass) => {
      const gpuMesh = wrap(tessellator.upload(surface, wrap({ layout: ['position', { name: 'uv' }] })));
      await tessellator.prepare(gpuMesh, wrap({ level: 3 }));
      gpuMesh.tessellate(wrap({ level: 3 }));
      surface.update(MOVE);
      gpuMesh.tessellate(wrap({ tolerance: 0.01 }));
      gpuMesh.draw(pass, 1);
      const chunk = wrap(gpuMesh.chunks[0]);
      const found = [gpuMesh.indexCount, gpuMesh.groups, chunk.vertexCount, chunk.groups, chunk.vertexBuffer.size];
      gpuMesh.destroy();
      return found;
    }),

  'a batch and its members': (wrap) =>
    onDevice(wrap, (tessellator, surface, pass) => {
      const batch = wrap(tessellator.createBatch());
      const matrix = wrap([...SHIFT]);
      const members = [{}, { matrix }, {}].map((options) => wrap(batch.add(wrap(surface), wrap(options))));
      batch.tessellate({ level: 2 });
      matrix[13] = 3;
      members[2].material = 1;
      batch.remove(members[0]);
      batch.tessellate({ level: 2 });
      batch.draw(pass, 1);
      expect(() => batch.remove(members[0])).toThrow(/one that is in this batch/);
      return batch.indexCount;
    }),
};

describe.each(Object.entries(JOBS))('%s', (_, job) => {
  let expected;
  test.each(Object.entries(WRAPPERS))('behind %s', async (_, wrap) => {
    expected ??= await job((value) => value);
    expect(await job(wrap)).toEqual(expected);
  });
});

test('Vue stays out of a surface and of its message, but follows a member', async () => {
  const surface = buildSurface(octahedron());
  const batch = (await createTessellator(notingDevice().device)).createBatch();
  const store = reactive({ surface, batch, member: batch.add(surface), ...packSurface(surface) });
  expect([store.surface, store.batch, store.packed, store.member].map(isProxy)).toEqual([false, false, false, true]);
});
