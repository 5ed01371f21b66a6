// Makes the library generate every shader that it can, and gives them to a compiler.
import { buildSurface } from 'apatch';
import { createRig } from 'apatch/pose';
import { createTessellator } from 'apatch/webgpu';
import { displaceAll } from '../displace/shaders.js';
import { terrain } from '../support/fixtures.js';
import { WORK_LAYOUTS } from './comparisons.js';
import { dressed, facesByKind, families, PACKED } from './specimens.js';

const camera = { viewProjection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], width: 9, height: 9 };

const DETAILS = [
  { level: 2 },
  { level: 2.5, spacing: 'fractional' },
  ...['whole', 'fractional'].flatMap((spacing) => [
    { tolerance: 1, spacing },
    { camera, spacing },
  ]),
].flatMap((detail) => [detail, { ...detail, normals: 'blended' }]);

/** There is no end of layouts. These have each sort of attribute, format and index. */
const OUTPUTS = [
  { layout: ['position'] },
  { layout: ['position', 'normal', 'curvature', 'uv', 'tangent'] },
  { layout: ['position', ...PACKED[0], 'member', 'face', 'faceUv'], indexFormat: 'uint16' },
];

/** A driver takes ten times as long over a pipeline as a compiler over its module. This shares no factor with any count of options. */
const PIPELINE_SPACING = 5;

/** It answers any call with more of the same, but for what is given. */
const obliging = (given = {}) =>
  new Proxy(given, { get: (_, key) => (key in given || key === 'then' ? given[key] : () => obliging()) });

function notingDevice(note) {
  const createComputePipeline = ({ compute: { module, entryPoint } }) => (note({ ...module, entryPoint }), obliging());
  return obliging({
    lost: new Promise(() => {}),
    limits: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27 },
    popErrorScope: async () => null,
    createShaderModule: (module) => module,
    createComputePipeline,
    createComputePipelineAsync: async (descriptor) => createComputePipeline(descriptor),
  });
}

/** The `label`, `code`, `entryPoint` and `workLayout` for each combination of options with each kind of patch, alone and in a batch. */
export async function listShaders() {
  const shaders = [];
  const surfaces = new Set(families.flatMap(({ build }) => facesByKind(build()).map(({ surface }) => surface)));
  surfaces.add(buildSurface(dressed(terrain(1)), { boundary: 'shared' }));
  for (const workLayout of WORK_LAYOUTS) {
    const device = notingDevice((shader) => shaders.push({ ...shader, workLayout }));
    const tessellator = await createTessellator(device, { workLayout });
    await displaceAll(tessellator, DETAILS);
    for (const surface of surfaces) {
      for (const output of OUTPUTS) {
        const batch = tessellator.createBatch(output);
        batch.add(surface);
        const layout = output.layout.map((entry) => (entry.size ? { ...entry, size: undefined } : entry));
        for (const target of [tessellator.upload(surface, { ...output, layout }), batch]) {
          for (const detail of DETAILS) await tessellator.prepare(target, detail);
        }
      }
    }
    for (const scheme of ['pn', 'gregory']) {
      const { surface } = createRig(buildSurface(terrain(1), { scheme }));
      await tessellator.prepare(tessellator.upload(surface, { layout: ['position', 'previousPosition'] }));
    }
  }
  return shaders;
}

/** Compiles each shader, and makes pipelines of some under each label. It yields their `name` and `faults`. */
export async function* compileShaders(device) {
  const counts = new Map();
  const piped = new Set();
  for (const { label, code, entryPoint, workLayout } of await listShaders()) {
    const count = counts.get(label) ?? 0;
    counts.set(label, count + 1);
    for (const filter of ['validation', 'internal']) device.pushErrorScope(filter);
    const module = device.createShaderModule({ label, code });
    // The spline levels of a shell, say, differ only in their numbers, and one pipeline stands for all.
    const form = workLayout + entryPoint + code.replace(/\b\d+/g, '');
    if (count % PIPELINE_SPACING === 0 && !piped.has(form)) {
      piped.add(form);
      device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint } });
    }
    const errors = [await device.popErrorScope(), await device.popErrorScope()];
    yield { name: `${label}, variant ${count}`, faults: errors.flatMap((error) => error?.message ?? []) };
  }
}
