// The examples that the docs print. Set APATCH_PICTURES to a folder to keep what they draw.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { NO_CREASES, octahedron } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { hasShared, sharedPath } from '../support/shared.js';

const page = useGpuPage('/test/embedding/pages/examples.js');

async function spot() {
  const { positions, indices, attributes } = await readMesh(readFileSync(sharedPath('meshes', 'spot.obj')));
  return {
    mesh: {
      positions: [...positions],
      indices: [...indices],
      attributes: { uv: { size: 2, values: [...attributes.uv.values] } },
    },
    textureUrl: `data:image/png;base64,${readFileSync(sharedPath('meshes', 'spot-texture.png'), 'base64')}`,
  };
}

describe.each(['balloon', 'spot'])('the textured %s', (model) => {
  test.runIf(model === 'balloon' || hasShared).each([
    ['raw WebGPU', 'webgpu', []],
    ['three.js with WebGPU', 'three', [false]],
    ['three.js with WebGL', 'three', [true]],
    ['Babylon.js', 'babylon', []],
  ])('is drawn by %s where rays meet it, in the colours there', async (title, example, args) => {
    const { png, ...counts } = await page.call('check', example, args, model, model === 'spot' ? await spot() : null);
    if (process.env.APATCH_PICTURES) {
      writeFileSync(join(process.env.APATCH_PICTURES, `${model}, ${title}.png`), png.split(',')[1], 'base64');
    }
    expect(counts).toMatchObject({ wrongOutline: 0, reads: 0, onGpu: !title.includes('WebGL') });
    expect(counts.inside).toBeGreaterThan(4000);
    expect(counts.colours).toBeGreaterThanOrEqual(3);
    // Mipmaps blur more than the margin allows where the texture is seen at a slant.
    expect(counts.wrongColour).toBeLessThan(0.005 * counts.inside);
  });
});

test('a surface is built in a Web Worker, with progress, errors and a way to stop', async () => {
  expect(await page.call('buildInWorker', octahedron(), NO_CREASES)).toEqual({
    distance: expect.closeTo(2, 7),
    lastShare: 1,
    refusal: 'ApatchError invalid-mesh',
    stopped: 'AbortError',
  });
});

test('Web Workers share a tessellation', async () => {
  expect(await page.call('tessellateInWorkers', octahedron(), { level: 200 })).toEqual([true, true, true]);
});
