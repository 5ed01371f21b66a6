import { expect, it } from 'vitest';
import { NO_CREASES, octahedron } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';

const gpu = useGpuPage();
const SIZE = 64;

/** Runs in the browser. It looks down the z axis at the square from −1 to 1, and colours each pixel by its normal. */
async function draw(mesh, options, level, size) {
  const { buildSurface, device, tessellators } = window.gpu;
  const gpuMesh = tessellators.serial.upload(buildSurface(mesh, options));
  const module = device.createShaderModule({
    code: `
      struct Point { @builtin(position) at: vec4f, @location(0) normal: vec3f }
      @vertex fn place(@location(0) p: vec3f, @location(1) n: vec3f) -> Point { return Point(vec4f(p.xy, 0.5, 1), n); }
      @fragment fn paint(point: Point) -> @location(0) vec4f { return vec4f(0.5 + 0.5 * normalize(point.normal), 1); }`,
  });
  const format = 'rgba8unorm';
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [gpuMesh.vertexLayout] },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back' },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [size, size], format, usage });
  const buffer = device.createBuffer({
    size: 4 * size * size,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });

  // One submission holds both passes, so nothing can be read back between them.
  const encoder = device.createCommandEncoder();
  gpuMesh.tessellate({ level, encoder });
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  gpuMesh.draw(pass);
  pass.end();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * size }, [size, size]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  gpuMesh.destroy();
  return [...new Uint8Array(buffer.getMappedRange())];
}

it('draws an octahedron as a ball, each pixel with the sphere’s normal', async () => {
  const pixels = await gpu.evaluate(draw, octahedron(), NO_CREASES, 32, SIZE);
  const wrong = [];
  for (let i = 0; i < SIZE * SIZE; i++) {
    const x = (2 * (i % SIZE) + 1) / SIZE - 1;
    const y = 1 - (2 * Math.floor(i / SIZE) + 1) / SIZE;
    const radius = Math.hypot(x, y);
    if (Math.abs(radius - 1) < 0.02) continue;
    const expected = radius > 1 ? [0, 0, 0, 0] : [x, y, Math.sqrt(1 - radius ** 2), 1].map((n) => 127.5 * (1 + n));
    if (!expected.every((value, k) => Math.abs(pixels[4 * i + k] - value) < 2)) wrong.push([x, y]);
  }
  expect(wrong).toEqual([]);
});

it('draws the diamond of the input at level 1', async () => {
  const pixels = await gpu.evaluate(draw, octahedron(), NO_CREASES, 1, SIZE);
  expect(pixels.filter((value, i) => i % 4 === 3 && value === 255).length / SIZE ** 2).toBeCloseTo(0.5, 1);
});
