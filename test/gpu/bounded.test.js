// Mesa's llvmpipe ends an invocation's loops after 65,535 turns in all, with no error. Here every shader is made to do
// that after a quarter as many, since llvmpipe also counts the turns that an invocation waits for those beside it.
/* global gpu */
import { expect, it } from 'vitest';
import { expectNoDifference, useGpuPage } from '../support/gpu.js';
import { slow, slowCases } from '../support/suite.js';

const page = useGpuPage('/test/support/gpu-batches.js');
const TURNS = 16_384;

/** Runs in the browser. */
async function compareWithin(turns, workLayout, scheme, detail, curvature) {
  const device = await gpu.requestDevice();
  const create = device.createShaderModule.bind(device);
  const check = `turnsTaken++; if (turnsTaken > ${turns}u) { break; }`;
  const counted = (code) => code.replace(/\/\/.*/g, '').replace(/\b(for|while|loop)\b[^{]*\{/g, `$& ${check}`);
  device.createShaderModule = ({ code }) => create({ code: `var<private> turnsTaken: u32;\n${counted(code)}` });
  const surface = gpu.buildSurface(
    gpu.mapPoints(gpu.icosahedron(), ([x, y, z]) => [x, 1.3 * y, z]),
    { scheme, ...gpu.NO_CREASES },
  );
  const faces = { start: 3, count: 2 };
  const layout = ['position', 'normal', ...(curvature ? ['curvature'] : [])];
  const gpuMesh = (await gpu.createTessellator(device, { workLayout })).upload(surface, { faces, layout });
  const { pixelError, ...options } = detail;
  const camera = pixelError && gpu.cameraAt([0, 0, 4], undefined, { pixelError, cull: false });
  // The second call must find the first one's portions gone.
  for (let call = 0; call < 2; call++) gpuMesh.tessellate({ ...options, camera });
  const fine = await gpuMesh.read();
  device.destroy();
  const truth = gpu.tessellate(surface, { ...(camera ? { level: options.maxLevel } : options), faces });
  return { ...gpu.differences(fine, truth, 3), triangles: fine.indices.length / 3 };
}

it.each([
  ['serial', 'a-patch', { level: 256 }],
  ...slowCases([
    ['parallel', 'pn', { level: 700 }],
    ['serial', 'a-patch', { level: 128 }, true],
    ['serial', 'catmull-clark', { level: 200 }],
    ['serial', 'pn', { level: 200.5, spacing: 'fractional' }],
    ['serial', 'pn', { tolerance: 1e-5 }],
    ['serial', 'pn', { tolerance: 1e-5, spacing: 'fractional' }],
    ['parallel', 'pn', { tolerance: 1e-5, spacing: 'fractional' }],
    ['serial', 'pn', { pixelError: 1e-6, maxLevel: 256 }],
  ]),
])(
  'no invocation takes too many turns in the %s layout, for %s with %o',
  async (workLayout, scheme, detail, curvature) => {
    const found = await page.evaluate(compareWithin, TURNS, workLayout, scheme, detail, curvature);
    expectNoDifference(found);
    expect(found.triangles).toBeGreaterThan(10_000);
  },
);

it('a driver that ends loops sooner is noticed', async () => {
  const found = await page.evaluate(compareWithin, 100, 'serial', 'pn', { level: 30 });
  expect(found.position).toBeGreaterThan(1);
});

slow(it)('work that is submitted in parts is the same as in one', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.icosahedron(), { scheme: 'pn', ...gpu.NO_CREASES });
    const outputs = [];
    let submissions = 0;
    for (const encoder of [undefined, gpu.device.createCommandEncoder()]) {
      const gpuMesh = gpu.tessellators.serial.upload(surface, { layout: ['position', 'curvature'] });
      gpu.device.queue.submit = (buffers) => (submissions++, GPUQueue.prototype.submit.call(gpu.device.queue, buffers));
      gpuMesh.tessellate({ level: 330, encoder });
      delete gpu.device.queue.submit;
      if (encoder) gpu.device.queue.submit([encoder.finish()]);
      outputs.push(new Uint32Array(await gpu.bytesOf(gpuMesh.vertexBuffer)));
      gpuMesh.destroy();
    }
    return { submissions, isSame: gpu.areEqual(...outputs) };
  });
  // The indices go ahead, and the samples take two more.
  expect(found).toEqual({ submissions: 3, isSame: true });
});
