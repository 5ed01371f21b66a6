// What Babylon.js draws of smooth meshes must look like its own fine spheres, shadows and all.
import { describe, expect, test } from 'vitest';
import { useGpuPage } from '../../support/gpu.js';
import { measure, norm, sub } from '../../support/measure.js';
import { PARTS, posedVertices } from '../character.js';

const { call } = useGpuPage('/test/embedding/babylon/pages/index.js');

// Of 25,600 pixels. A ball and its shadow cover about 5,000, and their outlines 400.
const below = (most) => expect.toSatisfy((count) => count < most, `fewer than ${most}`);
const above = (least) => expect.toSatisfy((count) => count > least, `more than ${least}`);
const [ALIKE, UNLIKE] = [below(60), above(250)];
const CLEAN = { reads: 0, leaked: 0 };
const BACKENDS = { webgpu: 'gpu', webgl: 'cpu' };

/** For each part of the posed cage, the limits of the vertices that have four quads round them, by the B-spline's mask. */
function limitsOf(time) {
  const rings = [];
  for (const [i, vertices] of posedVertices(time, { quads: true }).entries()) {
    const [first, last] = PARTS[i].rings;
    const size = vertices.length / (last - first + 1);
    for (let k = 0; k <= last - first; k++) rings[first + k] = vertices.slice(size * k, size * (k + 1) - 1);
  }
  const blend = (a, b, c) => a.map((x, k) => (x + 4 * b[k] + c[k]) / 6);
  const round = rings.map((ring) => ring.map((b, k) => blend(ring.at(k - 1), b, ring[(k + 1) % ring.length])));
  const limits = round.map((ring, i) =>
    i < 2 || i > round.length - 3 ? [] : ring.map((b, k) => blend(round[i - 1][k], b, round[i + 1][k])),
  );
  return PARTS.map(({ rings: [first, last] }) => limits.slice(first, last + 1).flat());
}

test.each(['left', 'right'])('levels, updates, tolerances and instances in a %s-handed scene', async (hand) => {
  expect(await call('levels', hand === 'right')).toEqual({
    ...CLEAN,
    backend: 'gpu',
    flat: UNLIKE,
    fine: ALIKE,
    moved: ALIKE,
    newBuffers: 0,
    tolerance: ALIKE,
    instance: ALIKE,
  });
});

test('chunks', async () => {
  expect(await call('chunks')).toEqual({ ...CLEAN, count: above(1), fine: ALIKE, camera: ALIKE });
});

test.each(['catmull-clark', 'loop'])('a cage under %s is drawn as from the CPU, which stays idle', async (scheme) => {
  const expected = { backend: 'gpu', rest: ALIKE, stale: UNLIKE, moved: ALIKE, newBuffers: 0, poses: 0 };
  expect(await call('cage', scheme)).toEqual({ ...CLEAN, ...expected });
});

test('a surface far from the origin', async () => {
  expect(await call('far')).toEqual({ ...CLEAN, backend: 'gpu', fine: ALIKE });
});

test('a constant map makes a larger ball', async () => {
  expect(await call('displaced')).toEqual({ ...CLEAN, backend: 'gpu', fine: ALIKE });
});

test("a scene's rigid meshes share a batch's buffers, for as long as each is drawn once", async () => {
  const withBuffers = (count) => [below(120), count];
  expect(await call('batch')).toEqual({
    ...CLEAN,
    still: withBuffers(1),
    moved: withBuffers(1),
    instanced: withBuffers(2),
    disposed: withBuffers(2),
  });
});

describe.each(Object.entries(BACKENDS))('under %s', (kind, backend) => {
  test('detail follows a camera', async () => {
    expect(await call('view', kind)).toEqual({ ...CLEAN, backend, rough: UNLIKE, fine: ALIKE });
  });

  const ways = kind === 'webgpu' ? ['chunks', 'camera', 'scene'] : ['mesh', 'scene'];
  const crowds = ['instances', 'thin'].flatMap((name) => ways.map((how) => [name, how]));
  test.each(crowds)("the source's %s are drawn whole, in their colours, by %s", async (name, how) => {
    // Four balls.
    expect(await call('crowd', kind, name, how)).toEqual({
      ...CLEAN,
      backend,
      smooth: below(120),
      undone: above(1000),
    });
  });

  test.each([
    ['triangles', false],
    ['quads', true],
  ])('a character of %s plays with no gap', async (_, quads) => {
    const times = [0, 0.5, 1];
    const { frames, poses, ...found } = await call('play', kind, quads, times);
    expect(found).toEqual({ ...CLEAN, backend, newBuffers: 0, undone: 0, outside: [] });
    if (backend === 'gpu') expect(poses).toBe(0);
    for (const [i, { corners, colours, gaps, moved, lit }] of frames.entries()) {
      expect({ gaps, colours }).toEqual({ gaps: 0, colours: Array(3).fill(above(400)) });
      // It is where Babylon.js's own skinning puts the coarse mesh, and is not that mesh.
      expect(moved / lit).toBeLessThan(0.25);
      expect(moved).toBeGreaterThan(20);

      const positions = corners.flat();
      const indices = Array.from({ length: positions.length / 3 }, (_, k) => k);
      expect(indices.length / 3).toBeGreaterThan(3 * 84);
      expect(measure({ positions, indices })).toMatchObject({ openEdges: 0, finite: true });
      for (const [part, vertices] of (quads ? limitsOf(times[i]) : posedVertices(times[i])).entries()) {
        const points = Array.from({ length: corners[part].length / 3 }, (_, k) =>
          corners[part].slice(3 * k, 3 * k + 3),
        );
        const misses = vertices.map((vertex) => Math.min(...points.map((point) => norm(sub(point, vertex)))));
        expect(Math.max(...misses)).toBeLessThan(1e-5);
      }
    }
  });
});

test('meshes and scenes come back with the engine after the device is lost', async () => {
  expect(await call('deviceLoss')).toEqual({ ...CLEAN, fine: ALIKE, scene: ALIKE, isDrawn: true });
});
