// Makes the library generate every shader that it can.
import { createTessellator } from 'apatch/webgpu';
import { WORK_LAYOUTS } from './comparisons.js';
import { facesByKind, families } from './specimens.js';

const camera = {
  viewProjection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
  width: 9,
  height: 9,
  maxTriangles: 4000,
};

const DETAILS = [
  { level: 2 },
  { level: 2.5, spacing: 'fractional' },
  ...['whole', 'fractional'].flatMap((spacing) => [
    { tolerance: 1, spacing },
    { camera, spacing },
  ]),
].flatMap((detail) => [detail, { ...detail, normals: 'blended' }]);

const LAYOUTS = [
  ['position'],
  ['position', 'normal', 'uv', 'color', 'tangent', 'heat'],
  ['position', 'normal', 'curvature', 'tangent'],
];

/** Records each combination of options for each kind of patch, into encoders that are never submitted. */
export async function* generateShaders(device) {
  const create = (workLayout) => createTessellator(device, { workLayout, onError() {} });
  const tessellators = await Promise.all(WORK_LAYOUTS.map(create));
  for (const family of families) {
    for (const surface of new Set(facesByKind(family.build()).map(({ surface }) => surface))) {
      for (const [i, tessellator] of tessellators.entries()) {
        for (const layout of LAYOUTS) {
          const gpuMesh = tessellator.upload(surface, { layout });
          for (const detail of DETAILS) {
            const encoder = device.createCommandEncoder();
            gpuMesh.tessellate({ ...detail, encoder });
            encoder.finish();
          }
          const faults = await gpuMesh.finished().then(
            () => [],
            ({ message }) => [message],
          );
          gpuMesh.destroy();
          yield { name: `${family.name}, ${WORK_LAYOUTS[i]}, with ${JSON.stringify(layout)}`, faults };
        }
      }
    }
  }
}

/** Yields as `generateShaders` does, with the count of pipelines that the device has made so far. */
export async function* compileShaders(device) {
  let pipelines = 0;
  const create = device.createComputePipeline.bind(device);
  device.createComputePipeline = (descriptor) => (pipelines++, create(descriptor));
  for await (const result of generateShaders(device)) yield { ...result, pipelines };
}
