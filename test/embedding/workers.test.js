import { buildSurface, buildSurfaceAsync, packSurface, raycast, schemeNames, tessellate, unpackSurface } from 'apatch';
import * as everything from 'apatch';
import * as lean from 'apatch/lean';
import { describe, expect, test } from 'vitest';
import { casesWhere } from '../subdivision/cages.js';
import { blob, torus } from '../support/fixtures.js';

const error = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const large = torus(200, 100, { jitter: 0.2 });

const isSame = (a, b) =>
  ['positions', 'normals', 'indices'].every((name) => Buffer.from(a[name].buffer).equals(Buffer.from(b[name].buffer)));
const expectSameSurface = (a, b) => expect(isSame(tessellate(a, { level: 2 }), tessellate(b, { level: 2 }))).toBe(true);

describe('buildSurfaceAsync', () => {
  test.each(schemeNames)('builds what buildSurface does, as %s', async (scheme) => {
    expectSameSurface(await buildSurfaceAsync(blob(1), { scheme }), buildSurface(blob(1), { scheme }));
  });

  test('lets timers and another build run, and reports rising progress', async () => {
    const shares = [];
    const seenByTimer = new Set();
    const timer = setInterval(() => seenByTimer.add(shares.at(-1)), 0);
    const other = torus(120, 60, { jitter: 0.3, seed: 2 });
    const [surface, otherSurface] = await Promise.all([
      buildSurfaceAsync(large, { onProgress: (share) => shares.push(share) }),
      buildSurfaceAsync(other),
    ]).finally(() => clearInterval(timer));
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares[0]).toBeGreaterThanOrEqual(0);
    expect(shares.at(-1)).toBe(1);
    expect(seenByTimer.size).toBeGreaterThanOrEqual(shares.length / 2);
    expect(seenByTimer.size).toBeGreaterThan(3);
    expectSameSurface(surface, buildSurface(large));
    expectSameSurface(otherSurface, buildSurface(other));
  });

  test('copies the mesh before it returns', async () => {
    const positions = [...large.positions];
    const building = buildSurfaceAsync({ ...large, positions });
    positions.fill(NaN);
    expect((await building).bounds.max[0]).toBeCloseTo(2.8, 4);
  });

  test.each([0, 0.5])('does no more work once it is stopped from outside, past a share of %s', async (threshold) => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const shares = [];
    const onProgress = (share) => {
      shares.push(share);
      if (share >= threshold) setImmediate(() => controller.abort(reason));
    };
    await expect(buildSurfaceAsync(large, { signal: controller.signal, onProgress })).rejects.toBe(reason);
    expect(shares.filter((share) => share >= threshold)).toHaveLength(1);
    expect(shares.at(-1)).toBeLessThan(1);
  });

  test('rejects, and never throws', async () => {
    await expect(buildSurfaceAsync(blob(1), { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
    await expect(buildSurfaceAsync({ positions: [] })).rejects.toEqual(error('invalid-mesh', /empty/));
    for (const options of [null, { signal: new AbortController() }, { onProgress: 1 }, { scheme: 'x' }, { abort: 1 }]) {
      await expect(buildSurfaceAsync(blob(1), options)).rejects.toMatchObject({ code: 'invalid-option' });
    }
  });
});

describe('a packed surface', () => {
  const post = ({ packed, transfer }) => structuredClone(packed, { transfer });

  test.each(schemeNames)('of %s arrives whole, and can be updated and queried', (scheme) => {
    const { positions, indices } = blob(1);
    const mesh = {
      positions,
      indices,
      attributes: { color: { size: 3, values: positions } },
      groups: [{ start: 3, count: 6 }],
    };
    const surface = buildSurface(mesh, { scheme });
    const copy = unpackSurface(post(packSurface(surface)));
    expect(tessellate(copy, { level: 2 })).toEqual(tessellate(surface, { level: 2 }));
    expect(copy.report).toEqual(surface.report);
    for (const each of [surface, copy]) each.update({ vertices: [10], positions: [0, 0.1, 1.4] });
    expectSameSurface(copy, surface);
    expect(raycast(copy, [0, 0, 5], [0, 0, -1])).toEqual(raycast(surface, [0, 0, 5], [0, 0, -1]));
  });

  test.each(casesWhere(({ sharp, textured, large }) => (sharp || textured) && !large))(
    'of the cage %s under %s is built in turns, and arrives in its last pose',
    async (_, scheme, mesh) => {
      const surface = buildSurface(mesh, { scheme });
      const sent = await buildSurfaceAsync(mesh, { scheme });
      const positions = mesh.positions.map((x, i) => (i % 3 === 0 ? 2 * x : x));
      for (const each of [surface, sent]) each.update({ positions });
      const copy = unpackSurface(post(packSurface(sent)));
      expect(tessellate(copy, { level: 2 })).toEqual(tessellate(surface, { level: 2 }));
      expect([copy.report, copy.bounds]).toEqual([surface.report, surface.bounds]);
    },
  );

  test('moves every array, and is refused once spent or when it is something else', () => {
    const message = packSurface(buildSurface(blob(1)));
    const arrived = post(message);
    const bytesIn = (value) =>
      ArrayBuffer.isView(value)
        ? value.byteLength
        : Object.values(Object(value) === value ? value : {}).reduce((sum, part) => sum + bytesIn(part), 0);
    expect([bytesIn(message.packed), bytesIn(arrived) > 0]).toEqual([0, true]);
    expect(() => unpackSurface(message.packed)).toThrow(error('invalid-state', /already been transferred/));
    expect(() => unpackSurface({ ...arrived, layout: '1' })).toThrow(error('invalid-option', /another release/));
    for (const other of [
      undefined,
      message,
      JSON.parse(JSON.stringify(arrived)),
      structuredClone(buildSurface(blob(1)).table),
    ]) {
      expect(() => unpackSurface(other)).toThrow(error('invalid-option', /packed must be/));
    }
    unpackSurface(arrived);
    expect(() => unpackSurface(arrived)).toThrow(error('invalid-state', /or unpacked/));
  });
});

test('apatch/lean has all that apatch has, but for the other schemes', async () => {
  expect(Object.keys(lean).sort()).toEqual([...Object.keys(everything), 'createTessellator'].sort());
  expectSameSurface(lean.buildSurface(blob(1)), buildSurface(blob(1)));
  expectSameSurface(
    lean.unpackSurface(packSurface(await lean.buildSurfaceAsync(blob(1))).packed),
    buildSurface(blob(1)),
  );
  expect(() => lean.buildSurface(blob(1), { scheme: 'pn' })).toThrow(error('invalid-option', /apatch\/lean/));
  const cage = packSurface(buildSurface(blob(1), { fit: 'approximate' })).packed;
  expect(() => lean.buildSurface(blob(1), { fit: 'approximate' })).toThrow(error('invalid-option', /fit/));
  expect(() => lean.unpackSurface(cage)).toThrow(error('invalid-option', /approximate/));
});
