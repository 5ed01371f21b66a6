import { readMesh } from 'apatch/io';
import { beforeAll, expect, it } from 'vitest';
import { buildCli, workspace } from '../cli/support.js';
import { areaOf, chordError, topology, vertexError, volumeOf } from './measure.js';
import { sphere } from './surfaces.js';

beforeAll(buildCli);

it('writes an implicit surface with every digit', async () => {
  const { run, bytes } = workspace();
  const { code, stdout } = await run('implicit x^2+y^2+z^2-1 -o out.obj --box 2 --tolerance 0.02');
  expect([code, stdout]).toEqual([0, expect.stringContaining('1 with χ = 2, closed')]);
  const mesh = await readMesh(bytes('out.obj'));
  expect(topology(mesh).parts).toEqual([[2, 0]]);
  expect(vertexError(mesh, sphere.f)).toBeLessThan(4e-9);
  expect(chordError(mesh, sphere.f)).toSatisfy((error) => error > 0.01 && error < 0.02);
});

it('takes six numbers as a box, and an equation that starts with a minus', async () => {
  const { stdout } = await workspace().run('implicit --box -2 -2 -1 2 2 1 -x²-y²+z² -o out.stl --tolerance 1% --json');
  expect(JSON.parse(stdout).report).toMatchObject({
    components: [{ eulerCharacteristic: 1, boundaryLoops: 2 }],
    singularPoints: [[0, 0, 0]],
    tolerance: 0.06,
  });
});

it('writes a rational surface to standard output', async () => {
  const { stdout, stderr } = await workspace().run(
    'rational s t -st 2 -o - -f off --box -1,0,-3,1,1,3 --tolerance 0.1',
  );
  const mesh = await readMesh(new TextEncoder().encode(stdout));
  expect(vertexError(mesh, (x, y, z) => z + 2 * x * y)).toBeLessThan(1e-9);
  expect(stderr).toContain('1 with χ = 1, 1 boundary loop');
});

it('meshes the gyroid, open and as a solid', async () => {
  const { run, bytes } = workspace();
  const command = 'implicit sin(x)cos(y)+sin(y)cos(z)+sin(z)cos(x) --box 3.14159265';
  expect((await run(`${command} -o open.obj`)).stdout).toContain('cuts the surface; --solid would close it');
  expect(Math.abs(areaOf(await readMesh(bytes('open.obj'))) / 122 - 1)).toBeLessThan(0.005);
  expect(JSON.parse((await run(`${command} -o solid.ply --solid --json`)).stdout).report.isCut).toBe(true);
  const solid = await readMesh(bytes('solid.ply'));
  expect(topology(solid)).toMatchObject({ openEdges: [], crowdedEdges: 0, miswoundEdges: 0 });
  expect(Math.abs(volumeOf(solid) / (4 * Math.PI ** 3) - 1)).toBeLessThan(0.002);
});

it('meshes the cube with sharp edges, and writes no normals of zero length', async () => {
  const { run, bytes } = workspace();
  const { stdout } = await run('implicit max(abs(x),abs(y),abs(z))=1 --box 2 -o cube.obj');
  const cube = await readMesh(bytes('cube.obj'));
  expect([topology(cube).parts, cube.normals]).toEqual([[[2, 0]], undefined]);
  expect(Math.abs(volumeOf(cube) - 8)).toBeLessThan(1e-6);
  expect(stdout).not.toContain('cuts');
});

it('takes constants, and a minus before one', async () => {
  const { run, bytes } = workspace();
  await run('implicit -R^2+x^2+y^2+(z-h)^2 --let R=1/2 --let=h=-1 --box 2 --tolerance 0.05 -o out.obj');
  expect(vertexError(await readMesh(bytes('out.obj')), (x, y, z) => Math.hypot(x, y, z + 1) - 0.5)).toBeLessThan(4e-9);
});

it.each([
  ['implicit x-R --box 1 --let R', 2, 'like R=2'],
  ['implicit x-R --box 1 --let R=1 --let R=2', 2, 'R has a value already'],
  ['implicit z=sqrt(x-2) --box 1', 3, 'undefined in a region'],
  ['implicit x --box 1,2', 2, '--box'],
  ['implicit x^2+y^2+z^2+1 --box 1', 3, 'no point inside the box'],
  ['implicit x^2+y^2+z^2 --box 1', 3, 'only (0, 0, 0)'],
  ['implicit x^2+y^2+z^2-1 --box 2 --max-cells 10', 4, 'more than 10 cells'],
])('fails in one line, and writes nothing: %s', async (line, exitCode, words) => {
  const { run, list } = workspace();
  const { code, stderr } = await run(`${line} -o out.obj`);
  expect([code, stderr.trim().split('\n'), list()]).toEqual([exitCode, [expect.stringContaining(words)], []]);
});
