import { readMesh, writeMesh } from 'apatch/io';
import { beforeAll, describe, expect, test } from 'vitest';
import { farthestVertex, findNewCrossings } from '../../src/query/departure.js';
import { buildSurface, tessellate } from '../../src/index.js';
import { buildCli, workspace } from '../cli/support.js';
import { blob, icosahedron, mapPoints, pointsOf } from '../support/fixtures.js';
import { maxOf, measure, triangleDistance } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { cube, facesOf, INWARD, join, objOf, triangulated } from './shapes.js';

const radius = Math.hypot(...icosahedron().positions.slice(0, 3));
const ball = (...centre) => mapPoints(icosahedron(), (point) => point.map((x, k) => centre[k] + x / radius));
/** Icosahedra with a gap between two faces, where their unit spheres overlap. */
const NEAR = [ball(0, 0, 0), ball(1, 1, 1)];

test.each([{}, { scheme: 'loop' }])('the distance moved is that of the farthest vertex, with %o', (options) => {
  const coarse = blob(4);
  const fine = tessellate(buildSurface(coarse, options), { level: 3 });
  const triangles = facesOf(coarse).map((face) => face.map((v) => coarse.positions.slice(3 * v, 3 * v + 3)));
  const farthest = maxOf(pointsOf(fine), (point) =>
    Math.min(...triangles.map((corners) => triangleDistance(point, corners))),
  );
  expect(farthestVertex(coarse, fine)).toBeCloseTo(farthest, 12);
});

test('a crossing is new only where the input has none', () => {
  const newIn = (mesh) => findNewCrossings(mesh, tessellate(buildSurface(mesh), { level: 5 })).places;
  const overlapping = [ball(9, 0, 0), ball(10, 0.1, 0.2)];
  expect(newIn(join(...overlapping))).toEqual([]);
  const places = newIn(join(...overlapping, ...NEAR));
  expect(places).toHaveLength(1);
  expect(Math.hypot(...places[0].point.map((x) => x - 0.5))).toBeCloseTo(0.5, 1);
});

slow(describe)('the command line', () => {
  beforeAll(buildCli);

  test('inspect says whether a mesh is printable, and why not', async () => {
    const hollow = join(cube([0, 0, 0], 3), cube([1, 1, 1], 1, INWARD));
    const faulty = join(cube(), cube([0.5, 0.3, 0.2]), cube([4, 0, 0], 2, INWARD));
    const { run } = workspace({ 'a.obj': objOf(hollow), 'b.obj': objOf(faulty) });
    const { stdout, code } = await run('inspect a.obj b.obj');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /parts +2: 1 solid, 1 cavity\n +volume +26\n +size +3 × 3 × 3\n.*\n +faults +none\n +printable +yes\n/,
    );
    expect(stdout).toMatch(/\n +crossing +at \(.*\), triangles \d+ and \d+, and \d+ more pairs\n/);
    expect(stdout).toMatch(/\n +inward +at \([46], [02], [02]\), 12 faces from triangle 24\n/);
    expect(stdout).toMatch(/printable +no: \d+ pairs of crossing triangles, 1 part that faces inward\n/);
    expect(JSON.parse((await run('inspect a.obj b.obj --json')).stdout)).toMatchObject([
      { printable: true, obstacles: [], volume: 26, size: [3, 3, 3], crossings: { pairs: 0, places: [] } },
      { printable: false, parts: [{ kind: 'solid' }, { kind: 'solid' }, { kind: 'inward', volume: -8, face: 24 }] },
    ]);
  });

  test('smooth says how far it moved the surface and changed the volume', async () => {
    const { run, bytes } = workspace({ 'a.obj': objOf(ball(0, 0, 0)), 'b.obj': objOf(cube([0, 0, 0], 2, [0, 1, 2])) });
    const { moved, volume, newCrossings } = JSON.parse(
      (await run('smooth a.obj -o c.obj -l 6 --backend cpu --json')).stdout,
    );
    const inradius = Math.sqrt((5 + 2 * Math.sqrt(5)) / 15);
    expect(moved.distance).toBeCloseTo(1 - inradius, 3);
    expect(volume.before).toBeCloseTo(measure(ball(0, 0, 0)).volume, 9);
    expect(volume.after).toBeCloseTo(measure(await readMesh(bytes('c.obj'))).volume, 6);
    expect(newCrossings).toBeUndefined();
    const { stdout } = await run('smooth b.obj -o c.obj --backend cpu --check');
    expect(stdout).toMatch(/moved +not at all\n +volume +8, unchanged\n +check +no new crossings\n/);
  });

  test('smooth --check warns of new crossings, also between the meshes of a scene', async () => {
    const scene = JSON.parse(new TextDecoder().decode(await writeMesh(triangulated(NEAR[0]), { format: 'gltf' })));
    scene.scenes[0].nodes.push(scene.nodes.push({ mesh: 0, translation: [1, 1, 1] }) - 1);
    const { run } = workspace({ 'a.obj': objOf(join(...NEAR)), 'a.gltf': JSON.stringify(scene) });
    for (const files of ['a.obj -o b.obj', 'a.gltf -o b.glb']) {
      expect(await run(`smooth ${files} --backend cpu --check`)).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/check +new crossings in 1 place\n/),
        stderr: expect.stringMatching(
          /^apatch: warning: .*\d+ pairs of crossing triangles where the input has none, at \(/,
        ),
      });
    }
  });

  test.skipIf(!hasShared)('stacked cubes and a two-sided ball keep all their faces', async () => {
    const { run, bytes } = workspace();
    const smooth = async (name) => {
      await run(`smooth ${sharedPath('reported', name)} -o out.obj --backend cpu`);
      return readMesh(bytes('out.obj'));
    };
    const partOf = (mesh, start, count) => measure({ ...mesh, indices: mesh.indices.slice(start, start + count) });
    const cubes = await smooth('stacked-cubes.obj');
    for (const start of [0, 36 * 64]) {
      expect(partOf(cubes, start, 36 * 64)).toMatchObject({ openEdges: 0, volume: expect.closeTo(1, 9) });
    }
    const sides = await smooth('two-sided-ball.obj');
    const volumes = sides.groups.map(({ material, start, count }) => [material, partOf(sides, start, count).volume]);
    expect(Object.fromEntries(volumes)).toEqual({ front: expect.closeTo(4.18, 1), back: expect.closeTo(-4.18, 1) });
  });
});
