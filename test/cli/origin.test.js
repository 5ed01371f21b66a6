// A small model at survey coordinates, where float32 has a spacing of a quarter of a unit.
import { existsSync, readFileSync } from 'node:fs';
import { writeMesh } from 'apatch/io';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';
import { openEdges, read } from '../io/support/meshes.js';
import { validate } from '../io/support/scenes.js';
import { icosahedron, mapPoints, pointsOf } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { buildCli, workspace } from './support.js';

const CENTRE = [500_000.3, 4_000_000.1, 100];
const env = { APATCH_BROWSER: await findBrowser() };

const ballAt = (centre, radius = 0.5) => mapPoints(icosahedron(), (p) => p.map((x, k) => centre[k] + radius * x));
const stray = (mesh, centre, radius = 0.5) => maxOf(pointsOf(mesh), (p) => Math.abs(norm(sub(p, centre)) - radius));

async function smooth(input, output, flags) {
  const { run, bytes } = workspace({ in: input });
  const line = `smooth in -o ${output} --crease-angle 180 --json ${flags}`;
  const { code, stdout, stderr } = await run(line, { env });
  expect(code, stderr).toBe(0);
  const written = bytes(output);
  return { ...JSON.parse(stdout), written, mesh: await read(written, { readFile: bytes }) };
}

beforeAll(buildCli);

test.each([
  ['b.obj', '--backend gpu'],
  ['b.glb', '--backend gpu'],
  ...slowCases([
    ['b.ply', '--backend gpu'],
    ['b.off', '--backend gpu'],
    ['b.gltf', '--backend gpu'],
    ['b.stl', '--backend gpu --storage text'],
    ['b.glb', '--backend cpu'],
  ]),
])('a far ball keeps its shape and its place in %s, with %s', async (output, flags) => {
  const { mesh, written, backend, warnings } = await smooth(
    await writeMesh(ballAt(CENTRE), { format: 'obj' }),
    output,
    flags,
  );
  expect(flags).toContain(backend);
  expect(stray(mesh, CENTRE)).toBeLessThan(1e-5);
  expect(openEdges(mesh)).toEqual([]);
  expect(warnings.join()).not.toContain('float32');
  if (output === 'b.glb') expect(await validate(written)).toEqual([]);
});

slow(test)('a far cage is subdivided on the GPU as it is on the CPU', async () => {
  const input = await writeMesh(ballAt(CENTRE), { format: 'obj' });
  const [gpu, cpu] = [
    await smooth(input, 'b.ply', '-s loop --backend gpu'),
    await smooth(input, 'b.ply', '-s loop --backend cpu'),
  ];
  expect([gpu.backend, gpu.warnings]).toEqual(['gpu', []]);
  expect(maxOf(gpu.mesh.positions, (x, i) => Math.abs(x - cpu.mesh.positions[i]))).toBeLessThan(1e-5);
});

const reported = hasShared && sharedPath('reported', 'utm-ball.obj');

slow(test.runIf(reported && existsSync(reported)))('utm-ball.obj has radius 0.5 from the GPU', async () => {
  const { mesh, backend, warnings } = await smooth(readFileSync(reported), 'b.obj', '--backend gpu');
  expect([backend, warnings]).toEqual(['gpu', []]);
  expect(stray(mesh, [500_000, 4_000_000, 100])).toBeLessThan(1e-5);
});

slow(test.each(['gpu', 'cpu']))('binary STL cannot hold it, and says so with the %s', async (backend) => {
  const { warnings } = await smooth(
    await writeMesh(ballAt(CENTRE), { format: 'obj' }),
    'b.stl',
    `--backend ${backend}`,
  );
  expect(warnings).toContainEqual(expect.stringMatching(/binary STL holds float32, .* up to 0\.1/));
});

slow(test)('nor can a glTF scene whose nodes must stay', async () => {
  const coarse = ballAt(CENTRE, 16);
  const input = await writeMesh({ ...coarse, positions: new Float32Array(coarse.positions) }, { format: 'glb' });
  expect((await smooth(input, 'b.glb', '--backend cpu')).warnings).toEqual([expect.stringContaining('float32')]);
});

slow(test)('parts too far apart for any one origin go to the CPU, with a warning', async () => {
  const [a, b] = [ballAt([0, 0, 0]), ballAt(CENTRE)];
  const both = {
    positions: [...a.positions, ...b.positions],
    indices: [...a.indices, ...b.indices.map((v) => v + 12)],
  };
  const { mesh, backend, warnings } = await smooth(await writeMesh(both, { format: 'obj' }), 'b.obj', '--backend gpu');
  expect([backend, warnings]).toEqual(['cpu', [expect.stringContaining('float32')]]);
  expect(
    stray(
      {
        positions: pointsOf(mesh)
          .filter(([x]) => x > 1)
          .flat(),
      },
      CENTRE,
    ),
  ).toBeLessThan(1e-5);
});
