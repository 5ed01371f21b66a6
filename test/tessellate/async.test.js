import { buildSurface, serveTessellation, tessellate, tessellateAsync } from 'apatch';
import { buildShell } from 'apatch/shell';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { blob, torus } from '../support/fixtures.js';
import { slowCases } from '../support/suite.js';
import { cylinder, painted } from './support.js';

/** A worker's two ends, in this thread. Real threads are in the tests of the command line and of the examples. */
function channel() {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  return [port1, port2];
}

function worker() {
  const [near, far] = channel();
  serveTessellation(far);
  return near;
}

const arraysOf = ({ positions, normals, indices, attributes, sources = {} }) => [
  ...[positions, normals, indices, ...Object.values(sources)],
  ...Object.values(attributes).map(({ values }) => values),
];

function expectSameBits(found, wanted) {
  const describe = (fine) => ({
    keys: [...Object.keys(fine), ...Object.keys(fine.attributes)],
    groups: fine.groups,
    types: arraysOf(fine).map((array) => array.constructor.name),
  });
  expect(describe(found)).toEqual(describe(wanted));
  const [ours, theirs] = [found, wanted].map((fine) => arraysOf(fine).map(({ buffer }) => Buffer.from(buffer)));
  expect(ours.map((bytes, i) => bytes.equals(theirs[i]))).not.toContain(false);
}

const map = { width: 4, height: 4, values: Array.from({ length: 16 }, (_, i) => Math.sin(i)) };
const ring = () => torus(12, 8, { jitter: 0.3 });
const CASES = [
  ['seams, tangents and sources', painted, {}, { level: 40, sources: true, origin: [1, 2, 3] }],
  ['creases in float32', cylinder, {}, { level: 70, precision: 'float32' }],
  ['a range of faces', ring, {}, { level: 40, faces: { start: 30, count: 120 } }],
  ['a cage', painted, { scheme: 'loop' }, { level: 40 }],
  ...slowCases([
    ['curvature', ring, { scheme: 'pn' }, { level: 20, curvature: true, normals: 'blended' }],
    ['a fractional tolerance', ring, { creaseAngle: 180 }, { tolerance: 3e-4, spacing: 'fractional' }],
    ['a budget', ring, {}, { triangleBudget: 100_000 }],
    ['a map', painted, {}, { level: 36, displacement: { map, scale: 0.05 } }],
  ]),
];

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

it.each(CASES)('gives the bits of tessellate, with or without workers: %s', async (_, mesh, build, options) => {
  const surface = buildSurface(mesh(), build);
  const wanted = tessellate(surface, options);
  expectSameBits(await tessellateAsync(surface, options), wanted);
  for (const isShared of [true, false]) {
    vi.stubGlobal('crossOriginIsolated', isShared);
    const shares = [];
    const onProgress = (share) => shares.push(share);
    const found = await tessellateAsync(surface, { ...options, workers: [worker(), worker()], onProgress });
    expectSameBits(found, wanted);
    expect(found.positions.buffer instanceof SharedArrayBuffer).toBe(isShared);
    expect(new Set(shares).size).toBeGreaterThan(2);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  }
});

it('keeps what cannot be posted in this thread', async () => {
  const workers = [channel()[0]];
  const shell = buildShell(blob(1), { thickness: 0.05 });
  expectSameBits(await tessellateAsync(shell, { level: 2, workers }), tessellate(shell, { level: 2 }));
  const [surface, options] = [buildSurface(blob(1)), { level: 3, displacement: { map: (x) => x, scale: 0.1 } }];
  expectSameBits(await tessellateAsync(surface, { ...options, workers }), tessellate(surface, options));
});

it('shares workers between calls, and with their own messages', async () => {
  const [near, far] = channel();
  serveTessellation(far);
  const own = [];
  far.addEventListener('message', ({ data }) => own.push(data));
  near.postMessage(null);
  const surfaces = [blob(1), blob(2)].map((mesh) => buildSurface(mesh));
  const wanted = surfaces.map((surface) => tessellate(surface));
  const calls = surfaces.map((surface) => tessellateAsync(surface, { workers: [channel()[0], near] }));
  // The workers have a copy.
  surfaces[0].update({ vertices: [0], positions: [0, 0, 2] });
  (await Promise.all(calls)).forEach((found, i) => expectSameBits(found, wanted[i]));
  expect(own).toEqual([null]);
});

describe('stopping', () => {
  const surface = buildSurface(ring(), { creaseAngle: 180 });

  it.each([0, 2])('rejects with the reason of a signal, with %i workers', async (count) => {
    const workers = Array.from({ length: count }, worker);
    const controller = new AbortController();
    const onProgress = () => controller.abort('enough');
    const options = { workers, signal: controller.signal, onProgress };
    await expect(tessellateAsync(surface, { ...options, level: 300 })).rejects.toBe('enough');
    await expect(tessellateAsync(surface, options)).rejects.toBe('enough');
    expectSameBits(await tessellateAsync(surface, { workers }), tessellate(surface));
  });

  it('refuses to mix two shapes', async () => {
    const moving = buildSurface(blob(1));
    const call = tessellateAsync(moving, { level: 300 });
    moving.update({ vertices: [0], positions: [0, 0, 2] });
    await expect(call).rejects.toThrow('the surface changed');
  });

  it('says which worker stopped', async () => {
    const [near, far] = channel();
    far.onmessage = ({ data }) => data.port.close();
    await expect(tessellateAsync(surface, { workers: [near] })).rejects.toThrow('workers[0] stopped');
  });

  it("passes on a worker's error", async () => {
    const real = worker();
    const older = {
      postMessage: (data, transfer) => real.postMessage({ ...data, packed: { ...data.packed, layout: '' } }, transfer),
    };
    const fault = { code: 'invalid-option', message: expect.stringContaining('another release') };
    await expect(tessellateAsync(surface, { workers: [older] })).rejects.toMatchObject(fault);
  });

  it('does not wait for ever on a worker that does not serve', async () => {
    vi.useFakeTimers();
    const refusal = expect(tessellateAsync(surface, { workers: [channel()[0]] })).rejects.toThrow('serveTessellation');
    await vi.advanceTimersByTimeAsync(60_000);
    await refusal;
  });

  it.each([
    [{ workers: 2 }, 'workers must be an array'],
    [{ workers: [{}] }, 'workers[0] must be'],
    [{ worker: [] }, 'workers'],
    [{ signal: 1 }, 'an AbortSignal'],
    [{ level: 0 }, 'level'],
  ])('refuses %j', (options, message) => expect(tessellateAsync(surface, options)).rejects.toThrow(message));
});
