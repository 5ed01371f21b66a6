// The example that docs/batches.md prints. Set APATCH_PICTURES to a folder to keep what it draws.
/* global gpu */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { icosahedron, octahedron } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';

const [WIDTH, HEIGHT] = [512, 320];

/** Runs in the browser. */
async function draw(meshes, width, height) {
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = gpu.device.createTexture({ size: [width, height], format: 'rgba8unorm', usage });
  const frame = await gpu.showBatch(gpu.device, texture, meshes);
  for (const time of [0, 1]) frame(time);
  const buffer = gpu.device.createBuffer({
    size: 4 * width * height,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC,
  });
  const encoder = gpu.device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * width }, [width, height]);
  gpu.device.queue.submit([encoder.finish()]);
  const pixels = new Uint8ClampedArray(await gpu.bytesOf(buffer));
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d').putImageData(new ImageData(pixels, width), 0, 0);
  return { pixels: [...pixels], png: canvas.toDataURL() };
}

/** The colour of the first of the example's unit balls that a ray meets, or none if it grazes one. */
function trace(eye, direction) {
  let [nearest, colour] = [Infinity, [0, 0, 0, 0]];
  for (let i = 0; i < 100; i++) {
    const from = vec3.sub([], eye, [3 * (i % 10) - 13.5, 0, -3 * Math.floor(i / 10)]);
    const along = -vec3.dot(from, direction);
    const miss = Math.sqrt(vec3.dot(from, from) - along ** 2);
    if (miss > 1.05 || along > nearest) continue;
    nearest = along;
    const normal = vec3.scaleAndAdd([], from, direction, along - Math.sqrt(1 - miss ** 2));
    const light = 0.6 + 0.4 * vec3.dot(normal, [0.36, 0.8, 0.48]);
    colour = miss > 0.9 ? [] : [...(i % 2 ? [1, 0.5, 0.2] : [0.2, 0.5, 1]).map((x) => 255 * light * x), 255];
  }
  return colour;
}

describe('the example of a batch', () => {
  const page = useGpuPage('/test/support/gpu-batches.js');

  it('draws its balls where rays meet them, in their materials', async () => {
    const { pixels, png } = await page.evaluate(draw, [octahedron(), icosahedron()], WIDTH, HEIGHT);
    if (process.env.APATCH_PICTURES)
      writeFileSync(join(process.env.APATCH_PICTURES, 'batch.png'), png.split(',')[1], 'base64');
    const eye = [0, 7, 9];
    const toClip = mat4.multiply(
      [],
      mat4.perspectiveZO([], 0.8, WIDTH / HEIGHT, 0.1, 100),
      mat4.lookAt([], eye, [0, 0, -5], [0, 1, 0]),
    );
    const fromClip = mat4.invert([], toClip);
    const counts = { covered: 0, wrong: 0 };
    for (let i = 0; i < WIDTH * HEIGHT; i += 13) {
      const clip = [(2 * (i % WIDTH) + 1) / WIDTH - 1, 1 - (2 * Math.floor(i / WIDTH) + 1) / HEIGHT, 0.5];
      const colour = trace(eye, vec3.normalize([], vec3.sub([], vec3.transformMat4([], clip, fromClip), eye)));
      counts.covered += colour[3] > 0;
      counts.wrong += !colour.every((value, k) => Math.abs(pixels[4 * i + k] - value) < 8);
    }
    expect(counts.covered).toBeGreaterThan(2000);
    expect(counts.wrong).toBe(0);
  });
});
