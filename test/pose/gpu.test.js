import { expect, test } from 'vitest';
import { useGpuPage } from '../support/gpu.js';
import { slow, slowCases } from '../support/suite.js';

const page = useGpuPage('/test/pose/page.js');
const play = (...args) => page.call('play', ...args);

test.each(['gregory', ...slowCases(['pn', 'herron', 'nielson', 'catmull-clark', 'loop', 'a-patch'])])(
  'a skin on the GPU equals an update of %s, with its tangents',
  async (scheme) => expect(await play('skin', scheme)).toEqual([]),
);

slow(test.each(['gregory', 'catmull-clark']))("so does a pose of %s from the caller's buffer", async (scheme) => {
  expect(await play('buffer', scheme)).toEqual([]);
});

slow(test.each(['gregory', 'pn']))('the normals and curves of %s follow the CPU on hard meshes', async (scheme) => {
  expect(await play('hard', scheme)).toEqual([]);
});

slow(test.each(['pn', 'catmull-clark']))('a pose of %s keeps its digits far from the origin', async (scheme) => {
  expect(await play('far', scheme)).toEqual([]);
});

test.each(['gregory', ...slowCases(['catmull-clark', 'quadratic'])])(
  'crushed poses, skins, updates and buffers of %s may follow each other',
  async (scheme) => expect(await play('turns', scheme)).toEqual([]),
);

slow(test)('a range of faces of both kinds is posed, with curvature', async () => {
  expect(await play('piece')).toEqual({ faults: [], kinds: 2 });
});

slow(test.each(['gregory']))("a camera's levels and culling follow a pose of %s", async (scheme) => {
  const counts = await play('camera', scheme);
  // Rounding may tip an edge to the next level.
  for (const [found, truth] of counts) expect(Math.abs(found - truth)).toBeLessThanOrEqual(0.01 * truth);
  expect(new Set(counts.map(([found]) => found)).size).toBe(4);
  expect(counts[3][0]).toBe(0);
});

slow(test)('each call in one encoder has its own pose', async () => {
  for (const gap of await play('oneEncoder')) expect(gap).toBeLessThan(1e-5);
});

slow(test.each(['pn', 'loop']))('previous positions of %s are the last pose at the new levels', async (scheme) => {
  expect(await play('motion', scheme)).toEqual([]);
});

slow(test.each([false, true]))(
  'a batch follows poses and matrices with previous positions, displaced: %s',
  async (is) => {
    const frames = await play('batch', is);
    for (const { now, past } of frames) expect(Math.max(now, past)).toBeLessThan(1e-4);
    expect(frames.map(({ motion }) => (motion > 0.1 ? 'moves' : motion))).toEqual([0, 'moves', 'moves', 'moves', 0]);
  },
);
