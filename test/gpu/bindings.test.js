import { readFileSync } from 'node:fs';
import { buildSurface, schemeNames } from 'apatch';
import { buildShell } from 'apatch/shell';
import { createTessellator } from 'apatch/webgpu';
import { expect, it } from 'vitest';
import * as lowering from '../../src/backend/gpu/lowering.js';
import { TRIAL } from '../../src/backend/gpu/recipes.js';
import { DESCENDS, FLAG_BITS, SHARP } from '../../src/backend/gpu/structs.js';
import { REVERSED, WRITES } from '../../src/mesh/seams.js';
import { torus } from '../support/fixtures.js';
import { named, notingDevice } from '../support/noting-device.js';
import { cylinder } from '../tessellate/support.js';

/** WebGPU's default `maxStorageBuffersPerShaderStage`. */
const MOST_STORAGE_BUFFERS = 8;
const STORAGE = 0x80;

function withTangents(mesh) {
  const values = Array.from({ length: mesh.positions.length }, (_, i) => i % 3);
  return { ...mesh, attributes: { tangent: { size: 3, values } } };
}

const surfaces = schemeNames.map((scheme) => buildSurface(withTangents(cylinder()), { scheme }));
surfaces.push(buildShell(withTangents(torus(8, 6)), { thickness: 0.05 }));

it.each(['serial', 'parallel'])(
  'no pipeline of the %s layout needs more than eight storage buffers',
  async (workLayout) => {
    const { device, calls } = notingDevice();
    const tessellator = await createTessellator(device, { workLayout });
    const camera = { viewProjection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], width: 9, height: 9 };
    const tangent = { name: 'tangent', size: 3 };
    for (const layout of [
      ['position'],
      ['position', 'normal', tangent],
      ['position', 'normal', 'curvature', tangent],
    ]) {
      const batch = tessellator.createBatch({ layout, indexFormat: 'uint16' });
      for (const surface of surfaces) batch.add(surface);
      for (const target of [batch, ...surfaces.map((surface) => tessellator.upload(surface, { layout }))]) {
        for (const detail of [{ level: 2 }, { tolerance: 1 }, { camera }, { camera, spacing: 'fractional' }])
          for (const normals of ['exact', 'blended']) target.tessellate({ ...detail, normals });
      }
    }
    const notes = named(calls, /^createBindGroup$/).map(({ args: [{ layout, entries }] }) => ({
      label: layout.label,
      bound: entries.filter(({ resource }) => resource.buffer.usage & STORAGE).length,
      declared: layout.code.match(/var<storage/g).length,
    }));
    const labels = [...new Set(notes.map(({ label }) => label))].join();
    for (const stage of ['bounds', 'camera demand', 'corners', 'shell', 'stitch', 'indices', 'narrow', 'draws'])
      expect(labels).toContain(stage);
    expect(notes.filter(({ bound, declared }) => Math.max(bound, declared) > MOST_STORAGE_BUFFERS)).toEqual([]);
  },
);

it('the shaders have the same numbers as the code that fills their tables', () => {
  const read = (name) => readFileSync(new URL(`../../shaders/stages/${name}.wgsl`, import.meta.url), 'utf8');
  const declared = [...(read('common') + read('camera')).matchAll(/^const (\w+) = (\d+)u;/gm)];
  const { STEPS, STEPS_TO_HALVE, FINE_STEPS, FIRST_MARK } = lowering;
  expect(Object.fromEntries(declared.map(([, name, value]) => [name, +value]))).toMatchObject({
    ...{ WRITES, REVERSED, SHARP_SIDE: SHARP, DESCENDS, FLAG_BITS, TRIAL },
    ...{ STEPS, STEPS_TO_HALVE, FINE_STEPS, MARKS: FIRST_MARK },
  });
});
