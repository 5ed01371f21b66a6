// smoothScene and instances in a real browser, under WebGPURenderer and WebGLRenderer.
import { describe, expect, test } from 'vitest';
import { useGpuPage } from '../support/gpu.js';
import { slow, slowCases } from '../support/suite.js';

const page = useGpuPage('/test/embedding/pages/three-scene.js');

const below = (most) => expect.toSatisfy((value) => value < most, `below ${most}`);
const above = (least) => expect.toSatisfy((value) => value > least, `above ${least}`);
// Of 25,600 pixels. Ten balls and their shadows cover about 10,000, and their outlines 1,600.
const ALIKE = below(120);
const UNLIKE = above(2000);

describe('a skinned, morphing character of three primitives, from GLB', () => {
  const cases = [
    ['webgpu', 'gregory'],
    ['webgl', 'gregory'],
    ...slowCases([
      ['webgpu', 'catmull-clark'],
      ['webgl', 'catmull-clark'],
    ]),
  ];

  test.each(cases)('plays closed and in its pose under %s, as %s', async (renderer, scheme) => {
    const isCage = scheme === 'catmull-clark';
    const found = await page.call('character', renderer, isCage);
    const miss = below(1e-5);
    const unlike = expect.toSatisfy((share) => share > 0.02 && share < 0.3, 'near the coarse picture, but not it');
    const frame = { open: 0, holes: 0, miss, unlike, colours: ['100', '010', '001'], triangles: above(200) };
    expect(found).toMatchObject({
      scheme,
      frames: [frame, frame, frame],
      near: { open: 0, miss },
      undone: 0,
      leaked: 0,
    });
    expect(found.near.triangles).toBeGreaterThan(2 * found.frames[2].triangles);
    expect(found).toMatchObject(
      renderer === 'webgl' ? { backend: 'cpu' } : { backend: 'gpu', poses: 0, reads: 0, created: 0 },
    );
  });
});

slow(test.each(['webgpu', 'webgl']))(
  'meshes, instances and shadows follow their objects under %s',
  async (renderer) => {
    const steps = ['first', 'moved', 'hidden', 'materials', 'adopted', 'turned', 'level'];
    expect(await page.call('still', renderer)).toEqual({
      ...Object.fromEntries(steps.map((step) => [step, ALIKE])),
      batched: renderer === 'webgpu' ? '110101' : '000000',
      coarse: UNLIKE,
      undone: UNLIKE,
      leaked: 0,
    });
  },
);

slow(test)('a mirror and its camera both get their faces', async () => {
  expect(await page.call('mirror')).toEqual([below(30), below(30)]);
});

slow(test)('an InstancedMesh and a BatchedMesh draw geometry that is on the GPU, and a ray meets it once', async () => {
  const hits = [[2, expect.closeTo(Math.sqrt(0.25 - 0.02), 1.5)]];
  expect(await page.call('guests')).toEqual({
    copied: below(400),
    instanced: ALIKE,
    batched: below(400),
    hits,
    leaked: 0,
  });
});

slow(
  test.each([
    ['auto', false],
    ['cpu', false],
    ['auto', true],
  ]),
)('per-instance attributes stay, with backend %s (in a scene: %s)', async (...args) => {
  expect(await page.call('perInstance', ...args)).toEqual({ three: ALIKE, two: ALIKE, leaked: 0 });
});

slow(
  test.each([
    ['webgpu', 'batched'],
    ['webgl', 'mesh'],
    ['webgl', 'alone'],
  ]),
)("a material's map displaces once, as three.js would, under %s (%s)", async (...args) => {
  expect(await page.call('displaced', ...args)).toEqual({
    coarse: above(300),
    loaded: below(60),
    changed: below(60),
    isKept: true,
    leaked: 0,
  });
});
