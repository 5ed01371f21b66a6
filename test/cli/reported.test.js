// Small files of the kinds that people report trouble with, through the command, measured by the independent checker.
import { beforeAll, describe, expect, test } from 'vitest';
import { maxOf } from '../support/measure.js';
import { checker, hasShared, sharedPath } from '../support/shared.js';
import { buildCli, workspace } from './support.js';

async function smooth(name, flags = '') {
  const { run, path } = workspace();
  const { code, stdout, stderr } = await run(
    `smooth ${sharedPath('reported', name)} -o out.obj --backend cpu --json ${flags}`,
  );
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const mesh = checker.readMesh(path('out.obj'));
  const ends = [0, 1, 2].map((k) => mesh.vertices.map((point) => point[k]).sort((a, b) => a - b));
  const [low, high] = [0, -1].map((at) => ends.map((sorted) => sorted.at(at)));
  const size = high.map((x, k) => x - low[k]);
  return { ...checker.report(mesh), vertices: mesh.vertices, low, size, said: JSON.parse(stdout).report };
}

const SOUND = { openEdges: 0, nonManifoldEdges: 0, foldedPercent: 0, nonFinite: 0 };
const off = (value, right) => Math.abs(value / right - 1);

describe.skipIf(!hasShared)('the shape of', () => {
  beforeAll(buildCli);

  test('a bevelled box with averaged normals keeps its size', async () => {
    const found = await smooth('bevelled-box.obj');
    expect(found).toMatchObject(SOUND);
    expect(maxOf([40, 16, 12], (right, k) => off(found.size[k], right))).toBeLessThan(0.01);
    expect(found.volume).toBeGreaterThanOrEqual(7659);
    expect(found.volume).toBeLessThanOrEqual(7680);
    expect((await smooth('bevelled-box.obj', '--scheme auto --level 1')).said.scheme).toBe('a-patch');
  });

  test('a figure has nothing below its flat base', async () => {
    const found = await smooth('flat-base.obj');
    expect(found).toMatchObject(SOUND);
    expect(found.low[2]).toBeCloseTo(0, 9);
  });

  test('a ball with a T-junction is closed, and inspect names the fault', async () => {
    expect(await smooth('t-junction.obj')).toMatchObject({ ...SOUND, euler: 2, said: { tJunctions: 1 } });
    const { stdout } = await workspace().run(`inspect ${sharedPath('reported', 't-junction.obj')}`);
    expect(stdout).toMatch(/faults +1 T-junction\n/);
  });

  test('a chamfered pin is as drawn', async () => {
    const found = await smooth('chamfer-pin.obj');
    expect(found).toMatchObject(SOUND);
    expect(maxOf(found.vertices, ([x, y]) => Math.hypot(x, y))).toBeCloseTo(5, 3);
    expect(found.size[2]).toBeCloseTo(20, 6);
    expect(off(found.volume, 1541.5)).toBeLessThan(0.002);
  });

  test('a hexagonal prism is unchanged', async () => {
    const found = await smooth('hex-prism.obj');
    expect(found).toMatchObject(SOUND);
    expect(found.volume).toBeCloseTo(259.8, 1);
  });

  test('a shaft in smoothing groups has sharp rings', async () => {
    const found = await smooth('smoothing-groups.obj');
    expect(found).toMatchObject({ ...SOUND, said: { creaseEdges: 4 * 16 } });
    expect(off(found.volume, 659.7)).toBeLessThan(0.002);
    const radiusAt = (z) => Math.max(2, Math.min(5, 8 - 0.6 * z));
    const wall = found.vertices.filter(([, , z]) => z > 0.01 && z < 14.99);
    expect(maxOf(wall, ([x, y, z]) => Math.abs(Math.hypot(x, y) - radiusAt(z)))).toBeLessThan(0.01);
  });

  test('a ball from marching cubes is fair', async () => {
    const found = await smooth('iso-ball.obj', '--level 4');
    expect(found).toMatchObject(SOUND);
    expect(found.bending).toBeLessThan(11);
    expect(off(found.volume, 2.145)).toBeLessThan(0.01);
  });

  test('a ball of voxels loses its steps', async () => {
    const found = await smooth('voxel-ball.obj', '--level 4 --denoise');
    expect(found).toMatchObject(SOUND);
    expect(found.sharpestEdge).toBeLessThan(20);
    expect(found.bending).toBeLessThan(12);
    expect(off(found.volume, 2.145)).toBeLessThan(0.015);
  });

  test.each(['--level 8', '--tolerance 0.001'])('two tiles meet, with %s', async (detail) => {
    const [west, east] = await Promise.all(
      ['west', 'east'].map((side) => smooth(`tile-${side}.obj`, `--boundary shared ${detail}`)),
    );
    const borderOf = ({ vertices }) => vertices.filter(([x]) => Math.abs(x - east.low[0]) < 1e-9).sort();
    expect(borderOf(west).length).toBeGreaterThanOrEqual(49);
    expect(borderOf(west)).toEqual(borderOf(east));
  });
});
