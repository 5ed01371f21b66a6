import { readMesh, writeMesh } from 'apatch/io';
import { beforeAll, expect, it } from 'vitest';
import { buildCli, workspace } from '../cli/support.js';
import { fixtures, icosahedron, mapPoints, pointsOf, refineSphere, torus } from '../support/fixtures.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { can, scaled } from './support.js';

beforeAll(buildCli);

const ball = refineSphere(icosahedron(), 2);
const obj = (mesh) => writeMesh(mesh, { format: 'obj' });
const files = {
  'ball.obj': await obj(ball),
  'big.ply': await writeMesh(scaled(ball, 1.2), { format: 'ply' }),
  'can.obj': await obj(can()),
  'dented.obj': await obj(mapPoints(ball, (p, v) => p.map((x) => x * (v === 4 ? 0.9 : 1.2)))),
  'square.obj': await obj(fixtures['flat square'].mesh),
  'torus.obj': await obj(torus(24, 12)),
};

it('writes a closed solid with rims', async () => {
  const { run, bytes } = workspace(files);
  const { code, stdout } = await run('shell square.obj -o slab.stl --thickness 10% --level 3 --backend cpu');
  expect([code, stdout]).toEqual([0, expect.stringContaining('0 three-sided, 9 four-sided')]);
  const slab = measure(await readMesh(bytes('slab.stl')));
  expect(slab).toMatchObject({ openEdges: 0, misorientedEdges: 0, euler: 2 });
  expect(slab.volume).toBeCloseTo(0.1 * Math.SQRT2, 6);
});

it.each(['cpu', 'gpu'])('writes one layer of a pair on the %s', async (backend) => {
  const { run, bytes } = workspace(files);
  const { stdout } = await run(
    `shell ball.obj -o layer.obj --outer big.ply --layer -0.5 -l 2 --json --backend ${backend}`,
  );
  expect(JSON.parse(stdout)).toMatchObject({ backend, triangles: 4 * 320, report: { inputFaces: 320, folded: [] } });
  expect(maxOf(pointsOf(await readMesh(bytes('layer.obj'))), (p) => Math.abs(norm(p) - 1.05))).toBeLessThan(1e-3);
});

it.each(['cpu', 'gpu'])('writes the round cavity of a can on the %s', async (backend) => {
  const { run, bytes } = workspace(files);
  await run(`shell can.obj -o cavity.obj --thickness 0.2 --side inward --layer -1 -l 3 --backend ${backend}`);
  const offWall = ([x, y, z]) => Math.abs(Math.max(Math.hypot(x, y), Math.abs(z - 1)) - 0.8);
  expect(maxOf(pointsOf(await readMesh(bytes('cavity.obj'))), offWall)).toBeLessThan(1e-4);
});

it('decimates and fits a slab', async () => {
  const line =
    'shell torus.obj -o t.obj --thickness 0.1 --layer -1:0 -t 0.5% --spline-level 2 --stiffness 2 -l 2 --json';
  const { report } = JSON.parse((await workspace(files).run(`${line} --backend cpu`)).stdout);
  expect(report.prisms.triangles + 2 * report.prisms.quads).toBeLessThan(288);
  expect(report.faces).toBe(2 * (report.prisms.triangles + 2 * report.prisms.quads));
});

it('warns where it thinned', async () => {
  const { code, stderr } = await workspace(files).run(
    'shell ball.obj -o b.obj --thickness 2 --side inward -l 1 -q --backend cpu',
  );
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/thinned the shell at 162 vertices, at worst to .*% .* vertex \d+.*apatch hollow/),
  ]);
});

it.each([
  ['', 2, /--thickness or --outer/],
  ['--thickness 0', 2, /--thickness.*above 0/],
  ['--thickness 1 --outer big.ply', 2, /cannot be used with/],
  ['--thickness 0.1 --layer 1:0', 2, /--layer.*lower and a higher/],
  ['--outer torus.obj', 3, /ball.obj: the walls have different topology/],
  ['--outer dented.obj', 3, /the walls cross at vertex \d+, \(/],
  ['--outer big.ply -o big.ply', 2, /also an input/],
  ['--thickness 0.1 --level 1024', 4, /the limit is/],
])('refuses "%s" and writes nothing', async (flags, exitCode, message) => {
  const { run, list } = workspace(files);
  const { code, stderr } = await run(`shell ball.obj -o out.obj --backend cpu ${flags}`);
  expect([code, stderr]).toEqual([exitCode, expect.stringMatching(message)]);
  expect(list()).toEqual(Object.keys(files));
});
