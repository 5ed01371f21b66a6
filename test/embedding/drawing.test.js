// A coarse ball, smoothed and drawn from GPU buffers, must look like the engine's own fine sphere, shadow and all.
import { describe, expect, test } from 'vitest';
import { useGpuPage } from '../support/gpu.js';

const page = useGpuPage('/test/embedding/pages/engines.js');

// Of 25,600 pixels. The ball and its shadow cover about 5,000, and their outlines 400.
const ALIKE = expect.toSatisfy((pixels) => pixels < 60, 'fewer than 60 pixels differ');
const UNLIKE = expect.toSatisfy((pixels) => pixels > 250, 'more than 250 pixels differ');
const SEVERAL = expect.toSatisfy((count) => count > 1, 'several');
const CLEAN = { reads: 0, leaked: 0 };
const SUBDIVIDING = ['catmull-clark', 'loop'];
const POSED_ON_GPU = { rest: ALIKE, stale: UNLIKE, moved: ALIKE, newBuffers: 0, poses: 0 };

describe('three.js', () => {
  const run = (...args) => page.call('run', 'three', ...args);
  const ON_GPU = { ...CLEAN, backend: 'gpu', afterDisposal: 0 };

  test('levels, updates, tolerances and clones', async () => {
    expect(await run('levels')).toEqual({
      ...ON_GPU,
      flat: UNLIKE,
      fine: ALIKE,
      moved: ALIKE,
      newBuffers: 0,
      tolerance: ALIKE,
      clone: ALIKE,
      reach: expect.toSatisfy((x) => x >= 2 && x < 2.5),
      reading: expect.closeTo(2, 2),
      writing: expect.stringMatching(/^invalid-state: .*backend: 'cpu'/),
    });
  });

  test.each(SUBDIVIDING)('a cage under %s is drawn as from the CPU, which its frames leave idle', async (scheme) => {
    expect(await run('cage', scheme)).toEqual({ ...ON_GPU, ...POSED_ON_GPU, camera: ALIKE });
  });

  test('chunks', async () => {
    expect(await run('chunks')).toEqual({ ...ON_GPU, count: SEVERAL, fine: ALIKE, camera: ALIKE });
  });

  test('a surface far from the origin', async () => {
    expect(await run('far')).toEqual({ ...ON_GPU, grouped: ALIKE, camera: ALIKE, plain: ALIKE });
    expect(await run('farCage')).toEqual({ poses: 0, origin: [5e6, 5e6, 5e6] });
  });

  test.each(['auto', 'cpu'])('detail from a camera, with backend %s', async (backend) => {
    const expected = { ...CLEAN, rough: UNLIKE, fine: ALIKE, shadow: ALIKE };
    expect(await run('view', backend)).toMatchObject(expected);
  });
});

test('a device fault rejects the creation, or blanks the mesh alone until it is tessellated again', async () => {
  expect(await page.call('run', 'three', 'faults')).toMatchObject({
    ...CLEAN,
    atFirst: expect.stringMatching(/^gpu-/),
    logged: ['validation', 'validation'],
    blank: 0,
    fine: ALIKE,
  });
});
