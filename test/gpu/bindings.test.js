// A device that only takes notes, so that every shader can be generated without the cost of compiling it.
import { buildSurface, schemeNames } from 'apatch';
import { buildShell } from 'apatch/shell';
import { createTessellator } from 'apatch/webgpu';
import { expect, it } from 'vitest';
import { torus } from '../support/fixtures.js';
import { cylinder } from '../tessellate/support.js';

/** WebGPU's default `maxStorageBuffersPerShaderStage`. */
const MOST_STORAGE_BUFFERS = 8;
const STORAGE = 0x80;

function notingDevice(note) {
  const nothing = () => {};
  const pass = { setPipeline: nothing, setBindGroup: nothing, dispatchWorkgroups: nothing, end: nothing };
  return {
    lost: new Promise(nothing),
    limits: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27, maxComputeWorkgroupsPerDimension: 65535 },
    queue: { writeBuffer: nothing, submit: nothing },
    pushErrorScope: nothing,
    popErrorScope: async () => null,
    createBuffer: (descriptor) => ({ ...descriptor, destroy: nothing }),
    createCommandEncoder: () => ({ beginComputePass: () => pass, clearBuffer: nothing, finish: nothing }),
    createShaderModule: (module) => module,
    createBindGroupLayout: (layout) => layout,
    createPipelineLayout: ({ bindGroupLayouts }) => bindGroupLayouts[0],
    createComputePipeline: ({ layout, compute }) => Object.assign(layout, compute.module),
    createBindGroup: ({ layout: { label, code }, entries }) =>
      note({
        label,
        bound: entries.filter(({ resource }) => resource.buffer.usage & STORAGE).length,
        declared: code.match(/var<storage/g).length,
      }),
  };
}

function withTangents(mesh) {
  const values = Array.from({ length: mesh.positions.length }, (_, i) => i % 3);
  return { ...mesh, attributes: { tangent: { size: 3, values } } };
}

it.each(['serial', 'parallel'])(
  'no pipeline of the %s layout needs more than eight storage buffers',
  async (workLayout) => {
    const notes = [];
    const tessellator = await createTessellator(
      notingDevice((note) => notes.push(note)),
      { workLayout },
    );
    const surfaces = schemeNames.map((scheme) => buildSurface(withTangents(cylinder()), { scheme }));
    surfaces.push(buildShell(withTangents(torus(8, 6)), { thickness: 0.05 }));
    const camera = { viewProjection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], width: 9, height: 9 };
    const layouts = [['position'], ['position', 'normal', 'tangent'], ['position', 'normal', 'curvature', 'tangent']];
    for (const surface of surfaces) {
      for (const layout of layouts) {
        const gpuMesh = tessellator.upload(surface, { layout });
        for (const detail of [{ level: 2 }, { tolerance: 1 }, { camera }, { camera, spacing: 'fractional' }])
          for (const normals of ['exact', 'blended']) gpuMesh.tessellate({ ...detail, normals });
      }
    }
    const labels = [...new Set(notes.map(({ label }) => label))].join();
    for (const stage of ['bounds', 'camera demand', 'corners', 'shell', 'stitch', 'indices'])
      expect(labels).toContain(stage);
    expect(notes.filter(({ bound, declared }) => Math.max(bound, declared) > MOST_STORAGE_BUFFERS)).toEqual([]);
  },
);
