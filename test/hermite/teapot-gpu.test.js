import { describe, expect, it } from 'vitest';
import { teapot } from '../../bench/models/teapot.js';
import { pointsOf } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { onSquare } from './models.js';

const SIZE = 512;
const CHECKS = 4;
/** A chequerboard in which no two squares are alike. */
const TEXELS = Array.from({ length: CHECKS ** 2 }, (_, i) => ((i + Math.floor(i / CHECKS)) % 2 ? 255 - 4 * i : 4 * i));
/** The picture looks along y, at x and z from this corner. */
const [LEFT, BOTTOM, WIDTH] = [-3.3, -2, 7];

/** Runs in the browser. Red is the texture, and the rest is shading. */
async function draw(bsplines, texels, size, [left, bottom, width]) {
  const { device, tessellators } = window.gpu;
  const { surface } = window.approximateSurface({ bsplines }, { uvTolerance: 0.01 });
  const checks = Math.sqrt(texels.length);
  const gpuMesh = tessellators.serial.upload(surface, { layout: ['position', 'normal', 'uv'] });
  const module = device.createShaderModule({
    code: `
      @group(0) @binding(0) var image: texture_2d<f32>;
      @group(0) @binding(1) var nearest: sampler;
      struct Point { @builtin(position) at: vec4f, @location(0) normal: vec3f, @location(1) uv: vec2f }
      @vertex fn place(@location(0) p: vec3f, @location(1) n: vec3f, @location(2) uv: vec2f) -> Point {
        return Point(vec4f(2 * (p.xz - vec2f(${left}, ${bottom})) / ${width} - 1, 0.5 + p.y / 8, 1), n, uv);
      }
      @fragment fn paint(point: Point) -> @location(0) vec4f {
        let light = abs(dot(normalize(point.normal), vec3f(0.36, -0.8, 0.48)));
        return vec4f(textureSample(image, nearest, point.uv).r, light, light, 1);
      }`,
  });
  const [format, depth] = ['rgba8unorm', 'depth24plus'];
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [gpuMesh.vertexLayout] },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back' },
    depthStencil: { format: depth, depthWriteEnabled: true, depthCompare: 'less' },
  });
  const { COPY_DST, COPY_SRC, RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const image = device.createTexture({ size: [checks, checks], format: 'r8unorm', usage: TEXTURE_BINDING | COPY_DST });
  device.queue.writeTexture({ texture: image }, Uint8Array.from(texels), { bytesPerRow: checks }, [checks, checks]);
  const [colour, depths] = [format, depth].map((f) =>
    device.createTexture({ size: [size, size], format: f, usage: RENDER_ATTACHMENT | (f === format ? COPY_SRC : 0) }),
  );
  const buffer = device.createBuffer({
    size: 4 * size * size,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });

  const encoder = device.createCommandEncoder();
  gpuMesh.tessellate({ level: 4, encoder });
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: colour.createView(), loadOp: 'clear', storeOp: 'store' }],
    depthStencilAttachment: {
      view: depths.createView(),
      depthClearValue: 1,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
    },
  });
  pass.setPipeline(pipeline);
  const entries = [image.createView(), device.createSampler()].map((resource, binding) => ({ binding, resource }));
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  gpuMesh.draw(pass);
  pass.end();
  encoder.copyTextureToBuffer({ texture: colour }, { buffer, bytesPerRow: 4 * size }, [size, size]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  gpuMesh.destroy();
  return Array.from(new Uint8Array(buffer.getMappedRange()), (byte) => String.fromCharCode(byte)).join('');
}

describe('the teapot on the GPU', () => {
  const gpu = useGpuPage();

  it("shows each square of a texture where Newell's patches have it", async () => {
    await gpu.evaluate(
      `import('/src/generate/approximate/index.ts').then((module) => void Object.assign(window, module))`,
    );
    const text = await gpu.evaluate(draw, teapot(), TEXELS, SIZE, [LEFT, BOTTOM, WIDTH]);
    const pixels = Buffer.from(text, 'latin1');
    const found = [];
    const expected = [];
    // The near half of the body, and the near sides of the handle and the spout.
    for (const n of [4, 5, 8, 9, 24, 26, 28]) {
      const net = pointsOf({ positions: teapot()[n].points });
      TEXELS.forEach((texel, i) => {
        const uv = [i % CHECKS, Math.floor(i / CHECKS)].map((k) => (k + 0.5) / CHECKS);
        const [x, y, z] = onSquare(net, 3, uv);
        const isHidden = n < 24 ? x > 0 && y > -0.5 : Math.hypot(x, y) < 2.1;
        if (isHidden) return;
        const [column, row] = [(x - LEFT) / WIDTH, 1 - (z - BOTTOM) / WIDTH].map((share) => Math.floor(share * SIZE));
        found.push([n, i, pixels[4 * (row * SIZE + column)]]);
        expected.push([n, i, texel]);
      });
    }
    expect(found).toEqual(expected);
  });
});
