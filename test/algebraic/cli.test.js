import { readMesh } from 'apatch/io';
import { beforeAll, expect, it } from 'vitest';
import { buildCli, workspace } from '../cli/support.js';
import { chordError, topology, vertexError } from './measure.js';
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

it.each([
  ['implicit x --box 1,2', 2, '--box'],
  ['implicit x^2+y^2+z^2+1 --box 1', 3, 'no point inside the box'],
  ['implicit x^2+y^2+z^2 --box 1', 3, 'only (0, 0, 0)'],
  ['implicit x^2+y^2+z^2-1 --box 2 --max-cells 10', 4, 'more than 10 cells'],
])('fails in one line, and writes nothing: %s', async (line, exitCode, words) => {
  const { run, list } = workspace();
  const { code, stderr } = await run(`${line} -o out.obj`);
  expect([code, stderr.trim().split('\n'), list()]).toEqual([exitCode, [expect.stringContaining(words)], []]);
});
